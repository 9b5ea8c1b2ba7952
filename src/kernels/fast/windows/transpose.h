// Between tracks that are rows, and a vector for each position.
#pragma once

#include "read/block.h"
#include "slider.h"

namespace nd::windows {

using Square = std::array<Doubles, TRACKS>;

// Blocks of `DISTANCE` elements from `a` and `b` in turn: their even blocks, or with an `OFFSET` of
// one block their odd ones.
template <int DISTANCE, int OFFSET, int... I>
ALWAYS_INLINE Doubles interleaved(Doubles a, Doubles b, std::integer_sequence<int, I...>) {
#if defined(__clang__)
  return __builtin_shufflevector(a, b, (I + OFFSET + (I & DISTANCE ? TRACKS - DISTANCE : 0))...);
#else
  return __builtin_shuffle(a, b, Mask{(I + OFFSET + (I & DISTANCE ? TRACKS - DISTANCE : 0))...});
#endif
}

// Swaps the blocks of `DISTANCE` elements that lie off the diagonal, and then larger ones.
template <int DISTANCE = 1> ALWAYS_INLINE void transpose(Square& rows) {
  if constexpr (DISTANCE < TRACKS) {
    constexpr auto ELEMENTS = std::make_integer_sequence<int, TRACKS>{};
#pragma GCC unroll 8
    for (int i = 0; i < TRACKS; ++i) {
      if (i & DISTANCE) continue;
      const Doubles a = rows[i], b = rows[i + DISTANCE];
      rows[i] = interleaved<DISTANCE, 0>(a, b, ELEMENTS);
      rows[i + DISTANCE] = interleaved<DISTANCE, DISTANCE>(a, b, ELEMENTS);
    }
    transpose<2 * DISTANCE>(rows);
  }
}

// Takes `tracks` rows of a block from `row` on. It writes whole squares, with the padding.
inline void rowsToVectors(Operand block, int row, int tracks, int count, Doubles* to) {
  std::array<const std::byte*, TRACKS> rows;
  for (int i = 0; i < TRACKS; ++i) rows[i] = block.at(row + std::min(i, tracks - 1), 0);
  for (ptrdiff_t at = 0, pack = 0; at < count; at += PACK, pack += block.packStep)
#pragma GCC unroll 8
    for (int first = 0; first < PACK; first += TRACKS) {
      Square square;
#pragma GCC unroll 8
      for (int i = 0; i < TRACKS; ++i) {
        prefetchPart<double>(rows[i] + pack, first, 2 * AHEAD_ACROSS);
        square[i] = loadPart<double, TRACKS>(rows[i] + pack, first);
      }
      transpose(square);
#pragma GCC unroll 8
      for (int i = 0; i < TRACKS; ++i) to[at + first + i] = square[i];
    }
}

// Writes `count` elements to each of `tracks` rows, and nothing else.
inline void vectorsToRows(const Doubles* from, int tracks, int count, std::byte* to,
                          ptrdiff_t rowStep) {
  int at = 0;
  for (; at + TRACKS <= count; at += TRACKS) {
    Square square;
#pragma GCC unroll 8
    for (int i = 0; i < TRACKS; ++i) square[i] = from[at + i];
    transpose(square);
#pragma GCC unroll 8
    for (int i = 0; i < TRACKS; ++i)
      if (i < tracks) store(to + i * rowStep + at * sizeof(double), square[i]);
  }
  for (; at < count; ++at)
    for (int i = 0; i < tracks; ++i) store(to + i * rowStep + at * sizeof(double), from[at][i]);
}

} // namespace nd::windows
