// A plan of folds by group, and how it is cut up. A tile is one lane, or several side by side, and
// a stretch is some of its positions in a row. Each stretch gives a state for every group, and
// those merge as a tree, so a long group errs no more than a long lane.
#pragma once

#include "codes.h"
#include "folds/call.h"

namespace nd {

struct GroupCall : FoldCall {
  explicit GroupCall(PlanReader& plan)
      : FoldCall(plan), codes(plan), groups(codes.groups),
        groupStride(plan.integer(1, MOST_ELEMENTS / groups)), absolute(plan.flag()) {
    require(codes.length() == lengthOf(reduced()), "there is a wrong number of codes");
    for (const Term& term : terms)
      if (term.isPositioned) positionFields.push_back(term.firstField);
    checkOutputs((groups - 1) * groupStride);
    cut();
  }

  Stretches tiles() const { return {kept(), width}; }
  int64_t stretches() const { return divideUp(codes.length(), stretchLength); }
  Type typeOf(int step) const { return program.steps[step].type; }
  // Positions count within their groups, so the states need the size of each group beside them.
  bool ranks() const { return !absolute && !positionFields.empty(); }

  // The states of a tile are `pitch` for each group. Any field of sizes comes last.
  int64_t stateCount() const { return int64_t(groups) * pitch; }
  int allFields() const { return fields + ranks(); }

  const Codes codes;
  const int groups;
  // From one group to the next, in the outputs.
  const int64_t groupStride;
  // Positions count in the lane, and not within their group.
  const bool absolute;
  // The fields of the states that hold a position.
  std::vector<int> positionFields;
  // The lanes of a tile, without and with its padding.
  int width = 1, pitch = 1;
  int stretchLength = 0;

private:
  // A stretch is never shorter than there are groups, which keeps the work linear.
  void cut() {
    const int64_t longest = LONGEST_STRETCH / (across ? PACK : 1);
    const int64_t wanted = std::max<int64_t>(groups, std::min(groups * STRETCH_A_GROUP, longest));
    if (across) {
      const int64_t fitting = 3 * STRETCH_ELEMENTS / std::min(wanted, codes.length()) / PACK * PACK;
      width = int(std::min(lanes().size, std::clamp<int64_t>(fitting, PACK, BLOCK_LANES)));
      pitch = int(roundUp(width, PACK));
    }
    stretchLength = int(std::min(codes.length(), std::max(wanted, STRETCH_ELEMENTS / pitch)));
  }
};

// The positions from `first` on, of `width` lanes side by side.
struct Stretch {
  Offsets offsets;
  int width = 0;
  int64_t first = 0;
  int length = 0;
};

} // namespace nd
