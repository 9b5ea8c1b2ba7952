// Any fold, by group: a stretch is sorted by code, and the fold's own `reduce` takes each group's
// run.
#pragma once

#include "call.h"

namespace nd {

class Sorter {
public:
  Sorter(const GroupCall& call, Scanner& scanner)
      : call(call), scanner(scanner), columnOf(call.program.steps.size(), -1),
        ends(call.groups + 1), origins(call.absolute ? call.stretchLength : 0),
        levels(std::bit_width(unsigned(call.stretchLength / DEPTH_ACROSS)) + 2, call.fields,
               call.pitch) {
    const auto add = [&](int step) {
      if (step < 0 || columnOf[step] >= 0) return;
      columnOf[step] = int(columns.size());
      const Type type = call.typeOf(step);
      const int size = sortedSizeOf(type);
      columns.push_back(
          {step, type, size, Scratch((size_t(call.stretchLength) * call.pitch + PACK) * size),
           Scratch(size_t(SHORT_RUN) * TURNED * size),
           Scratch(type == Type::bit ? DEPTH_ACROSS * BLOCK_LANES / 8 : 0), Operand{}});
    };
    for (const Term& term : call.terms) {
      for (int i = 0; i < term.fold->arity; ++i) add(term.values[i]);
      add(term.valid);
    }
  }

  // Writes the states of all the groups. It uses up `codes`. False if the reader declines.
  bool reduce(const Stretch& stretch, uint32_t* codes, Columns states) {
    if (!sort(stretch, codes)) return false;
    if (call.across) {
      for (int group = 0; group < call.groups; ++group)
        reduceRun(startOf(group), 0, sizeOfRun(group), stretch.width,
                  states.from(0, group * call.pitch), 0);
    } else {
      for (int group = 0; group < call.groups; group += TURNED)
        reduceShortRuns(group, std::min(TURNED, call.groups - group), states.from(0, group));
      // A fold writes whole vectors of states, so that of one long run is made elsewhere.
      for (int group = 0; group < call.groups; ++group) {
        if (sizeOfRun(group) <= SHORT_RUN) continue;
        reduceRun(startOf(group), 0, sizeOfRun(group), 1, levels[0], 1);
        copyStates(states.from(0, group), levels[0], call.fields, 1);
      }
    }
    placePositions(stretch, states);
    return true;
  }

private:
  // Short runs are turned into the lanes of one block, so many at a time: a bit each of a word.
  static constexpr int TURNED = 64;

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

  bool sort(const Stretch& stretch, uint32_t* codes) {
    placeByCode(codes, stretch.length, call.groups, ends.data());
    if (call.absolute)
      for (int i = 0; i < stretch.length; ++i) origins[codes[i]] = i;
    const auto copyRows = [&](int done, int row) {
      for (const Column& column : columns) copyRow(column, row, codes[done], stretch.width);
    };
    const auto copyRuns = [&](int done, int row, int n) {
      for (const Column& column : columns)
        place(column.type, scanner.valueOf(column.step), row, n, codes + done,
              column.sorted.data());
      return true;
    };
    const auto& [offsets, width, first, length] = stretch;
    return call.across ? scanner.across(offsets, {&call.lanes(), 1, width}, first, length, copyRows)
                       : scanner.along(offsets, first, length, copyRuns);
  }

  void copyRow(const Column& column, int row, uint32_t place, int width) const {
    using Bytes = Vector<int8_t>;
    const Operand values = scanner.valueOf(column.step);
    std::byte* to = column.sorted.data() + size_t(place) * call.pitch * column.size;
    const int packs = Extent{1, width}.packs();
    if (column.type == Type::bit) {
      for (int pack = 0; pack < packs; ++pack)
        store(to + pack * PACK,
              select(Bits{load<uint16_t>(values.at(row, pack)), 0}, ~Bytes{}, Bytes{}));
      return;
    }
    withWord(column.size, [&]<class T>(T) {
      for (int pack = 0; pack < packs; ++pack)
#pragma GCC unroll 8
        for (int first = 0; first < PACK; first += WIDTH<T>)
          store(to + (pack * PACK + first) * sizeof(T),
                loadPart<T, WIDTH<T>>(values.at(row, pack), first));
    });
  }

  // Writes the states of `length` members of the run at `start`, from number `offset` on. The
  // levels from `level` on are free.
  void reduceRun(int start, int offset, int length, int width, Columns states, int level) {
    const int depth = call.across ? DEPTH_ACROSS : DEPTH_ALONG;
    if (length > depth) {
      const int half = int(forkOf(0, divideUp(length, depth))) * depth;
      reduceRun(start, offset, half, width, states, level);
      reduceRun(start, offset + half, length - half, width, levels[level], level + 1);
      call.merge(states, levels[level], width);
      return;
    }
    // An empty run is one row, of which nothing takes part.
    const Extent extent = call.across ? Extent{std::max(length, 1), width} : Extent{1, length};
    const size_t first = length > 0 ? size_t(start + offset) * call.pitch : 0;
    for (Column& column : columns)
      setBlock(column, column.sorted.data() + first * column.size, extent, call.pitch);
    const Operand nothing = everywhere(false);
    reduceBlock(call.across, extent, offset, length > 0 ? nullptr : &nothing, states);
  }

  // A call of `reduce` for each short run would cost more than its elements do. Long runs are left
  // empty here.
  void reduceShortRuns(int firstGroup, int count, Columns states) {
    std::array<uint64_t, SHORT_RUN> present{};
    std::array<int, TURNED> sizes;
    int depth = 1;
    for (int lane = 0; lane < count; ++lane) {
      const int size = sizeOfRun(firstGroup + lane);
      sizes[lane] = size > SHORT_RUN ? 0 : size;
      if (sizes[lane] > 0) present[size - 1] |= uint64_t{1} << lane;
      depth = std::max(depth, sizes[lane]);
    }
    for (int row = depth - 1; row > 0; --row) present[row - 1] |= present[row];
    for (Column& column : columns) {
      withWord(column.size, [&]<class T>(T) {
        for (int lane = 0; lane < count; ++lane) {
          const std::byte* from = column.sorted.data() + startOf(firstGroup + lane) * sizeof(T);
          std::byte* to = column.turned.data() + lane * sizeof(T);
          for (int row = 0, rows = sizes[lane]; row < rows; ++row)
            store(to + row * TURNED * sizeof(T), load<T>(from + row * sizeof(T)));
        }
      });
      setBlock(column, column.turned.data(), {depth, count}, TURNED);
    }
    const Operand inRuns{reinterpret_cast<const std::byte*>(present.data()), TURNED / 8, PACK / 8};
    reduceBlock(true, {depth, count}, 0, &inRuns, states);
  }

  void setBlock(Column& column, const std::byte* from, Extent extent, int rowLength) {
    column.block = {from, rowLength * column.size, PACK * column.size};
    if (column.type != Type::bit) return;
    std::byte* to = column.bits.data();
    for (int row = 0; row < extent.rows; ++row)
      for (int pack = 0; pack < extent.packs(); ++pack, to += PACK / 8)
        store(to, uint16_t(bitsOf(load<Vector<int8_t>>(column.block.at(row, pack)) < 0)));
    column.block = {column.bits.data(), extent.packs() * PACK / 8, PACK / 8};
  }

  // With `present`, only those elements of the block are of its runs.
  void reduceBlock(bool across, Extent extent, int position, const Operand* present,
                   Columns states) {
    for (const Term& term : call.terms) {
      Operand valid = present ? *present : everywhere(true);
      uint16_t both[std::max(SHORT_RUN * TURNED, BLOCK_LANES) / PACK];
      if (term.valid >= 0) valid = columns[columnOf[term.valid]].block;
      if (term.valid >= 0 && present) {
        for (int row = 0, i = 0; row < extent.rows; ++row)
          for (int pack = 0; pack < extent.packs(); ++pack)
            both[i++] =
                load<uint16_t>(valid.at(row, pack)) & load<uint16_t>(present->at(row, pack));
        valid.data = reinterpret_cast<const std::byte*>(both);
      }
      Block block{across, extent, valid, term.valid < 0 && !present};
      block.position = position;
      std::array<Operand, MOST_VALUES> values{};
      for (int i = 0; i < term.fold->arity; ++i)
        values[i] = columns[columnOf[term.values[i]]].block;
      term.fold->reduce(block, states.from(term.firstField, 0), values.data());
    }
  }

  // The folds have counted positions within the runs.
  void placePositions(const Stretch& stretch, Columns states) const {
    for (int group = 0; group < call.groups && !call.positionFields.empty(); ++group) {
      if (call.ranks()) {
        std::fill_n(states.column(call.fields) + group * call.pitch, call.pitch, sizeOfRun(group));
        continue;
      }
      for (const int field : call.positionFields) {
        double* found = states.column(field) + group * call.pitch;
        for (int lane = 0; lane < stretch.width; ++lane)
          if (found[lane] >= 0 && found[lane] < sizeOfRun(group))
            found[lane] = double(stretch.first + origins[startOf(group) + int(found[lane])]);
      }
    }
  }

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
