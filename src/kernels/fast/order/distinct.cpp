// The commonest value of each lane, or its number of different values. The twin of the folder
// distinct.
#include "dictionary.h"
#include "entries.h"
#include "lanes.h"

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

template <class T> class CountWorker {
  using Label = std::conditional_t<IS_EXACT<T>, T, double>;

public:
  explicit CountWorker(const CountCall& call)
      : call(call), results(call, 0, IS_EXACT<T> && call.givesMode), runs(call),
        dictionary(std::min<int64_t>(call.laneLength + 256, MOST_IN_TABLE), call.seed) {}

  bool run(const Bundle& bundle) {
    for (int lane = 0; lane < bundle.lanes; ++lane) {
      if (!runs.read(bundle, lane, [&](const T* run, int n) { count(run, n); }) || !finish(lane))
        return false;
      if (call.length > call.laneLength)
        for (const Entry& entry : entries) dictionary.forget(keyOf(entry.value));
      entries.clear();
    }
    return results.write(bundle);
  }

private:
  struct Entry {
    Label value;
    int64_t count;
  };

  void count(const T* values, int n) {
    std::array<Label, 256> labels;
    std::array<uint32_t, labels.size()> codes;
    for (int first = 0, own = 0; first < n && entries.size() < MOST_ENTRIES; first += own) {
      own = std::min<int>(n - first, labels.size());
      std::copy_n(values + first, own, labels.begin());
      dictionary.guess(labels.data(), own, codes.data());
      for (int i = 0; i < own; ++i)
        ++entries[codes[i] != UNKNOWN ? codes[i] : codeOf(labels[i])].count;
    }
  }

  uint32_t codeOf(Label value) {
    if (const uint32_t code = dictionary.find(keyOf(value)); code != UNKNOWN) return code;
    dictionary.add(keyOf(value), uint32_t(entries.size()));
    // Adding zero makes the two zeros one.
    entries.push_back({value + 0, 0});
    return uint32_t(entries.size() - 1);
  }

  // The mode is the least of any that tie, and NaN where one takes part. Integers cannot show that.
  bool finish(int lane) {
    Entry best{Label(IS_EXACT<T> ? 0 : NOT_A_NUMBER), 0};
    for (const Entry& entry : std::span(entries).first(call.givesMode ? entries.size() : 0))
      if (entry.value != entry.value) best = {entry.value, INT64_MAX};
      else if ((entry.count > best.count) |
               ((entry.count == best.count) & (entry.value < best.value)))
        best = entry;
    if (call.givesMode) results.set(lane, 0, best.value);
    else results.set(lane, 0, double(entries.size()));
    return entries.size() < MOST_ENTRIES && !(IS_EXACT<T> && call.givesMode && entries.empty());
  }

  // Codes have 32 bits.
  static constexpr size_t MOST_ENTRIES = size_t{1} << 31;
  const CountCall& call;
  Results results;
  LaneRuns<T> runs;
  Dictionary dictionary;
  // For each code.
  std::vector<Entry> entries;
};

} // namespace
} // namespace nd::order

bool nd::countValues(PlanReader& plan) {
  order::CountCall call(plan);
  call.cutIntoBundles(false, true);
  return order::runBundles<order::CountWorker>(call);
}
