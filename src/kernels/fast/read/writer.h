// Writes results to their buffer, in its dtype. Each thread has a writer of its own.
#pragma once

#include "panel.h"

namespace nd {

// Converts runs of values, to and fro between the two halves of its scratch.
class Converter {
public:
  explicit Converter(int capacity) : halfBytes(capacity * sizeof(Int128)), halves(2 * halfBytes) {}

  // Makes `values` point to their converted copies. False if one does not fit.
  bool convert(Type from, Type to, Operand& values, int count) const;

private:
  size_t halfBytes;
  Scratch halves;
};

// Where rows go in an output: the place of their first element, and the steps down and to the
// right.
struct Places {
  int64_t first, rowStride, stride;
};

// Both functions give false if a value does not fit the dtype.
class ResultWriter {
public:
  // Writes `count` values of a type, `stride` apart from the place `first`. They are padded to a
  // whole pack.
  bool write(const OutputView& output, int64_t first, int64_t stride, int64_t count, Type type,
             const void* values) const;
  bool writeRows(const OutputView& output, Places places, Extent extent, Type type,
                 Operand values) const;

private:
  // The second is enough for a row of any block.
  static constexpr int CONVERTED = 1024, JOINED_BYTES = 2 * BLOCK_BYTES;
  Converter converter{CONVERTED};
  Array<std::byte> joined{JOINED_BYTES + PACK * sizeof(double)};
};

} // namespace nd
