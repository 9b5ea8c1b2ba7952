// Sums and means. The sum is kept twice: as it is, and scaled by SHRINK, where no 2^40 finite
// values can overflow. So a result never depends on whether some partial sum happened to overflow.
#pragma once

#include "count.h"

namespace nd {

constexpr double SHRINK = 0x1p-64;

struct Sum {
  Doubles count, sum, scaled;
};

template <class C, class S>
void setSums(const Block& block, States<Sum> states, const PerLane<C>& counts,
             const PerLane<S>& sums) {
  states.fill(block, [&](int lane) { return Sum{counts[lane], sums[lane], sums[lane] * SHRINK}; });
}

// Where a sum is not finite, adds up the scaled terms in its place.
template <class ScaledTerm>
void rescueOverflow(const Block& block, States<Sum> states, ScaledTerm scaledTerm) {
  if (!anyLane(block.lanes(), [&](int lane) { return !isFinite(states[lane].sum); })) return;
  PerLane<double> scaled;
  sweep<Add>(block, scaledTerm, scaled);
  states.fill(block, [&](int lane) {
    const Sum state = states[lane];
    return Sum{state.count, state.sum, isFinite(state.sum) ? state.scaled : scaled[lane]};
  });
}

template <class T, class Total>
[[gnu::noinline]] void addUp(const Block& block, Values<T> x, PerLane<Total>& sums) {
  const auto term = [=](auto at) { return at(x); };
  if constexpr (std::is_same_v<T, Bit>) countTruths(block, x, true, sums);
  else if constexpr (!std::is_same_v<T, uint8_t>) sweep<Add>(block, term, sums);
  else if (block.across) addUpNarrow<uint16_t, true>(block, term, sums);
  else addUpNarrow<uint16_t, false>(block, term, sums);
}

// A block of 8- or 16-bit integers cannot overflow int32, which fills a vector twice as well.
template <class T> void reduceSum(const Block& block, States<Sum> states, Values<T> x) {
  Counts counts;
  PerLane<std::conditional_t<sizeof(T) < 4, int32_t, double>> sums;
  countValid(block, counts);
  addUp(block, x, sums);
  setSums(block, states, counts, sums);
  if constexpr (std::is_same_v<T, double>)
    rescueOverflow(block, states, [=](auto at) { return at(x) * SHRINK; });
}

inline Sum merge(Sum a, Sum b) { return {a.count + b.count, a.sum + b.sum, a.scaled + b.scaled}; }

inline Doubles finishSum(Sum state, double) {
  return isFinite(state.sum) ? state.sum : state.scaled * (1 / SHRINK);
}

// The mean of finite values is finite, however it rounds.
inline Doubles finishMean(Sum state, double) {
  const auto overflowed = !isFinite(state.sum);
  if (!anyOf(overflowed)) return state.sum / state.count;
  const auto largest = splat<Doubles>(std::numeric_limits<double>::max());
  const Doubles mean = maximum(-largest, minimum(state.scaled / state.count / SHRINK, largest));
  return overflowed ? (isFinite(state.scaled) ? mean : state.scaled) : state.sum / state.count;
}

} // namespace nd
