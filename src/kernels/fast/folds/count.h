// Counts of elements, and `any` and `all`.
#pragma once

#include "fold.h"

namespace nd {

using Counts = PerLane<int32_t>;

// Counts the elements that take part and whose truth is `sought`.
[[gnu::noinline]] inline void countTruths(const Block& block, Values<Bit> truths, bool sought,
                                          Counts& counts) {
  const uint64_t flip = sought ? 0 : ~uint64_t{0};
  if (block.across) {
    using V = Vector<uint8_t>;
    const auto term = [=](auto at) {
      return select(Bits{at(truths).word ^ unsigned(flip), at.first}, splat<V>(1), V{});
    };
    return addUpNarrow<uint8_t, true>(block, term, counts);
  }
  // Along a lane, the truths of four packs are counted at once.
  const auto wordsAt = [](const Operand& bits, int row, int pack) {
    const std::byte* place = bits.at(row, pack);
    return bits.packStep ? load<uint64_t>(place) : load<uint16_t>(place) * 0x0001000100010001u;
  };
  std::fill_n(counts.values + block.lanes(), PACK, 0);
  for (int row = 0; row < block.extent.rows; ++row) {
    int count = 0, pack = 0;
    for (; (pack + 4) * PACK <= block.extent.columns; pack += 4)
      count += std::popcount((wordsAt(truths, row, pack) ^ flip) & wordsAt(block.valid, row, pack));
    for (; pack < block.extent.packs(); ++pack)
      count += std::popcount((load<uint16_t>(truths.at(row, pack)) ^ flip) &
                             block.validIn(row, pack) & block.extent.presentIn(pack));
    counts.values[row] = count;
  }
}

// Counts the elements that take part.
[[gnu::noinline]] inline void countValid(const Block& block, Counts& counts) {
  if (!block.dense) {
    Block unmasked = block;
    unmasked.dense = true;
    return countTruths(unmasked, {block.valid}, true, counts);
  }
  for (int lane = 0; lane < block.lanes(); lane += WIDTH<int32_t>)
    counts.set(lane, splat<Vector<int32_t>>(block.length()));
}

struct Count {
  Doubles count;
};

inline void reduceCount(const Block& block, States<Count> states) {
  Counts counts;
  countValid(block, counts);
  states.fill(block, [&](int lane) { return Count{counts[lane]}; });
}

inline Count merge(Count a, Count b) { return {a.count + b.count}; }
inline Doubles finishCount(Count state, double) { return state.count; }

// 1 once a lane has an element of the truth that is sought, else 0.
struct Found {
  Doubles found;
};

template <bool SOUGHT> void reduceTruth(const Block& block, States<Found> states, Values<Bit> x) {
  Counts counts;
  countTruths(block, x, SOUGHT, counts);
  states.fill(block, [&](int lane) { return Found{minimum(counts[lane], splat<Doubles>(1))}; });
}

inline Found merge(Found a, Found b) { return {maximum(a.found, b.found)}; }
inline auto isSettled(Found state) { return state.found > 0; }
inline Doubles finishAny(Found state, double) { return state.found; }
inline Doubles finishAll(Found state, double) { return 1 - state.found; }

} // namespace nd
