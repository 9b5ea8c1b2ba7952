// How a fold is cut up. It follows from the shape and the strides alone, and so do the roundings.
//
// A tile is some whole lanes, and a panel is a stretch of each lane of a tile. Where a tile has few
// lanes, a panel takes several stretches of each, side by side as if they were lanes. These copies
// of a lane are merged as soon as the panel has been reduced.
#pragma once

#include "read/reader.h"

namespace nd {

struct Tile {
  // Those of its first element, with 0 for the position.
  Offsets offsets;
  // The place in the result of its first lane.
  int64_t firstLane;
  int width;
};

// Element `i` of copy `c` of a lane has the position `position + c * copyStep + i * step`.
struct PanelPlace {
  int copies, length;
  int64_t position, copyStep, step;

  int64_t lastPosition() const { return position + (copies - 1) * copyStep + (length - 1) * step; }
};

// Whether, for every array, a step along `outer` goes on where all of `inner` ends.
inline bool continues(const Axis& outer, const Axis& inner) {
  return std::equal(inner.strides.begin(), inner.strides.end() - 1, outer.strides.begin(),
                    [&](int64_t stride, int64_t next) { return next == stride * inner.size; });
}

class Tiling {
public:
  explicit Tiling(const Reading& call)
      : across(call.across), call(call), run(call.run()),
        outerReduced(call.reduced().first(call.reduced().size() - 1)),
        depth(int(std::min<int64_t>(run.size, across ? DEPTH_ACROSS : DEPTH_ALONG))),
        stretchAxis(&run), stretchSteps(depth), stretches(run.size / depth) {
    const Axis& lanes = call.lanes();
    // Across, a panel is twice as large, since each of its rows may take a copy of its own.
    const int capacity = panelElements(call.program.inputs.size()) * (across ? 2 : 1);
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
      // Long rows are read faster whole, though the panel then leaves the second-level cache.
      const int most = std::min(PANEL_LANES, MOST_SPARSE * widest);
      const int64_t even = roundUp(divideUp(lanes.size, divideUp(lanes.size, most)), PACK);
      width = int(std::min<int64_t>({lanes.size, even, most}));
    } else if (stretchAxis == &run && stretches < std::min<int64_t>(lanes.size, widest / 2)) {
      const int64_t rows = stretches > 1 ? MOST_SPARSE * capacity / run.size : widest;
      width = int(std::min<int64_t>({lanes.size, rows, widest}));
    }
    const bool takesCopies = across ? width == lanes.size && continues(run, lanes) : width == 1;
    if (takesCopies) mostCopies = int(std::clamp<int64_t>(widest / width, 1, stretches));

    panelsARun = divideUp(stretches, mostCopies) + (run.size % depth > 0);
  }

  Stretches tiles() const { return {call.kept(), width}; }
  // In each tile.
  int64_t panels() const { return lengthOf(outerReduced) * panelsARun; }
  // The lanes of a tile, and of a panel with their copies.
  int mostWidth() const { return width; }
  int mostLanes() const { return width * mostCopies; }
  int mostLength() const { return depth; }

  void moveTo(int64_t number, Tile& tile) const {
    tile.offsets = call.offsets;
    tile.width = tiles().move(tile.offsets, number).count;
    tile.firstLane = std::exchange(tile.offsets.back(), 0);
  }

  // The last panel of a run has what is left after the whole stretches. Along, a copy is one
  // stretch. Across, several short rows are read as one long row, so the copies take the positions
  // in turn.
  PanelPlace locate(const Tile& tile, int64_t number, Panel& panel) const {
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
      panel.columns = {&call.lanes(), 1, tile.width * copies};
      return {copies, length, position, step, step * copies};
    }
    panel.rows =
        copies > 1 ? Side{stretchAxis, stretchSteps, copies} : Side{&call.lanes(), 1, tile.width};
    panel.columns = {&run, 1, length};
    return {copies, length, position, stretchAxis->strides.back() * stretchSteps, step};
  }

private:
  bool across;
  const Reading& call;
  const Axis& run;
  std::span<const Axis> outerReduced;
  int depth, width = 1, mostCopies = 1;
  // The whole stretches of a run lie `stretchSteps` steps of `stretchAxis` apart.
  const Axis* stretchAxis;
  int64_t stretchSteps, stretches;
  int64_t panelsARun;
};

} // namespace nd
