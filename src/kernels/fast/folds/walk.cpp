// The outer loops of every fold: over the tiles, the panels of a tile, and the blocks of a panel.
#include "call.h"
#include "entries.h"
#include "tiling.h"

namespace nd {

namespace {

// The leaves of a tile's tree are its panels, in the order in which they are read.
struct FoldWalk : FoldCall {
  explicit FoldWalk(PlanReader& plan) : FoldCall(plan) {
    checkOutputs(0);
    if (mayStop) skipToStart();
  }

  int64_t panelAt(int64_t leaf) const {
    return backward ? tiling.panels() - 1 - (skipped + leaf) : skipped + leaf;
  }

  Tiling tiling{*this};
  // A tile stops once its states are settled, if its panels come in the order of their positions.
  bool mayStop = terms.size() == 1 && terms[0].fold->isSettled &&
                 std::ranges::is_sorted(reduced(), std::greater(),
                                        [](const Axis& axis) { return axis.strides.back(); });
  bool backward = mayStop && terms[0].fold->backward;
  // The panels of each tile that lie before the start of a search.
  int64_t skipped = 0;

private:
  // One panel is always left, to give the states of lanes that have nothing.
  void skipToStart() {
    Tile tile{};
    Panel panel{};
    tiling.moveTo(0, tile);
    for (; skipped + 1 < tiling.panels(); ++skipped) {
      const PanelPlace place = tiling.locate(tile, panelAt(0), panel);
      if (!(backward ? double(place.position) > start : double(place.lastPosition()) < start))
        return;
    }
  }
};

class Folder {
public:
  explicit Folder(const FoldWalk& call)
      : call(call), blockCapacity(blockCapacityOf(call)),
        reader(call, call.tiling.mostLanes() * call.tiling.mostLength(), blockCapacity),
        writer(call, call.tiling.mostWidth(), call.lanes().strides.back()),
        tile{call.offsets, 0, 0}, panel{call.offsets, {}, {}} {}

  void moveTo(int64_t number) { call.tiling.moveTo(number, tile); }
  void merge(Columns earlier, Columns later) const { call.merge(earlier, later, tile.width); }
  bool write(Columns states) const { return writer.write(states, tile.firstLane, tile.width); }
  bool isSettled(Columns states) const {
    return call.mayStop && call.terms[0].fold->isSettled(states, tile.width);
  }

  bool reduce(int64_t leaf, Columns states) {
    const PanelPlace place = call.tiling.locate(tile, call.panelAt(leaf), panel);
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

private:
  static int blockCapacityOf(const FoldWalk& call) {
    const int lanes = call.tiling.mostLanes(), length = call.tiling.mostLength();
    const int64_t panel =
        call.across ? length * roundUp(lanes, PACK) : lanes * roundUp(length, PACK);
    if (call.readsInPlace()) return int(panel);
    return int(std::min<int64_t>(panel, call.program.blockElements(call.gathers())));
  }

  bool reduceBlock(const PanelPlace& place, int lane, int lanes, Columns states) {
    const Extent extent = call.across ? Extent{place.length, lanes} : Extent{lanes, place.length};
    if (!reader.read(call.across ? 0 : lane, call.across ? lane : 0, extent)) return false;
    for (const Term& term : call.terms) {
      const Operand valid = term.valid < 0 ? everywhere(true) : reader.valueOf(term.valid);
      const Block block{call.across,
                        extent,
                        valid,
                        term.valid < 0,
                        lane,
                        tile.width,
                        double(place.position),
                        double(place.copyStep),
                        double(place.step)};
      std::array<Operand, MOST_VALUES> values{};
      for (int i = 0; i < term.fold->arity; ++i) values[i] = reader.valueOf(term.values[i]);
      term.fold->reduce(block, states.from(term.firstField, lane), values.data());
    }
    return true;
  }

  const FoldWalk& call;
  const int blockCapacity;
  Reader reader;
  TileWriter writer;
  Tile tile;
  Panel panel;
};

} // namespace

bool fold(PlanReader& plan) {
  const FoldWalk call(plan);
  const Tiling& tiling = call.tiling;
  const int64_t tiles = tiling.tiles().count(), positions = lengthOf(call.reduced()) * tiles;
  const int threads = call.threads();
  const auto each =
      std::clamp<int64_t>(positions / threads / POSITIONS_A_PIECE, 1, PIECES_A_THREAD);
  return runTrees<Folder>(call, {tiles, tiling.panels() - call.skipped, call.fields,
                                 tiling.mostWidth(), tiling.mostLanes(), threads, each});
}

bool foldsInPlace(PlanReader& plan) { return FoldCall(plan).readsInPlace(); }

} // namespace nd
