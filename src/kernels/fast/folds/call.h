// A plan of folds, once it has been read and checked.
#pragma once

#include "fold.h"
#include "read/reading.h"
#include "scratch.h"

namespace nd {

// One of the folds that share a reading of the data.
struct Term {
  const Fold* fold;
  double parameter;
  // Steps of the program. Without `valid`, which is then -1, every element takes part.
  std::array<int, MOST_VALUES> values;
  int valid;
  // Where its fields start among those of all the terms.
  int firstField;
};

// The states of all the terms for a row of lanes, `count` times over.
class StateStore {
public:
  StateStore(int64_t count, int fields, int lanes)
      : fieldStep(ptrdiff_t(roundUp(lanes, PACK) + PACK) * ptrdiff_t(sizeof(double))),
        stateBytes(fields * fieldStep), memory(size_t(count * stateBytes)) {}

  Columns operator[](int64_t number) const {
    return {memory.data() + number * stateBytes, fieldStep};
  }

private:
  ptrdiff_t fieldStep, stateBytes;
  Scratch memory;
};

inline void copyStates(Columns to, Columns from, int fields, int64_t count) {
  for (int field = 0; field < fields; ++field)
    if (count == 1) store(to.at(field, 0), load<uint64_t>(from.at(field, 0)));
    else std::memcpy(to.at(field, 0), from.at(field, 0), size_t(count) * sizeof(double));
}

// Where the tree over the parts from `first` up to `end` divides.
inline int64_t forkOf(int64_t first, int64_t end) {
  return first + int64_t(std::bit_floor(uint64_t(end - first - 1)));
}

struct FoldCall : Reading {
  explicit FoldCall(PlanReader& plan);
  // They come last, so that a plan without them can be looked at.
  void readOutputs(PlanReader& plan);

  std::span<const Axis> kept() const { return std::span(axes).first(keptCount); }
  std::span<const Axis> reduced() const { return std::span(axes).subspan(keptCount); }

  void merge(Columns into, Columns from, int lanes) const {
    for (const Term& term : terms)
      term.fold->merge(into.from(term.firstField, 0), from.from(term.firstField, 0), lanes);
  }

  // Whether some array has gaps along the inner loop.
  bool gathers() const;
  bool readsInPlace() const { return !program.computes() && !gathers(); }

  size_t keptCount;
  bool across;
  // For a search: the position that it starts from. It need not read what comes before that.
  double start;
  std::vector<Term> terms;
  int fields = 0;
  // One for the results of each term, or with `givesStates` one for each field.
  bool givesStates = false;
  std::vector<OutputView> outputs;

private:
  Term readTerm(PlanReader& plan);
};

} // namespace nd
