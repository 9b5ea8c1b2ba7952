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

  // Fetches a panel, and computes its blocks in turn for `visit(row, column, extent)`. False once a
  // step declines, or `visit` gives false.
  template <class Visit> bool forEachBlock(const Panel& panel, Visit visit) {
    fetch(panel);
    const int width = std::min(panel.columns.count, blockCapacity);
    const int height = blockCapacity / int(roundUp(width, PACK));
    for (int row = 0; row < panel.rows.count; row += height)
      for (int column = 0; column < panel.columns.count; column += width) {
        const Extent extent{std::min(height, panel.rows.count - row),
                            std::min(width, panel.columns.count - column)};
        if (!read(row, column, extent) || !visit(row, column, extent)) return false;
      }
    return true;
  }

  const Operand& valueOf(int step) const { return values[step]; }

private:
  bool compute(const Step& step, Extent extent, std::byte* slot, Operand& value) const;

  const Program& program;
  int blockCapacity;
  std::vector<InputPanel> panels;
  std::vector<Operand> values;
  size_t slotBytes = 0;
  Scratch slots;
};

} // namespace nd
