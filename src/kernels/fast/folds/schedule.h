// The order in which the panels of a call are read, and the pieces that threads take them in.
//
// The panels of a tile are merged as a binary tree, each of whose left branches has a power of two
// of them. A piece is a branch of that tree, so the threads do not change the order of any
// rounding.
#pragma once

#include "call.h"
#include "tiling.h"

namespace nd {

struct Schedule {
  explicit Schedule(const FoldCall& call);

  // The tiling's number for the panel that is read at a turn.
  int64_t panelAt(int64_t turn) const {
    return backward ? tiling.panels() - 1 - (skipped + turn) : skipped + turn;
  }

  Tiling tiling;
  int threads;
  // A tile stops once its states are settled.
  bool mayStop;
  // Its panels are read from the last to the first.
  bool backward;
  // The panels of each tile that lie before the start of a search, and those that are read.
  int64_t skipped = 0, turns;
  // The turns of a piece, and the pieces of a tile.
  int64_t pieceTurns, pieces;

private:
  void skipTo(double start);
};

} // namespace nd
