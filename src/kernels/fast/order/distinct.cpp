// The commonest value of each lane, or its number of different values. Short lanes are sorted side
// by side, and others are counted in a hash table. The twin of the folder distinct.
#include "entries.h"
#include "network.h"

namespace nd::order {
namespace {

struct CountCall : LaneCall {
  explicit CountCall(PlanReader& plan)
      : LaneCall(plan), givesMode(plan.flag()), seed(plan.integer(0, INT32_MAX)) {
    require(resultCount == 1, "there is a wrong number of results");
  }

  bool givesMode;
  int64_t seed;
};

// How often the values of a lane come up. The mode is the least of any that tie.
template <class T> struct Frequencies {
  int64_t different = 0, most = 0;
  T mode{};
  bool hasNaN = false;
};

// A hash table with linear probing, at most half full.
template <class T> class CountTable {
  // A count of 0 marks a free place.
  struct Entry {
    T value;
    int64_t count;
  };

  // From this size a table misses the cache, and places are asked for so many values ahead.
  static constexpr int64_t LARGE = 1 << 16;
  static constexpr int AHEAD = 16;

public:
  // Sparse tables have few collisions, so a short lane gets more places than it could fill.
  CountTable(int64_t laneLength, uint64_t seed) : seed(seed) {
    resize(int64_t(std::bit_ceil(uint64_t(std::min<int64_t>(4 * laneLength, 4096)))));
  }

  void add(const T* values, int n) {
    for (int i = 0; i < n; ++i) {
      if (places >= LARGE && i + AHEAD < n) __builtin_prefetch(&entries[homeOf(values[i + AHEAD])]);
      // Adding zero makes the two zeros one.
      const T value = values[i] + T(0);
      if (value != value) {
        sawNaN = true;
        continue;
      }
      Entry& entry = entryOf(value);
      if (entry.count++ > 0) continue;
      entry.value = value;
      if (2 * ++size > places) grow();
    }
  }

  // Sums up, and starts afresh.
  Frequencies<T> take(bool findsMode) {
    Frequencies<T> result{size, 0, T{}, sawNaN};
    for (const Entry& entry : std::span(entries, findsMode ? size_t(places) : 0))
      if ((entry.count > result.most) |
          ((entry.count == result.most) & (entry.value < result.mode))) {
        result.most = entry.count;
        result.mode = entry.value;
      }
    std::memset(entries, 0, size_t(places) * sizeof(Entry));
    size = 0;
    sawNaN = false;
    return result;
  }

private:
  size_t homeOf(T value) const {
    using Word = std::conditional_t<sizeof(T) == 4, uint32_t, uint64_t>;
    constexpr uint64_t GOLDEN = 0x9e3779b97f4a7c15;
    const uint64_t bits = std::bit_cast<Word>(value), mixed = (bits ^ bits >> 32 ^ seed) * GOLDEN;
    return size_t((mixed ^ mixed >> 32) * GOLDEN >> shift);
  }

  Entry& entryOf(T value) const {
    size_t at = homeOf(value);
    while ((entries[at].count > 0) & (entries[at].value != value))
      at = (at + 1) & size_t(places - 1);
    return entries[at];
  }

  void resize(int64_t count) {
    memory = Array<Entry>(count);
    entries = memory.data();
    places = count;
    shift = std::countl_zero(uint64_t(count - 1));
    std::memset(entries, 0, size_t(count) * sizeof(Entry));
  }

  // Going up two sizes at a time moves each value half as often.
  [[gnu::noinline]] void grow() {
    const Array<Entry> old = std::move(memory);
    resize(places * (places < 16 * LARGE ? 4 : 2));
    for (const Entry& entry : std::span(old.data(), size_t(old.capacity())))
      if (entry.count > 0) entryOf(entry.value) = entry;
  }

  const uint64_t seed;
  Array<Entry> memory;
  Entry* entries = nullptr;
  int64_t places = 0, size = 0;
  int shift = 0;
  bool sawNaN = false;
};

template <class T> Frequencies<T> frequenciesOf(const SortedPack<T>& pack, int lane) {
  const auto n = int(pack.counts[lane]);
  if (n == 0) return {.hasNaN = pack.hasNaN(lane)};
  // The best run so far ends at `end`, and a longer one reaches back `most` places.
  int different = 1, most = 1, end = 0;
  for (int i = 1; i < n; ++i) {
    different += pack.at(lane, i) != pack.at(lane, i - 1);
    const int isLonger = pack.at(lane, i) == pack.at(lane, i - most);
    end += isLonger * (i - end);
    most += isLonger;
  }
  return {different, most, pack.at(lane, end) + T(0), pack.hasNaN(lane)};
}

template <class T> class CountWorker final : public BundleWorker {
public:
  explicit CountWorker(const CountCall& call)
      : call(call), results(call, 0, IS_EXACT<T> && call.givesMode),
        table(call.laneLength, call.seed) {
    if (call.layout == Layout::sorted) sorted = std::make_unique<SortedLanes<T>>(call);
    else runs = std::make_unique<LaneRuns<T>>(call);
  }

  bool run(const Bundle& bundle) override {
    return (sorted ? bySorting(bundle) : byHashing(bundle)) && results.write(bundle);
  }

private:
  bool bySorting(const Bundle& bundle) {
    return sorted->forEachPack(bundle, [&](const SortedPack<T>& pack, int first) {
      for (int lane = first; lane < std::min(first + PACK, bundle.lanes); ++lane)
        if (!finish(lane, frequenciesOf(pack, lane - first))) return false;
      return true;
    });
  }

  bool byHashing(const Bundle& bundle) {
    const auto count = [&](const T* values, int n) { table.add(values, n); };
    for (int lane = 0; lane < bundle.lanes; ++lane)
      if (!runs->read(bundle, lane, count) || !finish(lane, table.take(call.givesMode)))
        return false;
    return true;
  }

  bool finish(int lane, Frequencies<T> own) {
    if (!call.givesMode) results.set(lane, 0, double(own.different + own.hasNaN));
    else if (own.different > 0 && !own.hasNaN) results.set(lane, 0, own.mode);
    else if (IS_EXACT<T>) return false;
    else results.set(lane, 0, NOT_A_NUMBER);
    return true;
  }

  const CountCall& call;
  Results results;
  CountTable<T> table;
  std::unique_ptr<SortedLanes<T>> sorted;
  std::unique_ptr<LaneRuns<T>> runs;
};

} // namespace
} // namespace nd::order

bool nd::countValues(PlanReader& plan) {
  order::CountCall call(plan);
  call.cutIntoBundles(true, true);
  return order::runBundles<order::CountWorker>(call);
}
