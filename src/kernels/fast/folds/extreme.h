// The least and the greatest, with NaN and signed zeros as in `Math.min`, and their first
// positions, for which the two zeros tie.
#pragma once

#include "count.h"

namespace nd {

// Flipping these bits turns the order of numbers round: the sign of a float, or all of an integer.
template <class T> ALWAYS_INLINE MaskOf<Vector<T>> reversingBits() {
  if constexpr (std::is_integral_v<T>) return ~MaskOf<Vector<T>>{};
  else return MaskOf<Vector<T>>(splat<Vector<T>>(-0.0));
}

// The greatest is the least in the reverse order, so one loop serves both.
template <class T>
[[gnu::noinline]] void findExtremes(const Block& block, Values<T> x, bool greatest,
                                    PerLane<T>& extremes) {
  using V = Vector<T>;
  const auto flip = greatest ? reversingBits<T>() : MaskOf<V>{};
  const auto flipped = [=](V value) { return V(MaskOf<V>(value) ^ flip); };
  sweep<Least>(block, [=](auto at) { return flipped(at(x)); }, extremes);
  for (int lane = 0; lane < block.lanes(); lane += SIZE<V>)
    extremes.set(lane, flipped(load<V>(extremes.values + lane)));
}

// `found` is 0 for an empty lane, whose value loses to any other, and else 1.
template <class T, bool GREATEST> struct Extreme {
  Doubles found;
  Vector<T> value;
};

template <class T, bool GREATEST>
void reduceExtreme(const Block& block, States<Extreme<Held<T>, GREATEST>> states, Values<T> x) {
  Counts counts;
  PerLane<T> extremes;
  countValid(block, counts);
  findExtremes(block, x, GREATEST, extremes);
  states.fill(block, [&](int lane) {
    const auto isFound = counts[lane] > 0;
    Vector<Held<T>> value = extremes[lane];
    if constexpr (std::is_same_v<Held<T>, double>)
      value = isFound ? value : splat<Doubles>(GREATEST ? -INF : INF);
    return Extreme<Held<T>, GREATEST>{isFound ? splat<Doubles>(1) : 0.0, value};
  });
}

template <class T, bool GREATEST>
Extreme<T, GREATEST> merge(Extreme<T, GREATEST> a, Extreme<T, GREATEST> b) {
  return {a.found > b.found ? a.found : b.found,
          GREATEST ? maximum(a.value, b.value) : minimum(a.value, b.value)};
}

// An empty lane gives `empty`, unless the values are 64-bit integers, which cannot show it.
template <class T> auto valueOr(MaskOf<Doubles> isFound, Vector<T> value, double empty) {
  if constexpr (std::is_integral_v<T>) return Checked<Vector<T>>{value, isFound};
  else return isFound ? value : empty;
}

template <class T, bool GREATEST> auto finishExtreme(Extreme<T, GREATEST> state, double empty) {
  return valueOr<T>(state.found > 0, state.value, empty);
}

// The first extreme, or the first NaN. The position of an empty lane is -1.
template <class T, bool GREATEST> struct Winner {
  Doubles position;
  Vector<T> value;
};

// The first element of a row that is valid and is `sought` or NaN, or -1.
template <class T> int firstMatchInRow(const Block& block, Values<T> x, int row, T sought) {
  for (int pack = 0; pack < block.extent.packs(); ++pack) {
    std::array<MaskOf<Vector<T>>, PACK / WIDTH<T>> masks;
#pragma GCC unroll 8
    for (int first = 0; first < PACK; first += WIDTH<T>) {
      const Vector<T> part = loadPart<T, WIDTH<T>>(x.at(row, pack), first);
      masks[first / WIDTH<T>] = (part == sought) | isNaN(part);
    }
    unsigned matches = bitsOf(masks);
    if (matches == 0) continue;
    matches &= block.validIn(row, pack) & block.extent.presentIn(pack);
    if (matches) return pack * PACK + std::countr_zero(matches);
  }
  return -1;
}

// How far along each lane its extreme first is, or -1.
template <class T>
[[gnu::noinline]] void findFirstEqual(const Block& block, Values<T> x, const PerLane<T>& extremes,
                                      PerLane<double>& indices) {
  if (!block.across) {
    std::fill_n(indices.values + block.lanes(), PACK, 0.0);
    for (int row = 0; row < block.extent.rows; ++row)
      indices.values[row] = firstMatchInRow(block, x, row, extremes.values[row]);
    return;
  }
  // A match scores the rows that are left from its own on, which even 8-bit integers can count.
  static_assert(DEPTH_ACROSS <= INT8_MAX);
  PerLane<T> scores;
  const auto term = [&, x](auto at) {
    const auto matches = (at(x) == at(extremes)) | isNaN(at(x));
    return Vector<T>(matches & MaskOf<Vector<T>>(splat<Vector<T>>(DEPTH_ACROSS - at.row)));
  };
  sweepAcross<Greatest>(block, term, std::array{+scores.values});
  forEachLane(block.lanes(), [&](int lane) {
    const Doubles score = convert<double>(scores[lane]);
    indices.set(lane, score > 0 ? DEPTH_ACROSS - score : -1.0);
  });
}

template <class T, bool GREATEST>
void reduceWinner(const Block& block, States<Winner<Held<T>, GREATEST>> states, Values<T> x) {
  PerLane<T> extremes;
  PerLane<double> indices;
  findExtremes(block, x, GREATEST, extremes);
  findFirstEqual(block, x, extremes, indices);
  states.fill(block, [&](int lane) {
    return Winner<Held<T>, GREATEST>{block.positionOf(lane, indices[lane]), extremes[lane]};
  });
}

template <class T, bool GREATEST>
Winner<T, GREATEST> merge(Winner<T, GREATEST> a, Winner<T, GREATEST> b) {
  // A NaN beats every number, and ties with a NaN.
  const auto beats = [](Vector<T> x, Vector<T> y) {
    return !(GREATEST ? x <= y : x >= y) && !isNaN(y);
  };
  const auto wins = b.position < a.position ? !beats(a.value, b.value) : beats(b.value, a.value);
  return choose(b.position >= 0 && (wins || a.position < 0), b, a);
}

template <class T, bool GREATEST> Doubles finishWinner(Winner<T, GREATEST> state, double) {
  return state.position;
}

} // namespace nd
