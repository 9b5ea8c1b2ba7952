// A call that takes whole lanes, and how it is cut into bundles of neighbouring lanes.
#pragma once

#include "pieces.h"
#include "read/reading.h"
#include "read/writer.h"
#include "values.h"

namespace nd::order {

// How the lanes of a bundle are held.
enum class Layout {
  // Side by side in packs, and sorted.
  sorted,
  // Copied, one after another.
  copied,
  // Not at all: the bundle is one lane, which is read as often as it is needed.
  streamed,
};

// The walk has kept axes and then reduced ones. Its last operand is the place of a lane's first
// result.
struct LaneCall : Reading {
  explicit LaneCall(PlanReader& plan);

  // Chooses the layout, among those that the statistic can use, and the width of a bundle.
  void cutIntoBundles(bool maySort, bool mayStream);

  std::span<const Axis> kept() const { return std::span(axes).first(keptCount); }
  std::span<const Axis> reduced() const { return std::span(axes).subspan(keptCount); }
  const Axis& lanes() const { return axes[keptCount - 1]; }
  int64_t bundlesInRow() const { return divideUp(lanes().size, width); }
  int64_t bundles() const { return length / laneLength / lanes().size * bundlesInRow(); }

  // Threads share the bundles, unless there are too few and each is long enough to be shared.
  int threadsInLane() const {
    return layout == Layout::streamed && bundles() < threads() ? threads() : 1;
  }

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

// The lanes that a thread takes at once: some neighbours along the last kept axis.
struct Bundle {
  Offsets corner;
  int lanes = 0;
};

// Collects the results of a bundle for one output. Each is a double, or an int64_t before its flip.
class Results {
public:
  Results(const LaneCall& call, size_t output, bool areExact);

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
  bool write(const Bundle& bundle) const;

private:
  const LaneCall& call;
  const OutputView& output;
  Type type;
  // Whether the results of a bundle follow each other in the output, and a lane's do here.
  bool areJoined, byLane;
  int64_t pitch;
  Array<uint64_t> results;
  ResultWriter writer;
};

// Each thread has one. Unlike those of other families, it may allocate as it goes.
struct BundleWorker {
  virtual ~BundleWorker() = default;
  // False if the engine has to decline.
  virtual bool run(const Bundle& bundle) = 0;
};

using WorkerMaker = std::unique_ptr<BundleWorker> (*)(const LaneCall& call);

bool runBundlesBy(WorkerMaker make, const LaneCall& call);

// Runs a `Worker` of the call's type on each bundle.
template <template <class> class Worker, class Call> bool runBundles(const Call& call) {
  const WorkerMaker make = [](const LaneCall& given) -> std::unique_ptr<BundleWorker> {
    const auto& own = static_cast<const Call&>(given);
    if (own.type == Type::float32) return std::make_unique<Worker<float>>(own);
    if (own.type == Type::float64) return std::make_unique<Worker<double>>(own);
    return std::make_unique<Worker<int64_t>>(own);
  };
  return runBundlesBy(make, call);
}

} // namespace nd::order
