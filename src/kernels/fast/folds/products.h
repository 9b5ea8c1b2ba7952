// Sums of the products of two values, in the state of a sum.
#pragma once

#include "sum.h"

namespace nd {

template <class T>
[[gnu::noinline]] void addProducts(const Block& block, Values<T> a, Values<T> b,
                                   PerLane<double>& sums) {
  // A square needs only one load and one conversion.
  if (a == b) sweep<Add>(block, [=](auto at) { return at(a) * at(a); }, sums);
  else sweep<Add>(block, [=](auto at) { return at(a) * at(b); }, sums);
}

// What `reduceSum` gives for the products, without storing them. Those of float32 cannot overflow.
template <class T>
void reduceProducts(const Block& block, States<Sum> states, Values<T> a, Values<T> b) {
  Counts counts;
  PerLane<double> sums;
  countValid(block, counts);
  addProducts(block, a, b, sums);
  setSums(block, states, counts, sums);
  if constexpr (std::is_same_v<T, double>)
    rescueOverflow(block, states, [=](auto at) { return at(a) * at(b) * SHRINK; });
}

// The same for packed integers. The scale and the offset are constants that cannot make it
// overflow.
inline void reduceUnpacked(const Block& block, States<Sum> states, Values<float> x,
                           Values<double> scales, Values<double> offsets) {
  const auto scale = splat<Doubles>(load<double>(scales.data)),
             offset = splat<Doubles>(load<double>(offsets.data));
  Counts counts;
  PerLane<double> sums;
  countValid(block, counts);
  sweep<Add>(block, [=](auto at) { return at(x) * scale + offset; }, sums);
  setSums(block, states, counts, sums);
}

// Its count is 0.
template <class T>
void reduceDot(const Block& block, States<Sum> states, Values<T> a, Values<T> b) {
  PerLane<double> sums;
  addProducts(block, a, b, sums);
  states.fill(block, [&](int lane) { return Sum{Doubles{}, sums[lane], sums[lane] * SHRINK}; });
  if constexpr (std::is_same_v<T, double>)
    rescueOverflow(block, states, [=](auto at) { return at(a) * SHRINK * at(b); });
}

// Its count is the total weight. A weight that is the same all along a lane of the block, as that
// of a latitude is along a row of a map, multiplies the lane's sum. That of a lane which is wholly
// masked may be NaN, so it is not read.
template <class T>
void reduceWeighted(const Block& block, States<Sum> states, Values<T> x, Values<double> weights) {
  PerLane<double> totals, sums;
  if (!block.across && weights.packStep == 0) {
    Counts counts;
    countValid(block, counts);
    addUp(block, x, sums);
    std::fill_n(totals.values + block.lanes(), PACK, 0.0);
    for (int lane = 0; lane < block.lanes(); ++lane) {
      const double weight = counts.values[lane] > 0 ? load<double>(weights.at(lane, 0)) : 0;
      totals.values[lane] = counts.values[lane] * weight;
      sums.values[lane] *= weight;
    }
  } else {
    sweep<Add>(
        block, [=](auto at) { return std::array{at(weights), at(x) * at(weights)}; }, totals, sums);
  }
  setSums(block, states, totals, sums);
  rescueOverflow(block, states, [=](auto at) { return at(x) * SHRINK * at(weights); });
}

// A total weight that has overflowed would make any mean 0.
inline Doubles finishWeightedMean(Sum state, double) {
  state.count = state.count < INF ? state.count : NOT_A_NUMBER;
  return finishMean(state, 0);
}

} // namespace nd
