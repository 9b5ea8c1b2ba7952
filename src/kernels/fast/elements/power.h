// a ** b for doubles, within about a unit in the last place.
//
// It is e^(b ln a). The exponent can be as large as 745, so ln a needs 11 bits more than a double
// has. Where a double holds the true result, the error before the last rounding is too small to
// change it.
#pragma once

#include "exponential.h"

namespace nd::math {

// The Taylor series of 2 (atanh(s) - s - s³/3) / s⁵, in s².
constexpr auto ATANH_SERIES = seriesOf<double, 12, 0>([](int n) { return 2.0 / (2 * n + 5); });

// s and d with ln(1 + f) = 2 atanh(s) + 2 atanh(d). s is f / (2 + f) cut to 17 bits, so that its
// cube is exact. d follows from the addition formula of tanh, and its numerator is exact.
template <class V> ALWAYS_INLINE Pair<V> atanhArguments(V f) {
  const V s = leadingBits<17>(f / (2 + f));
  const V fHigh = leadingBits<26>(f);
  const V remainder = ((f - 2 * s) - s * fHigh) - s * (f - fHigh);
  return {s, remainder / (2 + (f - s * f))};
}

// ln x to about 64 bits, for a positive and finite x. The high part has 26 bits. The three large
// terms, k ln 2, 2s and 2s³/3, are summed with their rounding errors.
template <class V> ALWAYS_INLINE Pair<V> longLog(V x) {
  const auto [k, f] = factorsOf(x);
  const auto [s, d] = atanhArguments(f);
  const V z = s * s;
  const V cube = z * s;
  const V cubic = cube * (2.0 / 3);
  const V lostFromCubic = (2 * (cube - cubic) - cubic) * (1.0 / 3);
  const V small = d * (2 + d * d * (2.0 / 3)) + (k * LN2_LOW<double> + lostFromCubic);
  const V tail = cube * z * polynomial(ATANH_SERIES, z) + small;
  const Pair<V> first = exactSum(k * LN2_HIGH<double>, 2 * s);
  const Pair<V> second = exactSum(first.high, cubic);
  const V high = leadingBits<26>(second.high + tail);
  return {high, ((second.high - high) + tail) + (first.low + second.low)};
}

// e^(high + low), where that is within the limit of `exp`.
template <class V> ALWAYS_INLINE V longExp(V high, V low) {
  const V k = doublingsIn(high + low);
  const Pair<V> r = exactSum(high - k * LN2_HIGH<double>, low - k * LN2_LOW<double>);
  return timesPowerOfTwo(plusExpm1(splat<V>(1), r), k);
}

// x ** b, for an x that is not negative and a b that is not 0. As in JavaScript, 1 ** Infinity is
// e^(Infinity · 0), a NaN.
template <class V> ALWAYS_INLINE V powerOfMagnitude(V x, V b) {
  const auto [high, low] = longLog(x);
  const V bHigh = leadingBits<26>(b);
  const V ordinary = longExp(bHigh * high, (b - bHigh) * high + b * low);
  const V rough = b * withLogLimits(x, high);
  const V extreme = rough < 0 ? V{} : rough * INF;
  return abs(rough) < EXP_LIMIT<double> ? ordinary : extreme;
}

// a ** b from |a| ** b, for a negative a or -0.
template <class V> ALWAYS_INLINE V withNegativeBase(V magnitude, V a, V b) {
  const V ifWhole = trunc(0.5 * b) == 0.5 * b ? magnitude : timesSignOf(magnitude, a);
  const V ifFraction = ((a < 0) & (a > -INF)) ? splat<V>(NOT_A_NUMBER) : magnitude;
  return trunc(b) == b ? ifWhole : ifFraction;
}

template <class V> inline V power(V a, V b) {
  static_assert(std::is_same_v<ElementOf<V>, double>);
  if (!anyOf(b != 2)) return a * a;
  V result = powerOfMagnitude(abs(a), b);
  if (anyOf(a <= 0)) result = withNegativeBase(result, a, b);
  return b == 0 ? splat<V>(1) : b == 2 ? a * a : result;
}

} // namespace nd::math

namespace nd {
using math::power;
}
