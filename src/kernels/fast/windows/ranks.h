// What a moving quantile is told.
#pragma once

#include "plan.h"

namespace nd::windows {

// A copy of a buffer, which can be checked once and for all.
template <class T> std::vector<T> readTable(PlanReader& plan) {
  const Buffer& buffer = plan.buffer();
  require(buffer.elementSize == sizeof(T) && buffer.length <= 1 << 24, "a table is not sound");
  std::vector<T> table(size_t(buffer.length));
  if (!table.empty())
    readBuffer(buffer, 0, 1, buffer.length, reinterpret_cast<std::byte*>(table.data()));
  return table;
}

struct Ranks {
  Ranks() = default;
  Ranks(PlanReader& plan, int window) : positions(readTable<double>(plan)) {
    require(positions.size() == size_t(window) + 1, "there is a wrong number of positions");
    for (int count = 1; count <= window; ++count)
      require(positions[count] >= 0 && positions[count] <= count - 1, "a position is out of range");
    batch = int(plan.integer(0, window));
    if (batch == 0) return;
    slots = int(plan.integer(window + batch - 1, 1 << 20));
    exchanges = readTable<uint32_t>(plan);
    outputs = readTable<uint32_t>(plan);
    require(exchanges.size() % 4 == 0 && outputs.size() == 2 * size_t(batch), "a network is cut");
    for (const auto* table : {&exchanges, &outputs})
      for (const uint32_t slot : *table) require(slot < uint32_t(slots), "a slot is out of range");
  }

  // For each number of values, where the quantile lies among them.
  std::vector<double> positions;
  // As in engine/network.ts. Without a network, `batch` is 0.
  int batch = 0, slots = 0;
  std::vector<uint32_t> exchanges, outputs;
};

} // namespace nd::windows
