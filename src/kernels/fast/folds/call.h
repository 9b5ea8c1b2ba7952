// A plan of folds, once it has been read and checked.
#pragma once

#include "fold.h"
#include "read/reading.h"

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

struct FoldCall : Reading {
  explicit FoldCall(PlanReader& plan);
  // They come last, so that a plan without them can be looked at.
  void readOutputs(PlanReader& plan);

  std::span<const Axis> kept() const { return std::span(axes).first(keptCount); }
  std::span<const Axis> reduced() const { return std::span(axes).subspan(keptCount); }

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
