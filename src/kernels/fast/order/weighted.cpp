// Weighted quantiles by selection: a range is split, and a side is kept only if a quantile lies in
// its weight. The twin of order/weighted.ts.
#include "entries.h"
#include "select.h"
#include "statistics.h"
#include "tiles.h"

namespace nd::order {
namespace {

// Sums of weights with fractions count as equal within this share, which covers their rounding.
constexpr double SLACK = 0x1p-46;

// The method says only whether a quantile that falls between two values is their mean.
bool averages(QuantileMethod method) { return positionOf(method, 2, 0.5) > 0; }

double sumOf(const double* weights, int64_t n) {
  if (n <= PACK) {
    double sum = 0;
    for (int i = 0; i < n; ++i) sum += weights[i];
    return sum;
  }
  Between<double> positive{0, INF};
  positive.add(weights, n);
  return positive.total.value();
}

template <class T> class WeightWorker {
  // The least value up to which the weights add up to `weight`, or with `beyond` to more than it.
  struct Goal {
    double weight;
    bool beyond;
    T* value;

    bool isReachedBy(double sum) const { return beyond ? sum > weight : sum >= weight; }
  };

  // Values and their weights, before which the weights add up to `before`.
  struct Range {
    T* values;
    double* weights;
    int64_t n;
    double before;
  };

public:
  explicit WeightWorker(const OrderCall& call)
      : call(call), parameters(call), copies(call), results(call, 0, IS_EXACT<T>),
        found(2 * call.resultCount), goals(2 * call.resultCount) {}

  bool run(const Tile& tile) {
    parameters.read(tile);
    if (!copies.read(tile)) return false;
    for (int lane = 0; lane < tile.lanes; ++lane) {
      const Range all{copies.valuesOf(lane), copies.weightsOf(lane), copies.countOf(lane), 0};
      const bool isDefined = all.n > 0 && !hasNaN(all.values, all.n);
      if (!(isDefined ? finish(all, lane) : setUndefined<T>(call, results, lane))) return false;
    }
    return results.write(tile);
  }

private:
  bool finish(Range all, int lane) {
    const double total = sumOf(all.weights, all.n);
    // The plain kernel scales down weights whose sum overflows.
    if (!(total < INF)) return false;
    unsigned fractions = total >= 0x1p53;
    forEachVector(all.weights, all.n, [&](Doubles x, unsigned present) INLINE_BODY {
      fractions |= bitsOf(floor(x) != x) & present;
    });
    const double slack = fractions ? SLACK : 0;
    const bool takesTwo = averages(call.method);
    for (int64_t i = 0; i < call.resultCount; ++i) {
      const double p = parameters.of(lane)[i], weight = p == 1 ? INF : total * p;
      goals[2 * i] = {weight * (1 - slack), false, &found[2 * i]};
      goals[2 * i + 1] = {weight * (takesTwo ? 1 + slack : 1 - slack), takesTwo, &found[2 * i + 1]};
    }
    // The pivots decide the order of the sums, so each lane draws the same ones on any thread.
    random = {};
    if (!find(all, {goals.data(), size_t(goals.capacity())}, MOST_LEVELS)) return false;
    for (int64_t i = 0; i < call.resultCount; ++i) {
      const T low = found[2 * i], high = found[2 * i + 1];
      if constexpr (IS_EXACT<T>)
        results.set(
            lane, i,
            truncatedMean(Uint128(biased(low)) << 64, Uint128(biased(high)) << 64, call.flip()));
      else results.set(lane, i, interpolate(low, high, 0.5));
    }
    return true;
  }

  bool find(Range range, std::span<Goal> open, int levels) {
    for (; !open.empty(); --levels) {
      if (levels == 0) return false;
      const auto [values, weights, n, before] = range;
      const T a = values[random.below(n)], b = values[random.below(n)], c = values[random.below(n)];
      const T pivot = std::max(std::min(a, b), std::min(std::max(a, b), c));
      const auto swapWeights = [own = weights](size_t i, size_t j)
                                   INLINE_BODY { std::swap(own[i], own[j]); };
      const int64_t below = partitionInPlace(values, n, pivot, false, swapWeights);
      // Where the pivot is the least value, its copies are set aside, which keeps ties linear.
      const int64_t split =
          below > 0 ? below : partitionInPlace(values, n, pivot, true, swapWeights);
      const double reached = before + sumOf(weights, split);
      size_t within = 0;
      for (Goal& goal : open)
        if (split == n || goal.isReachedBy(reached)) std::swap(goal, open[within++]);
      if (below == 0)
        for (const Goal& goal : open.first(within)) *goal.value = pivot;
      else if (!find({values, weights, split, before}, open.first(within), levels - 1))
        return false;
      open = open.subspan(within);
      range = {values + split, weights + split, n - split, reached};
    }
    return true;
  }

  const OrderCall& call;
  Parameters parameters;
  CopiedLanes<T> copies;
  TileResults results;
  Run<T> found;
  Run<Goal> goals;
  Random random;
};

} // namespace
} // namespace nd::order

bool nd::selectByWeight(PlanReader& plan) {
  using namespace order;
  OrderCall call(plan);
  require(call.weight >= 0 && call.type != Type::float32, "weighted values have to be of 64 bits");
  call.cutIntoTiles(false, false);
  return call.type == Type::float64 ? runTiles<WeightWorker<double>>(call)
                                    : runTiles<WeightWorker<int64_t>>(call);
}
