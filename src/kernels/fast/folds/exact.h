// Exact sums, variances and products of 64-bit integers. Their twins work on bigints, and
// kernels/folds/exact.ts reads these states as theirs.
#pragma once

#include "moments.h"

namespace nd {

constexpr int64_t LOW_HALF = 0xffffffff;

struct ExactSum {
  Doubles count;
  Wide sum;
};

// The halves of a block's integers are added up apart, where they cannot overflow.
template <class T> struct HalfSums {
  Counts counts;
  PerLane<T> low, high;

  [[gnu::noinline]] HalfSums(const Block& block, Values<T> x) {
    countValid(block, counts);
    sweep<Add>(
        block, [=](auto at) { return std::array{at(x) & LOW_HALF, at(x) >> 32}; }, low, high);
  }

  ExactSum operator[](int lane) const {
    return {counts[lane], joinHalves(Int64s(high[lane]), Int64s(low[lane]))};
  }
};

template <class T> void reduceExactSum(const Block& block, States<ExactSum> states, Values<T> x) {
  const HalfSums<T> sums(block, x);
  states.fill(block, [&](int lane) { return sums[lane]; });
}

inline ExactSum merge(ExactSum a, ExactSum b) { return {a.count + b.count, a.sum + b.sum}; }
inline Wide finishExactSum(ExactSum state, double) { return state.sum; }
inline Doubles finishExactMean(ExactSum state, double) {
  return toDoubles(state.sum) / state.count;
}

// The sum of the squares is `highSquares * 2^64 + lowSquares`.
struct ExactSpread {
  ExactSum total;
  Wide lowSquares, highSquares;
};

// A square in digits of 32 bits, the lowest first. They have not been carried, so each may have 34.
template <class V> ALWAYS_INLINE std::array<V, 4> digitsOfSquare(V x) {
  Uint64s size = Uint64s(x);
  if constexpr (std::is_signed_v<ElementOf<V>>) size = x < 0 ? -size : size;
  const Uint64s low = size & LOW_HALF, high = size >> 32;
  const Uint64s a = low * low, b = low * high, c = high * high;
  return {V(a & LOW_HALF), V((a >> 32) + 2 * (b & LOW_HALF)), V(2 * (b >> 32) + (c & LOW_HALF)),
          V(c >> 32)};
}

template <class T>
void reduceExactSpread(const Block& block, States<ExactSpread> states, Values<T> x) {
  const HalfSums<T> sums(block, x);
  PerLane<T> digits[4];
  sweep<Add>(
      block, [=](auto at) { return digitsOfSquare(at(x)); }, digits[0], digits[1], digits[2],
      digits[3]);
  states.fill(block, [&](int lane) {
    const auto digit = [&](int place) { return Int64s(digits[place][lane]); };
    return ExactSpread{sums[lane], joinHalves(digit(1), digit(0)), joinHalves(digit(3), digit(2))};
  });
}

inline ExactSpread merge(ExactSpread a, ExactSpread b) {
  return {merge(a.total, b.total), a.lowSquares + b.lowSquares, a.highSquares + b.highSquares};
}

// `count * squares - sum^2` is computed modulo 2^128. That is exact where an estimate in floats,
// which is within 2^120 of it, shows that it has fewer bits.
template <bool ROOT> Checked<Doubles> finishExactSpread(ExactSpread state, double correction) {
  const auto [count, sum] = state.total;
  Wide scatter{};
  for (int i = 0; i < SIZE<Doubles>; ++i) {
    const Uint128 squares = (Uint128(state.highSquares[i]) << 64) + Uint128(state.lowSquares[i]);
    const auto n = uint64_t(count[i] > 0 && count[i] < 0x1p53 ? count[i] : 0);
    scatter.set(i, Int128(n * squares - Uint128(sum[i]) * Uint128(sum[i])));
  }
  const Doubles scaled =
      count * (toDoubles(state.highSquares) * 0x1p64 + toDoubles(state.lowSquares));
  return {spreadOf<ROOT>(toDoubles(scatter) / count, count, correction),
          scaled < 0x1p168 && scaled - toDoubles(sum) * toDoubles(sum) < 0x1p126};
}

// A product of integers is its lowest 64 bits, with an estimate in floats that tells the rest.
struct ExactProduct {
  Doubles estimate;
  Uint64s lowBits;
};

// An estimate that has overflowed and then met a zero is NaN, and stands for 0.
template <class T>
void reduceExactProduct(const Block& block, States<ExactProduct> states, Values<T> x) {
  PerLane<double> estimates;
  PerLane<uint64_t> lowBits;
  const auto term = [=](auto at) { return at(x); };
  sweep<Multiply>(block, term, estimates);
  sweep<Multiply>(block, term, lowBits);
  states.fill(block, [&](int lane) { return ExactProduct{estimates[lane], lowBits[lane]}; });
}

inline ExactProduct merge(ExactProduct a, ExactProduct b) {
  return {a.estimate * b.estimate, a.lowBits * b.lowBits};
}

inline Checked<Int64s> finishExactProduct(ExactProduct state, double) {
  return {Int64s(state.lowBits), !(abs(state.estimate) > 0x1p62)};
}

} // namespace nd
