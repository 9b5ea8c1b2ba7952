// The first element that takes part, or the last. A search is the position of that element, where
// only those take part that equal what is sought.
#pragma once

#include "extreme.h"

namespace nd {

// The first valid element of a row, or the last, or -1.
inline int endOfRow(const Block& block, int row, bool backward) {
  const int packs = block.extent.packs();
  int i = 0;
  // Four packs are passed over at once.
  while (i + 4 <= packs && block.valid.packStep &&
         !load<uint64_t>(block.valid.at(row, backward ? packs - 4 - i : i)))
    i += 4;
  for (; i < packs; ++i) {
    const int pack = backward ? packs - 1 - i : i;
    if (block.validIn(row, pack) == 0) continue;
    const unsigned valid = block.validIn(row, pack) & block.extent.presentIn(pack);
    if (valid)
      return pack * PACK + (backward ? 31 - std::countl_zero(valid) : std::countr_zero(valid));
  }
  return -1;
}

// How far along each lane its first valid element is, or its last, or -1.
[[gnu::noinline]] inline void findEnds(const Block& block, bool backward,
                                       PerLane<int32_t>& indices) {
  using V = Vector<int32_t>;
  for (int lane = 0; lane < block.lanes(); lane += SIZE<V>)
    indices.set(lane, splat<V>(backward ? block.length() - 1 : 0));
  if (block.dense) return;
  if (!block.across) {
    for (int row = 0; row < block.extent.rows; ++row)
      indices.values[row] = endOfRow(block, row, backward);
    return;
  }
  // The nearer a row is to the end that is sought, the higher it scores.
  PerLane<uint8_t> scores;
  const int top = backward ? 1 : DEPTH_ACROSS, step = backward ? 1 : -1;
  const auto term = [=](auto at) { return splat<Vector<uint8_t>>(top + step * at.row); };
  sweepAcross<Greatest>(block, term, std::array{+scores.values});
  for (int lane = 0; lane < block.lanes(); lane += SIZE<V>) {
    const V score = convert<int32_t>(load<Vector<uint8_t, SIZE<V>>>(scores.values + lane));
    indices.set(lane, score > 0 ? (score - top) * step : -1);
  }
}

// The element of each lane at its index, or 0 where that is -1.
template <class T, class To>
void pickElements(const Block& block, Values<T> x, const PerLane<int32_t>& indices,
                  PerLane<To>& picked) {
  std::fill_n(picked.values + block.lanes(), PACK, To{});
  for (int lane = 0; lane < block.lanes(); ++lane) {
    const int index = indices.values[lane];
    const int row = block.across ? index : lane, column = block.across ? lane : index;
    picked.values[lane] =
        index < 0 ? 0 : load<T>(x.at(row, column / PACK) + column % PACK * sizeof(T));
  }
}

// The position of an empty lane is -1.
template <class T, bool FROM_END> struct End {
  static constexpr bool BACKWARD = FROM_END;
  Doubles position;
  Vector<T> value;
};

template <class T, bool BACKWARD>
void reduceEnd(const Block& block, States<End<Held<T>, BACKWARD>> states, Values<T> x) {
  PerLane<int32_t> indices;
  PerLane<Held<T>> values;
  findEnds(block, BACKWARD, indices);
  pickElements(block, x, indices, values);
  states.fill(block, [&](int lane) {
    End<Held<T>, BACKWARD> state{block.positionOf(lane, indices[lane]), values[lane]};
    if constexpr (std::is_floating_point_v<T>)
      state.value = state.position < 0 ? NOT_A_NUMBER : state.value;
    return state;
  });
}

template <bool BACKWARD>
void reduceSearch(const Block& block, States<End<double, BACKWARD>> states) {
  static constexpr double ZEROS[PACK]{};
  reduceEnd<double>(block, states, {{reinterpret_cast<const std::byte*>(ZEROS), 0, 0}});
}

template <class T, bool BACKWARD> End<T, BACKWARD> merge(End<T, BACKWARD> a, End<T, BACKWARD> b) {
  const auto isNearer = BACKWARD ? b.position > a.position : b.position < a.position;
  return choose(b.position >= 0 && (isNearer || a.position < 0), b, a);
}

template <class T, bool BACKWARD> auto isSettled(End<T, BACKWARD> state) {
  return state.position >= 0;
}

template <class T, bool BACKWARD> auto finishEnd(End<T, BACKWARD> state, double) {
  return valueOr<T>(state.position >= 0, state.value, NOT_A_NUMBER);
}

template <bool BACKWARD> Doubles finishSearch(End<double, BACKWARD> state, double) {
  return state.position;
}

} // namespace nd
