// Writes what the folds of a call give for a tile: their results, or their states.
#pragma once

#include "call.h"
#include "scratch.h"

namespace nd {

class TileWriter {
public:
  // The lanes of a tile lie `stride` apart in the outputs.
  TileWriter(const FoldCall& call, int mostLanes, int64_t stride)
      : call(call), stride(stride), columnBytes(size_t(roundUp(mostLanes, PACK)) * sizeof(Int128)),
        columns(2 * columnBytes) {}

  // False if it declines.
  bool write(Columns states, int64_t firstLane, int lanes) const {
    for (size_t i = 0; i < call.outputs.size(); ++i) {
      const OutputView& output = call.outputs[i];
      const std::byte* column = call.givesStates
                                    ? states.at(int(i), 0)
                                    : resultsOf(call.terms[i], states, lanes, output.type);
      if (!column) return false;
      writeBuffer(output.buffer, firstLane, stride, lanes, column);
    }
    return true;
  }

private:
  // Finishes the states, and converts the results to a type. Null if either declines.
  const std::byte* resultsOf(const Term& term, Columns states, int lanes, Type wanted) const {
    std::byte *from = columns.data(), *to = from + columnBytes;
    if (!term.fold->finish(states.from(term.firstField, 0), lanes, term.parameter, from))
      return nullptr;
    for (Type type = term.fold->gives; type != wanted; std::swap(from, to)) {
      const Signature& conversion = conversionTowards(type, wanted);
      const Operand operand{from, 0, packBytesOf(type)};
      if (!conversion.kernel(&operand, {1, lanes}, to)) return nullptr;
      type = conversion.gives;
    }
    return from;
  }

  const FoldCall& call;
  int64_t stride;
  size_t columnBytes;
  Scratch columns;
};

} // namespace nd
