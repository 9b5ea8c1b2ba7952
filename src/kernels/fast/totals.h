// Totals that several threads add up. The work for each set of totals is cut into parts by its
// shape alone, and the parts are added in order, so the roundings do not depend on the threads.
#pragma once

#include "plan.h"
#include "tuning.h"

#include <atomic>
#include <memory>

namespace nd {

// Piece number `set * parts + part` adds up one part of one set.
template <class T> class PartialTotals {
public:
  // There are `sets` of `size` totals. Each has work enough for `mostParts`.
  PartialTotals(int64_t sets, int64_t size, int64_t mostParts)
      : parts(std::max<int64_t>(
            1, std::min(mostParts, std::min(TOTALLED_PIECES, KEPT_TOTALS / size) / sets))),
        size(size), kept(new T[parts > 1 ? size_t(sets * parts * size) : 0]) {}

  // The totals of a piece, cleared. A set of one part needs only the worker's `own`.
  T* start(int64_t piece, T* own) {
    T* totals = parts > 1 ? &kept[piece * size] : own;
    std::fill_n(totals, size, 0);
    return totals;
  }

  // Says that a piece is done. If it is the last of its set, this puts the set's totals in `own`.
  bool complete(int64_t piece, T* own) {
    if (parts == 1) return true;
    if (++done[piece / parts] < parts) return false;
    const T* part = &kept[piece / parts * parts * size];
    std::fill_n(own, size, 0);
    for (int64_t left = parts; left > 0; --left, part += size)
      for (int64_t i = 0; i < size; ++i) own[i] += part[i];
    return true;
  }

  const int64_t parts, size;

private:
  std::unique_ptr<T[]> kept;
  std::array<std::atomic<int>, TOTALLED_PIECES> done{};
};

} // namespace nd
