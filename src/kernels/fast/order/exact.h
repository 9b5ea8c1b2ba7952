// Arithmetic on 64-bit integers in which nothing is rounded before a result is truncated toward
// zero.
#pragma once

#include "values.h"

#include <optional>

namespace nd::order {

// An int64_t plus 2^63.
constexpr uint64_t biased(int64_t value) { return uint64_t(value) ^ uint64_t(INT64_MIN); }

// Truncates toward zero a biased value whose floor is `whole`. With a flip, none is negative.
constexpr int64_t truncated(uint64_t whole, bool hasFraction, int64_t flip) {
  const auto floor = int64_t(biased(int64_t(whole)));
  return floor + (hasFraction && floor < 0 && flip == 0);
}

// A sum of `n` biased values over `n`, truncated likewise.
inline int64_t truncatedQuotient(Uint128 sum, int64_t n, int64_t flip) {
  // Long division, in digits that leave enough bits for a remainder below 2^40.
  uint64_t whole = 0, rest = 0;
  for (int digit = 0; digit < 8; ++digit, sum <<= 16) {
    rest = rest << 16 | uint64_t(sum >> 112);
    whole = whole << 16 | rest / n;
    rest %= n;
  }
  return truncated(whole, rest != 0, flip);
}

// The point at `fraction` of the way from `low` to `high`, in fixed point: a `biased` whole part
// and 64 more bits. Nothing if those cannot hold it. As in order/exact.ts, a small gap is
// multiplied in floats.
inline std::optional<Uint128> interpolateExactly(int64_t low, int64_t high, double fraction) {
  const uint64_t gap = uint64_t(high) - uint64_t(low);
  const bool isSmall = gap >> 32 == 0;
  const double step = isSmall ? double(gap) * fraction : fraction;
  const double whole = __builtin_floor(step), bits = (step - whole) * 0x1p64;
  if (bits != __builtin_floor(bits)) return std::nullopt;
  return (Uint128(biased(low) + uint64_t(whole)) << 64) +
         productOf(isSmall ? 1 : gap, uint64_t(bits));
}

// The mean of two such values, truncated toward zero.
inline int64_t truncatedMean(Uint128 a, Uint128 b, int64_t flip) {
  const Uint128 mean = (a & b) + ((a ^ b) >> 1);
  return truncated(uint64_t(mean >> 64), uint64_t(mean) != 0 || ((a ^ b) & 1), flip);
}

} // namespace nd::order
