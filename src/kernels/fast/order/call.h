// A call that takes whole lanes, and how it is cut into tiles of lanes.
#pragma once

#include "pieces.h"
#include "read/reading.h"
#include "read/writer.h"
#include "values.h"

namespace nd::order {

// The sizes were measured as those of tuning.h were. These three decide the order of the roundings
// in a trimmed mean.

// The bytes of the longest lane that a network sorts, and the fewest lanes that repay it.
constexpr int LONGEST_SORTED_BYTES = 1024;
constexpr int FEWEST_SORTED = 6;
// A lane of this many elements is not copied.
constexpr int LONG_LANE = 65536;

// How the lanes of a tile are held.
enum class Layout {
  // Side by side in packs, and sorted.
  sorted,
  // Copied, one after another.
  copied,
  // Not at all: the tile is one lane, which is read as often as it is needed.
  streamed,
};

// The walk has kept axes and then reduced ones. Its last operand is the place of a lane's first
// result.
struct LaneCall : Reading {
  explicit LaneCall(PlanReader& plan);

  // Chooses the layout, among those that the statistic can use, and the width of a tile.
  void cutIntoTiles(bool maySort, bool mayStream);

  std::span<const Axis> kept() const { return std::span(axes).first(keptCount); }
  std::span<const Axis> reduced() const { return std::span(axes).subspan(keptCount); }
  const Axis& lanes() const { return axes[keptCount - 1]; }
  int64_t tilesInRow() const { return divideUp(lanes().size, width); }
  int64_t tiles() const { return length / laneLength / lanes().size * tilesInRow(); }

  // Threads share the tiles, unless there are too few and each is long enough to be shared.
  int threadsInLane() const {
    return layout == Layout::streamed && tiles() < threads() ? threads() : 1;
  }
  int threadsForTiles() const;

  // What a uint64 is XORed with to be an int64 of the same order, and back.
  int64_t flip() const { return type == Type::uint64 ? INT64_MIN : 0; }

  size_t keptCount;
  int64_t laneLength;
  // What the values are read as: float32, float64, int64 or uint64.
  Type type;
  // Steps of the program, or -1.
  int value, valid, weight;
  // How many results a lane has in each output, and how far apart they are.
  int64_t resultCount, resultStride;
  std::vector<OutputView> outputs;

  Layout layout = Layout::copied;
  int width = 1;
};

// Some neighbours along the last kept axis.
struct Tile {
  Offsets corner;
  int lanes = 0;

  void locate(const LaneCall& call, int64_t number);
};

// Collects the results of a tile for one output. Each is a double, or an int64_t before its flip.
class TileResults {
public:
  TileResults(const LaneCall& call, size_t output, bool areExact);

  // Sets `count` results of a lane, from number `first` on, to what `resultOf` gives.
  template <class F>
  ALWAYS_INLINE void setEach(int lane, int64_t count, F resultOf, int64_t first = 0) {
    auto* to = static_cast<uint64_t*>(at(lane, first));
    const int64_t step = byLane ? 1 : pitch, flip = call.flip();
    for (int64_t i = 0; i < count; ++i, to += step) {
      const auto result = resultOf(i);
      if constexpr (IS_EXACT<decltype(result)>) store(to, result ^ flip);
      else store(to, double(result));
    }
  }

  template <class R> void set(int lane, int64_t number, R result) {
    setEach(lane, 1, [=](int64_t) { return result; }, number);
  }

  // In the layout `sorted`, the next lane's result follows.
  void* at(int lane, int64_t number) const {
    return &results[byLane ? lane * pitch + number : number * pitch + lane];
  }

  // False if a result does not fit the dtype.
  bool write(const Tile& tile) const;

private:
  const LaneCall& call;
  const OutputView& output;
  Type type;
  // Whether the results of a tile follow each other in the output, and a lane's do here.
  bool areJoined, byLane;
  int64_t pitch;
  Run<uint64_t> results;
  ResultWriter writer;
};

// Runs a `Worker` on each tile. Unlike those of other families it may allocate as it goes, so the
// tiles are counted: a helper that runs out of memory leaves its own undone.
template <class Worker, class Call> bool runTiles(const Call& call) {
  struct Progress {
    const Call& call;
    std::atomic<int64_t> done = 0;
  } progress{call};
  struct Counted {
    explicit Counted(Progress& progress) : progress(progress), worker(progress.call) {}
    bool run(int64_t number) {
      tile.locate(progress.call, number);
      if (!worker.run(tile)) return false;
      ++progress.done;
      return true;
    }
    Progress& progress;
    Worker worker;
    Tile tile;
  };
  runPieces<Counted>(progress, call.tiles(), call.threadsForTiles());
  return progress.done == call.tiles();
}

template <template <class> class Worker, class Call> bool runTilesOfType(const Call& call) {
  if (call.type == Type::float32) return runTiles<Worker<float>>(call);
  if (call.type == Type::float64) return runTiles<Worker<double>>(call);
  return runTiles<Worker<int64_t>>(call);
}

} // namespace nd::order
