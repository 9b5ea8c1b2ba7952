// Quickselect, for several ranks at once and with weights, in expected linear time. The twin of
// order/select.ts.
#pragma once

#include "buckets.h"
#include "mean.h"

namespace nd::order {

// Moves the values below `pivot`, or with `ties` up to it, to the front, and gives their number.
// Every step swaps, so there is no branch to guess wrong. `weights` may be null.
template <class T>
ALWAYS_INLINE int64_t partitionInPlace(T* values, double* weights, int64_t n, T pivot, bool ties) {
  size_t split = 0;
  for (size_t i = 0; i < size_t(n); ++i) {
    const T value = values[i];
    std::swap(values[i], values[split]);
    if (weights) std::swap(weights[i], weights[split]);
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

// Takes the targets below a rank out of `targets`, whose ranks ascend.
template <class T> std::span<Target<T>> takeBelow(std::span<Target<T>>& targets, double rank) {
  size_t count = 0;
  while (count < targets.size() && targets[count].rank < rank) ++count;
  return std::exchange(targets, targets.subspan(count)).first(count);
}

template <class T> void settle(std::span<Target<T>> targets, T value) {
  for (const Target<T>& target : targets) *target.value = value;
}

// Puts targets in the order of their ranks. They mostly come so, and a heapsort is little code.
template <class T> std::span<Target<T>> sortByRank(std::span<Target<T>> targets) {
  const auto isBefore = [](const Target<T>& a, const Target<T>& b) { return a.rank < b.rank; };
  if (!std::is_sorted(targets.begin(), targets.end(), isBefore))
    std::partial_sort(targets.begin(), targets.end(), targets.end(), isBefore);
  return targets;
}

template <class T> class Selector {
  // Pivots are random, so going deeper than this takes an adversary. The call is then declined.
  static constexpr int MOST_LEVELS = 200;
  using Targets = std::span<Target<T>>;

public:
  explicit Selector(int64_t longest) : second(std::min<int64_t>(longest, MOST_PARTITIONED_APART)) {}

  // Finds targets, whose ranks ascend, among `n` values without NaN. The values, their padding and
  // the ranks are lost. False if it gives up.
  bool select(T* values, int64_t n, Targets targets, double* weights = nullptr) {
    // The pivots decide the order in which weights are added, so each lane draws the same ones.
    if (weights) random = {};
    if constexpr (!IS_EXACT<T>)
      if (!weights && n <= second.capacity() && bucketsRepay(n, targets.size(), WIDTH<T>))
        if (const int kept = keepBucketsOf(targets, values, int(n), second.data(), random))
          return narrowApart({second.data(), kept, 0}, values, targets, MOST_LEVELS);
    return narrowInPlace({values, n, 0}, weights, targets, MOST_LEVELS);
  }

private:
  // Values in no order, below which the weights add up to `before`.
  struct Range {
    T* values;
    int64_t n;
    double before;
  };

  T medianOfThree(Range range) {
    const auto any = [&] { return range.values[random.below(range.n)]; };
    const T a = any(), b = any(), c = any();
    return std::max(std::min(a, b), std::min(std::max(a, b), c));
  }

  // Lies a little to the middle of a target, so that most of the range falls away.
  T pivotOf(Range range, Targets targets) {
    if (range.n < 16 * PACK) return medianOfThree(range);
    std::array<T, PACK> sample;
    for (T& value : sample) value = range.values[random.below(range.n)];
    const auto place = int64_t(targets[targets.size() / 2].rank - range.before);
    return RankedPack<T>(sample.data(), PACK).at(2 + (PACK - 4) * place / range.n);
  }

  // For weights, and for a range that is too long for the second buffer. The upper part goes first,
  // since the padding of the lower part lies in it.
  bool narrowInPlace(Range range, double* weights, Targets targets, int levels) {
    for (; !targets.empty() && (weights || range.n > second.capacity()); --levels) {
      if (levels == 0) return false;
      const auto [values, n, before] = range;
      const T pivot = weights ? medianOfThree(range) : pivotOf(range, targets);
      const int64_t below = partitionInPlace(values, weights, n, pivot, false);
      // Where the pivot is the least value, its copies are set aside, which keeps ties linear.
      const int64_t split = below > 0 ? below : partitionInPlace(values, weights, n, pivot, true);
      const double reached = before + (weights ? sumOf(weights, split) : double(split));
      const Targets lower = takeBelow(targets, split < n ? reached : INF);
      const Range upper{values + split, n - split, reached};
      double* const upperWeights = weights ? weights + split : nullptr;
      if (!targets.empty() && !narrowInPlace(upper, upperWeights, targets, levels - 1))
        return false;
      if (below == 0) settle(lower, pivot);
      range.n = split;
      targets = below == 0 ? Targets() : lower;
    }
    return targets.empty() || narrowApart(range, second.data(), targets, levels);
  }

  // `free` could hold the range. The two change roles as the upper part moves between them.
  bool narrowApart(Range range, T* free, Targets targets, int levels) {
    for (; !targets.empty(); --levels) {
      if (range.n <= PACK) {
        const RankedPack<T> ranked(range.values, int(range.n));
        for (const Target<T>& target : targets)
          *target.value = ranked.at(int(target.rank - range.before));
        return true;
      }
      if (levels == 0) return false;
      const T pivot = pivotOf(range, targets);
      const int64_t below = partitionApart<false>(range.values, range.n, pivot, free);
      const int64_t split =
          below > 0 ? below : partitionApart<true>(free, range.n, pivot, range.values);
      const Targets lower = takeBelow(targets, range.before + double(split));
      if (below == 0) settle(lower, pivot);
      else if (!narrowApart({range.values, split, range.before}, free + (range.n - split), lower,
                            levels - 1))
        return false;
      else std::swap(range.values, free);
      range.n -= split;
      range.before += double(split);
    }
    return true;
  }

  Array<T> second;
  Random random;
};

} // namespace nd::order
