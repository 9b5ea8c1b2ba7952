// The outer loops of folds by group: over the tiles, and the tree of each tile's stretches.
#include "entries.h"

#include "scatter.h"
#include "sorter.h"

namespace nd {
namespace {

class GroupWalker {
public:
  explicit GroupWalker(const GroupCall& call)
      : call(call), scanner(call, call.reduced()), sorter(call, scanner),
        codes(call.stretchLength + PACK),
        writer(call, FINISHED_AT_ONCE,
               call.across ? call.lanes().strides.back() : call.groupStride),
        stretch{call.offsets} {
    const bool scatters = !call.across && !call.ranks() &&
                          std::all_of(call.terms.begin(), call.terms.end(), Scatter::takes);
    if (scatters)
      for (const Term& term : call.terms) totals.emplace_back(call, term, scanner.mostInBlock());
  }

  void moveTo(int64_t tile) {
    stretch.offsets = call.offsets;
    stretch.width = call.tiles().move(stretch.offsets, tile).count;
  }

  bool reduce(int64_t number, Columns states) {
    stretch.first = number * call.stretchLength;
    stretch.length =
        int(std::min<int64_t>(call.stretchLength, call.codes.length() - stretch.first));
    if (!totals.empty() && scatter(states)) return true;
    call.codes.read(stretch.first, stretch.length, codes.data());
    return sorter.reduce(stretch, codes.data(), states);
  }

  // A position in the later states moves on by the size that its group has in the earlier ones.
  void merge(Columns earlier, Columns later) const {
    const int count = int(call.stateCount());
    if (call.ranks()) {
      double* sizes = earlier.column(call.fields);
      for (const int field : call.positionFields) {
        double* found = later.column(field);
        for (int k = 0; k < count; ++k) found[k] += found[k] < 0 ? 0 : sizes[k];
      }
      for (int k = 0; k < count; ++k) sizes[k] += later.column(call.fields)[k];
    }
    call.merge(earlier, later, count);
  }

  // Across, a write takes the lanes of one group. Along, it takes many groups of the one lane.
  bool write(Columns states) const {
    for (int group = 0; group < call.groups; group += call.across ? 1 : FINISHED_AT_ONCE) {
      const int count =
          call.across ? stretch.width : std::min(FINISHED_AT_ONCE, call.groups - group);
      if (!writer.write(states.from(0, group * call.pitch),
                        stretch.offsets.back() + group * call.groupStride, count))
        return false;
    }
    return true;
  }

private:
  bool scatter(Columns states) {
    for (Scatter& own : totals) own.clear();
    // The codes are read just ahead of their values, so that they stay in cache.
    int start = 0, end = 0;
    const auto visit = [&](int done, int row, int n) {
      if (done + n > end) {
        start = done;
        end = std::min(stretch.length, done + std::max(n, CODES_AT_ONCE));
        call.codes.read(stretch.first + start, end - start, codes.data());
        totals[0].assignRows(start, end - start, codes.data());
      }
      for (Scatter& own : totals) own.add(scanner, row, n, codes.data() + (done - start));
      return true;
    };
    if (!scanner.along(stretch.offsets, stretch.first, stretch.length, visit)) return false;
    for (size_t i = 0; i < totals.size(); ++i)
      if (!totals[i].write(states.from(call.terms[i].firstField, 0))) return false;
    return true;
  }

  const GroupCall& call;
  Scanner scanner;
  Sorter sorter;
  // One for each term, or none.
  std::vector<Scatter> totals;
  Array<uint32_t> codes;

  TileWriter writer;
  Stretch stretch;
};

// Whether the states and a sorted stretch can be numbered and addressed, which in WebAssembly is a
// limit.
bool fitsMemory(const GroupCall& call) {
  const double levels = std::bit_width(uint64_t(call.stretches())) + 1;
  const double states = double(call.stateCount()), sorted = double(call.stretchLength) * call.pitch;
  const double numbers = states * levels * call.allFields() +
                         (sorted + 4 * states) * double(call.terms.size()) * MOST_VALUES;
  return states < MOST_POSITIONS && numbers * sizeof(double) < double(PTRDIFF_MAX);
}

} // namespace

bool foldGroups(PlanReader& plan) {
  const GroupCall call(plan);
  if (!fitsMemory(call)) return false;
  // An element takes as long as several do in a fold without groups.
  const auto threads =
      int(std::clamp<int64_t>(call.length / GROUPED_A_THREAD, 1, call.mostThreads));
  const int64_t states = call.stateCount();
  return runTrees<GroupWalker>(
      call, {call.tiles().count(), call.stretches(), call.allFields(), states, states, threads});
}

} // namespace nd
