// Writes results to their buffer, in its dtype. Each thread has a writer of its own.
#pragma once

#include "scratch.h"
#include "view.h"

namespace nd {

class ResultWriter {
public:
  ResultWriter();

  // Writes `count` values of a type, `stride` apart from the place `first`. They are padded to a
  // whole pack. False if one does not fit the dtype.
  bool write(const OutputView& output, int64_t first, int64_t stride, int64_t count, Type type,
             const std::byte* values) const;

private:
  Scratch converted;
};

} // namespace nd
