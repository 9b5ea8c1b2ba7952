#include "schedule.h"

namespace nd {
namespace {

// Whether the panels of a tile come in the order of their positions.
bool isOrdered(std::span<const Axis> reduced) {
  return std::is_sorted(reduced.begin(), reduced.end(), [](const Axis& a, const Axis& b) {
    return a.strides.back() > b.strides.back();
  });
}

} // namespace

Schedule::Schedule(const FoldCall& call)
    : tiling(call.kept(), call.reduced(), call.offsets, call.across), threads(call.threads()),
      mayStop(call.terms.size() == 1 && call.terms[0].fold->isSettled && isOrdered(call.reduced())),
      backward(mayStop && call.terms[0].fold->backward) {
  if (mayStop) skipTo(call.start);
  turns = tiling.panels() - skipped;
  // Tiles are cut into pieces only where there are too few of them to keep the threads busy.
  const int64_t each = std::clamp<int64_t>(
      lengthOf(call.reduced()) * tiling.tiles() / threads / POSITIONS_A_PIECE, 1, PIECES_A_THREAD);
  const int64_t wanted =
      threads == 1 || tiling.tiles() >= 2 * threads ? 1 : divideUp(each * threads, tiling.tiles());
  pieceTurns = int64_t(std::bit_ceil(uint64_t(divideUp(turns, wanted))));
  pieces = divideUp(turns, pieceTurns);
}

// One panel is always left, to give the states of lanes that have nothing.
void Schedule::skipTo(double start) {
  Tile tile{};
  Panel panel{};
  tiling.locate(0, tile);
  for (; skipped + 1 < tiling.panels(); ++skipped) {
    const PanelPlace place = tiling.locate(tile, panelAt(0), panel);
    const bool isBefore =
        backward ? double(place.position) > start : double(place.lastPosition()) < start;
    if (!isBefore) return;
  }
}

} // namespace nd
