// Narrows a run down for several ranks at once, in a time that does not grow with their number: the
// values are counted into even buckets, and only the buckets that hold a rank are kept.
#pragma once

#include "values.h"

#include <span>

namespace nd::order {

// A rank that is wanted, and where its value goes.
template <class T> struct Target {
  int64_t rank;
  T* value;
};

// Moves the floats that it keeps to the front, gives their number, and makes the targets' ranks
// those among them. `spare` has room for the run. Values that are spread badly are just all kept.
template <class T>
int keepBucketsOf(std::span<Target<T>> targets, T* values, int n, T* spare, Random& random) {
  using V = Vector<T>;
  constexpr int MOST_BUCKETS = 2048;
  // The buckets span a sample, and the two at the ends take all that lies beyond it.
  T low = GREATEST<T>, high = LEAST<T>;
  for (int i = 0; i < PACK; ++i) {
    const T value = values[random.below(n)];
    low = std::min(low, value);
    high = std::max(high, value);
  }
  const int buckets = std::min(n / 4, MOST_BUCKETS);
  const T scale = T(buckets - 1) / (high - low);
  if (!(scale > 0 && scale < GREATEST<T>)) return n;

  // Adding this rounds to a whole number, and leaves that in the lowest bits.
  constexpr T ROUNDER = 1 / std::numeric_limits<T>::epsilon();
  const V last = splat<V>(buckets - 1);
  for (int i = 0; i < n; i += WIDTH<T>)
    store(spare + i, lesser(-lesser((low - load<V>(values + i)) * scale, V{}), last) + ROUNDER);
  const auto bucketAt = [=](int i) INLINE_BODY { return load<uint16_t>(spare + i); };
  static_assert(std::endian::native == std::endian::little);

  // After the sums, `ends` has the number of values up to the end of each bucket.
  std::array<int, MOST_BUCKETS> ends;
  std::array<uint8_t, MOST_BUCKETS> isKept;
  std::fill_n(ends.begin(), buckets, 0);
  std::fill_n(isKept.begin(), buckets, 0);
#pragma GCC unroll 4
  for (int i = 0; i < n; ++i) ++ends[bucketAt(i)];
  for (int bucket = 0, sum = 0; bucket < buckets; ++bucket) ends[bucket] = sum += ends[bucket];

  // Each bucket that is kept gets the number of values that are dropped before it.
  const auto bucketOf = [&](int64_t rank) {
    return int(std::upper_bound(ends.begin(), ends.begin() + buckets, rank) - ends.begin());
  };
  for (const Target<T>& target : targets) isKept[bucketOf(target.rank)] = 1;
  std::array<int, MOST_BUCKETS> dropped;
  for (int bucket = 0, kept = 0; bucket < buckets; ++bucket) {
    if (!isKept[bucket]) continue;
    const int start = bucket > 0 ? ends[bucket - 1] : 0;
    dropped[bucket] = start - kept;
    kept += ends[bucket] - start;
  }
  for (Target<T>& target : targets) target.rank -= dropped[bucketOf(target.rank)];

  T* end = values;
#pragma GCC unroll 4
  for (int i = 0; i < n; ++i) {
    *end = values[i];
    end += isKept[bucketAt(i)];
  }
  return int(end - values);
}

} // namespace nd::order
