// sin and cos, within a unit in the last place for any angle.
#pragma once

#include "floats.h"
#include "wide.h"

namespace nd::math {

// The angle `quarters` π/2 + `rest`, for |rest| up to about π/4. Only the last two bits of
// `quarters` count.
template <class V> struct Angle {
  UnsignedOf<V> quarters;
  Pair<V> rest;
};

// `reduceNear` takes angles below this.
template <class T> constexpr T NEAR_LIMIT = byFormat<T>(0x1p22, 0x1p10);

// π/2 in four parts, each being what the others before it leave. The first three are rounded to
// multiples of 2^-30, 2^-53 and 2^-84, or in float32 of 2^-13, 2^-24 and 2^-38.
template <class T>
constexpr std::array<T, 4> HALF_PI_PARTS = {
    byFormat<T>(1.5707963267341256, 1.57080078125),
    byFormat<T>(6.077105485502443e-11, -4.470348358154297e-6),
    byFormat<T>(-4.978996252159425e-17, 1.5894329408183694e-8),
    byFormat<T>(1.6446256936324258e-26, -1.074634630414406e-12)};

// Cody and Waite's reduction. Only the last part of π/2 brings a rounding, so the rest is accurate
// even next to a multiple of π/2.
template <class V, class T = ElementOf<V>> ALWAYS_INLINE Angle<V> reduceNear(V x) {
  constexpr auto PARTS = HALF_PI_PARTS<T>;
  const V shifted = x * T(0.6366197723675814) + ROUNDER<T>;
  const V k = shifted - ROUNDER<T>;
  const auto [high, low] = exactSum((x - k * PARTS[0]) - k * PARTS[1], k * -PARTS[2]);
  return {UnsignedOf<V>(shifted), {high, low - k * PARTS[3]}};
}

// 1 / 2π in binary. The point is after the first word.
constexpr uint64_t TURNS_PER_RADIAN[] = {
    0x0000000000000000, 0x28be60db9391054a, 0x7f09d5f47d4d3770, 0x36d8a5664f10e410,
    0x7f9458eaf7aef158, 0x6dc91b8e909374b8, 0x01924bba82746487, 0x3f877ac72c4a69cf,
    0xba208d7d4baed121, 0x3a671c09ad17df90, 0x4e64758e60d4ce7d, 0x272117e2ef7e4a0e,
    0xc7fe25fff7816603, 0xfbcbc462d6829b47, 0xdb4d9fb3c9f2c26d, 0xd3d18fd9a797fa8b,
    0x5d49eeb1faf97c5e, 0xcf41ce7de294a4ba, 0x9afed7ec47e35742, 0x1580cc11bf1edaea};

// The 64 bits of 1 / 2π that follow the first `skipped` after the point, from -64 to 1151.
inline uint64_t turnBits(int skipped) {
  const int word = (skipped + 64) / 64, shift = (skipped + 64) % 64;
  return TURNS_PER_RADIAN[word] << shift | TURNS_PER_RADIAN[word + 1] >> 1 >> (63 - shift);
}

// x / 2π less its whole part, in units of 2^-128, for a finite x from the near limit up. It is
// Payne and Hanek's method: x is m 2^e, so the first e bits of 1 / 2π give only whole turns.
inline Uint128 fractionOfTurn(double x) {
  const auto bits = std::bit_cast<uint64_t>(x);
  const int e = int(bits >> 52) - 1075;
  const uint64_t m = bits % (1ull << 52) + (1ull << 52);
  return (productOf(m, turnBits(e)) << 64) + productOf(m, turnBits(e + 64)) +
         (productOf(m, turnBits(e + 128)) >> 64);
}

// An angle in quarter turns as one in radians. The product of the leading bits is exact.
template <class V> ALWAYS_INLINE Pair<V> timesHalfPi(Pair<V> angle) {
  constexpr double HIGH = 1.5707963407039642, LOW = -1.3909067614167116e-8; // 26 bits, and the rest
  const V high = leadingBits<26>(angle.high);
  const V low = (angle.high - high) + angle.low;
  return exactSum(high * HIGH, high * LOW + low * (HIGH + LOW));
}

// Reduces the elements that `isFar` marks anew. No double is nearer to a multiple of π/2 than
// 2^-62 quarter turns, so more than 60 of the 126 bits of the rest are significant.
template <class V> ALWAYS_INLINE Angle<V> reduceFar(V x, MaskOf<V> isFar, Angle<V> near) {
  V top{}, middle{}, bottom{};
  for (int i = 0; i < SIZE<V>; ++i) {
    if (!isFar[i]) continue;
    const Uint128 turn = fractionOfTurn(x[i]);
    const auto rest = Int128(turn << 2);
    near.quarters[i] = uint64_t(turn >> 126) + (rest < 0);
    top[i] = double(int64_t(rest >> 75)) * 0x1p-53;
    middle[i] = double(int64_t(rest >> 22 & ((1ll << 53) - 1))) * 0x1p-106;
    bottom[i] = double(int64_t(rest & ((1 << 22) - 1))) * 0x1p-128;
  }
  const Pair<V> sum = exactSum(top, middle);
  const auto [high, low] = timesHalfPi<V>({sum.high, sum.low + bottom});
  return {near.quarters, {isFar ? high : near.rest.high, isFar ? low : near.rest.low}};
}

// The Taylor series of (sin r - r) / r³ and of (cos r - 1 + r²/2) / r⁴, in r².
template <class T>
constexpr auto SIN_SERIES =
    seriesOf<T, 8, 4>([](int n) { return (n % 2 ? 1 : -1) / factorial(2 * n + 3); });
template <class T>
constexpr auto COS_SERIES =
    seriesOf<T, 8, 4>([](int n) { return (n % 2 ? -1 : 1) / factorial(2 * n + 4); });

// The sine of the angle plus `ahead` quarter turns, which is ± the sine or the cosine of the rest.
// The low part of the rest comes in by the derivative.
template <class V, class T = ElementOf<V>> ALWAYS_INLINE V sineOf(Angle<V> angle, unsigned ahead) {
  const auto [r, low] = angle.rest;
  const V z = r * r;
  const Pair<V> parabola = exactSum(splat<V>(1), T(-0.5) * z);
  const V sine = r + (r * z * polynomial(SIN_SERIES<T>, z) + low * parabola.high);
  const V cosine =
      parabola.high + (z * z * polynomial(COS_SERIES<T>, z) + (parabola.low - low * r));
  const auto quarters = angle.quarters + ahead;
  return timesSignOf((quarters & 1) == 0 ? sine : cosine, V(quarters << (8 * sizeof(T) - 2)));
}

template <class V> [[gnu::noinline]] V sineOfAny(V x, MaskOf<V> isFar, unsigned ahead);

// sin(x + ahead π/2), for an x that is not negative. An infinity becomes a NaN in `reduceNear`.
template <class V> ALWAYS_INLINE V shiftedSine(V x, unsigned ahead) {
  const MaskOf<V> isFar = (x >= NEAR_LIMIT<ElementOf<V>>)&(x < splat<V>(INF));
  if (anyOf(isFar)) [[unlikely]]
    return sineOfAny(x, isFar, ahead);
  return sineOf(reduceNear(x), ahead);
}

// The same for a vector with far elements. Those of float32 are computed as doubles.
template <class V> V sineOfAny(V x, MaskOf<V> isFar, unsigned ahead) {
  if constexpr (sizeof(ElementOf<V>) == 8) {
    return sineOf(reduceFar(x, isFar, reduceNear(x)), ahead);
  } else {
    using Part = Vector<float, std::min(SIZE<V>, WIDTH<double>)>;
    auto parts = std::bit_cast<std::array<Part, SIZE<V> / SIZE<Part>>>(x);
    for (Part& part : parts) part = convert<float>(shiftedSine(convert<double>(part), ahead));
    return isFar ? std::bit_cast<V>(parts) : sineOf(reduceNear(x), ahead);
  }
}

template <class V> inline V sin(V x) { return timesSignOf(shiftedSine(abs(x), 0), x); }
template <class V> inline V cos(V x) { return shiftedSine(abs(x), 1); }

} // namespace nd::math

namespace nd {
using math::cos, math::sin;
}
