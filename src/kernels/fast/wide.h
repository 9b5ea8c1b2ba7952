// Numbers of twice the usual width: a compensated sum, and vectors of 128-bit integers, in which
// sums and products of 64-bit integers are exact.
#pragma once

#include "vector.h"

namespace nd {

using Int64s = Vector<int64_t>;
using Uint64s = Vector<uint64_t>;
__extension__ using Int128 = __int128;
__extension__ using Uint128 = unsigned __int128;

// A sum that keeps what each addition rounds away (Knuth's two-sum).
struct CompensatedSum {
  double sum = 0, error = 0;

  ALWAYS_INLINE void add(double term) {
    const double next = sum + term, added = next - sum;
    error += (sum - (next - added)) + (term - added);
    sum = next;
  }
  double value() const { return sum + error; }
};

// The product, from halves, since WebAssembly has no wider multiplication.
constexpr Uint128 productOf(uint64_t a, uint64_t b) {
  const uint64_t a0 = uint32_t(a), a1 = a >> 32, b0 = uint32_t(b), b1 = b >> 32;
  return (Uint128(a1 * b1) << 64) + (Uint128(a1 * b0) << 32) + (Uint128(a0 * b1) << 32) + a0 * b0;
}

// Each element is `high * 2^64 + low` in two's complement.
struct Wide {
  Uint64s low, high;

  Int128 operator[](int i) const { return Int128(Uint128(high[i]) << 64 | low[i]); }

  void set(int i, Int128 value) {
    low[i] = uint64_t(value);
    high[i] = uint64_t(value >> 64);
  }
};

ALWAYS_INLINE Wide widen(Uint64s x) { return {x, Uint64s{}}; }
ALWAYS_INLINE Wide widen(Int64s x) { return {Uint64s(x), Uint64s(x < 0)}; }

// `high * 2^32 + low`.
ALWAYS_INLINE Wide joinHalves(Int64s high, Int64s low) {
  const Uint64s sum = (Uint64s(high) << 32) + Uint64s(low);
  return {sum, Uint64s(high >> 32) + Uint64s(low < 0) - Uint64s(sum < Uint64s(low))};
}

// A true comparison is -1, so a carry is subtracted and a borrow is added.
ALWAYS_INLINE Wide operator+(Wide a, Wide b) {
  const Uint64s low = a.low + b.low;
  return {low, a.high + b.high - Uint64s(low < a.low)};
}

ALWAYS_INLINE Wide operator-(Wide a, Wide b) {
  return {a.low - b.low, a.high - b.high + Uint64s(a.low < b.low)};
}

ALWAYS_INLINE Wide operator-(Wide x) { return Wide{} - x; }

ALWAYS_INLINE auto operator==(Wide a, Wide b) { return (a.low == b.low) & (a.high == b.high); }
ALWAYS_INLINE auto operator!=(Wide a, Wide b) { return ~(a == b); }

ALWAYS_INLINE auto operator<(Wide a, Wide b) {
  return (Int64s(a.high) < Int64s(b.high)) | ((a.high == b.high) & (a.low < b.low));
}

ALWAYS_INLINE auto operator<=(Wide a, Wide b) { return ~(b < a); }

ALWAYS_INLINE Wide select(MaskOf<Int64s> mask, Wide ifSet, Wide ifClear) {
  return {mask ? ifSet.low : ifClear.low, mask ? ifSet.high : ifClear.high};
}

ALWAYS_INLINE Wide select(Bits bits, Wide ifSet, Wide ifClear) {
  return {select(bits, ifSet.low, ifClear.low), select(bits, ifSet.high, ifClear.high)};
}

ALWAYS_INLINE Wide minimum(Wide a, Wide b) { return select(a < b, a, b); }
ALWAYS_INLINE Wide maximum(Wide a, Wide b) { return select(a < b, b, a); }
ALWAYS_INLINE Wide abs(Wide x) { return select(Int64s(x.high) < 0, -x, x); }

ALWAYS_INLINE auto fitsInt64(Wide x) { return x.high == Uint64s(Int64s(x.low) < 0); }

// The nearest float64, rounded once.
inline Doubles toDoubles(Wide x) {
  if (!anyOf(~fitsInt64(x))) return convert<double>(Int64s(x.low));
  Doubles result{};
  for (int i = 0; i < SIZE<Doubles>; ++i) result[i] = double(x[i]);
  return result;
}

} // namespace nd
