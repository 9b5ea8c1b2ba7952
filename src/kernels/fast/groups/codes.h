// The code of each position, which is the number of its group.
#pragma once

#include "scan.h"

namespace nd {

// Positions, and places among them, are 32-bit integers.
constexpr int64_t MOST_POSITIONS = int64_t{1} << 30;

inline const Buffer& readIntegers(PlanReader& plan) {
  const Buffer& buffer = plan.buffer();
  require(buffer.elementSize == 4 && buffer.length <= MOST_POSITIONS, "codes are not int32");
  return buffer;
}

inline void readWords(const Buffer& buffer, int64_t first, int64_t count, uint32_t* to) {
  if (count > 0) readBuffer(buffer, first, 1, count, reinterpret_cast<std::byte*>(to));
}

inline void writeWords(const Buffer& buffer, int64_t first, int64_t count, const uint32_t* from) {
  if (count > 0) writeBuffer(buffer, first, 1, count, reinterpret_cast<const std::byte*>(from));
}

// The buffer holds the codes, or else small labels, whose codes are in a table.
class Codes {
public:
  explicit Codes(PlanReader& plan)
      : groups(int(plan.integer(1, MOST_POSITIONS))), buffer(readIntegers(plan)) {
    if (plan.isAbsent()) return;
    const Buffer& given = readIntegers(plan);
    table.resize(size_t(given.length) + 1, groups);
    readWords(given, 0, given.length, table.data());
    for (uint32_t& code : table) code = std::min<uint32_t>(code, groups);
  }

  int64_t length() const { return buffer.length; }

  // Copies some codes to `to`, which is padded by a pack. A position in no group gets the code
  // `groups`. Only such a copy may serve as an index, since the buffer could change.
  [[gnu::noinline]] void read(int64_t first, int count, uint32_t* to) const {
    using V = Vector<uint32_t>;
    readWords(buffer, first, count, to);
    const V most = splat<V>(table.empty() ? size_t(groups) : table.size() - 1);
    for (int i = 0; i < count; i += SIZE<V>) store(to + i, minimum(load<V>(to + i), most));
    if (table.empty()) return;
    const uint32_t* codes = table.data();
#pragma GCC unroll 4
    for (int i = 0; i < count; ++i) to[i] = codes[to[i]];
  }

  const int groups;

private:
  const Buffer& buffer;
  std::vector<uint32_t> table;
};

// A counting sort: replaces each code with its place, and writes where each group's run ends. It
// keeps the order within a group, and what is in no group goes last.
[[gnu::noinline]] inline void placeByCode(uint32_t* codes, int count, int groups, uint32_t* ends) {
  std::fill_n(ends, groups + 1, 0);
#pragma GCC unroll 4
  for (int i = 0; i < count; ++i) ++ends[codes[i]];
  uint32_t total = 0;
  for (int group = 0; group <= groups; ++group) total += std::exchange(ends[group], total);
#pragma GCC unroll 4
  for (int i = 0; i < count; ++i) codes[i] = ends[codes[i]]++;
}

// The bytes that an element takes once it has been sorted. A truth takes one.
constexpr int sortedSizeOf(Type type) { return std::max(1, sizeOf(type)); }

// Copies `count` elements of a row to their places in `to`.
[[gnu::noinline]] inline void place(Type type, const Operand& values, int row, int count,
                                    const uint32_t* places, std::byte* to) {
  const auto copy = [=](const auto from) {
#pragma GCC unroll 4
    for (int i = 0; i < count; ++i) store(to + places[i] * sizeof(from[0]), from[i]);
  };
  if (type == Type::bit) copy(Row<Bit>(values, row));
  else withWord(sizeOf(type), [&]<class T>(T) { copy(Row<T>(values, row)); });
}

} // namespace nd
