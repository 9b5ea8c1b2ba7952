// The table of sums and counts, which any reduction may need, and the search of all the tables.
#include "exact.h"
#include "products.h"

namespace nd {
namespace {

template <class... T> constexpr auto sums() {
  return std::array{row<reduceSum<T>, finishSum>("sum")...,
                    row<reduceSum<T>, finishMean>("mean")...};
}

template <class... T> constexpr auto products() {
  return std::array{
      row<reduceProducts<T>, finishSum>("sum")...,
      row<reduceProducts<T>, finishMean>("mean")...,
      row<reduceDot<T>, finishSum>("dot")...,
      row<reduceWeighted<T>, finishWeightedMean>("weightedMean")...,
  };
}

template <class... T> constexpr auto exactSums() {
  return std::array{row<reduceExactSum<T>, finishExactSum>("exactSum")...,
                    row<reduceExactSum<T>, finishExactMean>("exactMean")...};
}

constexpr auto SUMS = join(sums<Bit, uint8_t, int16_t, uint16_t, int32_t, float, double>(),
                           products<float, double>(), exactSums<uint64_t, int64_t>(),
                           std::array{
                               row<reduceUnpacked, finishSum>("sum"),
                               row<reduceUnpacked, finishMean>("mean"),
                               row<reduceCount, finishCount>("count"),
                               row<reduceTruth<true>, finishAny>("any"),
                               row<reduceTruth<false>, finishAll>("all"),
                           });

// Whether a kernel for `wanted` is the one for values of `type`, where there is none for that
// itself.
bool suits(Type wanted, Type type) {
  return wanted == type || (wanted == Type::float32 && bitsIn(type) <= 16) ||
         (wanted == Type::float64 && type != Type::int64 && type != Type::uint64) ||
         (wanted == Type::bit && type == Type::boolean);
}

} // namespace

const Fold* foldNamed(std::string_view name, std::span<const Type> types) {
  const Table own(SUMS);
  const Fold* last = nullptr;
  for (const Table* table : {&own, extremesTable(), statisticsTable()})
    for (const Fold& fold : table ? *table : Table()) {
      if (fold.name != name || size_t(fold.arity) != types.size()) continue;
      if (std::equal(fold.takes.begin(), fold.takes.begin() + fold.arity, types.begin(), suits))
        return &fold;
      last = &fold;
    }
  return last;
}

} // namespace nd
