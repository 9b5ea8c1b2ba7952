// Ranks a long lane without copying it, after Floyd and Rivest. A sample brackets each rank between
// two values; one pass counts what lies below each bracket and keeps what lies within; selection
// then works on those few. The twin of order/brackets.ts.
#pragma once

#include "sieve.h"
#include "statistics.h"

namespace nd::order {

// How a search for ranks ended. After `missed`, the lane has to be copied.
enum class Outcome { found, undefined, missed, declined };

// About half the length to the power 2/3, which balances the sample against what the brackets keep.
inline int64_t sampleSizeOf(int64_t length) {
  int64_t root = 1;
  while (root * root * root < length) ++root;
  return root * root / 2;
}

// A rank's place in a sample of `n` has a standard deviation of at most half the root of `n`.
inline int64_t marginOf(int64_t n) { return int64_t(2 * __builtin_sqrt(double(n))) + 1; }

inline int64_t primeFrom(int64_t number) {
  for (int64_t factor = 2; factor * factor <= number; ++factor)
    if (number % factor == 0) {
      ++number;
      factor = 1;
    }
  return number;
}

template <class T> class LongLane {
  // With more ranks than this, or more brackets, selecting from a copy is faster.
  static constexpr int MOST_RANKS = 64;
  // A read takes this many values of the sample, evenly spaced.
  static constexpr int STRATUM = 32;

public:
  LongLane(const OrderCall& call, Selector<T>& selector)
      : call(call), selector(selector), sieve(call), size(sampleSizeOf(call.laneLength)),
        spacing(call.laneLength / size), sample(2 * size) {}

  // Aims `ranks` at the lane, and puts their values in `found`.
  Outcome rank(const Tile& tile, Ranks& ranks, const double* parameters, T* found) {
    if (ranks.count > MOST_RANKS) return Outcome::missed;
    if (!takeSample(tile)) return Outcome::declined;
    if (hasNaN(sample.data(), sampled)) return Outcome::undefined;
    if (sampled < 64 || !placeBrackets(ranks, parameters)) return Outcome::missed;
    if (!sieve.sift(tile)) return Outcome::declined;
    for (const Bracket<T>& bracket : sieve.brackets()) {
      if (bracket.kept > bracket.values.capacity()) return Outcome::missed;
      if (hasNaN(bracket.values.data(), bracket.kept)) return Outcome::undefined;
    }
    if (!ranks.aim(sieve.count(), parameters)) return Outcome::undefined;
    return selectWithin(ranks, found) ? Outcome::found : Outcome::missed;
  }

  bool scan(const Tile& tile, Between<T>& between) { return sieve.scan(tile, between); }

private:
  // Each stratum has a start and a prime step of its own, so that no period lines up with them.
  bool takeSample(const Tile& tile) {
    sampled = 0;
    const auto keep = [&](const T* values, int n) {
      const int64_t count = std::min<int64_t>(n, sample.capacity() - sampled);
      std::memcpy(&sample[sampled], values, size_t(count) * sizeof(T));
      sampled += count;
    };
    for (int64_t first = 0; first < call.laneLength;) {
      const int64_t step = primeFrom(spacing - random.below(spacing / 8));
      const int64_t end = std::min(first + STRATUM * step, call.laneLength);
      if (!sieve.stream().read(tile, {first + random.below(step), end, step}, keep)) return false;
      first = end;
    }
    return true;
  }

  bool placeBrackets(Ranks& ranks, const double* parameters) {
    const int64_t estimate =
        call.valid < 0 ? call.laneLength : std::min(sampled * spacing, call.laneLength);
    ranks.aim(estimate, parameters);
    std::array<int64_t, MOST_RANKS> places;
    for (int i = 0; i < ranks.count; ++i) {
      places[i] = int64_t(double(ranks[i]) / double(estimate) * double(sampled));
      for (int at = i; at > 0 && places[at - 1] > places[at]; --at)
        std::swap(places[at - 1], places[at]);
    }
    // The first and the last place in the sample of each bracket. Those that overlap are joined.
    std::array<int64_t, 2 * MOST_RANKS> edges;
    const int64_t margin = marginOf(sampled);
    int count = 0;
    for (int i = 0; i < ranks.count; ++i) {
      if (count > 0 && places[i] - margin <= edges[count - 1]) --count;
      else edges[count++] = places[i] - margin;
      edges[count++] = places[i] + margin;
    }
    if (count > 2 * MOST_BRACKETS) return false;

    sieve.start(count / 2);
    size_t wanted = 0;
    for (int i = 0; i < count; i += 2) {
      Bracket<T>& bracket = sieve.brackets()[i / 2];
      bracket.reset((edges[i + 1] - edges[i]) * spacing * 3 / 2);
      if (edges[i] >= 0) targets[wanted++] = {edges[i], &bracket.low};
      if (edges[i + 1] < sampled) targets[wanted++] = {edges[i + 1], &bracket.high};
    }
    return selector.select(sample.data(), sampled, {targets.data(), wanted});
  }

  // False if a rank lies in no bracket.
  bool selectWithin(const Ranks& ranks, T* found) {
    std::array<bool, MOST_RANKS> isFound{};
    for (Bracket<T>& bracket : sieve.brackets()) {
      size_t wanted = 0;
      for (int i = 0; i < ranks.count; ++i) {
        if (ranks[i] < bracket.below || ranks[i] >= bracket.below + bracket.within) continue;
        isFound[i] = true;
        const int64_t place = ranks[i] - bracket.below - bracket.lows;
        if (place >= 0 && place < bracket.kept) targets[wanted++] = {place, &found[i]};
        else found[i] = place < 0 ? bracket.low : bracket.high;
      }
      if (!selector.select(bracket.values.data(), bracket.kept, {targets.data(), wanted}))
        return false;
    }
    return std::count(isFound.begin(), isFound.end(), true) == ranks.count;
  }

  const OrderCall& call;
  Selector<T>& selector;
  Sieve<T> sieve;
  int64_t size, spacing, sampled = 0;
  Run<T> sample;
  std::array<Target<T>, MOST_RANKS> targets;
  Random random;
};

} // namespace nd::order
