// Writes what the folds of a call give for a tile: their results, or their states.
#pragma once

#include "call.h"
#include "read/writer.h"

namespace nd {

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
