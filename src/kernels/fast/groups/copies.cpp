// Moves elements by their codes: into the order of their groups, or from a group to its positions.
#include "codes.h"
#include "entries.h"
#include "pieces.h"

namespace nd {
namespace {

// The sorted copy of one lane. A stretch of it is sorted in cache, and each group's run is then
// written in one piece.
struct Sorting : Reading {
  explicit Sorting(PlanReader& plan)
      : Reading(plan), codes(plan), result(plan, {0, 0}),
        value(program.as(program.readValue(plan), result.type)) {
    require(codes.length() == length, "there is a wrong number of codes");
    for (std::vector<uint32_t>* list : {&next, &left}) {
      const Buffer& given = readIntegers(plan);
      require(given.length == codes.groups, "a list has a wrong length");
      list->resize(size_t(codes.groups));
      readWords(given, 0, codes.groups, list->data());
    }
    program.finish({&value, 1});
  }

  const Codes codes;
  const OutputView result;
  const int value;
  // Where each group goes on in the result, and how many elements it has still to get.
  std::vector<uint32_t> next, left;
};

// Gives each position a copy of its group's result.
struct Spreading {
  explicit Spreading(PlanReader& plan)
      : mostThreads(int(plan.integer(1, Reading::MOST_THREADS))), codes(plan),
        values(plan.buffer()), result(plan.buffer()), size(values.elementSize) {
    require(values.length == codes.groups + 1 && result.length == codes.length() &&
                result.elementSize == size && values.length <= PTRDIFF_MAX / size,
            "a list has a wrong length");
    table = Scratch(size_t(values.length) * size);
    readBuffer(values, 0, 1, values.length, table.data());
  }

  const int mostThreads;
  const Codes codes;
  // The last is for a position in no group.
  const Buffer& values;
  const Buffer& result;
  const int size;
  Scratch table;
};

struct Spreader {
  explicit Spreader(const Spreading& call) : call(call) {}

  bool run(int64_t piece) const {
    const int64_t first = piece * CODES_AT_ONCE;
    const int count = int(std::min<int64_t>(CODES_AT_ONCE, call.codes.length() - first));
    call.codes.read(first, count, codes.data());
    withWord(call.size,
             [count, own = codes.data(), from = call.table.data(), to = block.data()]<class T>(T) {
#pragma GCC unroll 4
               for (int i = 0; i < count; ++i)
                 store(to + i * sizeof(T), load<T>(from + own[i] * sizeof(T)));
             });
    writeBuffer(call.result, first, 1, count, block.data());
    return true;
  }

  const Spreading& call;
  Array<uint32_t> codes{CODES_AT_ONCE + PACK};
  Scratch block{CODES_AT_ONCE * sizeof(uint64_t)};
};

} // namespace

bool countGroups(PlanReader& plan) {
  // One thread does it, however many the plan allows.
  plan.number();
  const Codes codes(plan);
  const Buffer& result = readIntegers(plan);
  require(result.length == codes.groups, "a list has a wrong length");
  std::vector<uint32_t> sizes(size_t(codes.groups) + 1);
  const Array<uint32_t> block(CODES_AT_ONCE + PACK);
  for (int64_t first = 0; first < codes.length(); first += CODES_AT_ONCE) {
    const int count = int(std::min<int64_t>(CODES_AT_ONCE, codes.length() - first));
    codes.read(first, count, block.data());
    tally(block.data(), count, sizes.data());
  }
  writeWords(result, 0, codes.groups, sizes.data());
  return true;
}

bool sortByGroup(PlanReader& plan) {
  Sorting call(plan);
  const int groups = call.codes.groups, size = sizeOf(call.result.type);
  const Buffer& result = call.result.buffer;
  // Each write has a cost of its own, and where it crosses into JavaScript a large one.
  const int64_t wanted = groups * (result.data ? 1 : 2 * LEAF_A_GROUP);
  if (wanted > 4 * LONGEST_LEAF && !result.data) return false;
  const int64_t stretch = std::min(call.length, std::max(wanted, LEAF_ELEMENTS));
  Scanner scanner(call, call.axes);
  const Array<uint32_t> places(stretch + PACK), ends(groups + 1);
  const Scratch sorted(size_t(stretch) * size);
  const auto visit = [&](int done, int row, int n) {
    place(call.result.type, scanner.valueOf(call.value), row, n, places.data() + done,
          sorted.data());
    return true;
  };
  for (int64_t first = 0; first < call.length; first += stretch) {
    const int count = int(std::min(stretch, call.length - first));
    call.codes.read(first, count, places.data());
    placeByCode(places.data(), count, groups, ends.data());
    if (!scanner.along(call.offsets, first, count, visit)) return false;
    for (uint32_t group = 0, start = 0; group < uint32_t(groups); start = ends[group++]) {
      const int64_t run = ends[group] - start;
      if (call.next[group] + run > result.length) return false;
      if (run > 0)
        writeBuffer(result, call.next[group], 1, run, sorted.data() + size_t(start) * size);
      call.next[group] += uint32_t(run);
      call.left[group] -= uint32_t(run);
    }
  }
  // Shared labels may have changed since they were counted, which would leave gaps in the result.
  return std::all_of(call.left.begin(), call.left.end(), [](uint32_t left) { return left == 0; });
}

bool spreadGroups(PlanReader& plan) {
  const Spreading call(plan);
  const int64_t length = call.codes.length();
  const auto threads = int(std::clamp<int64_t>(length / GROUPED_A_THREAD, 1, call.mostThreads));
  return runPieces<Spreader>(call, divideUp(length, CODES_AT_ONCE), threads);
}

} // namespace nd
