// A product is kept as `factor * 2^(500 * power)`. Scaling by a power of two is exact, so it
// overflows or underflows only if the whole product does, in whatever order the elements come.
#pragma once

#include "elements/exponential.h"
#include "fold.h"

namespace nd {

struct Product {
  static constexpr double BITS = 500, BASE = 0x1p500;
  Doubles factor, power;
};

// `x` is `fraction * 2^exponent`, with a fraction from √½ to √2 in size, so that the fractions of a
// block multiply without overflow. A zero, an infinity or a NaN is its own fraction.
struct Split {
  Doubles fraction, exponent;
};

ALWAYS_INLINE Split split(Doubles x) {
  const auto isUsual = x != 0 && isFinite(x);
  const auto [exponent, excess] = math::factorsOf(abs(x));
  return {isUsual ? math::timesSignOf(1 + excess, x) : x, isUsual ? exponent : 0.0};
}

// The state of `value * 2^exponent`.
inline Product productOf(Doubles value, Doubles exponent) {
  const Split own = split(value);
  const Doubles power = nearest((exponent + own.exponent) / Product::BITS);
  const Doubles rest = exponent + own.exponent - power * Product::BITS;
  return {own.fraction * math::powerOfTwo(rest), power};
}

// Whether no product of some elements of a lane can leave the range of float64. The bits of a
// float, less those of 1, are 2^52 times its binary logarithm, to within 0.09.
inline bool staysInRange(const Block& block, Values<double> x) {
  PerLane<int64_t> distances;
  const auto term = [x = Values<int64_t>{x}](auto at) {
    const Int64s logarithm = (at(x) & INT64_MAX) - std::bit_cast<int64_t>(1.0);
    return Int64s(Uint64s(logarithm < 0 ? -logarithm : logarithm) >> 32);
  };
  sweep<Add>(block, term, distances);
  return !anyLane(block.lanes(), [&](int lane) { return distances[lane] > (900 << 20); });
}

inline void reduceProduct(const Block& block, States<Product> states, Values<double> x) {
  PerLane<double> fractions, exponents;
  if (staysInRange(block, x)) {
    sweep<Multiply>(block, [=](auto at) { return at(x); }, fractions);
    return states.fill(block, [&](int lane) { return productOf(fractions[lane], Doubles{}); });
  }
  sweep<Multiply>(block, [=](auto at) { return split(at(x)).fraction; }, fractions);
  sweep<Add>(block, [=](auto at) { return split(at(x)).exponent; }, exponents);
  states.fill(block, [&](int lane) { return productOf(fractions[lane], exponents[lane]); });
}

inline Product merge(Product a, Product b) {
  return productOf(a.factor * b.factor, (a.power + b.power) * Product::BITS);
}

// Three steps take any factor out of the range of float64.
inline Doubles finishProduct(Product state, double) {
  const Doubles base = state.power > 0 ? splat<Doubles>(Product::BASE) : 1 / Product::BASE;
  for (const double step : {1, 2, 3})
    state.factor = abs(state.power) >= step ? state.factor * base : state.factor;
  return state.factor;
}

} // namespace nd
