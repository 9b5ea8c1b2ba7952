// exp, expm1, tanh, log and log1p, each within about a unit in the last place.
#pragma once

#include "floats.h"

namespace nd::math {

// Beyond this, e^x is 0 or infinite.
template <class T> constexpr T EXP_LIMIT = byFormat<T>(746, 105);

// The Taylor series of (e^r - 1 - r) / r², and of (e^r - 1 - r - r²/2) / r³.
template <class T>
constexpr auto EXP_SERIES = seriesOf<T, 12, 6>([](int n) { return 1 / factorial(n + 2); });
template <class T>
constexpr auto EXPM1_SERIES = seriesOf<T, 12, 6>([](int n) { return 1 / factorial(n + 3); });

// The whole k nearest to x / ln 2. Then e^x is 2^k e^r, for |r| up to (ln 2) / 2.
template <class V, class T = ElementOf<V>> ALWAYS_INLINE V doublingsIn(V x) {
  return (x * T(1.4426950408889634) + ROUNDER<T>)-ROUNDER<T>;
}

// e^r - 1 for r = x - k ln 2, accurate enough to be added to 1.
template <class V, class T = ElementOf<V>> ALWAYS_INLINE V expm1OfRest(V x, V k) {
  const V r = (x - k * LN2_HIGH<T>)-k * LN2_LOW<T>;
  return r + r * r * polynomial(EXP_SERIES<T>, r);
}

// start + e^r - 1, with little error but the last rounding. `start` is 0, or larger than r in size.
template <class V, class T = ElementOf<V>> ALWAYS_INLINE V plusExpm1(V start, Pair<V> r) {
  const V square = r.high * r.high;
  const V cubic = square * r.high * polynomial(EXPM1_SERIES<T>, r.high);
  const Pair<V> sum = exactSum(start, r.high);
  const V lost = sum.low + r.low * (1 + r.high);
  return sum.high + (T(0.5) * square + (cubic + lost));
}

template <class V, class T = ElementOf<V>> inline V exp(V value) {
  const V x = atMost(atLeast(value, -EXP_LIMIT<T>), EXP_LIMIT<T>);
  const V k = doublingsIn(x);
  return timesPowerOfTwo(1 + expm1OfRest(x, k), k);
}

// Beyond this, e^-x is lost beside 1 in either format.
constexpr int SATURATION = 40;

// e^x - 1 is 2^k ((1 - 2^-k) + (e^r - 1)). For a large k, 2^-k only has to be negligible.
template <class V, class T = ElementOf<V>> inline V expm1(V value) {
  const V x = atMost(atLeast(value, -SATURATION), EXP_LIMIT<T>);
  const V k = doublingsIn(x);
  const Pair<V> r = exactSum(x - k * LN2_HIGH<T>, k * -LN2_LOW<T>);
  const V start = 1 - powerOfTwo(-atMost(k, 100));
  return x == 0 ? x : timesPowerOfTwo(plusExpm1(start, r), k);
}

// The polynomial in z = x² that equals (tanh(x) / x - 1) / z at the Chebyshev nodes of [0, 0.75²].
// The Taylor series would need twice the terms.
template <class T>
constexpr auto TANH_SERIES = [] {
  if constexpr (sizeof(T) == 4)
    return std::array<T, 6>{0.0019095024, -0.007933808, 0.021615319,
                            -0.053935852, 0.13333179,   -0.3333333};
  else
    return std::array<T, 14>{5.985399672039163e-7,  -3.833589294501544e-6,  1.3601729022897116e-5,
                             -3.784864316675998e-5, 9.628953316427487e-5,   -2.389332673687292e-4,
                             5.899837682081133e-4,  -0.0014558275482916571, 0.003592127305771337,
                             -0.008863235479105364, 0.021869488534033452,   -0.0539682539682076,
                             0.13333333333333294,   -0.3333333333333333};
}();

// Away from 0, tanh x is 1 - 2 / (e^2x + 1). Near 0 that cancels, and a polynomial takes over.
template <class V, class T = ElementOf<V>> inline V tanh(V value) {
  const V x = atMost(abs(value), SATURATION);
  const V z = x * x;
  const V near = x + x * (z * polynomial(TANH_SERIES<T>, z));
  const V k = doublingsIn(x + x);
  const V scale = powerOfTwo(k);
  const V far = 1 - 2 / (scale * expm1OfRest(x + x, k) + (scale + 1));
  return timesSignOf(x < T(0.75) ? near : far, value);
}

// The Taylor series of 2 (atanh(s) / s - 1) / s², in s².
template <class T>
constexpr auto LOG_SERIES = seriesOf<T, 10, 4>([](int n) { return 2.0 / (2 * n + 3); });

// The number 2^k (1 + f).
template <class V> struct Factors {
  V k, f;
};

// The k that puts a normal x / 2^k in [least, 2 least), as the bits that it adds to an exponent.
// The bits of -Infinity are those of the sign and the exponent.
template <class V> ALWAYS_INLINE UnsignedOf<V> exponentBits(V x, double least) {
  using Words = UnsignedOf<V>;
  return (Words(x) - Words(splat<V>(least))) & Words(splat<V>(-INF));
}

// That k as a number. Biased, it is put in the low bits of the rounder, which is then taken away.
template <class V, class T = ElementOf<V>> ALWAYS_INLINE V exponentFrom(UnsignedOf<V> bits) {
  using Words = UnsignedOf<V>;
  const Words biased = (bits + Words(splat<V>(1))) >> FRACTION<T>;
  return V(biased | Words(splat<V>(ROUNDER<T>))) - (ROUNDER<T> + BIAS<T>);
}

// The factors of a positive x, with 1 + f from √½ to √2. A subnormal is scaled up first.
template <class V, class T = ElementOf<V>> ALWAYS_INLINE Factors<V> factorsOf(V x) {
  const auto isTiny = x < std::numeric_limits<T>::min();
  const V normal = isTiny ? x * T(0x1p54) : x;
  const auto bits = exponentBits(normal, 0.7071067811865476);
  const V k = exponentFrom<V>(bits);
  return {isTiny ? k - 54 : k, V(UnsignedOf<V>(normal) - bits) - 1};
}

// k ln 2 + ln(1 + f). With s = f / (2 + f), the second is 2 atanh(s), which is summed as
// f - f²/2 + s (f²/2 + the series), the small parts first.
template <class V, class T = ElementOf<V>> ALWAYS_INLINE V logOfFactors(Factors<V> factors) {
  const auto [k, f] = factors;
  const V s = f / (2 + f);
  const V z = s * s;
  const V halfSquare = T(0.5) * f * f;
  const V small = s * (halfSquare + z * polynomial(LOG_SERIES<T>, z)) + k * LN2_LOW<T>;
  return k * LN2_HIGH<T> + (f - (halfSquare - small));
}

// ln x, given what it is if x is positive and finite.
template <class V> ALWAYS_INLINE V withLogLimits(V x, V ordinary) {
  const V notPositive = x == 0 ? splat<V>(-INF) : splat<V>(NOT_A_NUMBER);
  return x > 0 ? (x < splat<V>(INF) ? ordinary : x) : notPositive;
}

template <class V> inline V log(V x) { return withLogLimits(x, logOfFactors(factorsOf(x))); }

// The rounded 1 + x gives only k. Then f is x / 2^k + (2^-k - 1), which is exact for 1 + f from
// 0.75 to 1.5, until 2^-k is too small to matter. 2^-k can be subnormal, but 4 / 2^k cannot.
template <class V, class T = ElementOf<V>> inline V log1p(V x) {
  using Words = UnsignedOf<V>;
  const Words bits = exponentBits(1 + x, 0.75);
  const V f = V(Words(x) - bits) + (V(Words(splat<V>(4)) - bits) * T(0.25) - 1);
  return x == 0 ? x : withLogLimits(1 + x, logOfFactors<V>({exponentFrom<V>(bits), f}));
}

} // namespace nd::math

namespace nd {
using math::exp, math::expm1, math::log, math::log1p, math::tanh;
}
