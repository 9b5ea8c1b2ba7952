// What every plan starts with: some expressions, and a walk over their arrays.
#pragma once

#include "program.h"

namespace nd {

// The kept axes come first, and the reduced ones after them. The last operand is an index.
struct Reading {
  static constexpr int MOST_THREADS = 256;

  explicit Reading(PlanReader& plan)
      : mostThreads(int(plan.integer(1, MOST_THREADS))), offsets(plan.offsets()),
        axes(plan.axes(offsets.size())), keptCount(size_t(plan.integer(1, std::ssize(axes) - 1))),
        across(plan.flag()), length(lengthOf(axes)), program(plan, axes, offsets) {
    for (int left = plan.count(); left > 0; --left) outputs.emplace_back(plan);
  }

  std::span<const Axis> kept() const { return std::span(axes).first(keptCount); }
  std::span<const Axis> reduced() const { return std::span(axes).subspan(keptCount); }
  // The two sides of a block.
  const Axis& lanes() const { return axes[keptCount - 1]; }
  const Axis& run() const { return axes.back(); }

  // An output, once it is known to hold what the index reaches over some axes, and `further` on.
  const OutputView& output(size_t number, std::span<const Axis> over, int64_t further = 0) const {
    const auto [lowest, highest] = reachOf(over, offsets, offsets.size() - 1);
    require(number < outputs.size() && std::min(lowest, lowest + further) >= 0 &&
                std::max(highest, highest + further) < outputs[number].buffer.length,
            "a result reaches outside its buffer");
    return outputs[number];
  }

  // How many threads repay the work of going through so many bytes.
  int threadsFor(int64_t bytes) const {
    return int(std::clamp<int64_t>(bytes / BYTES_A_THREAD, 1, mostThreads));
  }
  int threads() const { return threadsFor(length * program.cost()); }

  int mostThreads;
  Offsets offsets;
  Axes axes;
  size_t keptCount;
  // Whether the inner loop takes a row of many lanes, and does not go along one.
  bool across;
  int64_t length;
  Program program;
  std::vector<OutputView> outputs;
};

} // namespace nd
