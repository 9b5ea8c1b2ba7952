// The mean of the ranks from one to another, without sorting: the sum of what lies strictly between
// their two values, and as many copies of those as make up the count.
#pragma once

#include "exact.h"

#include <numeric>

namespace nd::order {

// What has been seen of some values that is up to `low`, and strictly between `low` and `high`.
template <class T> struct Between {
  T low, high;
  int64_t upToLow = 0, count = 0;
  std::conditional_t<IS_EXACT<T>, Uint128, CompensatedSum> total{};

  void add(const T* values, int64_t n) {
    if constexpr (IS_EXACT<T>)
      for (const T* end = values + n; values < end; ++values) {
        const bool isBetween = (*values > low) & (*values < high);
        upToLow += *values <= low;
        count += isBetween;
        total += biased(*values) & -uint64_t(isBetween);
      }
    else
      for (int64_t done = 0; done < n; done += DEPTH_ALONG)
        addFloats(values + done, int(std::min<int64_t>(DEPTH_ALONG, n - done)));
  }

  void merge(const Between& other) {
    upToLow += other.upToLow;
    count += other.count;
    if constexpr (IS_EXACT<T>) total += other.total;
    else total.add(other.total.value());
  }

  // Of the ranks `first` to `last`, which hold `low` and `high`. Nothing where the sum overflows.
  auto mean(int64_t first, int64_t last, [[maybe_unused]] int64_t flip) const {
    const int64_t n = last + 1 - first, lows = upToLow - first, highs = n - lows - count;
    if constexpr (IS_EXACT<T>) {
      const Uint128 sum = total + productOf(biased(low), lows) + productOf(biased(high), highs);
      return std::optional(truncatedQuotient(sum, n, flip));
    } else {
      if (low == LEAST<T> || high == GREATEST<T>) return std::optional(double(low + high));
      const double sum = total.value() + (double(lows) * low + double(highs) * high);
      return sum - sum == 0 ? std::optional(sum / double(n)) : std::nullopt;
    }
  }

private:
  // As in a fold, there is a partial sum for each element of a pack, of at most 64 terms.
  void addFloats(const T* values, int n) {
    constexpr int N = SIZE<Doubles>;
    const Doubles lows = splat<Doubles>(low), highs = splat<Doubles>(high);
    Doubles sums[PACK / N]{};
    Int64s notAbove{}, between{};
    std::array<T, PACK> last;
    for (int left = n; left > 0; left -= PACK, values += PACK) {
      if (left < PACK) {
        for (int i = 0; i < PACK; ++i) last[i] = i < left ? values[i] : high;
        values = last.data();
      }
#pragma GCC unroll 8
      for (int part = 0; part < PACK / N; ++part) {
        const Doubles x = convert<double>(load<Vector<T, N>>(values + part * N));
        const Int64s isLow = Int64s(x <= lows), isBetween = Int64s(x < highs) & ~isLow;
        notAbove -= isLow;
        between -= isBetween;
        sums[part] += Doubles(Int64s(x) & isBetween);
      }
    }
    auto partial = load<std::array<double, PACK>>(sums);
    for (int half = PACK / 2; half > 0; half /= 2)
      for (int i = 0; i < half; ++i) partial[i] += partial[i + half];
    total.add(partial[0]);
    for (int i = 0; i < N; ++i) {
      upToLow += notAbove[i];
      count += between[i];
    }
  }
};

// The sum of positive numbers.
inline double sumOf(const double* weights, int64_t n) {
  if (n <= PACK) return std::accumulate(weights, weights + n, 0.0);
  Between<double> positive{0, INF};
  positive.add(weights, n);
  return positive.total.value();
}

} // namespace nd::order
