// Sums, means, products and extremes of floats.
#pragma once

#include "statistic.h"

namespace nd::windows {

// The flag asks for the mean.
struct Sum {
  static constexpr double LARGEST = 0x1p1000;
  Doubles sum{};

  ALWAYS_INLINE void add(const Sample& sample, Mask, const Settings&) { sum += sample.x; }
  ALWAYS_INLINE Doubles saved() const { return sum; }

  ALWAYS_INLINE Doubles join(Doubles suffix, Counts counts, Finisher& finisher) const {
    const Doubles total = suffix + sum;
    return finisher.settings.flags[0] ? branched(total / counts.window) : total;
  }
};

// A sum as a base plus a run. What rounding leaves out of the base starts the next run, so the
// error does not grow with the number of runs.
struct Total {
  Doubles base{}, run{};

  ALWAYS_INLINE Doubles value() const { return base + run; }

  ALWAYS_INLINE void carry() {
    const Doubles total = value();
    // Taking the larger part from the total is exact.
    const Doubles lost = abs(base) < abs(run) ? base - (total - run) : run - (total - base);
    run = orZero(isFinite(total), lost);
    base = total;
  }
};

// The constants are those of windows/scans.ts, which is left the sums that may overflow.
struct RunningSum {
  static constexpr int RUN = 256;
  static constexpr double HUGE_BASE = 0x1p969;
  Total sum;
  Mask wasHuge{};

  ALWAYS_INLINE void startRun(const Sample&, Doubles, bool) {
    sum.carry();
    wasHuge |= abs(sum.base) >= HUGE_BASE;
  }

  ALWAYS_INLINE void add(const Sample& sample, Mask, const Settings&) { sum.run += sample.x; }

  ALWAYS_INLINE Doubles result(Finisher& finisher) const {
    finisher.isWrong = wasHuge;
    return sum.value();
  }
};

// An infinite product of finite values is an overflow, which a zero ends.
struct RunningProduct {
  Doubles product = splat<Doubles>(1);
  Mask areFinite = ~Mask{};

  ALWAYS_INLINE void add(const Sample& sample, Mask, const Settings&) {
    const Doubles x = sample.valid ? sample.x : 1.0, next = product * x;
    areFinite &= isFinite(x);
    const Mask endsOverflow = isNaN(next) & areFinite;
    if (anyOf(endsOverflow)) [[unlikely]]
      product = endsOverflow ? (product < 0 ? -x : x) : next;
    else product = next;
  }

  ALWAYS_INLINE Doubles result(Finisher&) const { return product; }
};

// The parameter is the sign: 1 for the maximum, which is the minimum of the negated values.
struct Extreme {
  Doubles least = splat<Doubles>(INF);

  ALWAYS_INLINE void add(const Sample& sample, Mask, const Settings& settings) {
    least = minimum(least, sample.valid ? sample.x * -settings.parameter : INF);
  }
  ALWAYS_INLINE Doubles saved() const { return least; }
  ALWAYS_INLINE Doubles result(Finisher& finisher) const {
    return least * -finisher.settings.parameter;
  }

  ALWAYS_INLINE Doubles join(Doubles suffix, Counts, Finisher& finisher) const {
    return minimum(suffix, least) * -finisher.settings.parameter;
  }
};

} // namespace nd::windows
