// The order statistics, each as the ranks that it needs. The twin of order/statistics.ts.
#pragma once

#include "call.h"
#include "quantile.h"

namespace nd::order {

// In the order of STATISTICS in order/statistics.ts.
enum class Statistic { quantiles, midsummary, trimmedMean, blendedMean, upperMidmean };

struct OrderCall : LaneCall {
  explicit OrderCall(PlanReader& plan)
      : LaneCall(plan), statistic(Statistic(plan.integer(0, int(Statistic::upperMidmean)))),
        method(readQuantileMethod(plan)), isPerLane(plan.flag()) {
    require(statistic == Statistic::quantiles || weight < 0, "only quantiles take weights");
    require(resultCount == 1 || (statistic == Statistic::quantiles && !isPerLane),
            "there is a wrong number of results");
    const Buffer& given = plan.buffer();
    const Reach places = isPerLane ? reachOf(kept(), offsets, offsets.size() - 1) : Reach{};
    require(given.elementSize == sizeof(double) && places.lowest >= 0 &&
                places.highest + resultCount <= given.length,
            "the parameters reach outside their buffer");
    parameters = Array<double>(given.length);
    readBuffer(given, 0, 1, given.length, reinterpret_cast<std::byte*>(parameters.data()));
  }

  bool isMean() const { return statistic > Statistic::midsummary; }
  // The ranks come in pairs: either side of a quantile, or the first and the last of a mean.
  int64_t pairs() const {
    return statistic == Statistic::midsummary || statistic == Statistic::blendedMean ? 2
                                                                                     : resultCount;
  }

  // A `p` or a `discard` for each of a lane's results.
  const double* parametersOf(const Bundle& bundle, int lane) const {
    return &parameters[isPerLane ? bundle.corner.back() + lane * lanes().strides.back() : 0];
  }

  Statistic statistic;
  QuantileMethod method;
  bool isPerLane;
  Array<double> parameters;
};

// Two ranks, and the share of the way from the first to the last, or of the narrower mean in a
// blend.
struct RankPair {
  int64_t first, last;
  double fraction;
};

// Pair number `pair` among `n` values, of which there have to be enough.
inline RankPair pairOf(const OrderCall& call, int64_t pair, int64_t n, const double* parameters) {
  const double parameter = parameters[0];
  if (!call.isMean()) {
    const double p = pair < call.resultCount ? parameters[pair] : 1 - parameter;
    const double position = positionOf(call.method, n, p);
    const auto rank = int64_t(position);
    return {rank, rank + (position > double(rank)), position - double(rank)};
  }
  if (call.statistic == Statistic::upperMidmean) return {divideUp(5 * n, 8), 7 * n / 8 - 1, 0};
  // Dropping stops at the middle one or two: the median.
  const int64_t most = (n - 1) / 2;
  const double wanted = parameter < 1 ? double(n) * parameter : parameter;
  const double dropped = std::min(std::max(0.0, wanted), double(most));
  const int64_t first = std::min(int64_t(dropped) + pair, most);
  return {first, n - 1 - first,
          call.statistic == Statistic::blendedMean ? dropped - double(first) : 0};
}

// The ranks of one lane after another. Most have the length and the parameters of the one before.
class Ranks {
public:
  explicit Ranks(const OrderCall& call) : count(2 * call.pairs()), call(call), pairs(count / 2) {}

  // Works them out for `n` values. False where the statistic is NaN for so few.
  bool aim(int64_t n, const double* parameters) {
    if (n < (call.statistic == Statistic::upperMidmean ? 6 : 1)) return false;
    if (n != length || parameters[0] != parameter)
      for (int64_t i = 0; i < count / 2; ++i) pairs[i] = pairOf(call, i, n, parameters);
    length = n;
    parameter = parameters[0];
    return true;
  }

  const RankPair& pair(int64_t number) const { return pairs[number]; }
  int64_t operator[](int64_t i) const { return i % 2 ? pairs[i / 2].last : pairs[i / 2].first; }

  const int64_t count;

private:
  const OrderCall& call;
  Array<RankPair> pairs;
  int64_t length = 0;
  double parameter = 0;
};

} // namespace nd::order
