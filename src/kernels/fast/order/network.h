// Sorts short lanes a pack at a time, side by side in vectors, by Batcher's merge exchange.
#pragma once

#include "tiles.h"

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
        values(roundUp(call.width, PACK) * n), valid(divideUp(call.width, PACK) * n) {}

  bool read(const Tile& tile) {
    return blocks.read(tile, {0, n}, [&](int lane, int64_t position, Extent extent) {
      const Operand from = blocks.valueOf(blocks.call.value);
      T* const to = values.data();
      uint16_t* const words = valid.data();
      for (int row = 0, packs = extent.packs(), pitch = n; row < extent.rows; ++row)
        for (int pack = 0, at = lane / PACK * n + int(position) + row; pack < packs;
             ++pack, at += pitch) {
#pragma GCC unroll 8
          for (int first = 0; first < PACK; first += WIDTH<T>)
            store(to + at * PACK + first, loadPart<T, WIDTH<T>>(from.at(row, pack), first));
          words[at] = uint16_t(blocks.validIn(row, pack));
        }
    });
  }

  // Sorts the pack that starts at a lane.
  SortedPack<T> sort(int lane) const {
    SortedPack<T> pack{&values[lane * n], {}, 0, 0};
    padAbsent(pack, &valid[lane / PACK * n]);
    T* const rows = pack.values;
    for (const Comparator comparator : network) {
      T *low = rows + comparator.low * PACK, *high = rows + comparator.high * PACK;
#pragma GCC unroll 8
      for (int first = 0; first < PACK; first += WIDTH<T>) {
        const V a = load<V>(low + first), b = load<V>(high + first);
        store(low + first, lower(a, b));
        store(high + first, higher(a, b));
      }
    }
    return pack;
  }

private:
  // Counts the numbers, and puts the greatest value in the place of all else, so that it sorts
  // last.
  void padAbsent(SortedPack<T>& pack, const uint16_t* words) const {
    const bool isMasked = blocks.call.valid >= 0;
    const int64_t flip = blocks.call.flip();
    Mask counts[PACK / WIDTH<T>];
    for (int part = 0; part < PACK / WIDTH<T>; ++part) {
      const int first = part * WIDTH<T>;
      Mask count{}, withNaN{};
      T* at = pack.values + first;
      for (const uint16_t *word = words, *end = words + n; word < end; ++word, at += PACK) {
        V x = load<V>(at);
        if constexpr (IS_EXACT<T>) x ^= flip;
        const Mask takesPart = isMasked ? select(Bits{*word, first}, ~Mask{}, Mask{}) : ~Mask{};
        const Mask isNumber = takesPart & ~isNaN(x);
        count -= isNumber;
        withNaN |= takesPart ^ isNumber;
        store(at, (Mask(x) & isNumber) | (Mask(splat<V>(GREATEST<T>)) & ~isNumber));
      }
      counts[part] = count;
      pack.withNaN |= bitsOf(withNaN) << first;
      pack.incomplete |= bitsOf(count != n) << first;
    }
    store(&pack.counts, counts);
  }

  BlockReader blocks;
  int n;
  std::vector<Comparator> network;
  Run<T> values;
  Run<uint16_t> valid;
};

} // namespace nd::order
