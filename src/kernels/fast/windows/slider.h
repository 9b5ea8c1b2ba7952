// A slider turns a stream of values into a stream of results. It does so for a strip: as many
// tracks as a vector has elements, where a track is a lane or a stretch of one. Tracks never mix,
// so no result depends on the width of a vector.
#pragma once

#include "types.h"

#include <memory>
#include <vector>

namespace nd::windows {

constexpr int TRACKS = WIDTH<double>;
using Mask = MaskOf<Doubles>;

// Where the vectors of a strip lie, one for each position. They may hold the bits of integers.
struct Plane {
  const std::byte* data;
  ptrdiff_t step;
};

// The next positions of a strip.
struct Strip {
  // The tracks after the first `tracks` are padding, and hold arbitrary numbers.
  int tracks, count;
  // So many positions come before the first that gives a result.
  int early;
  Plane values, others;
  // It is 0 where a position is masked, and 1 elsewhere. Its data are null if none is.
  Plane mask;
  // They are written in order, and may replace the values.
  std::byte* results;
  ptrdiff_t resultStep;
  // Only for a scan: there is one track, and the planes have an element for each position.
  bool isSingle;

  Mask live() const { return iota<Doubles>() < double(tracks); }
};

// What a statistic is told about its call.
struct Settings {
  int window;
  double minCount;
  bool skipsNaN;
  // Of the values and of the results: float64, or an integer of 64 bits.
  Type takes, gives;
  // Their meaning is each statistic's own.
  std::array<double, 4> parameters;
  // 1 / count, for each count up to the window. Only variances without gaps have them.
  const double* inverses;
};

// One position of a strip. `y` is for the statistics of pairs.
struct Sample {
  Mask valid;
  Doubles x, y;
};

// Without `GAPS`, every position of a call takes part. Counts then follow from positions, and are
// the same in every track, so a state need not keep them.
template <bool GAPS> struct Count {
  ALWAYS_INLINE void add(Mask) {}
  ALWAYS_INLINE Count operator+(Count) const { return {}; }
};

ALWAYS_INLINE Doubles orZero(Mask valid, Doubles x) { return Doubles(valid & Mask(x)); }
ALWAYS_INLINE Doubles oneIf(Mask valid) { return orZero(valid, splat<Doubles>(1)); }

template <> struct Count<true> {
  Doubles value{};

  ALWAYS_INLINE void add(Mask valid) { value += oneIf(valid); }
  ALWAYS_INLINE Count operator+(Count other) const { return {value + other.value}; }
};

template <int ARITY, bool GAPS, bool SINGLE = false>
ALWAYS_INLINE Sample sampleAt(const Strip& strip, int position, bool skipsNaN) {
  const auto at = [position](Plane plane) __attribute__((always_inline)) {
    const std::byte* place = plane.data + position * plane.step;
    return SINGLE ? Doubles(splat<Int64s>(load<int64_t>(place))) : load<Doubles>(place);
  };
  const Doubles x = at(strip.values), y = ARITY == 2 ? at(strip.others) : x;
  Mask valid = ~Mask{};
  if (GAPS && skipsNaN) valid = (x == x) & (y == y);
  if (GAPS && strip.mask.data) valid &= at(strip.mask) != 0;
  return {valid, x, y};
}

// Keeps the branch that it stands in. Compilers would otherwise compute both sides and choose.
template <class T> ALWAYS_INLINE T branched(T value) {
  asm volatile("");
  return value;
}

// Gives results their last form, and notes those that have none in the type of the results.
struct Finisher {
  Settings settings;
  bool hasMinCount = settings.minCount > 0;
  Mask isWrong{};
  // The positions of the window, and how many of them its prefix has.
  int size = 1, prefixSize = 1;
  Doubles sizes = splat<Doubles>(1);

  ALWAYS_INLINE Doubles countOf(Count<true> count) const { return count.value; }
  ALWAYS_INLINE Doubles countOf(Count<false>) const { return sizes; }

  ALWAYS_INLINE Doubles floats(Doubles value, Doubles count) const {
    if (!hasMinCount) return value;
    return branched(count < settings.minCount ? NOT_A_NUMBER : value);
  }

  ALWAYS_INLINE Doubles integers(Wide value, Mask isMissing) {
    if (settings.gives == Type::float64) return isMissing ? NOT_A_NUMBER : toDoubles(value);
    isWrong |= isMissing | ~(settings.gives == Type::int64 ? fitsInt64(value) : value.high == 0);
    return Doubles(value.low);
  }
};

class Slider {
public:
  virtual ~Slider() = default;
  // Forgets all values.
  virtual void reset() = 0;
  // False where the call has to be declined.
  virtual bool push(const Strip& strip) = 0;
};

} // namespace nd::windows
