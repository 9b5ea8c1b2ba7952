// The statistics of 64-bit integers, in 128 bits. Their twins work on bigints.
#pragma once

#include "moments.h"

namespace nd::windows {

// It is 0 where the sample is not valid.
ALWAYS_INLINE Wide integerOf(const Sample& sample, const Settings& settings) {
  const auto bits = Int64s(orZero(sample.valid, sample.x));
  return settings.takes == Type::int64 ? widen(bits) : widen(Uint64s(bits));
}

template <bool DIVIDES> struct ExactSum {
  Doubles count{};
  Wide sum{};

  ALWAYS_INLINE void add(const Sample& sample, const Settings& settings) {
    count += oneIf(sample.valid);
    sum = sum + integerOf(sample, settings);
  }

  ALWAYS_INLINE ExactSum state() const { return {count, sum}; }

  ALWAYS_INLINE static ExactSum merge(const ExactSum& a, const ExactSum& b, const Finisher&) {
    return {a.count + b.count, a.sum + b.sum};
  }

  ALWAYS_INLINE static Doubles finish(const ExactSum& total, Finisher& finisher) {
    if (DIVIDES) return finisher.floats(toDoubles(total.sum) / total.count, total.count);
    return finisher.integers(total.sum, total.count < finisher.settings.minCount);
  }
};

// The parameter is the sign, as for `Extreme`. The bits of a value are flipped so that the best one
// is the least signed integer.
struct ExactExtreme {
  static constexpr int64_t MOST = std::numeric_limits<int64_t>::max();
  Doubles count{};
  Int64s least = splat<Int64s>(MOST);

  ALWAYS_INLINE static int64_t flipsOf(const Settings& settings) {
    return (settings.takes == Type::int64 ? 0 : ~MOST) ^ (settings.parameters[0] > 0 ? -1 : 0);
  }

  ALWAYS_INLINE void add(const Sample& sample, const Settings& settings) {
    count += oneIf(sample.valid);
    least = sample.valid ? minimum(least, Int64s(sample.x) ^ flipsOf(settings)) : least;
  }

  ALWAYS_INLINE ExactExtreme state() const { return {count, least}; }

  ALWAYS_INLINE static ExactExtreme merge(const ExactExtreme& a, const ExactExtreme& b,
                                          const Finisher&) {
    return {a.count + b.count, minimum(a.least, b.least)};
  }

  ALWAYS_INLINE static Doubles finish(const ExactExtreme& total, Finisher& finisher) {
    const Settings& settings = finisher.settings;
    const Sample best{~Mask{}, Doubles(total.least ^ flipsOf(settings)), {}};
    return finisher.integers(integerOf(best, settings),
                             total.count < std::max(settings.minCount, 1.0));
  }
};

// A product is its lowest 64 bits, for as long as an estimate in floats shows that it has no more.
struct ExactProduct {
  Doubles estimate = splat<Doubles>(1);
  Uint64s lowBits = splat<Uint64s>(1);

  ALWAYS_INLINE void add(const Sample& sample, const Settings& settings) {
    estimate *= sample.valid ? toDoubles(integerOf(sample, settings)) : 1.0;
    lowBits = sample.valid ? lowBits * Uint64s(sample.x) : lowBits;
  }

  ALWAYS_INLINE ExactProduct state() const { return {estimate, lowBits}; }

  ALWAYS_INLINE static Doubles finish(const ExactProduct& total, Finisher& finisher) {
    finisher.isWrong |= abs(total.estimate) > 0x1p62;
    return finisher.integers(widen(Int64s(total.lowBits)), Mask{});
  }
};

// `count * squares - sum^2` is computed modulo 2^128. It is at most the square of half the count
// times the range of the values, so the range tells whether that is all of it.
struct ExactVariance {
  ExactSum<false> total;
  Wide squares{};
  // Of the values and of their negatives, in units of 2^32.
  Doubles least = splat<Doubles>(INF), leastNegated = splat<Doubles>(INF);

  ALWAYS_INLINE void add(const Sample& sample, const Settings& settings) {
    total.add(sample, settings);
    const Wide x = integerOf(sample, settings);
    squares = squares + product(x, x);
    const Doubles rough = convert<double>(Int64s(x.high << 32 | x.low >> 32));
    least = sample.valid ? lesser(least, rough) : least;
    leastNegated = sample.valid ? lesser(leastNegated, -rough) : leastNegated;
  }

  // Modulo 2^128.
  ALWAYS_INLINE static Wide product(Wide a, Wide b) {
    constexpr uint64_t HALF = 0xffffffff;
    const Uint64s a0 = a.low & HALF, a1 = a.low >> 32, b0 = b.low & HALF, b1 = b.low >> 32;
    const Uint64s first = a1 * b0 + (a0 * b0 >> 32), second = a0 * b1 + (first & HALF);
    return {a.low * b.low,
            a1 * b1 + (first >> 32) + (second >> 32) + a.low * b.high + a.high * b.low};
  }

  ALWAYS_INLINE ExactVariance state() const { return *this; }

  ALWAYS_INLINE static ExactVariance merge(const ExactVariance& a, const ExactVariance& b,
                                           const Finisher& finisher) {
    return {ExactSum<false>::merge(a.total, b.total, finisher), a.squares + b.squares,
            lesser(a.least, b.least), lesser(a.leastNegated, b.leastNegated)};
  }

  ALWAYS_INLINE static Doubles finish(const ExactVariance& state, Finisher& finisher) {
    const Doubles count = state.total.count;
    const Wide sum = state.total.sum;
    const Wide scatter = product(widen(convert<int64_t>(count)), state.squares) - product(sum, sum);
    finisher.isWrong |= count * (1 - state.leastNegated - state.least) > 0x1p32;
    return finishSpread(toDoubles(scatter) / count, count, finisher);
  }
};

} // namespace nd::windows
