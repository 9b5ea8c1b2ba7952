// Ranks a long lane without copying it, after Floyd and Rivest. A sample brackets each rank between
// two values; one pass counts what lies below each bracket and keeps what lies within; selection
// then works on those few.
#pragma once

#include "lanes.h"
#include "select.h"

namespace nd::order {

// How a search for ranks ended. After `missed`, the lane has to be copied.
enum class Outcome { found, hasNaN, missed, declined };

// About half the length to the power 2/3, which balances the sample against what the brackets keep.
inline int64_t sampleSizeOf(int64_t length) {
  int64_t root = 1;
  while (root * root * root < length) ++root;
  return root * root / 2;
}

inline int64_t primeFrom(int64_t number) {
  for (int64_t factor = 2; factor * factor <= number; ++factor)
    if (number % factor == 0) {
      ++number;
      factor = 1;
    }
  return number;
}

struct Sifted {
  int below, kept;
};

// Counts the values before `low`, and copies to `to` those that are neither that nor after `high`.
// With `STRICT` the two ends are left out. A NaN is always kept.
template <bool STRICT, class T> Sifted sift(const T* values, int n, T low, T high, T* to) {
  const auto lows = splat<Vector<T>>(low), highs = splat<Vector<T>>(high);
  const auto isBelow = [=](Vector<T> x) INLINE_BODY { return STRICT ? x <= lows : x < lows; };
  const auto isAbove = [=](Vector<T> x) INLINE_BODY { return STRICT ? x >= highs : x > highs; };
  T* end = to;
  int below = 0;
  for (; n > 0; n -= WORD, values += WORD) {
    const uint64_t fromLow = marksOf(values, n, isBelow);
    below += std::min(n, WORD) - std::popcount(fromLow);
    end = copyMarked(values, n, fromLow & marksOf(values, n, isAbove), end);
  }
  return {below, int(end - to)};
}

// The values of a lane from `low` to `high`. A sample bounds how many lie between those two, but
// not how many tie with them, so ties are only counted.
template <class T> struct Bracket {
  // The capacity only ever doubles, since WebAssembly frees nothing during a call.
  void reset(int64_t capacity) {
    if (values.capacity() < capacity) values = Array<T>(std::max(capacity, 2 * values.capacity()));
    low = LEAST<T>;
    high = GREATEST<T>;
    below = within = lows = kept = 0;
  }

  // Threads may add runs at the same time.
  void add(const T* run, int n) {
    std::array<T, BLOCK_ELEMENTS + PACK> closed, open;
    const Sifted outer = sift<false>(run, n, low, high, closed.data());
    const Sifted inner = sift<true>(closed.data(), outer.kept, low, high, open.data());
    below += outer.below;
    within += outer.kept;
    lows += inner.below;
    const int64_t at = kept.fetch_add(inner.kept);
    if (at + inner.kept <= values.capacity())
      std::memcpy(&values[at], open.data(), inner.kept * sizeof(T));
  }

  T low, high;
  // How many lie below `low`, from `low` to `high`, at `low`, and strictly between or at NaN.
  std::atomic<int64_t> below, within, lows, kept;
  // Those last, unless there are too many.
  Array<T> values;
};

template <class T> class LongLane {
  using Targets = std::span<Target<T>>;
  // A read takes this many values of the sample, evenly spaced.
  static constexpr int STRATUM = 32;

public:
  LongLane(const LaneCall& call, Selector<T>& selector)
      : call(call), selector(selector), stream(call), sample(2 * sampleSizeOf(call.laneLength)),
        spacing(2 * call.laneLength / sample.capacity()),
        pieceLength(roundUp(divideUp(call.laneLength, MOST_PIECES), LONG_LANE)),
        pieces(divideUp(call.laneLength, pieceLength)), parts(pieces) {}

  // `targetsFor(n)` gives the targets among `n` values, in order. The last call has the lane's own
  // `n`.
  template <class F> Outcome find(const Bundle& bundle, F targetsFor) {
    if (!takeSample(bundle)) return Outcome::declined;
    if (hasNaN(sample.data(), sampled)) return Outcome::hasNaN;
    const int64_t estimate =
        call.valid < 0 ? call.laneLength : std::min(sampled * spacing, call.laneLength);
    const std::span<Bracket<T>> brackets = bracketsFor(targetsFor(estimate), estimate);
    if (brackets.empty()) return Outcome::missed;
    std::atomic<int64_t> count = 0;
    const auto add = [&](const T* run, int n, int64_t) {
      count += n;
      for (Bracket<T>& bracket : brackets) bracket.add(run, n);
    };
    if (!forEachRun(bundle, add)) return Outcome::declined;
    Targets targets = targetsFor(count);
    for (const Bracket<T>& bracket : brackets) {
      if (bracket.kept > bracket.values.capacity()) return Outcome::missed;
      if (hasNaN(bracket.values.data(), bracket.kept)) return Outcome::hasNaN;
      if (!selectWithin(bracket, targets)) return Outcome::missed;
    }
    return targets.empty() && count > 0 ? Outcome::found : Outcome::missed;
  }

  // Adds the lane to `between`, which is empty. The pieces follow from the length alone, and so
  // does the order of the sum.
  bool scan(const Bundle& bundle, Between<T>& between) {
    std::uninitialized_fill_n(parts.data(), pieces, between);
    const auto add = [&](const T* run, int n, int64_t piece) { parts[piece].add(run, n); };
    if (!forEachRun(bundle, add)) return false;
    for (int64_t piece = 0; piece < pieces; ++piece) between.merge(parts[piece]);
    return true;
  }

private:
  // Each stratum has a start and a prime step of its own, so that no period lines up with them.
  bool takeSample(const Bundle& bundle) {
    sampled = 0;
    const auto keep = [&](const T* values, int n) {
      const int64_t count = std::min<int64_t>(n, sample.capacity() - sampled);
      std::memcpy(&sample[sampled], values, size_t(count) * sizeof(T));
      sampled += count;
    };
    for (int64_t first = 0; first < call.laneLength;) {
      const int64_t step = primeFrom(spacing - random.below(spacing / 8));
      const int64_t end = std::min(first + STRATUM * step, call.laneLength);
      if (!stream.read(bundle, {first + random.below(step), end, step}, keep)) return false;
      first = end;
    }
    return true;
  }

  // None where they would be too many, or the sample is too small.
  std::span<Bracket<T>> bracketsFor(Targets targets, int64_t estimate) {
    if (sampled < 64) return {};
    // A rank's place in a sample of `n` has a standard deviation of at most half the root of `n`.
    const auto margin = int64_t(2 * __builtin_sqrt(double(sampled))) + 1;
    // The first and the last place in the sample of each bracket. Those that overlap are joined.
    std::array<int64_t, 2 * MOST_BRACKETS> edges;
    size_t count = 0;
    for (const Target<T>& target : targets) {
      const auto place = int64_t(target.rank / double(estimate) * double(sampled));
      if (count > 0 && place - margin <= edges[count - 1]) --count;
      else if (count == edges.size()) return {};
      else edges[count++] = place - margin;
      edges[count++] = place + margin;
    }
    std::array<Target<T>, 2 * MOST_BRACKETS> ends;
    size_t wanted = 0;
    for (size_t i = 0; i < count; i += 2) {
      Bracket<T>& bracket = all[i / 2];
      bracket.reset((edges[i + 1] - edges[i]) * spacing * 3 / 2);
      if (edges[i] >= 0) ends[wanted++] = {double(edges[i]), &bracket.low};
      if (edges[i + 1] < sampled) ends[wanted++] = {double(edges[i + 1]), &bracket.high};
    }
    return {all.data(),
            selector.select(sample.data(), sampled, {ends.data(), wanted}) ? count / 2 : 0};
  }

  // Takes the targets up to the end of a bracket out of `targets`. False if one lies before it.
  bool selectWithin(const Bracket<T>& bracket, Targets& targets) {
    const auto first = double(bracket.below + bracket.lows);
    if (!takeBelow(targets, double(bracket.below)).empty()) return false;
    settle(takeBelow(targets, first), bracket.low);
    const Targets between = takeBelow(targets, first + double(bracket.kept));
    settle(takeBelow(targets, double(bracket.below + bracket.within)), bracket.high);
    for (Target<T>& target : between) target.rank -= first;
    return selector.select(bracket.values.data(), bracket.kept, between);
  }

  // Threads share the pieces of the lane. `visit` also gets the number of the piece.
  bool forEachRun(const Bundle& bundle, Visitor<const T*, int, int64_t> visit) {
    std::atomic<int64_t> next = 0;
    std::atomic<bool> succeeded = true;
    const auto work = [&](LaneStream<T>& own) {
      for (int64_t piece = 0; succeeded && (piece = next++) < pieces;) {
        const Stretch stretch{piece * pieceLength,
                              std::min((piece + 1) * pieceLength, call.laneLength)};
        if (!own.read(bundle, stretch, [&](const T* run, int n) { visit(run, n, piece); }))
          succeeded = false;
      }
    };
    const auto lead = [&] { work(stream); };
    const auto help = [&] {
      LaneStream<T> own(call);
      work(own);
    };
    // One reference is small enough for `std::function` not to allocate.
    runWithHelpers(call.threadsInLane() - 1, std::ref(lead), std::ref(help));
    return succeeded;
  }

  const LaneCall& call;
  Selector<T>& selector;
  LaneStream<T> stream;
  Array<T> sample;
  int64_t spacing, sampled = 0, pieceLength, pieces;
  Array<Between<T>> parts;
  std::array<Bracket<T>, MOST_BRACKETS> all;
  Random random;
};

} // namespace nd::order
