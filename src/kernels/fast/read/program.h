// The expressions of a call, as a list of steps that each compute one value over a block.
#pragma once

#include "elements/kernel.h"
#include "view.h"

namespace nd {

struct Step {
  enum class Kind { input, constant, kernel };

  Kind kind;
  Type type;
  // The number of the input, or of the constant.
  int source = 0;
  Kernel kernel = nullptr;
  // The numbers of earlier steps.
  int arity = 0;
  std::array<int, MOST_OPERANDS> operands{};
  // The block of scratch that holds its value.
  int slot = 0;

  bool operator==(const Step&) const = default;
};

// A pack of equal elements, of any type.
using Constant = std::array<uint64_t, 2 * PACK>;

class Program {
public:
  // Reads the inputs, which are the first operands of `axes`, and the nodes of the expressions.
  Program(PlanReader& plan, std::span<const Axis> axes, const Offsets& offsets);

  // Reads the number of a node, and gives the step with its value.
  int readValue(PlanReader& plan) const { return nodes[plan.index(nodes.size())]; }
  // The step that has a value in a type, and still has it after a block has been read.
  int keep(int value, Type type) { return results.emplace_back(as(value, type)); }
  // Reads a value and keeps it. An optional one is -1 if there is none.
  int read(PlanReader& plan, Type type) { return keep(readValue(plan), type); }
  int readOptional(PlanReader& plan, Type type) { return plan.isAbsent() ? -1 : read(plan, type); }
  // Shares out the scratch, once all values have been kept.
  void finish();

  Operand packOf(const Step& constant) const {
    return {reinterpret_cast<const std::byte*>(&constants[constant.source]), 0, 0};
  }

  bool computes() const;
  // How many elements a block should have, with its padding. With `gathers`, inputs fill slots too.
  int blockElements(bool gathers) const;
  // About how many bytes the steps go through for each element.
  int64_t cost() const;

  std::vector<InputView> inputs;
  std::vector<Constant> constants;
  std::vector<Step> steps;
  int slots = 0;

private:
  int readNode(PlanReader& plan);
  int as(int value, Type type);
  int addConstant(Type type, const Constant& pack);
  int addKernel(const Signature& signature, std::array<int, MOST_OPERANDS> operands);
  int add(const Step& step);

  std::vector<int> nodes, results;
};

} // namespace nd
