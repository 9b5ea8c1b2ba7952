// The twin of bins/slots.ts. A NaN passes every edge.
#pragma once

#include "read/block.h"
#include "read/view.h"
#include "scratch.h"

namespace nd {

class Edges {
public:
  // The edges are copied, so they cannot change during a search.
  explicit Edges(PlanReader& plan) : type(plan.type()), scale(plan.number()) {
    const Buffer& buffer = plan.buffer();
    require(sizeOf(type) == 8 && buffer.elementSize == 8 && buffer.length <= 1 << 25,
            "the edges are of a wrong kind");
    count = int(buffer.length);
    list = Scratch(size_t(count) * 8);
    if (count > 0) readBuffer(buffer, 0, 1, count, list.data());
  }

  // Writes the number of edges up to each value in some packs of a row. Whatever the values and the
  // edges are, that is from 0 to `count`.
  void locate(const Operand& values, int packs, int32_t* slots) const {
    if (type == Type::float64 && scale > 0 && count > 0) compareWithNearest(values, packs, slots);
    else if (type == Type::float64) search<double>(values, packs, slots);
    else if (type == Type::int64) search<int64_t>(values, packs, slots);
    else search<uint64_t>(values, packs, slots);
  }

  const Type type;
  int count;

private:
  // For edges that are `1 / scale` apart, near enough.
  void compareWithNearest(Operand values, int packs, int32_t* slots) const {
    const auto* edges = reinterpret_cast<const double*>(list.data());
    const auto low = splat<Doubles>(edges[0]), top = splat<Doubles>(count - 1);
    const auto factor = splat<Doubles>(scale);
    for (int pack = 0; pack < packs; ++pack, slots += PACK)
#pragma GCC unroll 8
      for (int first = 0; first < PACK; first += SIZE<Doubles>) {
        const auto x = loadPart<double, SIZE<Doubles>>(values.at(0, pack), first);
        const Doubles belowTop = lesser((x - low) * factor, top);
        // Adding 2^52 leaves a small number, rounded, in the low bits.
        const auto nearest = Int64s(0x1p52 - lesser(Doubles{} - belowTop, Doubles{}));
        Doubles edge{};
#pragma GCC unroll 8
        for (int i = 0; i < SIZE<Doubles>; ++i) edge[i] = edges[uint32_t(nearest[i])];
        store(slots + first, convert<int32_t>(nearest + (x < edge) + 1));
      }
  }

  // Each step is taken for all the values, so that none waits for another.
  template <class T> void search(Operand values, int packs, int32_t* slots) const {
    std::fill_n(slots, packs * PACK, 0);
    for (int left = count + 1, half = 0; left > 1; left -= half) {
      half = left / 2;
      const T* probes = reinterpret_cast<const T*>(list.data()) + half - 1;
      for (int pack = 0; pack < packs; ++pack)
#pragma GCC unroll 16
        for (int i = 0; i < PACK; ++i) {
          int32_t& slot = slots[pack * PACK + i];
          slot += half * !(load<T>(values.at(0, pack) + i * sizeof(T)) < probes[slot]);
        }
    }
  }

  double scale;
  Scratch list;
};

} // namespace nd
