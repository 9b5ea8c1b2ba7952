// The inner loops of every fold. A fold gives a term for each element, and a sweep combines the
// terms of each lane of a block, in an order that does not depend on the width of a vector.
#pragma once

#include "read/block.h"
#include "tuning.h"

namespace nd {

// A stretch of each of some lanes. Along, a lane is a row of the block, and across it is a column.
struct Block {
  bool across;
  Extent extent;
  // Which elements take part. With `dense`, all do.
  Operand valid;
  bool dense;
  // The block's lanes are those of the panel from `firstLane` on. See `PanelPlace`, in tiling.h.
  int firstLane = 0, tileWidth = 1;
  double position = 0, copyStep = 0, step = 1;

  int lanes() const { return across ? extent.columns : extent.rows; }
  int length() const { return across ? extent.rows : extent.columns; }

  unsigned validIn(int row, int pack) const { return load<uint16_t>(valid.at(row, pack)); }

  // The position in the whole lane of element `index`, for a vector of lanes from `lane` on. -1
  // stays.
  Doubles positionOf(int lane, Doubles index) const {
    Doubles copy{};
    if (firstLane + lane + SIZE<Doubles> > tileWidth)
      copy = floor((iota<Doubles>() + double(firstLane + lane)) / double(tileWidth));
    return index < 0 ? -1.0 : position + copy * copyStep + index * step;
  }
};

// States hold 64-bit integers as they are, and any other number as float64.
template <class T> using Held = std::conditional_t<sizeof(T) == 8, T, double>;

// A number for each lane of a block.
template <class T> struct PerLane {
  alignas(64) T values[BLOCK_LANES + PACK];

  // A vector of lanes from `lane` on.
  Vector<Held<T>> operator[](int lane) const {
    return convert<Held<T>>(load<Vector<T, SIZE<Doubles>>>(values + lane));
  }
  void set(int lane, Vector<T> vector) { store(values + lane, vector); }
};

// Calls `visit` with the first of each vector of lanes.
template <class Visit> ALWAYS_INLINE void forEachLane(int lanes, Visit visit) {
  for (int lane = 0; lane < lanes; lane += SIZE<Doubles>) visit(lane);
}

// A mask of the lanes from `lane` on that are not padding.
ALWAYS_INLINE auto isBelow(int lanes, int lane) { return iota<Doubles>() < double(lanes - lane); }

// Whether `test`, which gives a mask for a vector of lanes, holds for any.
template <class Test> ALWAYS_INLINE bool anyLane(int lanes, Test test) {
  MaskOf<Doubles> holds{};
  forEachLane(lanes, [&](int lane) { holds |= test(lane) & isBelow(lanes, lane); });
  return anyOf(holds);
}

// Where a sweep is: at one vector of elements, which it gives as `T`.
template <class T, bool ACROSS> struct Cursor {
  using V = Vector<T>;
  // The vector starts at element `start + first` of its pack. Only `first` is known to the
  // compiler.
  int row, pack, start, first;

  template <class From> ALWAYS_INLINE auto operator()(const Values<From>& x) const {
    if constexpr (std::is_same_v<From, Bit>) {
      return Bits{unsigned(load<uint16_t>(x.at(row, pack))) >> start, first};
    } else {
      const std::byte* from = x.at(row, pack) + start * sizeof(From);
      prefetchPart<From>(from, first, ACROSS ? AHEAD_ACROSS : AHEAD_ALONG);
      return convert<T>(loadPart<From, SIZE<V>>(from, first));
    }
  }

  // The number of each element's lane.
  ALWAYS_INLINE V operator()(const PerLane<T>& x) const {
    return ACROSS ? load<V>(x.values + pack * PACK + start + first) : splat<V>(x.values[row]);
  }
};

// The ways to combine terms. An element that takes no part has the neutral term.
struct Add {
  template <class T> static constexpr T NEUTRAL = 0;
  template <class V> ALWAYS_INLINE static V combine(V a, V b) { return a + b; }
};

struct Multiply {
  template <class T> static constexpr T NEUTRAL = 1;
  template <class V> ALWAYS_INLINE static V combine(V a, V b) { return a * b; }
};

struct Least {
  template <class T>
  static constexpr T NEUTRAL =
      std::is_integral_v<T> ? std::numeric_limits<T>::max() : std::numeric_limits<T>::infinity();
  template <class V> ALWAYS_INLINE static V combine(V a, V b) { return minimum(a, b); }
};

// For terms that are never NaN or negative.
struct Greatest {
  template <class T> static constexpr T NEUTRAL = 0;
  template <class V> ALWAYS_INLINE static V combine(V a, V b) { return a < b ? b : a; }
};

// A sweep holds at most this many vectors of totals at once, and where a pack has more it goes over
// the block again for the rest. Four keep the adders busy, and more would only make more code.
constexpr int MOST_HELD = 4;

// Running totals for the elements of a pack from number `start` on, `COUNT` times over.
template <class How, class T, size_t COUNT> struct Totals {
  using V = Vector<T>;
  static constexpr int HELD = std::min(PACK / SIZE<V>, MOST_HELD), ELEMENTS = HELD * SIZE<V>;

  ALWAYS_INLINE explicit Totals(int start) : start(ELEMENTS < PACK ? start : 0) {
    for (auto& own : parts)
#pragma GCC unroll 4
      for (V& part : own) part = neutral();
  }

  // Takes in the terms of a pack, or with `valid` those whose bits are set in it.
  template <bool ACROSS, class Term, class... Word>
  ALWAYS_INLINE void add(const Term& term, int row, int pack, Word... valid) {
#pragma GCC unroll 4
    for (int part = 0; part < HELD; ++part) {
      const int first = part * SIZE<V>;
      std::array<V, COUNT> terms{term(Cursor<T, ACROSS>{row, pack, start, first})};
#pragma GCC unroll 4
      for (size_t i = 0; i < COUNT; ++i) {
        ((terms[i] = select(Bits{valid >> start, first}, terms[i], neutral())), ...);
        parts[i][part] = How::combine(parts[i][part], terms[i]);
      }
    }
  }

  // These move the totals to and from their places in a pack.
  ALWAYS_INLINE void storeIn(T* pack, size_t i) const {
#pragma GCC unroll 4
    for (int part = 0; part < HELD; ++part) store(pack + start + part * SIZE<V>, parts[i][part]);
  }

  ALWAYS_INLINE void loadFrom(const T* pack, size_t i) {
#pragma GCC unroll 4
    for (int part = 0; part < HELD; ++part) parts[i][part] = load<V>(pack + start + part * SIZE<V>);
  }

private:
  ALWAYS_INLINE static V neutral() { return splat<V>(How::template NEUTRAL<T>); }

  int start;
  V parts[COUNT][HELD];
};

// Combines the halves of a pack, then the halves of that, and so on. This gives the first vector of
// what is left when that has `LENGTH` elements, from number `first` on.
template <class How, int LENGTH, class T> ALWAYS_INLINE Vector<T> halved(const T* pack, int first) {
  if constexpr (LENGTH == PACK) {
    return load<Vector<T>>(pack + first);
  } else {
    const Vector<T> low = halved<How, 2 * LENGTH>(pack, first);
    if constexpr (LENGTH < WIDTH<T>) return How::combine(low, swapped<LENGTH>(low));
    else return How::combine(low, halved<How, 2 * LENGTH>(pack, first + LENGTH));
  }
}

template <class How, class T> inline T totalOf(const T* pack) { return halved<How, 1>(pack, 0)[0]; }

// Converts `count` totals, and those that follow them in their pack.
template <class To, class T> ALWAYS_INLINE void widenTotals(const T* from, To* to, int count) {
#pragma GCC unroll 4
  for (int i = 0; i < count; i += WIDTH<To>)
    store(to + i, convert<To>(load<Vector<T, WIDTH<To>>>(from + i)));
}

// A lane has a running total of type `T` for each element of a pack.
template <class How, class T, class Total, size_t COUNT, class Term>
void sweepAlong(const Block& shared, Term term, std::array<Total*, COUNT> results) {
  using Running = Totals<How, T, COUNT>;
  const Block block = shared;
  const int densePacks = block.dense ? block.extent.columns / PACK : 0;
  for (Total* result : results) std::fill_n(result + block.extent.rows / PACK * PACK, PACK, 0);
  for (int row = 0; row < block.extent.rows; ++row) {
    alignas(64) T packs[COUNT][PACK];
#pragma GCC unroll 1
    for (int start = 0; start < PACK; start += Running::ELEMENTS) {
      Running totals(start);
      for (int pack = 0; pack < densePacks; ++pack) totals.template add<false>(term, row, pack);
      for (int pack = densePacks; pack < block.extent.packs(); ++pack)
        totals.template add<false>(term, row, pack,
                                   block.validIn(row, pack) & block.extent.presentIn(pack));
      for (size_t i = 0; i < COUNT; ++i) totals.storeIn(packs[i], i);
    }
    for (size_t i = 0; i < COUNT; ++i) {
      alignas(64) Total pack[PACK];
      widenTotals(packs[i], pack, PACK);
      results[i][row] = totalOf<How>(pack);
    }
  }
}

// Each lane has one running total, and takes its rows in order. They are read a band at a time,
// since many rows that lie a power of two apart would evict each other from the cache.
template <class How, class T, size_t COUNT, class Term>
void sweepAcross(const Block& shared, Term term, std::array<T*, COUNT> results) {
  using Running = Totals<How, T, COUNT>;
  const Block block = shared;
  for (int top = 0; top < block.extent.rows; top += BAND_ROWS) {
    const int bottom = std::min(top + BAND_ROWS, block.extent.rows);
    for (int lane = 0; lane < block.extent.packs() * PACK; lane += Running::ELEMENTS) {
      const int pack = lane / PACK;
      Running totals(lane % PACK);
      for (size_t i = 0; i < COUNT && top > 0; ++i) totals.loadFrom(results[i] + pack * PACK, i);
      if (block.dense)
        for (int row = top; row < bottom; ++row) totals.template add<true>(term, row, pack);
      else
        for (int row = top; row < bottom; ++row)
          totals.template add<true>(term, row, pack, block.validIn(row, pack));
      for (size_t i = 0; i < COUNT; ++i) totals.storeIn(results[i] + pack * PACK, i);
    }
  }
}

// For each lane, combines `term(cursor)` over the elements that take part. With several results,
// `term` gives an array of as many terms.
template <class How, class Term, class T, class... More>
void sweep(const Block& block, Term term, PerLane<T>& result, PerLane<More>&... more) {
  const std::array<T*, 1 + sizeof...(More)> results{result.values, more.values...};
  if (block.across) sweepAcross<How>(block, term, results);
  else sweepAlong<How, T>(block, term, results);
}

// Adds up terms that are so small that the 64 of a running total fit in the narrow type `T`, of
// which a vector holds more.
template <class T, bool ACROSS>
void addUpNarrow(const Block& block, auto term, PerLane<int32_t>& sums) {
  if constexpr (ACROSS) {
    PerLane<T> narrow;
    sweepAcross<Add>(block, term, std::array{+narrow.values});
    widenTotals(narrow.values, sums.values, block.lanes());
  } else {
    sweepAlong<Add, T>(block, term, std::array{+sums.values});
  }
}

} // namespace nd
