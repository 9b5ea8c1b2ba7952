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

  // How many threads repay the call.
  int threads() const {
    return int(std::clamp<int64_t>(length * program.cost() / BYTES_A_THREAD, 1, mostThreads));
  }

  int mostThreads;
  Offsets offsets;
  Axes axes;
  int64_t length;
  Program program;
};

} // namespace nd
