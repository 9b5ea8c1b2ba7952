#include "panel.h"

namespace nd {
namespace {

// Fills a pack with each of `count` elements, which are `step` bytes apart.
void repeatElements(int size, const std::byte* from, ptrdiff_t step, std::byte* to, int count) {
  withWord(size, [=]<class T>(T) {
    for (int i = 0; i < count; ++i)
      for (int first = 0; first < PACK; first += WIDTH<T>)
        store(to + (i * PACK + first) * sizeof(T), splat<Vector<T>>(load<T>(from + i * step)));
  });
}

} // namespace

InputPanel::InputPanel(const InputView& view, int capacity, int64_t walked)
    : view(view), size(sizeOf(view.type())) {
  const bool keepsWhole = view.span() <= capacity && view.span() * OFTEN <= walked;
  if (view.isAddressable() && !keepsWhole) return;
  longestCopy =
      std::min<int64_t>(view.span(), std::clamp(MOST_COPIED, capacity, MOST_SPARSE * capacity)) +
      PACK;
  copies = Scratch(size_t(longestCopy * size));
  if (keepsWhole) copySpan(view.lowest(), view.span());
}

void InputPanel::copySpan(int64_t lowest, int64_t count) {
  view.copy(lowest, 1, count, copies.data());
  copied = {lowest, lowest + count - 1};
}

std::span<const std::byte> InputPanel::find(int64_t lowest, int64_t highest) const {
  if (lowest < copied.lowest || highest > copied.highest) return view.find(lowest, highest);
  return std::span(copies.data(), size_t(longestCopy * size))
      .subspan(size_t((lowest - copied.lowest) * size));
}

void InputPanel::fetch(const Panel& panel, size_t operand) {
  const int64_t first = panel.offsets[operand];
  const int64_t rowStride = panel.rows.strideOf(operand);
  const int64_t columnStride = panel.columns.strideOf(operand);
  const int rows = rowStride ? panel.rows.count : 1;
  const int columns = columnStride ? panel.columns.count : 1;
  const int64_t down = (rows - 1) * rowStride, right = (columns - 1) * columnStride;
  const int64_t lowest = first + std::min<int64_t>(down, 0) + std::min<int64_t>(right, 0);
  const int64_t span = magnitude(down) + magnitude(right) + 1;

  std::span<const std::byte> memory = find(lowest, lowest + span - 1);
  if (memory.empty()) {
    if (span > MOST_SPARSE * rows * columns || span > longestCopy - PACK)
      return copyLines(first, rowStride, rows, columnStride, columns);
    // Memory is read fastest in order. So rows are copied whole, and serve the panels beside this.
    const int64_t left = view.lowest() + view.span() - lowest;
    copySpan(lowest, std::max(span, std::min({rows * rowStride, left, longestCopy - PACK})));
    memory = find(lowest, lowest);
  }
  corner = memory.data() + (first - lowest) * size;
  rowStep = ptrdiff_t(rowStride * size);
  columnStep = ptrdiff_t(columnStride * size);
  end = memory.data() + memory.size();
}

// Each copy has a cost of its own, so the lines run along the closer side unless that is very
// short.
void InputPanel::copyLines(int64_t first, int64_t rowStride, int rows, int64_t columnStride,
                           int columns) {
  copied = {0, -1};
  const bool byRows = std::min(rows, columns) < PACK
                          ? columns >= rows
                          : magnitude(columnStride) <= magnitude(rowStride);
  const int lines = byRows ? rows : columns, length = byRows ? columns : rows;
  const int64_t between = byRows ? rowStride : columnStride;
  for (int line = 0; line < lines; ++line)
    view.copy(first + line * between, byRows ? columnStride : rowStride, length,
              copies.data() + line * length * size);
  corner = copies.data();
  rowStep = rowStride ? (byRows ? length : 1) * size : 0;
  columnStep = columnStride ? (byRows ? 1 : length) * size : 0;
  end = copies.data() + longestCopy * size;
}

Operand InputPanel::blockAt(int row, int column, Extent extent, std::byte* scratch) const {
  const std::byte* first = corner + row * rowStep + column * columnStep;
  const int rows = rowStep ? extent.rows : 1;
  const ptrdiff_t packBytes = PACK * size;
  const ptrdiff_t rowBytes = columnStep ? extent.packs() * packBytes : packBytes;
  const ptrdiff_t highestRow = std::max<ptrdiff_t>(0, (rows - 1) * rowStep);
  if (columnStep == size && highestRow + rowBytes <= end - first)
    return {first, rowStep, packBytes};

  if (columnStep == 0) repeatElements(size, first, rowStep, scratch, rows);
  else
    for (int i = 0; i < rows; ++i)
      copyElements(size, first + i * rowStep, columnStep, scratch + i * rowBytes, size,
                   extent.columns);
  return {scratch, rowStep ? rowBytes : 0, columnStep ? packBytes : 0};
}

} // namespace nd
