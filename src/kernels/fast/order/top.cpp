// The best `k` of each lane. A floor rules out most values a vector at a time. The others become
// candidates, and whenever those fill their buffer, selection cuts them down to `k` and raises the
// floor.
#include "entries.h"
#include "lanes.h"
#include "select.h"

namespace nd::order {
namespace {

// Its outputs are the values and their positions, and `k` is the number of results.
struct TopCall : LaneCall {
  explicit TopCall(PlanReader& plan) : LaneCall(plan), largest(plan.flag()) {
    require(valid < 0 && resultCount <= laneLength && laneLength <= INT32_MAX,
            "the best of such a lane cannot be found");
  }

  bool largest;
};

template <class T> class TopWorker {
  using V = Vector<T>;
  using Mask = MaskOf<V>;

  // So many values are compared with one floor, and so many candidates are sorted by counting.
  static constexpr int SIFTED = 16 * WORD, COUNTED = 2 * PACK;

  // A key is a value, turned round where the smallest are wanted.
  struct Candidate {
    T key;
    int32_t position;
  };

public:
  explicit TopWorker(const TopCall& call)
      : k(call.resultCount), capacity(std::min(2 * k + 1024, call.laneLength)),
        turn(call.largest  ? Mask{}
             : IS_EXACT<T> ? ~Mask{}
                           : Mask(-V{})),
        runs(call), values(call, 0, IS_EXACT<T>), positions(call, 1, false), selector(capacity),
        candidates(capacity), merged(k + COUNTED), keys(capacity), gaps(k) {}

  bool run(const Bundle& bundle) {
    for (int lane = 0; lane < bundle.lanes; ++lane) {
      floor = LEAST<T>;
      size = gapCount = seen = 0;
      if (!runs.read(bundle, lane, [&](const T* run, int n) { offer(run, n); })) return false;
      if (size > std::max<int64_t>(k, COUNTED)) cutDown();
      if (!isSound || size + gapCount < k) return false;
      const Candidate* best = sort();
      setResults(lane, best);
    }
    return values.write(bundle) && positions.write(bundle);
  }

private:
  V turned(V x) const { return V(Mask(x) ^ turn); }
  T turned(T x) const { return std::bit_cast<T>(std::bit_cast<ElementOf<Mask>>(x) ^ turn[0]); }

  void setResults(int lane, const Candidate* best) {
    const auto numbers = std::min(size, k);
    values.setEach(lane, numbers, [&](int64_t i) INLINE_BODY { return turned(best[i].key); });
    positions.setEach(lane, numbers,
                      [&](int64_t i) INLINE_BODY { return double(best[i].position); });
    for (int64_t i = numbers; i < k; ++i) {
      values.set(lane, i, NOT_A_NUMBER);
      positions.set(lane, i, double(gaps[i - numbers]));
    }
  }

  void offer(const T* run, int n) {
    raiseFloor(run, n);
    for (int first = 0; first < n; first += SIFTED) {
      const V floors = splat<V>(floor);
      const auto isBelow = [&](V x) INLINE_BODY { return turned(x) < floors; };
      std::array<int, SIFTED + 2> places;
      int* end = places.data();
      for (int at = first; at < std::min(n, first + SIFTED); at += WORD)
        end = writeMarked<2>(marksOf(run + at, n - at, isBelow), end,
                             [=](int i) INLINE_BODY { return at + i; });
      for (const int at : std::span(places.data(), end)) {
        const Candidate candidate{turned(run[at]), int32_t(seen + at)};
        if (candidate.key == candidate.key) {
          if (size == capacity) cutDown();
          candidates[size++] = candidate;
        } else if (gapCount < k) gaps[gapCount++] = candidate.position;
      }
    }
    seen += n;
  }

  // A lane's first run is dealt into groups. Their greatest keys are different elements, so the
  // `k`th greatest of those is a floor, and only a little too low.
  void raiseFloor(const T* run, int n) {
    const int64_t groups = roundUp(k + k / 2, PACK);
    if (seen > 0 || 2 * groups > n) return;
    for (int first = 0; first < groups; first += PACK) {
      V most[PACK / WIDTH<T>];
#pragma GCC unroll 8
      for (V& part : most) part = splat<V>(LEAST<T>);
      for (int at = first; at + PACK <= n; at += int(groups)) {
#pragma GCC unroll 8
        for (int i = 0; i < PACK / WIDTH<T>; ++i)
          most[i] = higher(most[i], turned(load<V>(run + at + i * WIDTH<T>)));
      }
#pragma GCC unroll 8
      for (int i = 0; i < PACK / WIDTH<T>; ++i) store(&keys[first + i * WIDTH<T>], most[i]);
    }
    setFloor(groups);
  }

  // Makes the `k`th greatest of the first `n` keys the floor.
  void setFloor(int64_t n) {
    Target<T> least{double(n - k), &floor};
    isSound &= selector.select(keys.data(), n, {&least, 1});
  }

  // Keeps the best `k`, and of those that tie the earliest. They stay in the order of their
  // positions.
  void cutDown() {
    for (int64_t i = 0; i < size; ++i) keys[i] = candidates[i].key;
    setFloor(size);
    int64_t ties = k, kept = 0;
    Candidate* const all = candidates.data();
    for (int64_t i = 0; i < size; ++i) ties -= all[i].key > floor;
    for (int64_t i = 0; i < size; ++i) {
      const bool takesTie = (all[i].key == floor) & (ties > 0),
                 stays = (all[i].key > floor) | takesTie;
      all[kept] = all[i];
      ties -= takesTie;
      kept += stays;
    }
    size = std::min(kept, k);
  }

  // Puts each of a few candidates after those that are better, or equal and earlier.
  static void sortByCounting(const Candidate* from, int n, Candidate* to) {
    std::array<T, COUNTED> own{};
    std::array<ElementOf<Mask>, COUNTED> places;
    for (int i = 0; i < n; ++i) own[i] = from[i].key;
    for (int first = 0; first < n; first += WIDTH<T>) {
      const V x = load<V>(&own[first]);
      const int end = std::min(first + WIDTH<T>, n);
      Mask before{};
      int i = 0;
      for (; i < first; ++i) before -= own[i] >= x;
      for (; i < end; ++i) before -= (own[i] > x) | ((own[i] == x) & (iota<Mask>() > i - first));
      for (; i < n; ++i) before -= own[i] > x;
      store(&places[first], before);
    }
    for (int i = 0; i < n; ++i) to[places[i]] = from[i];
  }

  // A stable merge sort, best first.
  const Candidate* sort() {
    Candidate *from = merged.data(), *to = candidates.data();
    for (int64_t first = 0; first < size; first += COUNTED)
      sortByCounting(to + first, int(std::min<int64_t>(COUNTED, size - first)), from + first);
    for (int64_t length = COUNTED; length < size; length *= 2, std::swap(from, to))
      for (int64_t first = 0; first < size; first += 2 * length) {
        const Candidate *a = from + first, *middle = from + std::min(first + length, size);
        const Candidate *b = middle, *end = from + std::min(first + 2 * length, size);
        Candidate* next = to + first;
        while (a < middle && b < end) {
          const bool takesLater = b->key > a->key;
          *next++ = a[takesLater * (b - a)];
          a += !takesLater;
          b += takesLater;
        }
        std::copy(b, end, std::copy(a, middle, next));
      }
    return from;
  }

  int64_t k, capacity;
  // The bits that change between a value and its key.
  Mask turn;
  LaneRuns<T> runs;
  Results values, positions;
  Selector<T> selector;
  Array<Candidate> candidates, merged;
  Array<T> keys;
  // The first positions of NaN, which make up for too few numbers.
  Array<int32_t> gaps;
  // No key below this is among the best.
  T floor{};
  int64_t size = 0, gapCount = 0, seen = 0;
  // False once selection has given up.
  bool isSound = true;
};

} // namespace
} // namespace nd::order

bool nd::selectTop(PlanReader& plan) {
  order::TopCall call(plan);
  call.cutIntoBundles(false, true);
  return order::runBundles<order::TopWorker>(call);
}
