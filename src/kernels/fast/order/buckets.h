// Narrows a run down for several ranks at once, in a time that does not grow with their number: the
// values are counted into even buckets, and only the buckets that hold a rank are kept.
#pragma once

#include "values.h"

#include <span>

namespace nd::order {

// The least value up to which the weights add up to more than `rank`, and where it goes. Without
// weights each value counts 1.
template <class T> struct Target {
  double rank;
  T* value;
};

// Copies the floats that it keeps to `kept`, which could hold the run, gives their number, and
// makes the targets' ranks those among them. It gives 0 for values that are too close or too far
// apart.
template <class T>
int keepBucketsOf(std::span<Target<T>> targets, const T* values, int n, T* kept, Random& random) {
  using V = Vector<T>;
  // The buckets span a sample, and the two at the ends take all that lies beyond it.
  T low = GREATEST<T>, high = LEAST<T>;
  for (int i = 0; i < PACK; ++i) {
    const T value = values[random.below(n)];
    low = std::min(low, value);
    high = std::max(high, value);
  }
  const int buckets = std::min(n / 8, MOST_BUCKETS);
  const T scale = T(buckets - 1) / (high - low);
  if (!(scale > 0 && scale < GREATEST<T>)) return 0;

  // Adding this rounds to a whole number, and leaves that in the lowest bits. The numbers lie a
  // pack ahead of the copies, which so never overwrite one that is still needed.
  constexpr T ROUNDER = 1 / std::numeric_limits<T>::epsilon();
  T* const numbers = kept + PACK;
  const V lows = splat<V>(low), scales = splat<V>(scale), last = splat<V>(buckets - 1);
  T* to = numbers;
  forEachVector(values, n, [&](V x, unsigned) INLINE_BODY {
    store(to, lesser(higher((x - lows) * scales, V{}), last) + ROUNDER);
    to += WIDTH<T>;
  });
  const auto bucketAt = [=](int i) INLINE_BODY { return load<uint16_t>(numbers + i); };
  static_assert(std::endian::native == std::endian::little);

  // After the sums, `starts` has the first rank of each bucket.
  std::array<int, MOST_BUCKETS + 1> starts;
  int* const counts = starts.data() + 1;
  std::fill_n(starts.begin(), buckets + 1, 0);
#pragma GCC unroll 4
  for (int i = 0; i < n; ++i) ++counts[bucketAt(i)];
  for (int bucket = 0, sum = 0; bucket < buckets; ++bucket) counts[bucket] = sum += counts[bucket];

  // A rank falls by the values that are dropped before its bucket.
  std::array<uint8_t, MOST_BUCKETS> isKept;
  std::fill_n(isKept.begin(), buckets, 0);
  int bucket = 0, dropped = 0;
  for (Target<T>& target : targets) {
    for (const int rank = int(target.rank); starts[bucket + 1] <= rank; ++bucket)
      dropped += isKept[bucket] ? 0 : starts[bucket + 1] - starts[bucket];
    isKept[bucket] = 1;
    target.rank -= dropped;
  }

  to = kept;
  for (int first = 0; first < n; first += WORD) {
    uint64_t marks = 0;
#pragma GCC unroll 8
    for (int i = std::min(n, first + WORD) - 1; i >= first; --i)
      marks += marks + isKept[bucketAt(i)];
    to = copyMarked(values + first, n - first, marks, to);
  }
  return int(to - kept);
}

} // namespace nd::order
