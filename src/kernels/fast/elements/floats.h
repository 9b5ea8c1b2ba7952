// What the transcendental functions share: the two formats, polynomials and exact steps.
//
// Each function has a twin in kernels/elements, which has the same roundings in the same order.
#pragma once

#include "vector.h"

namespace nd::math {

// The value for the format of `T`.
template <class T> constexpr T byFormat(double forDouble, double forFloat) {
  return static_cast<T>(sizeof(T) == 8 ? forDouble : forFloat);
}

// The bits of the fraction, and the bias of the exponent.
template <class T> constexpr int FRACTION = std::numeric_limits<T>::digits - 1;
template <class T> constexpr int BIAS = std::numeric_limits<T>::max_exponent - 1;

// Adding this rounds a number to a whole one, and leaves that in the low bits of the sum.
template <class T> constexpr T ROUNDER = byFormat<T>(0x1.8p52, 0x1.8p23);

// ln 2 in two parts. The first is so short that its product with any exponent is exact.
template <class T> constexpr T LN2_HIGH = byFormat<T>(0x0.b17217f7p0, 0x0.b17p0);
template <class T>
constexpr T LN2_LOW = T(0.6931471805599453 - LN2_HIGH<T> + 2.3190468138462996e-17);

constexpr double factorial(int n) { return n > 1 ? n * factorial(n - 1) : 1; }

// The coefficients of a polynomial, from that of the highest power down.
template <class T, int DOUBLE_TERMS, int FLOAT_TERMS> constexpr auto seriesOf(auto term) {
  std::array<T, sizeof(T) == 8 ? DOUBLE_TERMS : FLOAT_TERMS> series{};
  for (size_t i = 0; i < series.size(); ++i) series[i] = T(term(int(series.size() - 1 - i)));
  return series;
}

// Horner's rule on the odd and the even terms apart, which halves the chain of operations that
// wait on each other.
template <class V, size_t N>
ALWAYS_INLINE V polynomial(const std::array<ElementOf<V>, N>& series, V x) {
  static_assert(N % 2 == 0);
  const V square = x * x;
  V odd = splat<V>(series[0]), even = splat<V>(series[1]);
#pragma GCC unroll 8
  for (size_t i = 2; i < N; i += 2) {
    odd = odd * square + series[i];
    even = even * square + series[i + 1];
  }
  return odd * x + even;
}

// The number `high + low`, which has more digits than the format.
template <class V> struct Pair {
  V high, low;
};

// A sum and its rounding error (Dekker's Fast2Sum). It is exact if `a` is a multiple of the last
// place of `b`, as it is when it is zero or the larger.
template <class V> ALWAYS_INLINE Pair<V> exactSum(V a, V b) {
  const V high = a + b;
  return {high, (a - high) + b};
}

// A double cut to its first `BITS` significant bits, so that products with it can be exact.
template <int BITS, class V> ALWAYS_INLINE V leadingBits(V x) {
  return V(UnsignedOf<V>(x) & (~uint64_t{0} << (53 - BITS)));
}

// `x`, negated where `sign` is negative or -0.
template <class V> ALWAYS_INLINE V timesSignOf(V x, V sign) {
  return V(UnsignedOf<V>(x) ^ (UnsignedOf<V>(sign) & UnsignedOf<V>(splat<V>(-0.0))));
}

// These two keep a NaN.
template <class V> ALWAYS_INLINE V atMost(V x, ElementOf<V> most) {
  return splat<V>(most) < x ? splat<V>(most) : x;
}
template <class V> ALWAYS_INLINE V atLeast(V x, ElementOf<V> least) {
  return x < splat<V>(least) ? splat<V>(least) : x;
}

// 2^k, for a whole k that is the exponent of a normal number.
template <class V, class T = ElementOf<V>> ALWAYS_INLINE V powerOfTwo(V k) {
  return V(UnsignedOf<V>(k + (ROUNDER<T> + BIAS<T>)) << FRACTION<T>);
}

// x 2^k, for x near 1. The power is applied in two halves, so that overflow and underflow happen
// in the last product, with one rounding.
template <class V, class T = ElementOf<V>> ALWAYS_INLINE V timesPowerOfTwo(V x, V k) {
  const auto both = UnsignedOf<V>(k + (ROUNDER<T> + 2 * BIAS<T>));
  const auto half = both >> 1;
  return x * V(half << FRACTION<T>) * V((both - half) << FRACTION<T>);
}

} // namespace nd::math
