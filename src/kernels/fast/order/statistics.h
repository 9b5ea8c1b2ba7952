// The order statistics, each as the ranks that it needs and a formula on their values. The twin of
// order/statistics.ts.
#pragma once

#include "call.h"
#include "quantile.h"

namespace nd::order {

// In the order of STATISTICS in engine/order.ts.
enum class Statistic { quantiles, midsummary, trimmedMean, blendedMean, upperMidmean };

struct OrderCall : LaneCall {
  explicit OrderCall(PlanReader& plan);

  Statistic statistic;
  QuantileMethod method;
  // A `p` or a `discard`: with `isPerLane` one for each lane's place, or else for each of a lane's
  // results.
  bool isPerLane;
  const Buffer* ofLanes = nullptr;
  std::vector<double> shared;
};

// The parameters for the lanes of one tile after another.
class Parameters {
public:
  explicit Parameters(const OrderCall& call)
      : call(call), values(call.isPerLane ? call.width : 0) {}

  void read(const Tile& tile);
  const double* of(int lane) const { return call.isPerLane ? &values[lane] : call.shared.data(); }

private:
  const OrderCall& call;
  Run<double> values;
};

// The ranks that a statistic needs, in pairs: those either side of a quantile, or the first and the
// last of a mean.
class Ranks {
public:
  explicit Ranks(const OrderCall& call);

  // Works them out for `n` values. False where the statistic is NaN for so few.
  bool aim(int64_t n, const double* parameters) {
    if (n != length || parameters[0] != parameter) isDefined = update(n, parameters);
    return isDefined;
  }

  int64_t operator[](int64_t i) const { return ranks[i]; }
  // The share of the way from the first of a quantile's ranks to the second, or of the second mean
  // in a blend.
  double fractionOf(int64_t pair) const { return fractions[pair]; }

  const int64_t count;

private:
  bool update(int64_t n, const double* parameters);

  const OrderCall& call;
  Run<int64_t> ranks;
  Run<double> fractions;
  // Most lanes have the length and the parameters of the one before.
  int64_t length = 0;
  double parameter = 0;
  bool isDefined = false;
};

// Gives a lane NaN for all its results. False for integers, which have none.
template <class T> bool setUndefined(const LaneCall& call, TileResults& results, int lane) {
  for (int64_t i = 0; i < call.resultCount; ++i) results.set(lane, i, NOT_A_NUMBER);
  return !IS_EXACT<T>;
}

// Sets a lane's quantiles from the values `found` at the ranks. False if the engine has to decline.
template <class T>
bool finishQuantiles(const OrderCall& call, const Ranks& ranks, const T* found,
                     TileResults& results, int lane) {
  if constexpr (IS_EXACT<T>) {
    const auto quantile = [&](int64_t pair) {
      return interpolateExactly(found[2 * pair], found[2 * pair + 1], ranks.fractionOf(pair));
    };
    for (int64_t i = 0; i < call.resultCount; ++i) {
      const auto a = quantile(i), b = call.statistic == Statistic::midsummary ? quantile(1) : a;
      if (!a || !b) return false;
      results.set(lane, i, truncatedMean(*a, *b, call.flip()));
    }
  } else {
    const auto quantile = [&](int64_t pair) {
      return interpolate(found[2 * pair], found[2 * pair + 1], ranks.fractionOf(pair));
    };
    if (call.statistic == Statistic::midsummary)
      results.set(lane, 0, halfway(splat<Doubles>(quantile(0)), splat<Doubles>(quantile(1)))[0]);
    else
      for (int64_t i = 0; i < call.resultCount; ++i) results.set(lane, i, quantile(i));
  }
  return true;
}

// Sets the result of a trimmed mean or a midmean. `scan(between)` adds the whole lane to `between`.
template <class T, class Scan>
bool finishMean(const OrderCall& call, const Ranks& ranks, const T* found, Scan scan,
                TileResults& results, int lane) {
  using Mean = std::conditional_t<IS_EXACT<T>, int64_t, double>;
  const double share = ranks.fractionOf(0);
  // An exact blend needs more than 128 bits.
  if (IS_EXACT<T> && share > 0) return false;
  std::array<Mean, 2> means{};
  for (int pair = 0; pair < (share > 0 ? 2 : 1); ++pair) {
    Between<T> between{found[2 * pair], found[2 * pair + 1]};
    std::optional<Mean> mean = between.low + T(0);
    if (between.low != between.high)
      mean = scan(between) ? between.mean(ranks[2 * pair], ranks[2 * pair + 1], call.flip())
                           : std::nullopt;
    if (!mean) return false;
    means[pair] = *mean;
  }
  const auto [wide, narrow] = means;
  results.set(lane, 0,
              share > 0 && wide != narrow ? Mean(wide * (1 - share) + narrow * share) : wide);
  return true;
}

} // namespace nd::order
