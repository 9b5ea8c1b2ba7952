#include "tiling.h"

#include "tuning.h"

namespace nd {
namespace {

// Whether, for every array, a step along `outer` goes on where all of `inner` ends.
bool continues(const Axis& outer, const Axis& inner) {
  return std::equal(inner.strides.begin(), inner.strides.end() - 1, outer.strides.begin(),
                    [&](int64_t stride, int64_t next) { return next == stride * inner.size; });
}

} // namespace

Tiling::Tiling(std::span<const Axis> kept, std::span<const Axis> reduced, const Offsets& offsets,
               bool across)
    : across(across), offsets(offsets), lanes(kept.back()), run(reduced.back()),
      outerKept(kept.first(kept.size() - 1)), outerReduced(reduced.first(reduced.size() - 1)),
      depth(int(std::min<int64_t>(run.size, across ? DEPTH_ACROSS : DEPTH_ALONG))),
      stretchAxis(&run), stretchSteps(depth), stretches(run.size / depth) {
  // Across, a panel is twice as large, since each of its rows may take a copy of its own.
  const int capacity = panelElements(offsets.size() - 1) * (across ? 2 : 1);
  const int widest = std::min(PANEL_LANES, capacity / depth);
  // Along short runs, the stretches can be those of the next reduced axis.
  if (!across && run.size == depth && !outerReduced.empty() &&
      outerReduced.back().size > lanes.size) {
    stretchAxis = &outerReduced.back();
    stretchSteps = 1;
    stretches = stretchAxis->size;
    outerReduced = outerReduced.first(outerReduced.size() - 1);
  }
  if (across) {
    const int64_t even = roundUp(divideUp(lanes.size, divideUp(lanes.size, widest)), PACK);
    width = int(std::min<int64_t>({lanes.size, even, widest}));
  } else if (stretchAxis == &run && stretches < std::min<int64_t>(lanes.size, widest / 2)) {
    width = int(std::min<int64_t>(lanes.size, widest));
  }
  const bool takesCopies = across ? width == lanes.size && continues(run, lanes) : width == 1;
  if (takesCopies) mostCopies = int(std::min<int64_t>(stretches, widest / width));
  tilesARow = divideUp(lanes.size, width);
  panelsARun = divideUp(stretches, mostCopies) + (run.size % depth > 0);
}

void Tiling::locate(int64_t number, Tile& tile) const {
  const int64_t lane = number % tilesARow * width;
  tile.offsets = offsets;
  moveToPoint(tile.offsets, outerKept, number / tilesARow);
  move(tile.offsets, lanes, lane);
  tile.firstLane = std::exchange(tile.offsets.back(), 0);
  tile.width = int(std::min<int64_t>(width, lanes.size - lane));
}

// The last panel of a run has what is left after the whole stretches. Along, a copy is one stretch.
// Across, several short rows are read as one long row, so the copies take the positions in turn.
PanelPlace Tiling::locate(const Tile& tile, int64_t number, Panel& panel) const {
  const int64_t first = std::min(number % panelsARun * mostCopies, stretches);
  const bool isRest = first == stretches;
  const int copies = isRest ? 1 : int(std::min<int64_t>(mostCopies, stretches - first));
  const int length = isRest ? int(run.size % depth) : depth;
  panel.offsets = tile.offsets;
  moveToPoint(panel.offsets, outerReduced, number / panelsARun);
  move(panel.offsets, *stretchAxis, first * stretchSteps);

  const int64_t position = panel.offsets.back(), step = run.strides.back();
  if (across) {
    panel.rows = {&run, copies, length};
    panel.columns = {&lanes, 1, tile.width * copies};
    return {copies, length, position, step, step * copies};
  }
  panel.rows = copies > 1 ? Side{stretchAxis, stretchSteps, copies} : Side{&lanes, 1, tile.width};
  panel.columns = {&run, 1, length};
  return {copies, length, position, stretchAxis->strides.back() * stretchSteps, step};
}

} // namespace nd
