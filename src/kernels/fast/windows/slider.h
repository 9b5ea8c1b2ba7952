// A slider turns a stream of values into a stream of results. It does so for a strip: as many
// tracks as a vector has elements, where a track is a lane or a stretch of one. Tracks never mix,
// so no result depends on the width of a vector.
#pragma once

#include "types.h"

#include <memory>
#include <vector>

namespace nd::windows {

constexpr int TRACKS = WIDTH<double>;
// Two tracks are read and written where they lie. More have to be side by side, or just one.
constexpr bool GATHERS = TRACKS == 2;
using Mask = MaskOf<Doubles>;

// Where a strip has its elements, which may be the bits of integers. The steps are in bytes.
template <class Byte> struct Plane {
  Byte* data;
  ptrdiff_t step, trackStep;

  // With `SINGLE` there is one track, which fills the vector.
  template <bool SINGLE = false> ALWAYS_INLINE Doubles first() const {
    if constexpr (SINGLE) return Doubles(splat<Int64s>(load<int64_t>(data)));
    else if constexpr (GATHERS) return Doubles{load<double>(data), load<double>(data + trackStep)};
    else return load<Doubles>(data);
  }

  // Writes a position, and moves on to the next.
  template <bool SINGLE = false> ALWAYS_INLINE void put(Doubles value) {
    if (GATHERS && !SINGLE) store(data + trackStep, value[1]);
    if (GATHERS || SINGLE) store(data, value[0]);
    else store(data, value);
    data += step;
  }
};

// What a statistic is told about its call.
struct Settings {
  int window;
  // Fewer values than this give no result.
  double minCount;
  bool skipsNaN;
  // Of the values and of the results: float64, or an integer of 64 bits.
  Type takes, gives;
  // Their meaning is each statistic's own.
  double parameter;
  std::array<bool, 3> flags;
};

// One position of a strip. `y` is for the statistics of pairs. Both are 0 where it is not valid.
struct Sample {
  Mask valid;
  Doubles x, y;
};

ALWAYS_INLINE Doubles orZero(Mask valid, Doubles x) { return Doubles(valid & Mask(x)); }

// The next positions of a strip.
struct Strip {
  // The tracks after the first `tracks` are padding, and hold arbitrary numbers.
  int tracks, count;
  // So many positions come before the first that gives a result.
  int early;
  // The mask is 0 where a position is masked, and 1 elsewhere. Its data are null if none is.
  Plane<const std::byte> values, others, mask;
  // They are written in order, and may replace the values.
  Plane<std::byte> results;
  // Only for a scan: there is one track, and the planes have no padding.
  bool isSingle;

  Mask live() const { return iota<Doubles>() < double(tracks); }

  // The next position. Without `GAPS`, every position of the call takes part.
  template <int ARITY, bool GAPS, bool SINGLE = false>
  ALWAYS_INLINE Sample peek(const Settings& settings) const {
    const Doubles x = values.first<SINGLE>(), y = ARITY == 2 ? others.first() : x;
    Mask valid = ~Mask{};
    if (GAPS && settings.skipsNaN) valid = (x == x) & (y == y);
    if (GAPS && mask.data) valid &= mask.first<SINGLE>() != 0;
    return {valid, orZero(valid, x), orZero(valid, y)};
  }

  // The same, and it moves on.
  template <int ARITY, bool GAPS, bool SINGLE = false>
  ALWAYS_INLINE Sample take(const Settings& settings) {
    const Sample sample = peek<ARITY, GAPS, SINGLE>(settings);
    values.data += values.step;
    others.data += others.step;
    mask.data += mask.step;
    return sample;
  }
};

// Keeps the branch that it stands in. Compilers would otherwise compute both sides and choose.
template <class T> ALWAYS_INLINE T branched(T value) {
  asm volatile("");
  return value;
}

class Slider {
public:
  virtual ~Slider() = default;
  // Forgets all values.
  virtual void reset() = 0;
  // False where the call has to be declined.
  virtual bool push(const Strip& given) = 0;
};

} // namespace nd::windows
