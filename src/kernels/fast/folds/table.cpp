// A row for each fold and each type that it reads as it is. The widest type comes last.
#include "deviations.h"
#include "exact.h"
#include "exponentials.h"
#include "norm.h"
#include "product.h"

namespace nd {
namespace {

template <size_t... N> constexpr auto join(std::array<Fold, N>... lists) {
  std::array<Fold, (N + ...)> all{};
  auto end = all.begin();
  ((end = std::copy(lists.begin(), lists.end(), end)), ...);
  return all;
}

template <class... T> constexpr auto sums() {
  return std::array{fold<reduceSum<T>, finishSum>("sum")...,
                    fold<reduceSum<T>, finishMean>("mean")...};
}

template <class... T> constexpr auto products() {
  return std::array{
      fold<reduceProducts<T>, finishSum>("sum")...,
      fold<reduceProducts<T>, finishMean>("mean")...,
      fold<reduceDot<T>, finishSum>("dot")...,
      fold<reduceWeighted<T>, finishWeightedMean>("weightedMean")...,
      fold<reduceNorm<T>, finishNorm>("norm")...,
  };
}

template <class... T> constexpr auto extremes() {
  return std::array{
      fold<reduceExtreme<T, false>, finishExtreme<Held<T>, false>>("min")...,
      fold<reduceExtreme<T, true>, finishExtreme<Held<T>, true>>("max")...,
      fold<reduceWinner<T, false>, finishWinner<Held<T>, false>>("argmin")...,
      fold<reduceWinner<T, true>, finishWinner<Held<T>, true>>("argmax")...,
  };
}

template <class... T> constexpr auto ends() {
  return std::array{
      fold<reduceEnd<T, false>, finishEnd<Held<T>, false>>("first")...,
      fold<reduceEnd<T, true>, finishEnd<Held<T>, true>>("last")...,
  };
}

template <class... T> constexpr auto spreads() {
  return std::array{
      fold<reduceSpread<T>, finishSpread<false>>("variance")...,
      fold<reduceSpread<T>, finishSpread<true>>("stdev")...,
  };
}

template <class... T> constexpr auto exact() {
  return std::array{
      fold<reduceExactSum<T>, finishExactSum>("exactSum")...,
      fold<reduceExactSum<T>, finishExactMean>("exactMean")...,
      fold<reduceExactSpread<T>, finishExactSpread<false>>("exactVariance")...,
      fold<reduceExactSpread<T>, finishExactSpread<true>>("exactStdev")...,
      fold<reduceExactProduct<T>, finishExactProduct>("exactProd")...,
  };
}

constexpr auto FOLDS = join(
    sums<Bit, uint8_t, int16_t, uint16_t, int32_t, float, double>(), products<float, double>(),
    extremes<uint8_t, int16_t, uint16_t, int32_t, int64_t, uint64_t, float, double>(),
    ends<int64_t, uint64_t, float, double>(), spreads<float, double>(), exact<uint64_t, int64_t>(),
    std::array{
        fold<reduceCount, finishCount>("count"),
        fold<reduceTruth<true>, finishAny>("any"),
        fold<reduceTruth<false>, finishAll>("all"),
        fold<reduceSearch<false>, finishSearch<false>>("indexOf"),
        fold<reduceSearch<true>, finishSearch<true>>("lastIndexOf"),
        fold<reduceProduct, finishProduct>("prod"),
        fold<reduceWeightedSpread, finishWeightedSpread<false>>("weightedVariance"),
        fold<reduceWeightedSpread, finishWeightedSpread<true>>("weightedStdev"),
        fold<reducePair, finishCovariance>("covariance"),
        fold<reducePair, finishCorrelation>("correlation"),
        fold<reduceShape, finishSkewness>("skewness"),
        fold<reduceShape, finishKurtosis>("kurtosis"),
        fold<reduceExponentials<double>, finishLogSumExp>("logSumExp"),
        fold<reduceExponentials<float>, finishLogSumExp>("singleLogSumExp"),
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
  const Fold* last = nullptr;
  for (const Fold& row : FOLDS) {
    if (row.name != name || size_t(row.arity) != types.size()) continue;
    if (std::equal(row.takes.begin(), row.takes.begin() + row.arity, types.begin(), suits))
      return &row;
    last = &row;
  }
  return last;
}

} // namespace nd
