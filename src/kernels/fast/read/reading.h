// What every plan starts with: some expressions, and a walk over their arrays.
#pragma once

#include "program.h"

namespace nd {

struct Reading {
  static constexpr int MOST_THREADS = 256;

  explicit Reading(PlanReader& plan)
      : mostThreads(int(plan.integer(1, MOST_THREADS))), offsets(plan.offsets()),
        axes(plan.axes(offsets.size())), length(lengthOf(axes)), program(plan, axes, offsets) {
    require(axes.size() >= 2, "there are too few axes");
  }

  // How many threads repay the work of going through so many bytes.
  int threadsFor(int64_t bytes) const {
    return int(std::clamp<int64_t>(bytes / BYTES_A_THREAD, 1, mostThreads));
  }
  int threads() const { return threadsFor(length * program.cost()); }

  int mostThreads;
  Offsets offsets;
  Axes axes;
  int64_t length;
  Program program;
};

} // namespace nd
