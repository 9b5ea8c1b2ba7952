// Reads a stretch of positions in row-major order, which is the order of their codes.
#pragma once

#include "read/reader.h"

namespace nd {

// Each thread has a scanner of its own. Its functions give false where the reader declines, or
// their visitor gives false.
class Scanner {
public:
  // `axes` are those that the positions run over.
  Scanner(const Reading& reading, std::span<const Axis> axes)
      : panelCapacity(capacityFor(reading, panelElements(reading.program.inputs.size()))),
        blockCapacity(capacityFor(reading, reading.program.blockElements(true))), axes(axes),
        reader(reading, panelCapacity, blockCapacity), panel{reading.offsets, {}, {}} {}

  int mostInBlock() const { return blockCapacity; }
  const Operand& valueOf(int step) const { return reader.valueOf(step); }

  // Goes down the lane that starts at `lane`. `visit(done, row, n)` finds in a row of the block the
  // `n` positions that come `done` after `first`.
  template <class Visit> bool along(const Offsets& lane, int64_t first, int count, Visit visit) {
    const Axis& inner = axes.back();
    const Axis& outer = axes[axes.size() - (axes.size() > 1 ? 2 : 1)];
    for (int done = 0; done < count; done += panel.rows.count * panel.columns.count) {
      const int most = std::min(count - done, panelCapacity);
      const int columns = leftOf(inner, first + done, most);
      const bool hasRows = columns == inner.size && axes.size() > 1;
      const int rows = hasRows ? leftOf(outer, (first + done) / columns, most / columns) : 1;
      locate(lane, first + done, {&outer, 1, rows}, {&inner, 1, columns});
      const auto visitRows = [&](int top, int column, Extent extent) {
        for (int row = 0; row < extent.rows; ++row)
          if (!visit(done + (top + row) * columns + column, row, extent.columns)) return false;
        return true;
      };
      if (!reader.forEachBlock(panel, visitRows)) return false;
    }
    return true;
  }

  // Goes down several lanes side by side. `visit(done, row)` finds in a row of the block the
  // position that comes `done` after `first`.
  template <class Visit>
  bool across(const Offsets& lane, Side lanes, int64_t first, int count, Visit visit) {
    for (int done = 0; done < count; done += panel.rows.count) {
      const int most = std::min(count - done, panelCapacity / lanes.count);
      locate(lane, first + done, {&axes.back(), 1, leftOf(axes.back(), first + done, most)}, lanes);
      const auto visitRows = [&](int top, int, Extent extent) {
        for (int row = 0; row < extent.rows; ++row) visit(done + top + row, row);
        return true;
      };
      if (!reader.forEachBlock(panel, visitRows)) return false;
    }
    return true;
  }

private:
  static int capacityFor(const Reading& reading, int most) {
    return int(std::min<int64_t>(most, roundUp(reading.length, PACK)));
  }

  // How many steps, up to `most`, an axis has left from a row-major point on.
  static int leftOf(const Axis& axis, int64_t point, int most) {
    return int(std::min<int64_t>(most, axis.size - point % axis.size));
  }

  void locate(const Offsets& lane, int64_t position, Side rows, Side columns) {
    panel.offsets = lane;
    moveToPoint(panel.offsets, axes, position);
    panel.rows = rows;
    panel.columns = columns;
  }

  const int panelCapacity, blockCapacity;
  const std::span<const Axis> axes;
  Reader reader;
  Panel panel;
};

// The elements of one row of a block, one at a time.
template <class T> struct Row {
  Row(const Operand& values, int row)
      : data(values.at(row, 0)), step(values.packStep ? sizeof(T) : 0) {}

  ALWAYS_INLINE T operator[](int i) const { return load<T>(data + i * step); }

  const std::byte* data;
  ptrdiff_t step;
};

// A truth comes as a byte, of all ones or all zeros.
template <> struct Row<Bit> {
  Row(const Operand& values, int row) : data(values.at(row, 0)), step(values.packStep) {}

  ALWAYS_INLINE int8_t operator[](unsigned i) const {
    return int8_t(-(load<uint16_t>(data + ptrdiff_t(i / PACK) * step) >> i % PACK & 1));
  }

  const std::byte* data;
  ptrdiff_t step;
};

} // namespace nd
