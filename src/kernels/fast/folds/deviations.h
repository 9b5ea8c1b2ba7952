// Moments beyond the plain variance: with weights, of two values, and the third and fourth. States
// merge by the updates of Chan, Golub and LeVeque, and of Pébay.
#pragma once

#include "moments.h"
#include "sum.h"

namespace nd {

// These keep a center within one standard deviation of the mean.
constexpr double TOLERATED = 0.5;

// As `Spread`, but in the order of fields that these states are stored in, and merged so that
// weights which are far apart lose no digits.
struct Moments {
  Doubles center, weight, shift, squares;
};

// Moves the sums of a vector of lanes from their center to their mean.
inline Moments momentsOf(const Deviations& measured, int lane, Doubles weight) {
  const Doubles shift = weight > 0 ? measured.sum[lane] / weight : 0.0;
  const auto largest = splat<Doubles>(std::numeric_limits<double>::max());
  const Doubles excess =
      isFinite(shift) ? minimum(measured.sum[lane] * shift, largest) : NOT_A_NUMBER;
  return {measured.center[lane], weight, shift,
          maximum(measured.squares[lane] - excess, Doubles{})};
}

// How far the mean of `b` lies above that of `a`.
inline Doubles gapOf(Moments a, Moments b) {
  return a.weight > 0 && b.weight > 0 ? b.center - a.center + (b.shift - a.shift) : 0.0;
}

// What the gaps of two values add to the sum of the products of their deviations.
inline Doubles crossTerm(Doubles gap, Doubles otherGap, Doubles weight, Doubles moreWeight) {
  return gap * (otherGap * (weight * (moreWeight / (weight + moreWeight))));
}

// The heavier side keeps its center.
inline Moments merge(Moments a, Moments b) {
  const Doubles gap = gapOf(a, b), total = a.weight + b.weight;
  const auto isHeavier = b.weight > a.weight;
  const Moments both{isHeavier ? b.center : a.center, total,
                     isHeavier ? b.shift - gap * (a.weight / total)
                               : a.shift + gap * (b.weight / total),
                     a.squares + (b.squares + crossTerm(gap, gap, a.weight, b.weight))};
  return choose(b.weight == 0, a, both);
}

inline void reduceWeightedSpread(const Block& block, States<Moments> states, Values<double> x,
                                 Values<double> weights) {
  PerLane<double> totals;
  Deviations measured;
  addUp(block, weights, totals);
  const auto weigh = [=](auto at, Doubles deviation) { return at(weights) * deviation; };
  measure(block, x, totals, weigh, TOLERATED, measured);
  states.fill(block, [&](int lane) { return momentsOf(measured, lane, totals[lane]); });
}

template <bool ROOT> Doubles finishWeightedSpread(Moments state, double correction) {
  return state.weight < INF ? spreadOf<ROOT>(state.squares, state.weight, correction)
                            : NOT_A_NUMBER;
}

// `products` sums the products of the deviations of two values.
struct Comoments {
  Moments first;
  Doubles products, otherSquares, otherShift, otherCenter;

  Moments second() const { return {otherCenter, first.weight, otherShift, otherSquares}; }
};

inline Comoments comomentsOf(Moments first, Moments second, Doubles products) {
  return {first, products, second.squares, second.shift, second.center};
}

inline void reducePair(const Block& block, States<Comoments> states, Values<double> a,
                       Values<double> b) {
  Counts counts;
  Deviations first, second;
  PerLane<double> products;
  countValid(block, counts);
  measure(block, a, counts, Unweighted{}, TOLERATED, first);
  measure(block, b, counts, Unweighted{}, TOLERATED, second);
  const auto term = [&, a, b](auto at) {
    return (at(a) - at(first.center)) * (at(b) - at(second.center));
  };
  sweep<Add>(block, term, products);
  states.fill(block, [&](int lane) {
    const Moments own = momentsOf(first, lane, counts[lane]);
    return comomentsOf(own, momentsOf(second, lane, counts[lane]),
                       products[lane] - own.shift * second.sum[lane]);
  });
}

inline Comoments merge(Comoments a, Comoments b) {
  const Doubles cross = crossTerm(gapOf(a.first, b.first), gapOf(a.second(), b.second()),
                                  a.first.weight, b.first.weight);
  const Doubles products = b.first.weight == 0 ? a.products : a.products + (b.products + cross);
  return comomentsOf(merge(a.first, b.first), merge(a.second(), b.second()), products);
}

// An infinite element makes its squares NaN, but may leave the products infinite.
inline Doubles finishCovariance(Comoments state, double correction) {
  const Doubles covariance = spreadOf<false>(state.products, state.first.weight, correction);
  return isNaN(state.first.squares + state.otherSquares) ? NOT_A_NUMBER : covariance;
}

// One root gives exactly 1 for an array with itself. Two keep clear of overflow and underflow. A
// subnormal sum of squares has lost digits, and gives NaN.
inline Doubles finishCorrelation(Comoments state, double) {
  const auto isNormal = [](Doubles x) { return x >= 0x1p-1022 && x < INF; };
  const Doubles a = state.first.squares, b = state.otherSquares, one = splat<Doubles>(1);
  const Doubles scale = isNormal(a * b) ? sqrt(a * b) : a == b ? a : sqrt(a) * sqrt(b);
  return isNormal(a) && isNormal(b) ? maximum(-one, minimum(state.products / scale, one))
                                    : NOT_A_NUMBER;
}

// The sums of the third and fourth powers of the deviations.
struct Shape {
  Moments lower;
  Doubles cubes, fourths;
};

inline void reduceShape(const Block& block, States<Shape> states, Values<double> x) {
  Counts counts;
  Deviations measured;
  PerLane<double> cubes, fourths;
  countValid(block, counts);
  measure(block, x, counts, Unweighted{}, TOLERATED, measured);
  const auto terms = [&, x](auto at) {
    const Doubles deviation = at(x) - at(measured.center), cube = deviation * deviation * deviation;
    return std::array{cube, cube * deviation};
  };
  sweep<Add>(block, terms, cubes, fourths);
  states.fill(block, [&](int lane) {
    const Moments lower = momentsOf(measured, lane, counts[lane]);
    const Doubles shift = lower.shift, squares = measured.squares[lane];
    const Doubles excess = measured.sum[lane] * shift;
    return Shape{lower, cubes[lane] - shift * (3 * squares - 2 * excess),
                 fourths[lane] - shift * (4 * cubes[lane] - shift * (6 * squares - 3 * excess))};
  });
}

// The two sums about a point that lies `distance` below the mean.
inline Shape movedBy(Shape state, Doubles distance) {
  const Doubles squares = state.lower.squares, excess = distance * distance * state.lower.weight;
  return {state.lower, state.cubes + distance * (3 * squares + excess),
          state.fourths + distance * (4 * state.cubes + distance * (6 * squares + excess))};
}

inline Shape merge(Shape a, Shape b) {
  const Doubles gap = gapOf(a.lower, b.lower), total = a.lower.weight + b.lower.weight;
  const Shape first = movedBy(a, -gap * (b.lower.weight / total));
  const Shape second = movedBy(b, gap * (a.lower.weight / total));
  const Shape both{merge(a.lower, b.lower), first.cubes + second.cubes,
                   first.fourths + second.fourths};
  return choose(b.lower.weight == 0, a, both);
}

// A moment over the power of the variance that makes it a pure number. NaN where float64 has run
// out.
inline Doubles standardized(Doubles moment, Doubles scale) {
  return scale > 1e-300 && scale < INF && isFinite(moment) ? moment / scale : NOT_A_NUMBER;
}

inline Doubles finishSkewness(Shape state, double bias) {
  const Doubles n = state.lower.weight, variance = state.lower.squares / n;
  const Doubles biased = standardized(state.cubes / n, variance * sqrt(variance));
  return bias != 0 ? biased : n < 3 ? biased : biased * sqrt(n * (n - 1)) / (n - 2);
}

inline Doubles finishKurtosis(Shape state, double bias) {
  const Doubles n = state.lower.weight, variance = state.lower.squares / n;
  const Doubles biased = standardized(state.fourths / n, variance * variance) - 3;
  return bias != 0 ? biased
         : n < 4   ? biased
                   : ((n + 1) * biased + 6) * (n - 1) / ((n - 2) * (n - 3));
}

} // namespace nd
