// Any fold, by group: a stretch is sorted by code, and the fold's own `reduce` takes each group's
// run.
#pragma once

#include "call.h"

namespace nd {

class Sorter {
public:
  Sorter(const GroupCall& call, Scanner& scanner);

  // Writes the states of all the groups. It uses up `codes`. False if the reader declines.
  bool reduce(const Stretch& stretch, uint32_t* codes, Columns states);

private:
  // The values of one step of the program, over a stretch.
  struct Column {
    int step;
    Type type;
    int size;
    Scratch sorted;
    // A block of short runs, and the truths of a block as bits.
    Scratch turned, bits;
    Operand block;
  };

  bool sort(const Stretch& stretch, uint32_t* codes);
  void copyRow(const Column& column, int row, uint32_t place, int width) const;
  void reduceRun(int start, int offset, int length, int width, Columns states, int level);
  void reduceShortRuns(int firstGroup, int count, Columns states);
  void setBlock(Column& column, const std::byte* from, Extent extent, int rowLength);
  void reduceBlock(bool across, Extent extent, int position, const Operand* present,
                   Columns states);
  void placePositions(const Stretch& stretch, Columns states) const;

  int startOf(int group) const { return group > 0 ? int(ends[group - 1]) : 0; }
  int sizeOfRun(int group) const { return int(ends[group]) - startOf(group); }

  const GroupCall& call;
  Scanner& scanner;
  std::vector<Column> columns;
  // For each step, the number of its column.
  std::vector<int> columnOf;
  // Where the run of each group ends.
  Array<uint32_t> ends;
  // For each place, the position in the stretch that it has.
  Array<uint32_t> origins;
  // A level of the tree within a run each.
  StateStore levels;
};

} // namespace nd
