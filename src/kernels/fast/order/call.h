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

// The index of the walk is the place of a lane's first result.
struct LaneCall : Reading {
  explicit LaneCall(PlanReader& plan)
      : Reading(plan), laneLength(lengthOf(reduced())), type(plan.type()) {
    require(type >= Type::uint64 && type <= Type::float64, "values cannot be ordered in that type");
    value = program.read(plan, type);
    valid = program.readOptional(plan, Type::bit);
    weight = program.readOptional(plan, Type::float64);
    program.finish();
    resultCount = plan.integer(1, INT32_MAX);
    resultStride = plan.integer(0, MOST_ELEMENTS / resultCount);
  }

  // Chooses the layout, among those that the statistic can use, and the width of a bundle.
  void cutIntoBundles(bool maySort, bool mayStream) {
    const int64_t laneBytes = laneLength * sizeOf(type);
    int64_t most = BUNDLE_ELEMENTS / std::max(laneLength, resultCount);
    if (maySort && laneBytes <= LONGEST_SORTED_BYTES &&
        std::min(lanes().size, most) >= FEWEST_SORTED) {
      layout = Layout::sorted;
      most = roundUp(most, PACK);
    } else if (mayStream && laneLength >= LONG_LANE) {
      layout = Layout::streamed;
      most = 1;
    } else if (std::abs(lanes().strides[0]) < std::abs(axes.back().strides[0])) {
      const int64_t bytes = std::max(laneBytes, 8 * resultCount);
      most = std::max(most, std::min<int64_t>(COLUMNS_AT_ONCE, MOST_BUNDLE_BYTES / bytes));
    }
    // Even the least panel holds one position of each lane.
    width = int(std::clamp<int64_t>(std::min(most, lanes().size), 1, panelElements(SIZE_MAX)));
  }

  Stretches bundles() const { return {kept(), width}; }
  // Threads share the bundles, unless there are too few and each is long enough to be shared.
  int threadsInLane() const {
    return layout == Layout::streamed && bundles().count() < threads() ? threads() : 1;
  }

  // What a uint64 is XORed with to be an int64 of the same order, and back.
  int64_t flip() const { return type == Type::uint64 ? INT64_MIN : 0; }

  int64_t laneLength;
  // What the values are read as: float32, float64, int64 or uint64.
  Type type;
  // Steps of the program, or -1.
  int value, valid, weight;
  // How many results a lane has in each output, and how far apart they are.
  int64_t resultCount, resultStride;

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
  // Each write has a cost of its own, so the results lie along the longer side.
  Results(const LaneCall& call, size_t output, bool areExact)
      : call(call),
        output(call.output(output, call.kept(), (call.resultCount - 1) * call.resultStride)),
        type(areExact ? call.type : Type::float64),
        byLane(call.layout != Layout::sorted &&
               (call.resultCount > call.width || (call.resultStride == 1 && call.resultCount > 1))),
        pitch(byLane ? call.resultCount : roundUp(call.width, PACK)),
        results(pitch * (byLane ? call.width : call.resultCount)) {}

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
  bool write(const Bundle& bundle) const {
    const int64_t first = bundle.corner.back(), between = call.lanes().strides.back();
    const auto count = int(call.resultCount);
    const Places places = byLane ? Places{first, between, call.resultStride}
                                 : Places{first, call.resultStride, between};
    const Extent extent = byLane ? Extent{bundle.lanes, count} : Extent{count, bundle.lanes};
    return writer.writeRows(output, places, extent, type, rowsAt(results.data(), pitch));
  }

private:
  const LaneCall& call;
  const OutputView& output;
  Type type;
  // Whether a lane's results follow each other here.
  bool byLane;
  int64_t pitch;
  Array<uint64_t> results;
  ResultWriter writer;
};

// Has `Worker::run(bundle)` called for each bundle. Unlike the workers of other families, it may
// allocate as it goes.
template <class Worker, class Call> struct BundleWalker {
  explicit BundleWalker(const Call& call) : call(call), worker(call) {}

  bool run(int64_t number) {
    bundle.corner = call.offsets;
    bundle.lanes = call.bundles().move(bundle.corner, number).count;
    return worker.run(bundle);
  }

  const Call& call;
  Worker worker;
  Bundle bundle;
};

// Runs the `Worker` of the call's type.
template <template <class> class Worker, class Call> bool runBundles(const Call& call) {
  const int threads =
      call.threadsInLane() > 1 ? 1 : call.threadsFor(call.length * BYTES_AN_ELEMENT);
  const auto runAs = [&]<class T>(T) {
    return runPieces<BundleWalker<Worker<T>, Call>>(call, call.bundles().count(), threads);
  };
  if (call.type == Type::float32) return runAs(0.0f);
  return call.type == Type::float64 ? runAs(0.0) : runAs(int64_t{});
}

} // namespace nd::order
