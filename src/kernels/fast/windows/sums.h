// Sums, means, products and extremes of floats.
#pragma once

#include "slider.h"

namespace nd::windows {

// The sum is kept twice: as it is, and scaled down, where it cannot overflow. So a result never
// depends on whether some partial sum happened to. The parameter asks for the mean.
template <bool GAPS> struct Sum {
  static constexpr double SHRINK = 0x1p-64;
  [[no_unique_address]] Count<GAPS> count;
  Doubles sum{}, scaled{};

  ALWAYS_INLINE void add(const Sample& sample, const Settings&) {
    const Doubles x = orZero(sample.valid, sample.x);
    count.add(sample.valid);
    sum += x;
    scaled += x * SHRINK;
  }

  ALWAYS_INLINE Sum state() const { return {count, sum, scaled}; }

  ALWAYS_INLINE static Sum merge(const Sum& a, const Sum& b, const Finisher&) {
    return {a.count + b.count, a.sum + b.sum, a.scaled + b.scaled};
  }

  ALWAYS_INLINE static Doubles finish(const Sum& total, Finisher& finisher) {
    const Doubles count = finisher.countOf(total.count);
    const bool divides = finisher.settings.parameters[0] != 0;
    Doubles result = divides ? branched(total.sum / count) : total.sum;
    if (anyOf(isNaN(total.sum - total.sum))) [[unlikely]]
      result = isFinite(total.sum) ? result : fromScaled(total.scaled, count, divides);
    return finisher.floats(result, count);
  }

  // The mean of finite values is finite, however it rounds.
  ALWAYS_INLINE static Doubles fromScaled(Doubles scaled, Doubles count, bool divides) {
    if (!divides) return scaled * (1 / SHRINK);
    const auto largest = splat<Doubles>(std::numeric_limits<double>::max());
    const Doubles mean = maximum(-largest, minimum(scaled / count * (1 / SHRINK), largest));
    return isFinite(scaled) ? mean : scaled;
  }
};

// The sum so far: a base, which is the last result of the run before, plus the sum of the current
// run. A run starts from what rounding left out of the base, so no error builds up.
struct RunningSum {
  static constexpr int RUN = 256;
  // From this size a base can decide whether a sum overflows, so each value is a run of its own.
  static constexpr double HUGE_BASE = 0x1p969;
  Doubles base{}, run{};
  int length = 0, nextCarry = RUN;

  ALWAYS_INLINE void add(const Sample& sample, const Settings&) {
    if (length == nextCarry) [[unlikely]]
      carry();
    run += orZero(sample.valid, sample.x);
    ++length;
  }

  ALWAYS_INLINE void carry() {
    length %= RUN;
    const Mask carries = length == 0 ? ~Mask{} : abs(base) >= HUGE_BASE;
    const Doubles total = base + run;
    // Taking the larger part from the total is exact, and cannot overflow.
    const Doubles lost = abs(base) < abs(run) ? base - (total - run) : run - (total - base);
    base = carries ? total : base;
    run = carries ? orZero(isFinite(total), lost) : run;
    nextCarry = anyOf(abs(base) >= HUGE_BASE) ? length + 1 : RUN;
  }

  ALWAYS_INLINE Doubles state() const { return base + run; }
  ALWAYS_INLINE static Doubles finish(Doubles sum, Finisher&) { return sum; }
};

// An infinite product of finite values is an overflow, which a zero ends.
struct RunningProduct {
  Doubles product = splat<Doubles>(1);
  Mask areFinite = ~Mask{};

  ALWAYS_INLINE void add(const Sample& sample, const Settings&) {
    const Doubles x = sample.valid ? sample.x : 1.0, next = product * x;
    areFinite &= isFinite(x);
    const Mask endsOverflow = isNaN(next) & areFinite;
    if (anyOf(endsOverflow)) [[unlikely]]
      product = endsOverflow ? (product < 0 ? -x : x) : next;
    else product = next;
  }

  ALWAYS_INLINE Doubles state() const { return product; }
  ALWAYS_INLINE static Doubles finish(Doubles product, Finisher&) { return product; }
};

// The parameter is the sign: 1 for the maximum, which is the minimum of the negated values.
template <bool GAPS> struct Extreme {
  [[no_unique_address]] Count<GAPS> count;
  Doubles least = splat<Doubles>(INF);

  ALWAYS_INLINE void add(const Sample& sample, const Settings& settings) {
    count.add(sample.valid);
    least = minimum(least, sample.valid ? sample.x * -settings.parameters[0] : INF);
  }

  ALWAYS_INLINE Extreme state() const { return {count, least}; }

  ALWAYS_INLINE static Extreme merge(const Extreme& a, const Extreme& b, const Finisher&) {
    return {a.count + b.count, minimum(a.least, b.least)};
  }

  ALWAYS_INLINE static Doubles finish(const Extreme& total, const Finisher& finisher) {
    const Settings& settings = finisher.settings;
    const Doubles count = finisher.countOf(total.count);
    const Doubles best = total.least * -settings.parameters[0];
    return finisher.floats(GAPS ? (count == 0 ? NOT_A_NUMBER : best) : best, count);
  }
};

} // namespace nd::windows
