// The quantiles of a pack of sorted lanes at once, where all lanes have the same `p`.
#pragma once

#include "network.h"
#include "statistics.h"

namespace nd::order {

template <class T> class PackQuantiles {
  static constexpr int N = SIZE<Doubles>;
  // Beyond this the table would take long to fill.
  static constexpr int MOST_RESULTS = 64;

public:
  static bool serves(const OrderCall& call) {
    return !IS_EXACT<T> && !call.isMean() && !call.isPerLane && call.resultCount <= MOST_RESULTS;
  }

  explicit PackQuantiles(const OrderCall& call)
      : call(call), pitch(int(call.laneLength) + 1), table(call.pairs() * pitch) {
    for (int i = 0; i < table.capacity(); ++i)
      table[i] = pairOf(call, i / pitch, std::max(i % pitch, 1), call.parameters.data());
  }

  // Sets the results of the pack that starts at a lane.
  void finish(const SortedPack<T>& pack, const Results& results, int lane) const {
    for (int i = 0; i < call.resultCount; ++i) write(pack, i, results.at(lane, i));
    if (call.statistic == Statistic::quantiles) return;
    Doubles upper[PACK / N];
    write(pack, 1, upper);
    for (int i = 0; i < PACK / N; ++i) {
      void* lower = results.at(lane + i * N, 0);
      store(lower, interpolate(load<Doubles>(lower), upper[i], splat<Doubles>(0.5)));
    }
  }

private:
  void write(const SortedPack<T>& pack, int pair, void* results) const {
    auto* to = static_cast<std::byte*>(results);
    const auto widened = [](const T* from)
                             INLINE_BODY { return convert<double>(load<Vector<T, N>>(from)); };
    const RankPair* byCount = &table[pair * pitch];
    if (!pack.incomplete) {
      const auto [low, high, fraction] = byCount[pitch - 1];
      const T *lows = pack.rowAt(low), *highs = pack.rowAt(high);
      const auto fractions = splat<Doubles>(fraction);
      for (int first = 0; first < PACK; first += N, to += sizeof(Doubles))
        store(to, low == high
                      ? widened(lows + first) + 0.0
                      : interpolate(widened(lows + first), widened(highs + first), fractions));
      return;
    }
    // Lanes of different lengths have their neighbours in different rows.
    std::array<T, PACK> lows, highs;
    std::array<double, PACK> fractions;
    unsigned undefined = pack.withNaN;
    for (int i = 0; i < PACK; ++i) {
      const RankPair& ranks = byCount[pack.counts[i]];
      lows[i] = pack.at(i, ranks.first);
      highs[i] = pack.at(i, ranks.last);
      fractions[i] = ranks.fraction;
      undefined |= unsigned(pack.counts[i] == 0) << i;
    }
    for (int first = 0; first < PACK; first += N, to += sizeof(Doubles)) {
      const Doubles values = interpolate(widened(&lows[first]), widened(&highs[first]),
                                         load<Doubles>(&fractions[first]));
      store(to, select(Bits{undefined, first}, splat<Doubles>(NOT_A_NUMBER), values));
    }
  }

  const OrderCall& call;
  int pitch;
  // The ranks of each quantile, for each number of values.
  Array<RankPair> table;
};

} // namespace nd::order
