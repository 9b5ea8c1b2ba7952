// The passes over a long lane, which threads share.
#pragma once

#include "between.h"
#include "select.h"
#include "tiles.h"

namespace nd::order {

constexpr int MOST_BRACKETS = 4;

// The values of a lane from `low` to `high`. A sample bounds how many lie between those two, but
// not how many tie with them, so ties are only counted.
template <class T> struct Bracket {
  // Room only ever doubles, since WebAssembly frees nothing during a call.
  void reset(int64_t room) {
    if (values.capacity() < room) values = Run<T>(std::max(room, 2 * values.capacity()));
    low = LEAST<T>;
    high = GREATEST<T>;
    below = within = lows = kept = 0;
  }

  T low, high;
  // How many lie below `low`, from `low` to `high`, at `low`, and strictly between or at NaN.
  std::atomic<int64_t> below, within, lows, kept;
  // Those last, unless there are too many.
  Run<T> values;
};

struct Sifted {
  int below, kept;
};

// Counts the values before `low`, and copies to `to` those that are neither that nor after `high`.
// With `STRICT` the two ends are left out. A NaN is always kept.
template <bool STRICT, class T> Sifted siftRun(const T* values, int n, T low, T high, T* to) {
  const auto lows = splat<Vector<T>>(low), highs = splat<Vector<T>>(high);
  T* end = to;
  MaskOf<Vector<T>> counts{};
  // Where a vector holds only two values, it is faster to mark the few that stay and copy those,
  // four at a time whether needed or not, so that the end of the loop is mostly guessed right.
  if constexpr (WIDTH<T> == 2 && !STRICT)
    for (; n >= WORD; n -= WORD, values += WORD) {
      uint64_t marks = failuresOf(values, WORD, [&](Vector<T> x) INLINE_BODY {
        const auto isBelow = x < lows;
        counts -= isBelow;
        return isBelow | (x > highs);
      });
      T* next = end;
      end += std::popcount(marks);
      do {
#pragma GCC unroll 4
        for (int i = 0; i < 4; ++i, marks &= marks - 1)
          *next++ = values[std::countr_zero(marks) % WORD];
      } while (next < end);
    }
  forEachVector(values, n, [&](Vector<T> x, unsigned present) INLINE_BODY {
    auto isBelow = STRICT ? x <= lows : x < lows;
    const auto isAbove = STRICT ? x >= highs : x > highs;
    end = storeChosen(end, x, present & ~bitsOf(isBelow | isAbove));
    if (present != (1u << WIDTH<T>)-1)
      isBelow = select(Bits{present, 0}, isBelow, decltype(isBelow){});
    counts -= isBelow;
  });
  int below = 0;
  for (int i = 0; i < WIDTH<T>; ++i) below += int(counts[i]);
  return {below, int(end - to)};
}

template <class T> class Sieve {
  // The pieces follow from the length alone, since they decide the order of a sum.
  static constexpr int MOST_PIECES = 1024;

  // What one thread works in.
  struct Station {
    explicit Station(const LaneCall& call) : stream(call), kept(BLOCK_ELEMENTS) {}
    LaneStream<T> stream;
    Run<T> kept;
  };

public:
  explicit Sieve(const LaneCall& call)
      : length(call.laneLength), pieceLength(roundUp(divideUp(length, MOST_PIECES), LONG_LANE)),
        pieces(divideUp(length, pieceLength)), threads(call.threadsInLane()),
        stations(new std::unique_ptr<Station>[threads]), parts(pieces) {
    for (int i = 0; i < threads; ++i) stations[i] = std::make_unique<Station>(call);
  }

  LaneStream<T>& stream() { return stations[0]->stream; }
  std::span<Bracket<T>> brackets() { return {all.data(), used}; }
  // How many values took part.
  int64_t count() const { return seen; }

  void start(int brackets) {
    used = size_t(brackets);
    seen = 0;
  }

  // Fills the brackets.
  bool sift(const Tile& tile) {
    return forEachRun(tile, [&](const T* values, int n, T* kept, int64_t) {
      seen += n;
      for (Bracket<T>& bracket : brackets()) {
        const Sifted closed = siftRun<false>(values, n, bracket.low, bracket.high, kept);
        const Sifted open = siftRun<true>(kept, closed.kept, bracket.low, bracket.high, kept);
        bracket.below += closed.below;
        bracket.within += closed.kept;
        bracket.lows += open.below;
        const int64_t at = bracket.kept.fetch_add(open.kept);
        if (at + open.kept <= bracket.values.capacity())
          std::memcpy(&bracket.values[at], kept, open.kept * sizeof(T));
      }
    });
  }

  // Adds the lane to `between`, which is empty.
  bool scan(const Tile& tile, Between<T>& between) {
    std::uninitialized_fill_n(parts.data(), pieces, between);
    const auto add = [&](const T* values, int n, T*, int64_t piece) {
      parts[piece].add(values, n);
    };
    if (!forEachRun(tile, add)) return false;
    for (int64_t piece = 0; piece < pieces; ++piece) between.merge(parts[piece]);
    return true;
  }

private:
  // `visit` also gets room for a block, and the number of the piece.
  bool forEachRun(const Tile& tile, Visitor<const T*, int, T*, int64_t> visit) {
    std::atomic<int> nextStation = 0;
    std::atomic<int64_t> nextPiece = 0;
    std::atomic<bool> succeeded = true;
    const auto work = [&] {
      Station& station = *stations[nextStation++];
      for (int64_t piece = 0; succeeded && (piece = nextPiece++) < pieces;) {
        const Stretch stretch{piece * pieceLength, std::min((piece + 1) * pieceLength, length)};
        const auto take = [&](const T* values, int n) {
          visit(values, n, station.kept.data(), piece);
        };
        if (!station.stream.read(tile, stretch, take)) succeeded = false;
      }
    };
    // One reference is small enough for `std::function` not to allocate.
    if (threads > 1) runWithHelpers(threads - 1, std::ref(work), std::ref(work));
    else work();
    return succeeded;
  }

  int64_t length, pieceLength, pieces;
  int threads;
  std::unique_ptr<std::unique_ptr<Station>[]> stations;
  Run<Between<T>> parts;
  std::array<Bracket<T>, MOST_BRACKETS> all;
  size_t used = 0;
  std::atomic<int64_t> seen = 0;
};

} // namespace nd::order
