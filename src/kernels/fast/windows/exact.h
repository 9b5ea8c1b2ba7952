// The statistics of 64-bit integers, in 128 bits. Their twins work on bigints.
#pragma once

#include "statistic.h"

namespace nd::windows {

ALWAYS_INLINE Wide integerOf(Doubles bits, const Settings& settings) {
  return settings.takes == Type::int64 ? widen(Int64s(bits)) : widen(Uint64s(bits));
}

// The flag asks for the mean.
struct ExactSum {
  Wide sum{};

  ALWAYS_INLINE void add(const Sample& sample, Mask, const Settings& settings) {
    sum = sum + integerOf(sample.x, settings);
  }

  ALWAYS_INLINE Wide saved() const { return sum; }
  ALWAYS_INLINE Doubles result(Finisher& finisher) const { return finisher.integers(sum); }

  ALWAYS_INLINE Doubles join(Wide suffix, Counts counts, Finisher& finisher) const {
    const Doubles total = finisher.integers(suffix + sum);
    return finisher.settings.flags[0] ? branched(total / counts.window) : total;
  }
};

// The parameter is the sign, as for `Extreme`. The bits of a value are flipped so that the best one
// is the least signed integer.
struct ExactExtreme {
  static constexpr int64_t MOST = std::numeric_limits<int64_t>::max();
  Int64s least = splat<Int64s>(MOST);

  ALWAYS_INLINE static int64_t flipsOf(const Settings& settings) {
    return (settings.takes == Type::int64 ? 0 : ~MOST) ^ (settings.parameter > 0 ? -1 : 0);
  }

  ALWAYS_INLINE void add(const Sample& sample, Mask, const Settings& settings) {
    least = sample.valid ? minimum(least, Int64s(sample.x) ^ flipsOf(settings)) : least;
  }

  ALWAYS_INLINE Doubles result(Finisher& finisher) const {
    const auto best = Doubles(least ^ flipsOf(finisher.settings));
    return finisher.integers(integerOf(best, finisher.settings));
  }

  ALWAYS_INLINE Int64s saved() const { return least; }

  ALWAYS_INLINE Doubles join(Int64s suffix, Counts, Finisher& finisher) const {
    return ExactExtreme{minimum(suffix, least)}.result(finisher);
  }
};

// A product is its lowest 64 bits, for as long as an estimate in floats shows that it has no more.
struct ExactProduct {
  Doubles estimate = splat<Doubles>(1);
  Uint64s lowBits = splat<Uint64s>(1);

  ALWAYS_INLINE void add(const Sample& sample, Mask, const Settings& settings) {
    estimate *= sample.valid ? toDoubles(integerOf(sample.x, settings)) : 1.0;
    lowBits = sample.valid ? lowBits * Uint64s(sample.x) : lowBits;
  }

  ALWAYS_INLINE Doubles result(Finisher& finisher) const {
    finisher.isWrong |= abs(estimate) > 0x1p62;
    return finisher.integers(widen(Int64s(lowBits)));
  }
};

// `count * squares - sum^2` is computed modulo 2^128. It is at most the square of half the count
// times the range of the values, so the range tells whether that is all of it. The settings are
// those of `Variance`.
struct ExactVariance {
  Wide sum{}, squares{};
  // Of the values and of their negatives, in units of 2^32.
  Doubles least = splat<Doubles>(INF), leastNegated = splat<Doubles>(INF);

  // Modulo 2^128.
  ALWAYS_INLINE static Wide product(Wide a, Wide b) {
    constexpr uint64_t HALF = 0xffffffff;
    const Uint64s a0 = a.low & HALF, a1 = a.low >> 32, b0 = b.low & HALF, b1 = b.low >> 32;
    const Uint64s first = a1 * b0 + (a0 * b0 >> 32), second = a0 * b1 + (first & HALF);
    return {a.low * b.low,
            a1 * b1 + (first >> 32) + (second >> 32) + a.low * b.high + a.high * b.low};
  }

  ALWAYS_INLINE void add(const Sample& sample, Mask, const Settings& settings) {
    const Wide x = integerOf(sample.x, settings);
    sum = sum + x;
    squares = squares + product(x, x);
    const Doubles rough = convert<double>(Int64s(x.high << 32 | x.low >> 32));
    least = sample.valid ? lesser(least, rough) : least;
    leastNegated = sample.valid ? lesser(leastNegated, -rough) : leastNegated;
  }

  ALWAYS_INLINE ExactVariance saved() const { return *this; }

  ALWAYS_INLINE Doubles join(const ExactVariance& suffix, Counts counts, Finisher& finisher) const {
    const Doubles count = counts.window;
    const Doubles range = -lesser(leastNegated, suffix.leastNegated) - lesser(least, suffix.least);
    finisher.isWrong |= count * (range + 1) > 0x1p32;
    const Wide total = sum + suffix.sum, times = widen(convert<int64_t>(count));
    const Wide scatter = product(times, squares + suffix.squares) - product(total, total);
    const Doubles variance = toDoubles(scatter) / count / (count - finisher.settings.parameter);
    return finisher.settings.flags[0] ? branched(sqrt(variance)) : variance;
  }
};

} // namespace nd::windows
