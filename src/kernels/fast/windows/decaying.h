// The mean or the spread of all values so far, with weights that fall exponentially. The mean is
// kept in two parts, `latest + lag`, so that a deviation from it keeps its digits however far from
// zero the data lie.
#pragma once

#include "statistic.h"

namespace nd::windows {

// The parameter is `alpha`. The flags are `adjust`, `bias`, and whether to take the root of the
// variance.
template <bool SPREAD> struct Decaying {
  Doubles latest{}, lag{}, weight{}, variance{};
  // 1 less the sum of the squared shares, by which the unbiased variance divides.
  Doubles freedom{};
  // The shares of the earlier values and of a new one, for the weight `sharedAt`. Weights soon
  // settle, and then these need no division.
  Doubles kept{}, share{}, sharedAt = splat<Doubles>(-1);

  ALWAYS_INLINE void add(const Sample& sample, Mask, const Settings& settings) {
    const double alpha = settings.parameter;
    const bool adjusts = settings.flags[0];
    const double fresh = adjusts ? 1 : alpha;
    const Mask valid = sample.valid;
    const Doubles x = sample.x, faded = weight * (1 - alpha), total = faded + fresh;
    if (anyOf(faded != sharedAt)) {
      sharedAt = faded;
      kept = branched(faded / total);
      if (SPREAD) share = fresh / total;
    }
    const Doubles gap = lag + (latest - x);
    Doubles nextLatest = x, nextLag = gap * kept;
    Doubles nextVariance = orZero(kept > 0, kept * variance) + nextLag * (share * gap);
    const Mask isBeyond = valid & ~isFinite(gap);
    if (anyOf(isBeyond)) [[unlikely]] {
      // An infinity of weight 0 is left out, while a NaN stays.
      const Doubles mean = latest + lag;
      const Doubles next = orZero((kept > 0) | isNaN(mean), mean * kept) + x * (fresh / total);
      const Doubles spread = isFinite(next) ? orZero(kept > 0, splat<Doubles>(INF)) : NOT_A_NUMBER;
      nextLatest = isBeyond ? next : x;
      nextLag = orZero(~isBeyond, nextLag);
      nextVariance = isBeyond ? spread : nextVariance;
    }
    const Doubles nextWeight = adjusts ? total : splat<Doubles>(1);
    const Doubles nextFreedom = kept * (kept * freedom + 2 * share);
    // Without gaps, a branch keeps the selections out of the chain from one position to the next.
    const bool hasGap = anyOf(~valid);
    const auto update = [=](Doubles next, Doubles old) __attribute__((always_inline)) {
      return hasGap ? branched(valid ? next : old) : next;
    };
    weight = update(nextWeight, faded);
    latest = update(nextLatest, latest);
    lag = update(nextLag, lag);
    if (SPREAD) variance = update(nextVariance, variance);
    if (SPREAD) freedom = update(nextFreedom, freedom);
  }

  ALWAYS_INLINE Doubles result(Finisher& finisher) const {
    if (!SPREAD) return latest + lag;
    const auto& flags = finisher.settings.flags;
    const Doubles spread = flags[1] ? variance : branched(variance / freedom);
    return flags[2] ? branched(sqrt(spread)) : spread;
  }
};

} // namespace nd::windows
