// A plan of folds, once it has been read and checked.
#pragma once

#include "fold.h"
#include "read/reading.h"
#include "read/writer.h"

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
  // Its first field is a position, or -1.
  bool isPositioned;
};

struct FoldCall : Reading {
  explicit FoldCall(PlanReader& plan);
  // There is one for the results of each term, or with `givesStates` one for each field.
  void checkOutputs(int64_t further) const;

  void merge(Columns into, Columns from, int lanes) const {
    for (const Term& term : terms)
      term.fold->merge(into.from(term.firstField, 0), from.from(term.firstField, 0), lanes);
  }

  // Whether some array has gaps along the inner loop.
  bool gathers() const;
  bool readsInPlace() const { return !program.computes() && !gathers(); }

  bool givesStates;
  // For a search: the position that it starts from. It need not read what comes before that.
  double start;
  std::vector<Term> terms;
  int fields = 0;

private:
  Term readTerm(PlanReader& plan);
};

// Writes what the folds of a call give for a tile: their results, or their states.
class TileWriter {
public:
  // The lanes of a tile lie `stride` apart in the outputs.
  TileWriter(const FoldCall& call, int mostLanes, int64_t stride)
      : call(call), stride(stride), results(size_t(roundUp(mostLanes, PACK)) * sizeof(Int128)) {}

  // False if it declines.
  bool write(Columns states, int64_t firstLane, int lanes) const {
    for (size_t i = 0; i < call.outputs.size(); ++i) {
      const OutputView& output = call.outputs[i];
      if (call.givesStates) {
        writeBuffer(output.buffer, firstLane, stride, lanes, states.at(int(i), 0));
        continue;
      }
      const Term& term = call.terms[i];
      if (!term.fold->finish(states.from(term.firstField, 0), lanes, term.parameter,
                             results.data()) ||
          !writer.write(output, firstLane, stride, lanes, term.fold->gives, results.data()))
        return false;
    }
    return true;
  }

private:
  const FoldCall& call;
  int64_t stride;
  Scratch results;
  ResultWriter writer;
};

} // namespace nd
