// The Euclidean norm, by Blue's method: the squares of a block are summed in one of three ranges.
#pragma once

#include "products.h"

namespace nd {

struct Norm {
  // Values are multiplied or divided by SCALE where their squares sum to under 1 / LIMIT or over
  // LIMIT.
  static constexpr double SCALE = 0x1p600, LIMIT = 0x1p900;
  Doubles small, medium, large;
};

template <class T> void reduceNorm(const Block& block, States<Norm> states, Values<T> x) {
  PerLane<double> sums, scales, scaled;
  addProducts(block, x, x, sums);
  const auto isSmall = [&](int lane) { return sums[lane] < 1 / Norm::LIMIT; };
  const auto isLarge = [&](int lane) { return sums[lane] > Norm::LIMIT; };
  const auto isOutside = [&](int lane) { return isSmall(lane) || isLarge(lane); };
  // The squares of float32 values never leave the range.
  if (std::is_same_v<T, float> || !anyLane(block.lanes(), isOutside))
    return states.fill(block, [&](int lane) { return Norm{Doubles{}, sums[lane], Doubles{}}; });

  forEachLane(block.lanes(), [&](int lane) {
    scales.set(lane, isSmall(lane) ? splat<Doubles>(Norm::SCALE) : 1 / Norm::SCALE);
  });
  sweep<Add>(
      block, [&, x](auto at) { return (at(x) * at(scales)) * (at(x) * at(scales)); }, scaled);
  states.fill(block, [&](int lane) {
    return Norm{isSmall(lane) ? scaled[lane] : 0.0, isOutside(lane) ? 0.0 : sums[lane],
                isLarge(lane) ? scaled[lane] : 0.0};
  });
}

inline Norm merge(Norm a, Norm b) {
  return {a.small + b.small, a.medium + b.medium, a.large + b.large};
}

// Whatever underflows on its way into the range above is too small to count there.
inline Doubles finishNorm(Norm state, double) {
  constexpr double UP = Norm::SCALE, DOWN = 1 / Norm::SCALE;
  const auto isLarge = state.large > 0, isSmall = state.medium == 0;
  const Doubles sum = isLarge   ? state.large + state.medium * DOWN * DOWN
                      : isSmall ? state.small
                                : state.medium + state.small * DOWN * DOWN;
  return sqrt(sum) * (isLarge ? splat<Doubles>(UP) : isSmall ? splat<Doubles>(DOWN) : 1.0);
}

} // namespace nd
