// Where a quantile lies among sorted values, and its value. The twin of order/quantile.ts.
#pragma once

#include "between.h"
#include "plan.h"

namespace nd::order {

// Gives the position of the quantile `p` among `n` values.
using QuantileMethod = double (*)(double n, double p);

QuantileMethod readMethod(PlanReader& plan);

// From 0 to `n - 1`, whatever `p` is.
double positionOf(QuantileMethod method, int64_t n, double p);

ALWAYS_INLINE Doubles halfway(Doubles a, Doubles b) {
  return isFinite(a + b) ? (a + b) * 0.5 + 0.0 : a * 0.5 + b * 0.5;
}

// The value a `fraction` of the way from `low` up to `high`, which are one where that is 0. A zero
// is positive.
ALWAYS_INLINE Doubles interpolate(Doubles low, Doubles high, Doubles fraction) {
  low += 0.0;
  high += 0.0;
  const Doubles middle = halfway(low, high), gap = high - low, rest = 1 - fraction;
  if (!anyOf((fraction != 0) & (fraction != 0.5))) return middle;
  const Doubles inner =
      fraction < 0.5 ? minimum(low + gap * fraction, middle) : maximum(high - gap * rest, middle);
  const Doubles value = isFinite(gap) ? inner : low * rest + high * fraction;
  return ((low == high) | (fraction == 0.5)) ? middle : value;
}

double interpolate(double low, double high, double fraction);

// The same for 64-bit integers: biased, and with 64 bits of fraction. Nothing where those are too
// few. As in order/exact.ts, a small gap is multiplied in floats.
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
