// The quantiles of a pack of sorted lanes at once, where all lanes have the same `p`.
#pragma once

#include "network.h"
#include "statistics.h"

namespace nd::order {

template <class T> class PackQuantiles {
  static constexpr int N = SIZE<Doubles>;
  // Beyond this the table would take long to fill.
  static constexpr int MOST_RESULTS = 64;

  // The two ranks of a quantile, and the share of the way between them.
  struct Place {
    int low, high;
    double fraction;
  };

public:
  static bool serves(const OrderCall& call) {
    return call.statistic <= Statistic::midsummary && !call.isPerLane &&
           call.resultCount <= MOST_RESULTS;
  }

  PackQuantiles(const OrderCall& call, Ranks& ranks, const double* parameters)
      : call(call), pairs(int(ranks.count / 2)), places(pairs * (call.laneLength + 1)) {
    for (int64_t n = 0; n <= call.laneLength; ++n) {
      ranks.aim(std::max<int64_t>(n, 1), parameters);
      for (int pair = 0; pair < pairs; ++pair)
        places[n * pairs + pair] = {int(ranks[2 * pair]), int(ranks[2 * pair + 1]),
                                    ranks.fractionOf(pair)};
    }
  }

  // Sets the results of the pack that starts at a lane.
  void finish(const SortedPack<T>& pack, TileResults& results, int lane) const {
    if (call.statistic == Statistic::quantiles) {
      for (int pair = 0; pair < pairs; ++pair)
        write(pack, pair, static_cast<std::byte*>(results.at(lane, pair)));
      return;
    }
    Doubles quantiles[2][PACK / N];
    for (int pair : {0, 1}) write(pack, pair, reinterpret_cast<std::byte*>(quantiles[pair]));
    for (int i = 0; i < PACK / N; ++i)
      store(results.at(lane + i * N, 0), halfway(quantiles[0][i], quantiles[1][i]));
  }

private:
  void write(const SortedPack<T>& pack, int pair, std::byte* to) const {
    const auto widened = [](const T* from)
                             INLINE_BODY { return convert<double>(load<Vector<T, N>>(from)); };
    if (!pack.incomplete) {
      const auto [low, high, fraction] = places[call.laneLength * pairs + pair];
      const T *lows = pack.rowAt(low), *highs = pack.rowAt(high);
      const auto fractions = splat<Doubles>(fraction);
      for (int first = 0; first < PACK; first += N, to += sizeof(Doubles))
        store(to, interpolate(widened(lows + first), widened(highs + first), fractions));
      return;
    }
    // Lanes of different lengths have their neighbours in different rows.
    std::array<T, PACK> lows, highs;
    std::array<double, PACK> fractions;
    const Place* own = &places[pair];
    unsigned undefined = pack.withNaN;
    for (int i = 0; i < PACK; ++i) {
      const Place& place = own[int(pack.counts[i]) * pairs];
      lows[i] = pack.at(i, place.low);
      highs[i] = pack.at(i, place.high);
      fractions[i] = place.fraction;
      undefined |= unsigned(pack.counts[i] == 0) << i;
    }
    for (int first = 0; first < PACK; first += N, to += sizeof(Doubles)) {
      const Doubles values = interpolate(widened(&lows[first]), widened(&highs[first]),
                                         load<Doubles>(&fractions[first]));
      store(to, select(Bits{undefined, first}, splat<Doubles>(NOT_A_NUMBER), values));
    }
  }

  const OrderCall& call;
  int pairs;
  // For each number of values, those of each quantile.
  Run<Place> places;
};

} // namespace nd::order
