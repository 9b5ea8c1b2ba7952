// The outer loops of every fold: over the tiles, the panels of a tile, and the blocks of a panel.
#include "entries.h"
#include "output.h"
#include "pieces.h"
#include "read/reader.h"
#include "schedule.h"

namespace nd {
namespace {

constexpr uint16_t ALL_VALID = 0xffff;

// The states of all the terms for a row of lanes, `count` times over.
class StateStore {
public:
  StateStore(int64_t count, int fields, int lanes)
      : fieldStep(ptrdiff_t(roundUp(lanes, PACK) + PACK) * ptrdiff_t(sizeof(double))),
        stateBytes(fields * fieldStep), memory(size_t(count * stateBytes)) {}

  Columns operator[](int64_t number) const {
    return {memory.data() + number * stateBytes, fieldStep};
  }

private:
  ptrdiff_t fieldStep, stateBytes;
  Scratch memory;
};

// How far the pieces of a tile have come.
struct Progress {
  std::atomic<int64_t> done = 0;
  // A piece whose states are settled. None after it is needed.
  std::atomic<int64_t> settled = std::numeric_limits<int64_t>::max();
};

// What the threads of a call share. Only tiles of several pieces need the last two.
struct Walk : Schedule {
  explicit Walk(const FoldCall& call)
      : Schedule(call), call(call), progress(size_t(pieces > 1 ? tiling.tiles() : 0)),
        saved(int64_t(progress.size()) * pieces, call.fields, tiling.mostWidth()) {}

  const FoldCall& call;
  std::vector<Progress> progress;
  StateStore saved;
};

class Walker {
public:
  explicit Walker(Walk& walk)
      : walk(walk), call(walk.call), blockCapacity(blockCapacityOf(walk)),
        reader(call, walk.tiling.mostLanes() * walk.tiling.mostLength(), blockCapacity),
        levels(std::bit_width(uint64_t(walk.pieceTurns)), call.fields, walk.tiling.mostLanes()),
        writer(call, walk.tiling.mostWidth(), walk.tiling.laneStride()), tile{call.offsets, 0, 0},
        panel{call.offsets, {}, {}} {}

  bool run(int64_t number) {
    const int64_t tileNumber = number / walk.pieces;
    piece = number % walk.pieces;
    progress = walk.pieces > 1 ? &walk.progress[tileNumber] : nullptr;
    walk.tiling.locate(tileNumber, tile);
    const int64_t first = piece * walk.pieceTurns;
    const bool isWhole = reduceTurns(first, std::min(first + walk.pieceTurns, walk.turns), 0);
    if (declined) return false;
    if (!progress) return writer.write(levels[0], tile.firstLane, tile.width);
    if (isWhole) save(number);
    // The thread that ends the last piece of a tile joins them all.
    if (++progress->done < walk.pieces) return true;
    const int64_t firstPiece = number - piece;
    return writer.write(joinPieces(firstPiece, firstPiece + walk.pieces), tile.firstLane,
                        tile.width);
  }

private:
  static int blockCapacityOf(const Walk& walk) {
    const int lanes = walk.tiling.mostLanes(), length = walk.tiling.mostLength();
    const int64_t panel =
        walk.call.across ? length * roundUp(lanes, PACK) : lanes * roundUp(length, PACK);
    if (walk.call.readsInPlace()) return int(panel);
    return int(std::min<int64_t>(panel, walk.call.program.blockElements(walk.call.gathers())));
  }

  // Where the tree of the leaves from `first` up to `end` divides.
  static int64_t forkOf(int64_t first, int64_t end) {
    return first + int64_t(std::bit_floor(uint64_t(end - first - 1)));
  }

  // Leaves in `levels[level]` the states of the turns from `first` up to `end`. False if it gives
  // up, because the reader declines or an earlier piece has settled the tile.
  bool reduceTurns(int64_t first, int64_t end, int level) {
    if (walk.mayStop && progress && progress->settled < piece) return false;
    if (end - first == 1) {
      reducePanel(walk.panelAt(first), levels[level]);
      return !declined;
    }
    const int64_t fork = forkOf(first, end);
    if (!reduceTurns(first, fork, level)) return false;
    if (isSettled(levels[level])) return true;
    if (!reduceTurns(fork, end, level + 1)) return false;
    merge(levels[level], levels[level + 1], tile.width);
    return true;
  }

  void save(int64_t number) {
    for (int field = 0; field < call.fields; ++field)
      std::memcpy(walk.saved[number].at(field, 0), levels[0].at(field, 0),
                  tile.width * sizeof(double));
    if (isSettled(levels[0])) progress->settled = std::min(progress->settled.load(), piece);
  }

  // A piece that was given up follows a settled one, so this never comes to it.
  Columns joinPieces(int64_t first, int64_t end) const {
    if (end - first == 1) return walk.saved[first];
    const Columns states = joinPieces(first, forkOf(first, end));
    if (!isSettled(states)) merge(states, joinPieces(forkOf(first, end), end), tile.width);
    return states;
  }

  void reducePanel(int64_t number, Columns states) {
    const PanelPlace place = walk.tiling.locate(tile, number, panel);
    reader.fetch(panel);
    const int lanes = tile.width * place.copies;
    const int fitting = call.across ? blockCapacity / place.length / PACK * PACK
                                    : blockCapacity / int(roundUp(place.length, PACK));
    const int most = std::min(fitting, BLOCK_LANES);
    for (int lane = 0; lane < lanes && !declined; lane += most)
      reduceBlock(place, lane, std::min(most, lanes - lane), states);
    for (int copies = place.copies; copies > 1; copies -= copies / 2)
      merge(states, states.from(0, (copies - copies / 2) * tile.width), copies / 2 * tile.width);
  }

  void reduceBlock(const PanelPlace& place, int lane, int lanes, Columns states) {
    const Extent extent = call.across ? Extent{place.length, lanes} : Extent{lanes, place.length};
    declined = !reader.read(call.across ? 0 : lane, call.across ? lane : 0, extent);
    const Operand allValid{reinterpret_cast<const std::byte*>(&ALL_VALID), 0, 0};
    for (const Term& term : call.terms) {
      if (declined) return;
      const Block block{.across = call.across,
                        .extent = extent,
                        .valid = term.valid < 0 ? allValid : reader.valueOf(term.valid),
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
  }

  void merge(Columns into, Columns from, int lanes) const {
    for (const Term& term : call.terms)
      term.fold->merge(into.from(term.firstField, 0), from.from(term.firstField, 0), lanes);
  }

  bool isSettled(Columns states) const {
    return walk.mayStop && call.terms[0].fold->isSettled(states, tile.width);
  }

  Walk& walk;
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
  bool declined = false;
};

} // namespace

bool fold(PlanReader& plan) {
  FoldCall call(plan);
  call.readOutputs(plan);
  Walk walk(call);
  return runPieces<Walker>(walk, walk.tiling.tiles() * walk.pieces, walk.threads);
}

bool foldsInPlace(PlanReader& plan) { return FoldCall(plan).readsInPlace(); }

} // namespace nd
