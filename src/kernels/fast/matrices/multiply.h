// The products of two planes, each of which is some rows of `pitch` numbers. Every sum runs down
// the rows in order, so the width of a vector changes no result.
#pragma once

#include "vector.h"

namespace nd {

// So many columns of one plane meet two vectors of the other. Their sums fit in the registers.
constexpr int FACTORS = 4, STRIP = 2 * SIZE<Doubles>;

ALWAYS_INLINE void addTo(double* totals, Doubles x) { store(totals, load<Doubles>(totals) + x); }

template <int VECTORS>
ALWAYS_INLINE void multiplyStrips(const double* a, const double* b, int rows, int pitch,
                                  double* totals) {
  Doubles sums[FACTORS * VECTORS]{};
  for (; rows > 0; --rows, a += pitch, b += pitch)
#pragma GCC unroll 8
    for (int i = 0; i < FACTORS * VECTORS; ++i)
      sums[i] += a[i / VECTORS] * load<Doubles>(b + i % VECTORS * SIZE<Doubles>);
#pragma GCC unroll 8
  for (int i = 0; i < FACTORS * VECTORS; ++i)
    addTo(totals + i / VECTORS * pitch + i % VECTORS * SIZE<Doubles>, sums[i]);
}

// Adds the products of column `i` of `a` and column `j` of `b` to row `i` and column `j` of
// `totals`. With `upper`, those below the diagonal may be left out. Both are padded to whole
// vectors and `FACTORS`.
[[gnu::noinline]] inline void multiplyPlanes(const double* a, int aColumns, const double* b,
                                             int bColumns, int rows, int pitch, bool upper,
                                             double* totals) {
  for (int j = 0; j < bColumns; j += STRIP)
    for (int i = 0; i < (upper ? std::min(aColumns, j + STRIP) : aColumns); i += FACTORS)
      if (bColumns - j > SIZE<Doubles>)
        multiplyStrips<2>(a + i, b + j, rows, pitch, totals + i * pitch + j);
      else multiplyStrips<1>(a + i, b + j, rows, pitch, totals + i * pitch + j);
}

} // namespace nd
