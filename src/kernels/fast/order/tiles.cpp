#include "tiles.h"

namespace nd::order {

BlockReader::BlockReader(const LaneCall& call)
    : call(call), panelCapacity(int(std::min<int64_t>(panelElements(call.program.inputs.size()),
                                                      call.width * call.laneLength))),
      reader(call, panelCapacity, BLOCK_ELEMENTS), panel{call.offsets, {}, {}} {}

bool BlockReader::read(const Tile& tile, Stretch stretch, Visitor<int, int64_t, Extent> visit) {
  const Axis& inner = call.axes.back();
  const bool sideBySide = call.layout == Layout::sorted;
  for (int64_t position = stretch.first; position < stretch.end;) {
    const int64_t left = std::min(inner.size - position % inner.size, stretch.end - position);
    const auto depth =
        int(std::min<int64_t>(divideUp(left, stretch.step), panelCapacity / tile.lanes));
    panel.offsets = tile.corner;
    moveToPoint(panel.offsets, call.reduced(), position);
    panel.rows = {&call.lanes(), 1, tile.lanes};
    panel.columns = {&inner, stretch.step, depth};
    if (sideBySide) std::swap(panel.rows, panel.columns);
    reader.fetch(panel);

    const int rows = panel.rows.count, columns = panel.columns.count;
    const int width = std::min(columns, BLOCK_ELEMENTS / (sideBySide ? rows : 1) / PACK * PACK);
    const int height = BLOCK_ELEMENTS / int(roundUp(width, PACK));
    for (int row = 0; row < rows; row += height)
      for (int column = 0; column < columns; column += width) {
        const Extent extent{std::min(height, rows - row), std::min(width, columns - column)};
        if (!reader.read(row, column, extent)) return false;
        if (sideBySide) visit(column, position + row, extent);
        else visit(row, position + column * stretch.step, extent);
      }
    position += depth * stretch.step;
  }
  return true;
}

} // namespace nd::order
