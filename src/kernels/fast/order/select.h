// Quickselect for several ranks at once, in expected linear time. The twin of order/select.ts.
#pragma once

#include "buckets.h"

namespace nd::order {

// Pivots are random, so going deeper than this takes an adversary. The call is then declined.
constexpr int MOST_LEVELS = 200;

// Moves the values below `pivot`, or with `ties` up to it, to the front, and gives their number.
// Every step swaps, so there is no branch to guess wrong. `swapOthers` gets the same two places.
template <class T, class Swap>
ALWAYS_INLINE int64_t partitionInPlace(T* values, int64_t n, T pivot, bool ties, Swap swapOthers) {
  size_t split = 0;
  for (size_t i = 0; i < size_t(n); ++i) {
    const T value = values[i];
    values[i] = values[split];
    values[split] = value;
    swapOthers(i, split);
    split += ties ? value <= pivot : value < pivot;
  }
  return int64_t(split);
}

// The same by vectors, with the other values moved to `highs`. It overwrites the padding of both.
template <bool TIES, class T> int64_t partitionApart(T* values, int64_t n, T pivot, T* highs) {
  T* lows = values;
  const auto pivots = splat<Vector<T>>(pivot);
  forEachVector(values, n, [&](Vector<T> x, unsigned present) INLINE_BODY {
    const unsigned isLow = bitsOf(TIES ? x <= pivots : x < pivots) & present;
    lows = storeChosen(lows, x, isLow);
    highs = storeChosen(highs, x, isLow ^ present);
  });
  return lows - values;
}

// Up to a pack of values, ranked by counting how many lie below each.
template <class T> class RankedPack {
public:
  RankedPack(const T* values, int n) {
    using V = Vector<T>;
    MaskOf<V> below[PACK / WIDTH<T>]{};
    for (int i = 0; i < n; ++i) {
      const V other = splat<V>(values[i]);
#pragma GCC unroll 8
      for (int part = 0; part < PACK / WIDTH<T>; ++part)
        below[part] -= other < load<V>(values + part * WIDTH<T>);
    }
    const auto ranks = load<std::array<ElementOf<MaskOf<V>>, PACK>>(below);
    for (int i = 0; i < n; ++i) {
      sorted[ranks[i]] = values[i];
      filled |= 1u << ranks[i];
    }
  }

  // Equal values all go to the first of their ranks, and the least goes to rank 0.
  T at(int64_t rank) const { return sorted[std::bit_width(filled & ((2u << rank) - 1)) - 1]; }

private:
  std::array<T, PACK> sorted;
  unsigned filled = 0;
};

template <class T> class Selector {
public:
  // A range of more values than the spare run holds is first split where it lies.
  explicit Selector(int64_t longest) : spare(std::min<int64_t>(longest, 1 << 19)) {}

  // Finds targets, in any order, among `n` values without NaN. The values, their padding and the
  // targets' ranks are lost. False if it gives up.
  bool select(T* values, int64_t n, std::span<Target<T>> targets) {
    // Partitioning is faster only for one quantile in wide vectors, or for ranks in most buckets.
    const auto wanted = int64_t(targets.size());
    if constexpr (!IS_EXACT<T>)
      if (wanted > (WIDTH<T> < 8 ? 0 : 2) && n >= 128 + 32 * wanted && wanted <= 256 &&
          n <= spare.capacity())
        n = keepBucketsOf(targets, values, int(n), spare.data(), random);
    return narrowInPlace({values, n, 0}, targets, MOST_LEVELS);
  }

  // The value at one rank, or `otherwise` if it gives up.
  T valueAt(T* values, int64_t n, int64_t rank, T otherwise) {
    Target<T> target{rank, &otherwise};
    select(values, n, {&target, 1});
    return otherwise;
  }

private:
  using Targets = std::span<Target<T>>;

  // The values of `n` ranks from `first` on, in no order.
  struct Range {
    T* values;
    int64_t n, first;
  };

  // Takes the targets below a rank out of `targets`.
  static Targets takeBelow(Targets& targets, int64_t rank) {
    size_t count = 0;
    for (Target<T>& target : targets)
      if (target.rank < rank) std::swap(target, targets[count++]);
    return std::exchange(targets, targets.subspan(count)).first(count);
  }

  // Lies a little to the middle of a target, so that most of the range falls away.
  T pivotOf(Range range, Targets targets) {
    const auto any = [&] { return range.values[random.below(range.n)]; };
    if (range.n < 16 * PACK) {
      const T a = any(), b = any(), c = any();
      return std::max(std::min(a, b), std::min(std::max(a, b), c));
    }
    std::array<T, PACK> sample;
    for (T& value : sample) value = any();
    const int64_t place = targets[targets.size() / 2].rank - range.first;
    return RankedPack<T>(sample.data(), PACK).at(2 + (PACK - 4) * place / range.n);
  }

  // The upper part goes first, since the padding of the lower part lies in it.
  bool narrowInPlace(Range range, Targets targets, int levels) {
    for (; range.n > spare.capacity() && !targets.empty(); --levels) {
      if (levels == 0) return false;
      const T pivot = pivotOf(range, targets);
      const auto alone = [](size_t, size_t) {};
      const int64_t below = partitionInPlace(range.values, range.n, pivot, false, alone);
      const int64_t split =
          below > 0 ? below : partitionInPlace(range.values, range.n, pivot, true, alone);
      const Targets lower = takeBelow(targets, range.first + split);
      const Range upper{range.values + split, range.n - split, range.first + split};
      if (!narrowInPlace(upper, targets, levels - 1)) return false;
      if (below == 0) return settle(lower, pivot);
      range.n = split;
      targets = lower;
    }
    return narrow(range, spare.data(), targets, levels);
  }

  // `free` has room for the range. The two change roles as the upper part moves between them.
  bool narrow(Range range, T* free, Targets targets, int levels) {
    for (; !targets.empty(); --levels) {
      if (range.n <= PACK) {
        const RankedPack<T> ranked(range.values, int(range.n));
        for (const Target<T>& target : targets)
          *target.value = ranked.at(target.rank - range.first);
        return true;
      }
      if (levels == 0) return false;
      const T pivot = pivotOf(range, targets);
      int64_t split = partitionApart<false>(range.values, range.n, pivot, free);
      if (split > 0) {
        const Targets lower = takeBelow(targets, range.first + split);
        const Range lows{range.values, split, range.first};
        if (targets.empty()) {
          range = lows;
          targets = lower;
          continue;
        }
        if (!narrow(lows, free + (range.n - split), lower, levels - 1)) return false;
        std::swap(range.values, free);
      } else {
        // The pivot is the least value. Setting its copies aside keeps ties linear.
        split = partitionApart<true>(free, range.n, pivot, range.values);
        settle(takeBelow(targets, range.first + split), pivot);
      }
      range.n -= split;
      range.first += split;
    }
    return true;
  }

  static bool settle(Targets targets, T value) {
    for (const Target<T>& target : targets) *target.value = value;
    return true;
  }

  Run<T> spare;
  Random random;
};

} // namespace nd::order
