// The logarithm of a sum of exponentials, which is kept as `e^largest * (1 + rest)`. So nothing
// overflows, and a small rest keeps its digits.
#pragma once

#include "elements/exponential.h"
#include "extreme.h"

namespace nd {

struct Exponentials {
  Doubles largest, rest;
};

// e^x for an x up to 0, which takes fewer steps than `exp`. It is 0 where it would be subnormal.
template <class V, class T = ElementOf<V>> ALWAYS_INLINE V shareOf(V x) {
  const V k = math::doublingsIn(x);
  return k <= -math::BIAS<T> ? V{} : (1 + math::expm1OfRest(x, k)) * math::powerOfTwo(k);
}

// The exponentials are taken and added up in `T`. That of a tie for the largest is 1, even between
// infinities. Each is split in two: a part so coarse that its sum over a block is exact, and a
// small remainder. So taking out the largest's own 1 loses no digits.
template <class T>
void reduceExponentials(const Block& block, States<Exponentials> states, Values<T> x) {
  PerLane<T> largest, coarse, fine;
  findExtremes(block, x, true, largest);
  const auto terms = [&, x](auto at) {
    const auto share = at(x) == at(largest) ? T(1) : shareOf(at(x) - at(largest));
    const auto rounded = (share + T(DEPTH_ALONG)) - T(DEPTH_ALONG);
    return std::array{rounded, share - rounded};
  };
  sweep<Add>(block, terms, coarse, fine);
  states.fill(block, [&](int lane) {
    return Exponentials{largest[lane], maximum(coarse[lane] - 1, Doubles{}) + fine[lane]};
  });
}

inline Exponentials merge(Exponentials a, Exponentials b) {
  const auto leads = b.largest > a.largest;
  const Exponentials high = choose(leads, b, a), low = choose(leads, a, b);
  const Doubles share = low.largest == high.largest ? 1.0 : exp(low.largest - high.largest);
  return {high.largest, high.rest + (1 + low.rest) * share};
}

inline Doubles finishLogSumExp(Exponentials state, double) {
  return state.largest + log1p(state.rest);
}

} // namespace nd
