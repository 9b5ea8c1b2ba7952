#include "program.h"

#include <string>

namespace nd {

Program::Program(PlanReader& plan, std::span<const Axis> axes, const Offsets& offsets) {
  const size_t count = offsets.size() - 1;
  inputs.reserve(count);
  for (size_t i = 0; i < count; ++i) inputs.emplace_back(plan, reachOf(axes, offsets, i));
  for (int left = plan.count(); left > 0; --left) nodes.push_back(readNode(plan));
}

int Program::readNode(PlanReader& plan) {
  const std::string name(plan.name());
  const Type type = plan.type();
  const int count = plan.count();
  if (name == "input" && count == 1) {
    const int input = plan.index(inputs.size());
    return add({.kind = Step::Kind::input, .type = inputs[input].type(), .source = input});
  }
  if (name == "constant" && count == 2 && sizeOf(type) == sizeof(uint64_t)) {
    const auto high = uint64_t(plan.integer(0, UINT32_MAX));
    Constant pack;
    pack.fill(high << 32 | uint64_t(plan.integer(0, UINT32_MAX)));
    return addConstant(type, pack);
  }
  if (name == "convert" && count == 1) return as(readValue(plan), type);

  const Signature* signature = signatureNamed(name, type);
  require(signature && signature->arity == count, "an operation is unknown");
  std::array<int, MOST_OPERANDS> operands{};
  for (int i = 0; i < count; ++i) operands[i] = as(readValue(plan), signature->takes[i]);
  return addKernel(*signature, operands);
}

int Program::as(int value, Type type) {
  while (steps[value].type != type)
    value = addKernel(conversionTowards(steps[value].type, type), {value});
  return value;
}

int Program::addConstant(Type type, const Constant& pack) {
  const auto source = int(std::find(constants.begin(), constants.end(), pack) - constants.begin());
  if (source == int(constants.size())) constants.push_back(pack);
  return add({.kind = Step::Kind::constant, .type = type, .source = source});
}

// What follows from constants alone is computed now, and not for each block.
int Program::addKernel(const Signature& signature, std::array<int, MOST_OPERANDS> operands) {
  std::array<Operand, MOST_OPERANDS> packs{};
  int known = 0;
  for (; known < signature.arity && steps[operands[known]].kind == Step::Kind::constant; ++known)
    packs[known] = packOf(steps[operands[known]]);
  Constant result{};
  if (known == signature.arity &&
      signature.kernel(packs.data(), {1, PACK}, reinterpret_cast<std::byte*>(&result)))
    return addConstant(signature.gives, result);
  return add({.kind = Step::Kind::kernel,
              .type = signature.gives,
              .kernel = signature.kernel,
              .arity = signature.arity,
              .operands = operands});
}

// Equal steps are one, so what several folds have in common is computed once.
int Program::add(const Step& step) {
  const auto known = std::find(steps.begin() + step.operands[0], steps.end(), step);
  if (known != steps.end()) return int(known - steps.begin());
  steps.push_back(step);
  return int(steps.size()) - 1;
}

// A slot is free again after the last step that reads it, and never serves that step itself: a
// repeated operand would be overwritten before its last use.
void Program::finish() {
  const int count = int(steps.size());
  std::vector<int> lastUse(count, count), free;
  for (int i = 0; i < count; ++i)
    for (int k = 0; k < steps[i].arity; ++k) lastUse[steps[i].operands[k]] = i;
  for (const int result : results) lastUse[result] = count;
  for (int i = 0; i < count; ++i) {
    Step& step = steps[i];
    if (step.kind == Step::Kind::constant) continue;
    if (free.empty()) free.push_back(slots++);
    step.slot = free.back();
    free.pop_back();
    for (int k = 0; k < step.arity; ++k) {
      const int operand = step.operands[k];
      if (lastUse[operand] != i || steps[operand].kind == Step::Kind::constant) continue;
      free.push_back(steps[operand].slot);
      lastUse[operand] = count;
    }
  }
}

bool Program::computes() const {
  return std::any_of(steps.begin(), steps.end(), [](const Step& step) { return step.kernel; });
}

// Slots are used again, so a long expression seldom has more than four values at once.
int Program::blockElements(bool gathers) const {
  int widest = 2, values = 0;
  for (const Step& step : steps) {
    if (!step.kernel && !(gathers && step.kind == Step::Kind::input)) continue;
    widest = std::max(widest, sizeOf(step.type));
    if (step.type != Type::bit) ++values;
  }
  return std::max(LEAST_BLOCK, BLOCK_BYTES / widest / (values > 2 ? 4 : 2));
}

int64_t Program::cost() const {
  int64_t bytes = 0;
  for (const Step& step : steps)
    if (step.kind != Step::Kind::constant) bytes += std::max(sizeOf(step.type), 2);
  return bytes;
}

} // namespace nd
