// The outer loops of every fold. The panels of a tile are merged as a binary tree, each of whose
// left branches has a power of two of them. A piece for a thread is a branch of that tree, so the
// threads do not change the order of any rounding.
#include "walk.h"

#include "call.h"
#include "pieces.h"
#include "read/reader.h"
#include "tiling.h"

namespace nd {
namespace {

constexpr uint16_t ALL_VALID = 0xffff;

// Whether the panels of a tile come in the order of their positions.
bool isOrdered(std::span<const Axis> reduced) {
  return std::is_sorted(reduced.begin(), reduced.end(), [](const Axis& a, const Axis& b) {
    return a.strides.back() > b.strides.back();
  });
}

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

// What the threads of a call share.
struct Walk {
  explicit Walk(const FoldCall& call)
      : call(call), tiling(call.kept(), call.reduced(), call.offsets, call.across),
        threads(call.threads()), mayStop(call.terms.size() == 1 && call.terms[0].fold->isSettled &&
                                         isOrdered(call.reduced())),
        backward(mayStop && call.terms[0].fold->backward), skipped(panelsBeforeStart()),
        panels(tiling.panels() - skipped), piecePanels(panelsAPiece()),
        pieces(divideUp(panels, piecePanels)),
        saved(pieces > 1 ? tiling.tiles() * pieces : 0, call.fields, tiling.mostWidth()),
        firstSettled(size_t(pieces > 1 ? tiling.tiles() : 0)) {
    for (std::atomic<int64_t>& piece : firstSettled) piece = pieces;
  }

  // The tiling's number for the panel that is read `turn`th.
  int64_t panelAt(int64_t turn) const {
    return backward ? tiling.panels() - 1 - (skipped + turn) : skipped + turn;
  }

  int64_t panelsBeforeStart() {
    Tile tile{};
    Panel panel{};
    skipped = 0;
    if (mayStop) tiling.locate(0, tile);
    for (; mayStop && skipped + 1 < tiling.panels(); ++skipped) {
      const PanelPlace place = tiling.locate(tile, panelAt(0), panel);
      if (!(backward ? double(place.position) > call.start
                     : double(place.lastPosition()) < call.start))
        break;
    }
    return skipped;
  }

  // Tiles are cut into pieces only where there are too few of them to keep the threads busy.
  int64_t panelsAPiece() const {
    const int64_t wanted = threads == 1 ? 1 : divideUp(PIECES_A_THREAD * threads, tiling.tiles());
    return int64_t(std::bit_ceil(uint64_t(divideUp(panels, wanted))));
  }

  const FoldCall& call;
  const Tiling tiling;
  const int threads;
  const bool mayStop, backward;
  int64_t skipped;
  // Of each tile.
  const int64_t panels, piecePanels, pieces;
  // Where tiles have several pieces: their states, and for each tile the first that has settled it.
  StateStore saved;
  std::vector<std::atomic<int64_t>> firstSettled;
};

class Walker {
public:
  explicit Walker(Walk& walk)
      : walk(walk), call(walk.call), blockCapacity(blockCapacityOf(walk)),
        reader(call.program, walk.tiling.mostLanes() * walk.tiling.mostLength(), blockCapacity),
        levels(std::bit_width(uint64_t(walk.panels)) + 1, call.fields, walk.tiling.mostLanes()),
        resultBytes(size_t(roundUp(walk.tiling.mostWidth(), PACK)) * sizeof(Int128)),
        results(2 * resultBytes), tile{call.offsets, 0, 0}, panel{call.offsets, {}, {}} {}

  bool run(int64_t number) {
    const int64_t tileNumber = number / walk.pieces, piece = number % walk.pieces;
    const int64_t first = piece * walk.piecePanels;
    walk.tiling.locate(tileNumber, tile);
    // A piece may stop short once an earlier one has settled the tile, since it will not be merged.
    const auto isNeedless = [&] {
      return walk.pieces > 1 && walk.firstSettled[tileNumber] < piece;
    };
    if (isNeedless()) return true;
    mergeTree(first, std::min(first + walk.piecePanels, walk.panels), 0,
              [&](int64_t turn, Columns states) {
                reducePanel(walk.panelAt(turn), states);
                return !declined && !isNeedless();
              });
    if (declined) return false;
    if (walk.pieces == 1) return writeOutputs(levels[0]);
    copyStates(levels[0], walk.saved[number]);
    if (isSettled(levels[0]) && !isNeedless()) walk.firstSettled[tileNumber] = piece;
    return true;
  }

  // Merges the saved states of a tile's pieces.
  bool join(int64_t tileNumber) {
    walk.tiling.locate(tileNumber, tile);
    mergeTree(0, walk.pieces, 0, [&](int64_t piece, Columns states) {
      copyStates(walk.saved[tileNumber * walk.pieces + piece], states);
      return true;
    });
    return writeOutputs(levels[0]);
  }

private:
  static int blockCapacityOf(const Walk& walk) {
    const int lanes = walk.tiling.mostLanes(), length = walk.tiling.mostLength();
    const int64_t panel =
        walk.call.across ? length * roundUp(lanes, PACK) : lanes * roundUp(length, PACK);
    return int(std::min<int64_t>(panel, walk.call.program.blockElements()));
  }

  // Leaves in `levels[level]` the merged states of the leaves from `first` up to `end`. False if
  // `leaf` has asked to stop.
  template <class Leaf> bool mergeTree(int64_t first, int64_t end, int level, const Leaf& leaf) {
    if (end - first == 1) return leaf(first, levels[level]);
    const int64_t middle = first + int64_t(std::bit_floor(uint64_t(end - first - 1)));
    if (!mergeTree(first, middle, level, leaf)) return false;
    if (isSettled(levels[level])) return true;
    if (!mergeTree(middle, end, level + 1, leaf)) return false;
    merge(levels[level], levels[level + 1], tile.width);
    return true;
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

  void copyStates(Columns from, Columns to) const {
    for (int field = 0; field < call.fields; ++field)
      std::memcpy(to.at(field, 0), from.at(field, 0), tile.width * sizeof(double));
  }

  bool writeOutputs(Columns states) {
    for (size_t i = 0; i < call.outputs.size(); ++i) {
      if (call.givesStates) write(call.outputs[i], states.at(int(i), 0));
      else if (!writeResults(call.terms[i], states, call.outputs[i])) return false;
    }
    return true;
  }

  // Finishes the states, and converts the results to their dtype.
  bool writeResults(const Term& term, Columns states, const OutputView& output) {
    std::byte *from = results.data(), *to = from + resultBytes;
    if (!term.fold->finish(states.from(term.firstField, 0), tile.width, term.parameter, from))
      return false;
    for (Type type = term.fold->gives; type != output.type; std::swap(from, to)) {
      const Signature& conversion = conversionTowards(type, output.type);
      const Operand operand{from, 0, packBytesOf(type)};
      if (!conversion.kernel(&operand, {1, tile.width}, to)) return false;
      type = conversion.gives;
    }
    write(output, from);
    return true;
  }

  void write(const OutputView& output, const std::byte* from) const {
    writeBuffer(output.buffer, tile.firstLane, walk.tiling.laneStride(), tile.width, from);
  }

  Walk& walk;
  const FoldCall& call;
  const int blockCapacity;
  Reader reader;
  // A level of the tree each.
  StateStore levels;
  size_t resultBytes;
  Scratch results;
  Tile tile;
  Panel panel;
  bool declined = false;
};

} // namespace

bool fold(PlanReader& plan) {
  FoldCall call(plan);
  call.readOutputs(plan);
  Walk walk(call);
  const int64_t tiles = walk.tiling.tiles();
  if (!runPieces<Walker>(walk, tiles * walk.pieces, walk.threads)) return false;
  if (walk.pieces == 1) return true;
  Walker walker(walk);
  for (int64_t tile = 0; tile < tiles; ++tile)
    if (!walker.join(tile)) return false;
  return true;
}

bool foldsInPlace(PlanReader& plan) {
  const FoldCall call(plan);
  const Offsets& strides = (call.across ? call.kept() : call.reduced()).back().strides;
  const auto isGathered = [&](const Step& step) {
    return step.kind == Step::Kind::input && strides[step.source] != 0 && strides[step.source] != 1;
  };
  const std::vector<Step>& steps = call.program.steps;
  return !call.program.computes() && std::none_of(steps.begin(), steps.end(), isGathered);
}

} // namespace nd
