// A statistic is the state of some consecutive positions. It has
//
//   add(sample, isFirst, settings)   which takes in one more,
//   result(finisher)                 for a scan, and for a window
//   saved()                          what a suffix has to keep, and
//   join(suffix, counts, finisher)   the result of such a suffix and this prefix together.
//
// One that has a constant `RUN` is given `startRun(sample, count, isFirst)` before each run of so
// many positions. One that has a constant `LARGEST` leaves calls with a larger finite value to its
// plain twin, and so need not think of overflow.
#pragma once

#include "slider.h"

namespace nd::windows {

// The values in a suffix, in a prefix, and in both.
struct Counts {
  Doubles suffix, prefix, window;
};

// Gives results their last form, and notes where the call has to be declined.
struct Finisher {
  Settings settings;
  Mask isWrong{}, wasShort{};
  // Minus the size of the largest finite value.
  Doubles peak{};

  ALWAYS_INLINE Doubles integers(Wide value) {
    if (settings.gives == Type::float64) return toDoubles(value);
    isWrong |= ~(settings.gives == Type::int64 ? fitsInt64(value) : value.high == 0);
    return Doubles(value.low);
  }

  // All bits set are a NaN.
  ALWAYS_INLINE Doubles unlessShort(Doubles result, Doubles count) {
    const Mask isShort = count < settings.minCount;
    wasShort |= isShort;
    return Doubles(Mask(result) | isShort);
  }

  // The difference is NaN for a value that is not finite, and `lesser` passes over that.
  ALWAYS_INLINE void measure(Doubles x) { peak = lesser(x - x - abs(x), peak); }

  template <class Statistic> ALWAYS_INLINE bool accepts(const Strip& strip) {
    if constexpr (requires { Statistic::LARGEST; }) isWrong |= peak < -Statistic::LARGEST;
    if (settings.gives != Type::float64) isWrong |= wasShort;
    return !anyOf(isWrong & strip.live());
  }
};

// A statistic, with the number of its values and of its positions.
template <class Statistic, bool GAPS> struct Counted {
  Statistic statistic{};
  Doubles count{};
  int64_t positions = 0;

  // Gets ready for the sample `next`, and says how many of `most` positions may then be added.
  ALWAYS_INLINE int prepare(const Sample& next, int most) {
    if (!GAPS) count = splat<Doubles>(positions);
    if constexpr (requires { Statistic::RUN; }) {
      const int done = int(positions % Statistic::RUN);
      if (done == 0) statistic.startRun(next, count, positions == 0);
      most = std::min(most, Statistic::RUN - done);
    }
    positions += most;
    return most;
  }

  // Without gaps the count follows from the positions, so a loop need not keep it.
  ALWAYS_INLINE Counted saved() const { return {statistic, GAPS ? count : Doubles{}, positions}; }

  // Without gaps, `startRun` has seen the first value.
  ALWAYS_INLINE void add(const Sample& sample, const Settings& settings) {
    statistic.add(sample, GAPS ? count == 0 : Mask{}, settings);
    count += orZero(sample.valid, splat<Doubles>(1));
  }
};

} // namespace nd::windows
