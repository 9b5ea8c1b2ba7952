// The order statistics without weights. Short lanes are sorted side by side, longer ones are copied
// and selected from, and the longest are narrowed down by brackets.
#include "brackets.h"
#include "entries.h"
#include "packs.h"

namespace nd::order {
namespace {

template <class T> class RankWorker {
public:
  explicit RankWorker(const OrderCall& call)
      : call(call), parameters(call), ranks(call), results(call, 0, IS_EXACT<T>),
        selector(call.laneLength), found(ranks.count), targets(ranks.count) {
    if (call.layout == Layout::sorted) sorted = std::make_unique<SortedLanes<T>>(call);
    if (sorted && !IS_EXACT<T> && PackQuantiles<T>::serves(call))
      together = std::make_unique<PackQuantiles<T>>(call, ranks, parameters.of(0));
    if (call.layout == Layout::streamed) longLane = std::make_unique<LongLane<T>>(call, selector);
    else if (averages()) second = Run<T>(call.laneLength);
  }

  bool run(const Tile& tile) {
    parameters.read(tile);
    const bool isDone = sorted ? bySorting(tile) : longLane ? byBrackets(tile) : byCopying(tile);
    return isDone && results.write(tile);
  }

private:
  bool averages() const { return call.statistic > Statistic::midsummary; }

  bool bySorting(const Tile& tile) {
    if (!sorted->read(tile)) return false;
    for (int first = 0; first < tile.lanes; first += PACK) {
      const SortedPack<T> pack = sorted->sort(first);
      if constexpr (!IS_EXACT<T>)
        if (together) {
          together->finish(pack, results, first);
          continue;
        }
      for (int i = 0, lane = first; i < PACK && lane < tile.lanes; ++i, ++lane) {
        const int64_t n = pack.counts[i];
        if (pack.hasNaN(i) || !ranks.aim(n, parameters.of(lane))) {
          if (!setUndefined<T>(call, results, lane)) return false;
          continue;
        }
        for (int64_t k = 0; k < ranks.count; ++k) found[k] = pack.at(i, ranks[k]);
        if (averages())
          for (int64_t rank = 0; rank < n; ++rank) second[rank] = pack.at(i, rank);
        if (!finish(tile, lane, n)) return false;
      }
    }
    return true;
  }

  bool byCopying(const Tile& tile) {
    if (!copies) copies = std::make_unique<CopiedLanes<T>>(call);
    if (!copies->read(tile)) return false;
    for (int lane = 0; lane < tile.lanes; ++lane) {
      T* values = copies->valuesOf(lane);
      const int64_t n = copies->countOf(lane);
      if (hasNaN(values, n) || !ranks.aim(n, parameters.of(lane))) {
        if (!setUndefined<T>(call, results, lane)) return false;
        continue;
      }
      if (averages() && !longLane) std::memcpy(second.data(), values, size_t(n) * sizeof(T));
      for (int64_t k = 0; k < ranks.count; ++k) targets[k] = {ranks[k], &found[k]};
      if (!selector.select(values, n, {targets.data(), size_t(ranks.count)})) return false;
      if (!finish(tile, lane, n)) return false;
    }
    return true;
  }

  bool byBrackets(const Tile& tile) {
    switch (longLane->rank(tile, ranks, parameters.of(0), found.data())) {
    case Outcome::found: return finish(tile, 0, 0);
    case Outcome::undefined: return setUndefined<T>(call, results, 0);
    case Outcome::missed: return byCopying(tile);
    default: return false;
    }
  }

  // Sets a lane's results from `found`. A mean reads a long lane again, or else `n` of `second`.
  bool finish(const Tile& tile, int lane, int64_t n) {
    if (!averages()) return finishQuantiles(call, ranks, found.data(), results, lane);
    const auto scan = [&](Between<T>& between) {
      if (longLane) return longLane->scan(tile, between);
      between.add(second.data(), n);
      return true;
    };
    return finishMean(call, ranks, found.data(), scan, results, lane);
  }

  const OrderCall& call;
  Parameters parameters;
  Ranks ranks;
  TileResults results;
  Selector<T> selector;
  // The value at each of the ranks.
  Run<T> found;
  Run<Target<T>> targets;
  // A second copy of a lane, for a mean, since selection uses up the first.
  Run<T> second;
  std::unique_ptr<SortedLanes<T>> sorted;
  std::unique_ptr<PackQuantiles<T>> together;
  std::unique_ptr<CopiedLanes<T>> copies;
  std::unique_ptr<LongLane<T>> longLane;
};

} // namespace
} // namespace nd::order

bool nd::selectRanks(PlanReader& plan) {
  order::OrderCall call(plan);
  call.cutIntoTiles(true, true);
  return order::runTilesOfType<order::RankWorker>(call);
}
