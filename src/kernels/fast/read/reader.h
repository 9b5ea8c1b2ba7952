// Interprets a program, a step over a block at a time. Each thread has a reader of its own.
#pragma once

#include "panel.h"
#include "reading.h"

namespace nd {

class Reader {
public:
  // The most elements that a panel will have, and a block with its padding.
  Reader(const Reading& reading, int panelCapacity, int blockCapacity);

  void fetch(const Panel& panel);

  // Computes the block that starts at a row and a column of the panel. False if a step declines.
  bool read(int row, int column, Extent extent);

  const Operand& valueOf(int step) const { return values[step]; }

private:
  bool compute(const Step& step, Extent extent, std::byte* slot, Operand& value) const;

  const Program& program;
  std::vector<InputPanel> panels;
  std::vector<Operand> values;
  size_t slotBytes = 0;
  Scratch slots;
};

} // namespace nd
