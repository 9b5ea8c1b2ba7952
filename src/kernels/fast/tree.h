// How the states of a call merge. The work on a tile of the result is cut into leaves
// by its shape alone. Their states merge as a binary tree, each of whose left branches has a power
// of two of them. A thread takes a branch, so the number of threads does not change the order of
// any rounding.
#pragma once

#include "pieces.h"
#include "plan.h"
#include "scratch.h"

namespace nd {

// The states of many lanes: a column of 64-bit numbers for each field, padded by a pack.
struct Columns {
  std::byte* data;
  ptrdiff_t fieldStep;

  std::byte* at(int field, int lane) const {
    return data + field * fieldStep + lane * sizeof(double);
  }
  template <class T = double> T* column(int field) const {
    return reinterpret_cast<T*>(at(field, 0));
  }
  Columns from(int field, int lane) const { return {at(field, lane), fieldStep}; }
};

// The states of a row of lanes, `count` times over.
class StateStore {
public:
  StateStore(int64_t count, int fields, int64_t lanes)
      : fieldStep(ptrdiff_t(roundUp(lanes, PACK) + PACK) * ptrdiff_t(sizeof(double))),
        stateBytes(fields * fieldStep), memory(size_t(count * stateBytes)) {}

  Columns operator[](int64_t number) const {
    return {memory.data() + number * stateBytes, fieldStep};
  }

private:
  ptrdiff_t fieldStep, stateBytes;
  Scratch memory;
};

inline void copyStates(Columns to, Columns from, int fields, int64_t count) {
  for (int field = 0; field < fields; ++field)
    if (count == 1) store(to.at(field, 0), load<uint64_t>(from.at(field, 0)));
    else std::memcpy(to.at(field, 0), from.at(field, 0), size_t(count) * sizeof(double));
}

template <class T> void addTotals(Columns into, Columns from, int64_t count) {
  T *totals = into.column<T>(0), *more = from.column<T>(0);
  for (int64_t i = 0; i < count; ++i) totals[i] += more[i];
}

// Where the tree over the parts from `first` up to `end` divides.
inline int64_t forkOf(int64_t first, int64_t end) {
  return first + int64_t(std::bit_floor(uint64_t(end - first - 1)));
}

struct Trees {
  int64_t tiles, leaves;
  // The states of a tile. Those of a leaf may need room for `leafLanes` on the way.
  int fields;
  int64_t lanes, leafLanes;
  int threads;
  int64_t piecesAThread = PIECES_A_THREAD;
};

// What the threads of a call share. Tiles are cut into pieces only where there are too few of them.
template <class Call> struct Branches : Trees {
  struct Progress {
    std::atomic<int64_t> done = 0;
    // A piece whose states are settled. None after it is needed.
    std::atomic<int64_t> settled = std::numeric_limits<int64_t>::max();
  };

  const Call& call;
  int64_t wanted =
      threads == 1 || tiles >= 2 * threads ? 1 : divideUp(piecesAThread * threads, tiles);
  // The leaves of a piece, and the pieces of a tile.
  int64_t pieceLeaves = int64_t(std::bit_ceil(uint64_t(divideUp(leaves, wanted))));
  int64_t pieces = divideUp(leaves, pieceLeaves);
  std::vector<Progress> progress = std::vector<Progress>(size_t(pieces > 1 ? tiles : 0));
  StateStore saved{std::ssize(progress) * pieces, fields, lanes};
  // A byte each, since threads write neighbours at once.
  std::vector<uint8_t> isSaved = std::vector<uint8_t>(progress.size() * size_t(pieces));
};

// A `Worker` has `moveTo(tile)`, `reduce(leaf, states)`, `merge(earlier, later)` and
// `write(states)`. One that can stop early has `isSettled(states)`. Where `reduce` or `write` gives
// false, it declines.
template <class Worker, class Call> class TreeWalker {
public:
  explicit TreeWalker(Branches<Call>& shared)
      : shared(shared), worker(shared.call),
        levels(std::bit_width(uint64_t(shared.pieceLeaves)), shared.fields, shared.leafLanes) {}

  bool run(int64_t number) {
    const int64_t tile = number / shared.pieces;
    piece = number % shared.pieces;
    progress = shared.pieces > 1 ? &shared.progress[tile] : nullptr;
    worker.moveTo(tile);
    const int64_t first = piece * shared.pieceLeaves;
    const bool isWhole = reduce(first, std::min(first + shared.pieceLeaves, shared.leaves), 0);
    if (!progress) return isWhole && worker.write(levels[0]);

    // A piece that declines counts only if one thread would have got to it.
    if (isWhole) copyStates(shared.saved[number], levels[0], shared.fields, shared.lanes);
    if (isWhole && isSettled(levels[0]))
      progress->settled = std::min(progress->settled.load(), piece);
    shared.isSaved[number] = isWhole;
    // The thread that ends the last piece of a tile joins them all.
    if (++progress->done < shared.pieces) return true;
    const int64_t start = number - piece;
    return join(start, start + shared.pieces) && worker.write(shared.saved[start]);
  }

private:
  // Leaves in `levels[level]` the states of some leaves. False if it declines, or is not needed.
  bool reduce(int64_t first, int64_t end, int level) {
    if (progress && progress->settled < piece) return false;
    if (end - first == 1) return worker.reduce(first, levels[level]);
    const int64_t fork = forkOf(first, end);
    if (!reduce(first, fork, level)) return false;
    if (isSettled(levels[level])) return true;
    if (!reduce(fork, end, level + 1)) return false;
    worker.merge(levels[level], levels[level + 1]);
    return true;
  }

  // Leaves the states of some pieces in the place of the first. False if it needs one that is not
  // there.
  bool join(int64_t first, int64_t end) {
    if (end - first == 1) return shared.isSaved[first];
    const int64_t fork = forkOf(first, end);
    if (!join(first, fork)) return false;
    if (isSettled(shared.saved[first])) return true;
    if (!join(fork, end)) return false;
    worker.merge(shared.saved[first], shared.saved[fork]);
    return true;
  }

  bool isSettled([[maybe_unused]] Columns states) const {
    if constexpr (requires { worker.isSettled(states); }) return worker.isSettled(states);
    else return false;
  }

  Branches<Call>& shared;
  Worker worker;
  StateStore levels;
  int64_t piece = 0;
  typename Branches<Call>::Progress* progress = nullptr;
};

template <class Worker, class Call> bool runTrees(const Call& call, const Trees& trees) {
  Branches<Call> shared{trees, call};
  return runPieces<TreeWalker<Worker, Call>>(shared, trees.tiles * shared.pieces, trees.threads);
}

} // namespace nd
