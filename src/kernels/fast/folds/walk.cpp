// The outer loops of every fold: over the tiles, the panels of a tile, and the blocks of a panel.
#include "entries.h"
#include "output.h"
#include "pieces.h"
#include "read/reader.h"
#include "schedule.h"

namespace nd {
namespace {

// How far the pieces of a tile have come.
struct Progress {
  std::atomic<int64_t> done = 0;
  // A piece whose states are settled. None after it is needed.
  std::atomic<int64_t> settled = std::numeric_limits<int64_t>::max();
};

// What the threads of a call share. Only tiles of several pieces need the last three.
struct Shared : Schedule {
  explicit Shared(const FoldCall& call)
      : Schedule(call), call(call), progress(size_t(pieces > 1 ? tiling.tiles() : 0)),
        saved(int64_t(progress.size()) * pieces, call.fields, tiling.mostWidth()),
        isSaved(progress.size() * size_t(pieces)) {}

  const FoldCall& call;
  std::vector<Progress> progress;
  StateStore saved;
  // A byte each, since threads write neighbours at once.
  std::vector<uint8_t> isSaved;
};

class Walker {
public:
  explicit Walker(Shared& shared)
      : shared(shared), call(shared.call), blockCapacity(blockCapacityOf(shared)),
        reader(call, shared.tiling.mostLanes() * shared.tiling.mostLength(), blockCapacity),
        levels(std::bit_width(uint64_t(shared.pieceTurns)), call.fields, shared.tiling.mostLanes()),
        writer(call, shared.tiling.mostWidth(), shared.tiling.laneStride()),
        tile{call.offsets, 0, 0}, panel{call.offsets, {}, {}} {}

  bool run(int64_t number) {
    const int64_t tileNumber = number / shared.pieces;
    piece = number % shared.pieces;
    progress = shared.pieces > 1 ? &shared.progress[tileNumber] : nullptr;
    shared.tiling.locate(tileNumber, tile);
    const int64_t first = piece * shared.pieceTurns;
    const bool isWhole = reduceTurns(first, std::min(first + shared.pieceTurns, shared.turns), 0);
    if (!progress) return isWhole && writer.write(levels[0], tile.firstLane, tile.width);
    // Where a tile may stop early, a piece that declines counts only if one thread would have got
    // to it.
    if (isWhole) save(number);
    else if (!shared.mayStop) return false;
    // The thread that ends the last piece of a tile joins them all.
    if (++progress->done < shared.pieces) return true;
    const int64_t firstPiece = number - piece;
    return joinPieces(firstPiece, firstPiece + shared.pieces) &&
           writer.write(shared.saved[firstPiece], tile.firstLane, tile.width);
  }

private:
  static int blockCapacityOf(const Shared& shared) {
    const int lanes = shared.tiling.mostLanes(), length = shared.tiling.mostLength();
    const int64_t panel =
        shared.call.across ? length * roundUp(lanes, PACK) : lanes * roundUp(length, PACK);
    if (shared.call.readsInPlace()) return int(panel);
    return int(std::min<int64_t>(panel, shared.call.program.blockElements(shared.call.gathers())));
  }

  // Leaves in `levels[level]` the states of the turns from `first` up to `end`. False if it gives
  // up, because the reader declines or an earlier piece has settled the tile.
  bool reduceTurns(int64_t first, int64_t end, int level) {
    if (shared.mayStop && progress && progress->settled < piece) return false;
    if (end - first == 1) return reducePanel(shared.panelAt(first), levels[level]);
    const int64_t fork = forkOf(first, end);
    if (!reduceTurns(first, fork, level)) return false;
    if (isSettled(levels[level])) return true;
    if (!reduceTurns(fork, end, level + 1)) return false;
    call.merge(levels[level], levels[level + 1], tile.width);
    return true;
  }

  void save(int64_t number) {
    copyStates(shared.saved[number], levels[0], call.fields, tile.width);
    shared.isSaved[number] = true;
    if (isSettled(levels[0])) progress->settled = std::min(progress->settled.load(), piece);
  }

  // Leaves the states of some pieces in the place of the first. False if it needs one that gave up.
  bool joinPieces(int64_t first, int64_t end) const {
    if (end - first == 1) return shared.isSaved[first];
    const int64_t fork = forkOf(first, end);
    if (!joinPieces(first, fork)) return false;
    if (isSettled(shared.saved[first])) return true;
    if (!joinPieces(fork, end)) return false;
    call.merge(shared.saved[first], shared.saved[fork], tile.width);
    return true;
  }

  bool reducePanel(int64_t number, Columns states) {
    const PanelPlace place = shared.tiling.locate(tile, number, panel);
    reader.fetch(panel);
    const int lanes = tile.width * place.copies;
    const int fitting = call.across ? blockCapacity / place.length / PACK * PACK
                                    : blockCapacity / int(roundUp(place.length, PACK));
    const int most = std::min(fitting, BLOCK_LANES);
    for (int lane = 0; lane < lanes; lane += most)
      if (!reduceBlock(place, lane, std::min(most, lanes - lane), states)) return false;
    for (int copies = place.copies; copies > 1; copies -= copies / 2)
      call.merge(states, states.from(0, (copies - copies / 2) * tile.width),
                 copies / 2 * tile.width);
    return true;
  }

  bool reduceBlock(const PanelPlace& place, int lane, int lanes, Columns states) {
    const Extent extent = call.across ? Extent{place.length, lanes} : Extent{lanes, place.length};
    if (!reader.read(call.across ? 0 : lane, call.across ? lane : 0, extent)) return false;
    for (const Term& term : call.terms) {
      const Block block{.across = call.across,
                        .extent = extent,
                        .valid = term.valid < 0 ? everywhere(true) : reader.valueOf(term.valid),
                        .dense = term.valid < 0,
                        .firstLane = lane,
                        .tileWidth = tile.width,
                        .position = double(place.position),
                        .copyStep = double(place.copyStep),
                        .step = double(place.step)};
      std::array<Operand, MOST_VALUES> values{};
      for (int i = 0; i < term.fold->arity; ++i) values[i] = reader.valueOf(term.values[i]);
      term.fold->reduce(block, states.from(term.firstField, lane), values.data());
    }
    return true;
  }

  bool isSettled(Columns states) const {
    return shared.mayStop && call.terms[0].fold->isSettled(states, tile.width);
  }

  Shared& shared;
  const FoldCall& call;
  const int blockCapacity;
  Reader reader;
  // A level of the tree each.
  StateStore levels;
  TileWriter writer;
  // The piece at hand.
  int64_t piece = 0;
  Progress* progress = nullptr;
  Tile tile;
  Panel panel;
};

} // namespace

bool fold(PlanReader& plan) {
  FoldCall call(plan);
  call.readOutputs(plan);
  Shared shared(call);
  return runPieces<Walker>(shared, shared.tiling.tiles() * shared.pieces, shared.threads);
}

bool foldsInPlace(PlanReader& plan) { return FoldCall(plan).readsInPlace(); }

} // namespace nd
