// The order statistics. Short lanes are sorted side by side, longer ones are copied and selected
// from, and the longest are narrowed down by brackets. Lanes with weights are always copied.
#include "brackets.h"
#include "entries.h"
#include "packs.h"

namespace nd::order {
namespace {

// Sums of weights with fractions count as equal within this share, which covers their rounding.
constexpr double SLACK = 0x1p-46;

template <class T> class RankWorker {
  using Targets = std::span<Target<T>>;

public:
  explicit RankWorker(const OrderCall& call)
      : call(call), ranks(call), results(call, 0, IS_EXACT<T>),
        selector(call.weight < 0 ? call.laneLength : 0), found(ranks.count), targets(ranks.count) {
    if (call.layout == Layout::sorted) sorted = std::make_unique<SortedLanes<T>>(call);
    if (sorted && PackQuantiles<T>::serves(call))
      together = std::make_unique<PackQuantiles<T>>(call);
    if (call.layout == Layout::streamed) longLane = std::make_unique<LongLane<T>>(call, selector);
    else if (call.isMean()) summands = Array<T>(call.laneLength);
  }

  bool run(const Bundle& bundle) {
    const bool isDone = sorted     ? bySorting(bundle)
                        : longLane ? byBrackets(bundle)
                                   : byCopying(bundle);
    return isDone && results.write(bundle);
  }

private:
  bool bySorting(const Bundle& bundle) {
    return sorted->forEachPack(bundle, [&](const SortedPack<T>& pack, int first) {
      if (!IS_EXACT<T> && together) together->finish(pack, results, first);
      else
        for (int lane = first; lane < std::min(first + PACK, bundle.lanes); ++lane)
          if (!finishSorted(bundle, lane, pack)) return false;
      return true;
    });
  }

  bool finishSorted(const Bundle& bundle, int lane, const SortedPack<T>& pack) {
    const int i = lane % PACK, n = int(pack.counts[i]);
    if (pack.hasNaN(i) || !ranks.aim(n, call.parametersOf(bundle, lane))) return setNaN(lane);
    for (int64_t k = 0; k < ranks.count; ++k) found[k] = pack.at(i, ranks[k]);
    for (int rank = 0; call.isMean() && rank < n; ++rank) summands[rank] = pack.at(i, rank);
    return finish(bundle, lane, n);
  }

  bool byCopying(const Bundle& bundle) {
    if (!copies) copies = std::make_unique<CopiedLanes<T>>(call);
    if (!copies->read(bundle)) return false;
    for (int lane = 0; lane < bundle.lanes; ++lane)
      if (!finishCopied(bundle, lane, copies->valuesOf(lane), copies->countOf(lane))) return false;
    return true;
  }

  bool finishCopied(const Bundle& bundle, int lane, T* values, int64_t n) {
    const double* parameters = call.parametersOf(bundle, lane);
    double* weights = call.weight < 0 ? nullptr : copies->weightsOf(lane);
    if (n == 0 || hasNaN(values, n)) return setNaN(lane);
    const Targets wanted = weights ? targetsFor(weights, n, parameters) : targetsFor(n, parameters);
    // Where the sum of the weights overflows, the plain kernel scales them down.
    if (wanted.empty()) return !weights && setNaN(lane);
    if (call.isMean() && !longLane) std::memcpy(summands.data(), values, size_t(n) * sizeof(T));
    return selector.select(values, n, wanted, weights) && finish(bundle, lane, n);
  }

  bool byBrackets(const Bundle& bundle) {
    const auto aim = [&](int64_t n) { return targetsFor(n, call.parametersOf(bundle, 0)); };
    switch (longLane->find(bundle, aim)) {
    case Outcome::found: return finish(bundle, 0, 0);
    case Outcome::hasNaN: return setNaN(0);
    case Outcome::missed: return byCopying(bundle);
    default: return false;
    }
  }

  // None where the statistic is NaN for so few values.
  Targets targetsFor(int64_t n, const double* parameters) {
    if (!ranks.aim(n, parameters)) return {};
    for (int64_t k = 0; k < ranks.count; ++k) targets[k] = {double(ranks[k]), &found[k]};
    return sortByRank<T>({targets.data(), size_t(ranks.count)});
  }

  // The twin of order/weighted.ts. None where the weights have no finite sum.
  Targets targetsFor(const double* weights, int64_t n, const double* ps) {
    const double total = sumOf(weights, n);
    if (!(total < INF)) return {};
    unsigned fractions = total >= 0x1p53;
    forEachVector(weights, n, [&](Doubles x, unsigned present) INLINE_BODY {
      fractions |= bitsOf(floor(x) != x) & present;
    });
    const double slack = fractions ? SLACK : 0, most = std::numeric_limits<double>::max();
    // The method says only whether a quantile that falls between two values is their mean.
    const bool averages = call.method(2, 0.5) > 0;
    for (int64_t i = 0; i < call.resultCount; ++i) {
      const double weight = ps[i] < 1 ? std::max(0.0, total * ps[i]) : most;
      // To reach a weight is to pass the float just below it.
      const auto least = std::bit_cast<int64_t>(weight * (1 - slack));
      const auto low = std::bit_cast<double>(std::max<int64_t>(least - 1, 0));
      targets[2 * i] = {low, &found[2 * i]};
      targets[2 * i + 1] = {averages ? std::min(weight * (1 + slack), most) : low,
                            &found[2 * i + 1]};
    }
    return sortByRank<T>({targets.data(), size_t(ranks.count)});
  }

  // False for integers, which have no NaN.
  bool setNaN(int lane) {
    results.setEach(lane, call.resultCount, [](int64_t) { return NOT_A_NUMBER; });
    return !IS_EXACT<T>;
  }

  // Sets a lane's results from `found`. False if the engine has to decline.
  bool finish(const Bundle& bundle, int lane, int64_t n) {
    if (call.isMean()) return finishMean(bundle, lane, n);
    const auto quantile = [&](int64_t pair) {
      const double fraction = call.weight < 0 ? ranks.pair(pair).fraction : 0.5;
      if constexpr (IS_EXACT<T>)
        return interpolateExactly(found[2 * pair], found[2 * pair + 1], fraction);
      else return interpolate(found[2 * pair], found[2 * pair + 1], fraction);
    };
    const bool hasTwo = call.statistic == Statistic::midsummary;
    for (int64_t i = 0; i < call.resultCount; ++i) {
      const auto a = quantile(i), b = hasTwo ? quantile(1) : a;
      if constexpr (!IS_EXACT<T>) results.set(lane, i, hasTwo ? interpolate(a, b, 0.5) : a);
      else if (a && b) results.set(lane, i, truncatedMean(*a, *b, call.flip()));
      else return false;
    }
    return true;
  }

  // A mean reads a long lane again, or else `n` summands.
  bool finishMean(const Bundle& bundle, int lane, int64_t n) {
    using Mean = std::conditional_t<IS_EXACT<T>, int64_t, double>;
    const auto meanOf = [&](int pair) -> std::optional<Mean> {
      Between<T> between{found[2 * pair], found[2 * pair + 1]};
      if (between.low == between.high) return between.low + T(0);
      if (!longLane) between.add(summands.data(), n);
      else if (!longLane->scan(bundle, between)) return std::nullopt;
      return between.mean(ranks.pair(pair).first, ranks.pair(pair).last, call.flip());
    };
    const double share = ranks.pair(0).fraction;
    const std::optional<Mean> wide = meanOf(0), narrow = share > 0 ? meanOf(1) : wide;
    // An exact blend needs more than 128 bits.
    if (!wide || !narrow || (IS_EXACT<T> && share > 0)) return false;
    const bool blends = share > 0 && wide != narrow;
    results.set(lane, 0, blends ? Mean(*wide * (1 - share) + *narrow * share) : *wide);
    return true;
  }

  const OrderCall& call;
  Ranks ranks;
  Results results;
  Selector<T> selector;
  // The value at each of the ranks.
  Array<T> found;
  Array<Target<T>> targets;
  // A second copy of a lane, for a mean, since selection uses up the first.
  Array<T> summands;
  std::unique_ptr<SortedLanes<T>> sorted;
  std::unique_ptr<PackQuantiles<T>> together;
  std::unique_ptr<CopiedLanes<T>> copies;
  std::unique_ptr<LongLane<T>> longLane;
};

} // namespace
} // namespace nd::order

bool nd::selectRanks(PlanReader& plan) {
  order::OrderCall call(plan);
  call.cutIntoBundles(call.weight < 0, call.weight < 0);
  return order::runBundles<order::RankWorker>(call);
}
