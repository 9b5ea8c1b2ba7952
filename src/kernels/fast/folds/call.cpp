#include "call.h"

#include "table.h"

namespace nd {

FoldCall::FoldCall(PlanReader& plan)
    : Reading(plan), keptCount(size_t(plan.integer(1, int64_t(axes.size()) - 1))),
      across(plan.flag()), start(plan.number()) {
  std::vector<int> results;
  for (int left = plan.count(); left > 0; --left) {
    const Term& term = terms.emplace_back(readTerm(plan));
    results.insert(results.end(), term.values.begin(), term.values.begin() + term.fold->arity);
    if (term.valid >= 0) results.push_back(term.valid);
    fields += term.fold->fields;
  }
  require(!terms.empty(), "there is no fold");
  program.finish(results);
}

Term FoldCall::readTerm(PlanReader& plan) {
  Term term{};
  const auto arity = size_t(plan.integer(0, MOST_VALUES));
  std::array<Type, MOST_VALUES> types{};
  for (size_t i = 0; i < arity; ++i) {
    term.values[i] = program.readValue(plan);
    types[i] = program.steps[term.values[i]].type;
  }
  term.fold = foldNamed(plan.name(), std::span(types).first(arity));
  require(term.fold, "a fold is unknown");
  for (size_t i = 0; i < arity; ++i)
    term.values[i] = program.as(term.values[i], term.fold->takes[i]);
  term.parameter = plan.number();
  term.valid = program.readOptional(plan, Type::bit);
  term.firstField = fields;
  return term;
}

void FoldCall::readOutputs(PlanReader& plan) {
  givesStates = plan.flag();
  const Reach lanes = reachOf(kept(), offsets, offsets.size() - 1);
  const int count = plan.count();
  require(count == (givesStates ? fields : int(terms.size())),
          "there is a wrong number of outputs");
  for (int i = 0; i < count; ++i) {
    const OutputView& output = outputs.emplace_back(plan, lanes);
    require(!givesStates || sizeOf(output.type) == sizeof(double), "a field is not of 64 bits");
  }
}

bool FoldCall::gathers() const {
  const Offsets& strides = (across ? kept() : reduced()).back().strides;
  const auto isGathered = [&](const Step& step) {
    return step.kind == Step::Kind::input && strides[step.source] != 0 && strides[step.source] != 1;
  };
  return std::any_of(program.steps.begin(), program.steps.end(), isGathered);
}

} // namespace nd
