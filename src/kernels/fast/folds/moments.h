// The variance. A mean is kept in two parts, `center + shift`, so that the difference of two means
// keeps its digits however far from zero the data lie. `squares` sums the squared deviations from
// it.
#pragma once

#include "end.h"

namespace nd {

// For each lane: a center, and the sums of the deviations from it and of their squares.
struct Deviations {
  PerLane<double> center, sum, squares;
};

// The first element is the first center, so that equal values deviate by exactly 0. It moves to
// about the mean of the first few. While the whole mean's distance from it makes up more than the
// share `tolerated` of the squares, it moves to that and the block is read again. `weigh(at, d)`
// multiplies a deviation by its weight.
template <class T, class Total, class Weigh>
[[gnu::noinline]] void measure(const Block& block, Values<T> x, const PerLane<Total>& totals,
                               Weigh weigh, double tolerated, Deviations& measured) {
  PerLane<double>& center = measured.center;
  PerLane<int32_t> firsts;
  findEnds(block, false, firsts);
  pickElements(block, x, firsts, center);
  const auto terms = [&center, x, weigh](auto at) {
    const Doubles deviation = at(x) - at(center), weighed = weigh(at, deviation);
    return std::array{weighed, weighed * deviation};
  };
  const auto shiftOf = [&](int lane) { return measured.sum[lane] / totals[lane]; };
  const auto isFar = [&](int lane) {
    const Doubles sum = measured.sum[lane], squares = measured.squares[lane];
    return isFinite(sum) && (sum * shiftOf(lane) > tolerated * squares || squares == INF);
  };
  if (block.length() >= 2 * PACK) {
    Block few = block;
    (block.across ? few.extent.rows : few.extent.columns) = PACK;
    sweep<Add>(few, terms, measured.sum, measured.squares);
    forEachLane(block.lanes(), [&](int lane) {
      const Doubles moved = center[lane] + shiftOf(lane) * (block.length() / double(PACK));
      center.set(lane, isFinite(moved) ? moved : center[lane]);
    });
  }
  for (int pass = 1;; ++pass) {
    sweep<Add>(block, terms, measured.sum, measured.squares);
    if (pass == 4 || !anyLane(block.lanes(), isFar)) return;
    forEachLane(block.lanes(), [&](int lane) {
      center.set(lane, isFar(lane) ? center[lane] + shiftOf(lane) : center[lane]);
    });
  }
}

struct Unweighted {
  Doubles operator()(auto, Doubles deviation) const { return deviation; }
};

struct Spread {
  Doubles count, center, shift, squares;
};

template <class T> void reduceSpread(const Block& block, States<Spread> states, Values<T> x) {
  Counts counts;
  Deviations measured;
  countValid(block, counts);
  // A center that is two standard deviations from the mean makes up four fifths of the squares.
  constexpr double TOLERATED_SHARE = 0.8;
  measure(block, x, counts, Unweighted{}, TOLERATED_SHARE, measured);
  states.fill(block, [&](int lane) {
    const Doubles count = counts[lane], sum = measured.sum[lane], squares = measured.squares[lane];
    const Doubles shift = count > 0 && squares < INF ? sum / count : 0.0;
    return Spread{count, measured.center[lane], shift, maximum(squares - sum * shift, Doubles{})};
  });

  // Squares that overflow are infinite, but NaN if an element is not finite, as `x - x` then is.
  const auto overflowed = [&](int lane) { return !(measured.squares[lane] < INF); };
  if (!anyLane(block.lanes(), overflowed)) return;
  PerLane<double> zeroOrNaN;
  sweep<Add>(block, [=](auto at) { return at(x) - at(x); }, zeroOrNaN);
  states.fill(block, [&](int lane) {
    Spread state = states[lane];
    state.squares = overflowed(lane) ? INF + zeroOrNaN[lane] : state.squares;
    return state;
  });
}

// Chan, Golub and LeVeque's update.
inline Spread merge(Spread a, Spread b) {
  const Doubles gap = b.center - a.center + (b.shift - a.shift);
  const Doubles pull = gap * (b.count / (a.count + b.count));
  const Doubles squares = a.squares + (b.squares + gap * (pull * a.count));
  const Spread both{a.count + b.count, a.center, squares < INF ? a.shift + pull : 0.0, squares};
  return choose(b.count == 0, a, choose(a.count == 0, b, both));
}

// The variance, or with `ROOT` the standard deviation.
template <bool ROOT> Doubles spreadOf(Doubles squares, Doubles count, double correction) {
  const Doubles variance =
      count > correction && count > 0 ? squares / (count - correction) : NOT_A_NUMBER;
  return ROOT ? sqrt(variance) : variance;
}

template <bool ROOT> Doubles finishSpread(Spread state, double correction) {
  return spreadOf<ROOT>(state.squares, state.count, correction);
}

} // namespace nd
