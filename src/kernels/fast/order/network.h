// Sorts short lanes a pack at a time, side by side in vectors, by Batcher's merge exchange.
#pragma once

#include "lanes.h"

namespace nd::order {

// A pack of lanes. Each has its numbers in ascending order, and then padding.
template <class T> struct SortedPack {
  using Count = ElementOf<MaskOf<Vector<T>>>;

  const T* rowAt(int64_t rank) const { return values + rank * PACK; }
  T at(int lane, int64_t rank) const { return rowAt(rank)[lane]; }
  bool hasNaN(int lane) const { return withNaN >> lane & 1; }

  T* values;
  std::array<Count, PACK> counts;
  // A bit for each lane in which a NaN takes part, and for each with fewer numbers than positions.
  unsigned withNaN, incomplete;
};

// Two positions whose values are put in order.
struct Comparator {
  uint8_t low, high;
};

// Algorithm 5.2.2M of Knuth, with his names.
inline std::vector<Comparator> networkFor(int n) {
  std::vector<Comparator> network;
  const int top = int(std::bit_ceil(unsigned(n))) / 2;
  for (int p = top; p > 0; p /= 2)
    for (int q = top, r = 0, d = p; d > 0; d = q - p, q /= 2, r = p)
      for (int i = 0; i < n - d; ++i)
        if ((i & p) == r) network.push_back({uint8_t(i), uint8_t(i + d)});
  return network;
}

template <class T> class SortedLanes {
  using V = Vector<T>;
  using Mask = MaskOf<V>;
  static_assert(LONGEST_SORTED_BYTES / sizeof(T) <= 256);

public:
  explicit SortedLanes(const LaneCall& call)
      : blocks(call), n(int(call.laneLength)), network(networkFor(n)),
        values(roundUp(call.width, PACK) * n), packs(divideUp(call.width, PACK)) {}

  // Calls `visit(pack, lane)` with each pack and its first lane. False if that or a step declines.
  template <class Visit> bool forEachPack(const Bundle& bundle, Visit visit) {
    bool succeeded = true;
    const auto addBlock = [&](int lane, int64_t position, Extent extent) {
      for (int i = 0; i < extent.packs(); ++i, lane += PACK) {
        SortedPack<T>& pack = packs[lane / PACK];
        // Packs that are read whole take turns in one place, which stays in the first-level cache.
        if (position == 0) pack = {&values[extent.rows == n ? 0 : lane * n], {}, 0, 0};
        addRows(pack, int(position), i, extent.rows);
        if (position + extent.rows < n) continue;
        sort(pack.values);
        succeeded &= visit(pack, lane);
      }
    };
    return blocks.read(bundle, {0, n}, addBlock) && succeeded;
  }

private:
  void sort(T* rows) const {
    for (const Comparator comparator : network) {
      T *low = rows + comparator.low * PACK, *high = rows + comparator.high * PACK;
#pragma GCC unroll 8
      for (int first = 0; first < PACK; first += WIDTH<T>) {
        const V a = load<V>(low + first), b = load<V>(high + first);
        store(low + first, lower(a, b));
        store(high + first, higher(a, b));
      }
    }
  }

  // Copies a pack of each row of a block, and counts the numbers. The greatest value takes the
  // place of all else, so that it sorts last.
  ALWAYS_INLINE void addRows(SortedPack<T>& to, int position, int pack, int rows) const {
    constexpr int N = WIDTH<T>, PARTS = PACK / N;
    const Operand from = blocks.valueOf(blocks.call.value), words = blocks.valid();
    const bool isMasked = blocks.call.valid >= 0;
    const int64_t flip = blocks.call.flip();
    const V greatest = splat<V>(GREATEST<T>);
    std::array<Mask, PARTS> absent{}, nans{};
    T* at = to.values + position * PACK;
    for (int row = 0; row < rows; ++row, at += PACK) {
      const std::byte* source = from.at(row, pack);
      const unsigned valid = load<uint16_t>(words.at(row, pack));
#pragma GCC unroll 8
      for (int part = 0; part < PARTS; ++part) {
        V x = loadPart<T, N>(source, part * N);
        if constexpr (IS_EXACT<T>) x ^= flip;
        if (isMasked) {
          x = select(Bits{valid, part * N}, x, greatest);
          absent[part] -= select(Bits{valid, part * N}, Mask{}, ~Mask{});
        }
        nans[part] -= isNaN(x);
        store(at + part * N, lower(x, greatest));
      }
    }
#pragma GCC unroll 8
    for (int part = 0; part < PARTS; ++part) {
      store(&to.counts[part * N],
            load<Mask>(&to.counts[part * N]) + rows - absent[part] - nans[part]);
      absent[part] = absent[part] + nans[part] != 0;
      nans[part] = nans[part] != 0;
    }
    to.withNaN |= bitsOf(nans);
    to.incomplete |= bitsOf(absent);
  }

  BlockReader blocks;
  int n;
  std::vector<Comparator> network;
  Array<T> values;
  Array<SortedPack<T>> packs;
};

} // namespace nd::order
