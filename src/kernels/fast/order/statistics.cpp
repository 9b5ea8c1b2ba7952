#include "statistics.h"

namespace nd::order {

OrderCall::OrderCall(PlanReader& plan)
    : LaneCall(plan), statistic(Statistic(plan.integer(0, int(Statistic::upperMidmean)))),
      method(readMethod(plan)), isPerLane(plan.flag()) {
  require(resultCount == 1 || (statistic == Statistic::quantiles && !isPerLane),
          "there is a wrong number of results");
  if (isPerLane) {
    ofLanes = &plan.buffer();
    const Reach places = reachOf(kept(), offsets, offsets.size() - 1);
    require(ofLanes->elementSize == sizeof(double) && places.lowest >= 0 &&
                places.highest < ofLanes->length,
            "the parameters reach outside their buffer");
  } else {
    require(plan.count() == resultCount, "there is a wrong number of parameters");
    shared = std::vector<double>(size_t(resultCount));
    for (double& parameter : shared) parameter = plan.number();
  }
}

void Parameters::read(const Tile& tile) {
  if (call.isPerLane)
    readBuffer(*call.ofLanes, tile.corner.back(), call.lanes().strides.back(), tile.lanes,
               reinterpret_cast<std::byte*>(values.data()));
}

static int64_t pairsOf(const OrderCall& call) {
  const bool hasTwo =
      call.statistic == Statistic::midsummary || call.statistic == Statistic::blendedMean;
  return hasTwo ? 2 : call.resultCount;
}

Ranks::Ranks(const OrderCall& call)
    : count(2 * pairsOf(call)), call(call), ranks(count), fractions(count / 2) {}

bool Ranks::update(int64_t n, const double* parameters) {
  length = n;
  parameter = parameters[0];
  if (n < (call.statistic == Statistic::upperMidmean ? 6 : 1)) return false;
  const auto set = [&](int64_t pair, int64_t first, int64_t second, double fraction) {
    ranks[2 * pair] = first;
    ranks[2 * pair + 1] = second;
    fractions[pair] = fraction;
  };
  if (call.statistic <= Statistic::midsummary) {
    for (int64_t pair = 0; 2 * pair < count; ++pair) {
      const double p = pair < call.resultCount ? parameters[pair] : 1 - parameter;
      const double position = positionOf(call.method, n, p);
      const auto rank = int64_t(position);
      set(pair, rank, rank + (position > double(rank)), position - double(rank));
    }
  } else if (call.statistic == Statistic::upperMidmean) {
    set(0, divideUp(5 * n, 8), 7 * n / 8 - 1, 0);
  } else {
    // Dropping stops at the middle one or two: the median.
    const int64_t most = (n - 1) / 2;
    const double wanted = parameter < 1 ? double(n) * parameter : parameter;
    const double dropped = std::min(std::max(0.0, wanted), double(most));
    const auto fewer = int64_t(dropped), more = std::min(fewer + 1, most);
    const bool blends = call.statistic == Statistic::blendedMean;
    set(0, fewer, n - 1 - fewer, blends ? dropped - double(fewer) : 0);
    if (blends) set(1, more, n - 1 - more, 0);
  }
  return true;
}

} // namespace nd::order
