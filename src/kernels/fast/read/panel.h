// Brings the panels of one array within reach, and gives their blocks.
#pragma once

#include "block.h"
#include "scratch.h"
#include "view.h"

namespace nd {

// One side of a panel: `count` steps, each of which is `times` steps of an axis.
struct Side {
  const Axis* axis;
  int64_t times;
  int count;

  int64_t strideOf(size_t operand) const { return count > 1 ? axis->strides[operand] * times : 0; }
};

// Some axes, of which the last is cut into stretches of `most` steps. They are in row-major order.
struct Stretches {
  std::span<const Axis> axes;
  int most;

  int64_t inRow() const { return divideUp(axes.back().size, most); }
  int64_t count() const { return lengthOf(axes.first(axes.size() - 1)) * inRow(); }
  // Moves `offsets` on by the start of a stretch.
  Side move(Offsets& offsets, int64_t number) const {
    const int64_t each = inRow(), first = number % each * most;
    moveToPoint(offsets, axes.first(axes.size() - 1), number / each);
    nd::move(offsets, axes.back(), first);
    return {&axes.back(), 1, int(std::min<int64_t>(most, axes.back().size - first))};
  }
};

// A rectangle of all the operands at once.
struct Panel {
  Offsets offsets;
  Side rows, columns;
};

class InputPanel {
public:
  // A panel will have at most `capacity` elements, and the whole walk has `walked`.
  InputPanel(const InputView& view, int capacity, int64_t walked);

  // Points at the panel where it lies, or else copies it.
  void fetch(const Panel& panel, size_t operand);

  // The block that starts at a row and a column of the panel. Where its rows are not whole packs of
  // adjacent elements within the view, they are gathered into `scratch`.
  Operand blockAt(int row, int column, Extent extent, std::byte* scratch) const;

private:
  std::span<const std::byte> find(int64_t lowest, int64_t highest) const;
  void copySpan(int64_t lowest, int64_t count);
  void copyLines(int64_t first, int64_t rowStride, int rows, int64_t columnStride, int columns);

  const InputView& view;
  int size;

  int64_t longestCopy = 0;
  Scratch copies;
  // The addresses that those hold, if they are one span.
  Reach copied{0, -1};
  // The panel's first element, the bytes between its rows and its columns, and the end of what may
  // be read.
  const std::byte* corner = nullptr;
  ptrdiff_t rowStep = 0, columnStep = 0;
  const std::byte* end = nullptr;
};

} // namespace nd
