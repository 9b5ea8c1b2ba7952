// A plan of folds by group, and how it is cut up. A tile is one lane, or several side by side, and
// a leaf is a stretch of its positions. Each leaf gives a state for every group, and those merge as
// a tree, so a long group errs no more than a long lane.
#pragma once

#include "codes.h"
#include "folds/call.h"

namespace nd {

// What the first field of a fold counts, where that is a position.
enum class Positions { none, inGroup, inLane };

struct GroupCall : FoldCall {
  explicit GroupCall(PlanReader& plan)
      : FoldCall(plan), codes(plan), groups(codes.groups),
        groupStride(plan.integer(1, MOST_ELEMENTS / groups)) {
    require(codes.length() == lengthOf(reduced()), "there is a wrong number of codes");
    for (size_t i = 0; i < terms.size(); ++i) positions.push_back(Positions(plan.index(3)));
    readOutputs(plan);
    const int64_t last = reachOf(kept(), offsets, offsets.size() - 1).highest;
    for (const OutputView& output : outputs)
      require(last + (groups - 1) * groupStride < output.buffer.length, "a result is too short");
    cut();
  }

  const Axis& lanes() const { return kept().back(); }
  int64_t tilesAcross() const { return divideUp(lanes().size, width); }
  int64_t tiles() const { return lengthOf(kept()) / lanes().size * tilesAcross(); }
  int64_t leaves() const { return divideUp(codes.length(), leafLength); }
  Type typeOf(int step) const { return program.steps[step].type; }
  bool counts(Positions kind) const {
    return std::find(positions.begin(), positions.end(), kind) != positions.end();
  }

  // The states of a tile are `pitch` for each group. One more field has the size of each group.
  int64_t stateCount() const { return int64_t(groups) * pitch; }
  int allFields() const { return fields + counts(Positions::inGroup); }

  const Codes codes;
  const int groups;
  // From one group to the next, in the outputs.
  const int64_t groupStride;
  // For each term.
  std::vector<Positions> positions;
  // The lanes of a tile, without and with its padding.
  int width = 1, pitch = 1;
  int leafLength = 0;

private:
  // A leaf is never shorter than there are groups, which keeps the work linear.
  void cut() {
    const int64_t longest = LONGEST_LEAF / (across ? PACK : 1);
    const int64_t wanted = std::max<int64_t>(groups, std::min(groups * LEAF_A_GROUP, longest));
    if (across) {
      const int64_t fitting = 3 * LEAF_ELEMENTS / std::min(wanted, codes.length()) / PACK * PACK;
      width = int(std::min(lanes().size, std::clamp<int64_t>(fitting, PACK, BLOCK_LANES)));
      pitch = int(roundUp(width, PACK));
    }
    leafLength = int(std::min(codes.length(), std::max(wanted, LEAF_ELEMENTS / pitch)));
  }
};

// The lanes that a leaf is of, and its positions.
struct Leaf {
  Offsets offsets;
  int width = 0;
  int64_t first = 0;
  int length = 0;
};

// Several rows of states.
class StateRows {
public:
  StateRows(int64_t rows, int fields, int64_t states)
      : fieldStep(ptrdiff_t(roundUp(states, PACK) + PACK) * ptrdiff_t(sizeof(double))),
        rowBytes(fields * fieldStep), memory(size_t(rows * rowBytes)) {}

  Columns operator[](int64_t row) const { return {memory.data() + row * rowBytes, fieldStep}; }

private:
  ptrdiff_t fieldStep, rowBytes;
  Scratch memory;
};

inline double* fieldOf(Columns states, int field) {
  return reinterpret_cast<double*>(states.at(field, 0));
}

inline void copyStates(Columns to, Columns from, int fields, int64_t count) {
  for (int field = 0; field < fields; ++field)
    if (count == 1) store(to.at(field, 0), load<uint64_t>(from.at(field, 0)));
    else std::memcpy(to.at(field, 0), from.at(field, 0), size_t(count) * sizeof(double));
}

// Where the tree over the leaves from `first` up to `end` divides.
inline int64_t forkOf(int64_t first, int64_t end) {
  return first + int64_t(std::bit_floor(uint64_t(end - first - 1)));
}

} // namespace nd
