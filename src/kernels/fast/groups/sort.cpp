// The sorted copy of one lane. A stretch of it is sorted in cache, and each group's run is then
// written in one piece.
#include "codes.h"
#include "entries.h"

namespace nd {

bool sortByGroup(PlanReader& plan) {
  Reading call(plan);
  const Codes codes(plan);
  const OutputView& result = call.output(0, {});
  const int value = call.program.read(plan, result.type);
  call.program.finish();
  const Buffer& starts = readIntegers(plan);
  const int groups = codes.groups, size = sizeOf(result.type);
  require(codes.length() == call.length && starts.length == groups, "a list has a wrong length");

  // Each write has a cost of its own, and where it crosses into JavaScript a large one.
  const bool isAddressable = result.buffer.data;
  const int64_t wanted = groups * (isAddressable ? 1 : 2 * STRETCH_A_GROUP);
  if (wanted > 4 * LONGEST_STRETCH && !isAddressable) return false;
  const int64_t stretch = std::min(call.length, std::max(wanted, STRETCH_ELEMENTS));
  // `next` is where each group goes on in the result.
  const Array<uint32_t> next(groups), places(stretch + PACK), ends(groups + 1);
  readWords(starts, 0, groups, next.data());
  const Scratch sorted(size_t(stretch) * size);
  Scanner scanner(call, call.axes);
  const auto visit = [&](int done, int row, int n) {
    place(result.type, scanner.valueOf(value), row, n, places.data() + done, sorted.data());
    return true;
  };
  for (int64_t first = 0; first < call.length; first += stretch) {
    const int count = int(std::min(stretch, call.length - first));
    codes.read(first, count, places.data());
    placeByCode(places.data(), count, groups, ends.data());
    if (!scanner.along(call.offsets, first, count, visit)) return false;
    for (uint32_t group = 0, start = 0; group < uint32_t(groups); start = ends[group++]) {
      const int64_t run = ends[group] - start;
      if (next[group] + run > result.buffer.length) return false;
      if (run > 0)
        writeBuffer(result.buffer, next[group], 1, run, sorted.data() + size_t(start) * size);
      next[group] += uint32_t(run);
    }
  }
  return true;
}

} // namespace nd
