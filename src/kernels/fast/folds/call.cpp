#include "call.h"

namespace nd {

FoldCall::FoldCall(PlanReader& plan)
    : Reading(plan), givesStates(plan.flag()), start(plan.number()) {
  for (int left = plan.count(); left > 0; --left)
    fields += terms.emplace_back(readTerm(plan)).fold->fields;
  require(!terms.empty(), "there is no fold");
  program.finish();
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
    term.values[i] = program.keep(term.values[i], term.fold->takes[i]);
  term.parameter = plan.number();
  term.valid = program.readOptional(plan, Type::bit);
  term.firstField = fields;
  term.isPositioned = plan.flag();
  return term;
}

void FoldCall::checkOutputs(int64_t further) const {
  require(outputs.size() == (givesStates ? fields : terms.size()),
          "there is a wrong number of outputs");
  for (size_t i = 0; i < outputs.size(); ++i)
    require(sizeOf(output(i, kept(), further).type) == 8 || !givesStates,
            "a field is not of 64 bits");
}

bool FoldCall::gathers() const {
  const Offsets& strides = (across ? lanes() : run()).strides;
  const auto isGathered = [&](const Step& step) {
    return step.kind == Step::Kind::input && strides[step.source] != 0 && strides[step.source] != 1;
  };
  return std::any_of(program.steps.begin(), program.steps.end(), isGathered);
}

} // namespace nd
