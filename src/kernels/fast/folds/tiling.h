// How a fold is cut up. It follows from the shape and the strides alone, and so do the roundings.
//
// A tile is some whole lanes, and a panel is a stretch of each lane of a tile. Where a tile has few
// lanes, a panel takes several stretches of each, side by side as if they were lanes. These copies
// of a lane are merged as soon as the panel has been reduced.
#pragma once

#include "read/panel.h"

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

class Tiling {
public:
  // The last kept axis runs over the lanes of a tile, and the last reduced one along a stretch. On
  // the kept axes the last operand is the place in the result, and on the others the position in
  // the lane.
  Tiling(std::span<const Axis> kept, std::span<const Axis> reduced, const Offsets& offsets,
         bool across);

  int64_t tiles() const { return lengthOf(outerKept) * tilesARow; }
  // In each tile.
  int64_t panels() const { return lengthOf(outerReduced) * panelsARun; }
  // The lanes of a tile, and of a panel with their copies.
  int mostWidth() const { return width; }
  int mostLanes() const { return width * mostCopies; }
  int mostLength() const { return depth; }
  int64_t laneStride() const { return lanes.strides.back(); }

  void locate(int64_t number, Tile& tile) const;
  PanelPlace locate(const Tile& tile, int64_t number, Panel& panel) const;

private:
  bool across;
  const Offsets& offsets;
  const Axis &lanes, &run;
  std::span<const Axis> outerKept, outerReduced;
  int depth, width = 1, mostCopies = 1;
  // The whole stretches of a run lie `stretchSteps` steps of `stretchAxis` apart.
  const Axis* stretchAxis;
  int64_t stretchSteps, stretches;
  int64_t tilesARow, panelsARun;
};

} // namespace nd
