// The outer loops of folds by group: over the tiles, and the tree of each tile's stretches.
#include "entries.h"
#include "folds/output.h"
#include "pieces.h"
#include "scatter.h"
#include "sorter.h"

namespace nd {
namespace {

// What the threads of a call share. A piece is a branch of a tile's tree, so the number of threads
// changes no result.
struct GroupWalk {
  explicit GroupWalk(const GroupCall& call)
      : call(call), threads(threadsFor(call)), pieceStretches(pieceStretchesFor(call, threads)),
        pieces(divideUp(call.stretches(), pieceStretches)),
        done(size_t(pieces > 1 ? call.tiles() : 0)),
        saved(int64_t(done.size()) * pieces, call.allFields(), call.stateCount()) {}

  // An element takes as long as several do in a fold without groups.
  static int threadsFor(const GroupCall& call) {
    return int(std::clamp<int64_t>(call.length / GROUPED_A_THREAD, 1, call.mostThreads));
  }

  static int64_t pieceStretchesFor(const GroupCall& call, int threads) {
    const int64_t wanted = threads == 1 ? 1 : divideUp(threads * PIECES_A_THREAD, call.tiles());
    return int64_t(std::bit_ceil(uint64_t(divideUp(call.stretches(), wanted))));
  }

  const GroupCall& call;
  const int threads;
  // A tile has `pieces` pieces, of so many stretches.
  const int64_t pieceStretches, pieces;
  // Only tiles of several pieces need these.
  std::vector<std::atomic<int64_t>> done;
  StateStore saved;
};

class GroupWalker {
public:
  explicit GroupWalker(GroupWalk& walk)
      : walk(walk), call(walk.call), scanner(call, call.reduced()), sorter(call, scanner),
        codes(call.stretchLength + PACK),
        levels(std::bit_width(uint64_t(walk.pieceStretches)), call.allFields(), call.stateCount()),
        writer(call, FINISHED_AT_ONCE,
               call.across ? call.lanes().strides.back() : call.groupStride),
        stretch{call.offsets} {
    const bool scatters = !call.across && !call.ranks() &&
                          std::all_of(call.terms.begin(), call.terms.end(), Scatter::takes);
    if (scatters)
      for (const Term& term : call.terms) totals.emplace_back(call, term, scanner.mostInBlock());
  }

  bool run(int64_t number) {
    const int64_t tile = number / walk.pieces, first = number % walk.pieces * walk.pieceStretches;
    locate(tile);
    const Columns states = walk.pieces > 1 ? walk.saved[number] : levels[0];
    if (!reduceStretches(first, std::min(first + walk.pieceStretches, call.stretches()), states, 1))
      return false;
    if (walk.pieces == 1) return write(states);
    // The thread that ends the last piece of a tile joins them all.
    if (++walk.done[tile] < walk.pieces) return true;
    return write(joinPieces(tile * walk.pieces, (tile + 1) * walk.pieces));
  }

private:
  void locate(int64_t tile) {
    const int64_t lane = tile % call.tilesAcross() * call.width;
    stretch.offsets = call.offsets;
    moveToPoint(stretch.offsets, call.kept().first(call.keptCount - 1), tile / call.tilesAcross());
    move(stretch.offsets, call.lanes(), lane);
    stretch.width = int(std::min<int64_t>(call.width, call.lanes().size - lane));
  }

  // The levels from `level` on are free.
  bool reduceStretches(int64_t first, int64_t end, Columns states, int level) {
    if (end - first == 1) return reduceStretch(first, states);
    const int64_t fork = forkOf(first, end);
    if (!reduceStretches(first, fork, states, level) ||
        !reduceStretches(fork, end, levels[level], level + 1))
      return false;
    merge(states, levels[level]);
    return true;
  }

  bool reduceStretch(int64_t number, Columns states) {
    stretch.first = number * call.stretchLength;
    stretch.length =
        int(std::min<int64_t>(call.stretchLength, call.codes.length() - stretch.first));
    if (!totals.empty() && scatter(states)) return true;
    call.codes.read(stretch.first, stretch.length, codes.data());
    return sorter.reduce(stretch, codes.data(), states);
  }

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

  Columns joinPieces(int64_t first, int64_t end) const {
    if (end - first == 1) return walk.saved[first];
    const Columns states = joinPieces(first, forkOf(first, end));
    merge(states, joinPieces(forkOf(first, end), end));
    return states;
  }

  // A position in the later states moves on by the size that its group has in the earlier ones.
  void merge(Columns earlier, Columns later) const {
    const int count = int(call.stateCount());
    if (call.ranks()) {
      double* sizes = fieldOf(earlier, call.fields);
      for (const int field : call.positionFields) {
        double* found = fieldOf(later, field);
        for (int k = 0; k < count; ++k) found[k] += found[k] < 0 ? 0 : sizes[k];
      }
      for (int k = 0; k < count; ++k) sizes[k] += fieldOf(later, call.fields)[k];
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

  GroupWalk& walk;
  const GroupCall& call;
  Scanner scanner;
  Sorter sorter;
  // One for each term, or none.
  std::vector<Scatter> totals;
  Array<uint32_t> codes;
  // A level of the tree each.
  StateStore levels;
  TileWriter writer;
  Stretch stretch;
};

// Whether the states and a sorted stretch can be numbered and addressed, which in WebAssembly is a
// limit.
bool fitsMemory(const GroupCall& call) {
  const double levels = std::bit_width(uint64_t(call.stretches())) + 1;
  const double states = double(call.stateCount()), sorted = double(call.stretchLength) * call.pitch;
  const double numbers = states * levels * call.allFields() +
                         (sorted + 4 * states) * double(call.terms.size()) * (MOST_VALUES + 1);
  return states < MOST_POSITIONS && numbers * sizeof(double) < double(PTRDIFF_MAX);
}

} // namespace

bool foldGroups(PlanReader& plan) {
  const GroupCall call(plan);
  if (!fitsMemory(call)) return false;
  GroupWalk walk(call);
  return runPieces<GroupWalker>(walk, call.tiles() * walk.pieces, walk.threads);
}

} // namespace nd
