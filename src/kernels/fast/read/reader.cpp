#include "reader.h"

namespace nd {

Reader::Reader(const Reading& reading, int panelCapacity, int blockCapacity)
    : program(reading.program), blockCapacity(blockCapacity), values(program.steps.size()) {
  panels.reserve(program.inputs.size());
  for (const InputView& input : program.inputs)
    panels.emplace_back(input, panelCapacity, reading.length);
  int widest = 0;
  for (const Step& step : program.steps)
    if (step.kind != Step::Kind::constant) widest = std::max(widest, packBytesOf(step.type));
  slotBytes = size_t(roundUp(blockCapacity / PACK * widest, 64));
  slots = Scratch(program.slots * slotBytes);
}

void Reader::fetch(const Panel& panel) {
  for (size_t input = 0; input < panels.size(); ++input) panels[input].fetch(panel, input);
}

bool Reader::read(int row, int column, Extent extent) {
  for (size_t i = 0; i < values.size(); ++i) {
    const Step& step = program.steps[i];
    std::byte* slot = slots.data() + step.slot * slotBytes;
    if (step.kind == Step::Kind::input)
      values[i] = panels[step.source].blockAt(row, column, extent, slot);
    else if (step.kind == Step::Kind::constant) values[i] = program.packOf(step);
    else if (!compute(step, extent, slot, values[i])) return false;
  }
  return true;
}

// Where all the operands repeat, so does the result, and it is computed once.
bool Reader::compute(const Step& step, Extent extent, std::byte* slot, Operand& value) const {
  std::array<Operand, MOST_OPERANDS> operands;
  bool rowsDiffer = false, columnsDiffer = false, rowsJoin = extent.columns % PACK == 0;
  for (int i = 0; i < step.arity; ++i) {
    const Operand& operand = operands[i] = values[step.operands[i]];
    rowsDiffer |= operand.rowStep != 0;
    columnsDiffer |= operand.packStep != 0;
    rowsJoin &= operand.rowStep == operand.packStep * extent.packs();
  }
  const Extent own{rowsDiffer ? extent.rows : 1, columnsDiffer ? extent.columns : 1};
  const ptrdiff_t packBytes = packBytesOf(step.type);
  value = {slot, rowsDiffer ? own.packs() * packBytes : 0, columnsDiffer ? packBytes : 0};
  return step.kernel(operands.data(), rowsJoin ? Extent{1, own.rows * own.columns} : own, slot);
}

} // namespace nd
