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
  return std::array{row<reduceSum<T>, finishSum>("sum")...,
                    row<reduceSum<T>, finishMean>("mean")...};
}

template <class... T> constexpr auto products() {
  return std::array{
      row<reduceProducts<T>, finishSum>("sum")...,
      row<reduceProducts<T>, finishMean>("mean")...,
      row<reduceDot<T>, finishSum>("dot")...,
      row<reduceWeighted<T>, finishWeightedMean>("weightedMean")...,
      row<reduceNorm<T>, finishNorm>("norm")...,
  };
}

template <class... T> constexpr auto extremes() {
  return std::array{
      row<reduceExtreme<T, false>, finishExtreme<Held<T>, false>>("min")...,
      row<reduceExtreme<T, true>, finishExtreme<Held<T>, true>>("max")...,
      row<reduceWinner<T, false>, finishWinner<Held<T>, false>>("argmin")...,
      row<reduceWinner<T, true>, finishWinner<Held<T>, true>>("argmax")...,
  };
}

template <class... T> constexpr auto ends() {
  return std::array{
      row<reduceEnd<T, false>, finishEnd<Held<T>, false>>("first")...,
      row<reduceEnd<T, true>, finishEnd<Held<T>, true>>("last")...,
  };
}

template <class... T> constexpr auto spreads() {
  return std::array{
      row<reduceSpread<T>, finishSpread<false>>("variance")...,
      row<reduceSpread<T>, finishSpread<true>>("stdev")...,
  };
}

template <class... T> constexpr auto exact() {
  return std::array{
      row<reduceExactSum<T>, finishExactSum>("exactSum")...,
      row<reduceExactSum<T>, finishExactMean>("exactMean")...,
      row<reduceExactSpread<T>, finishExactSpread<false>>("exactVariance")...,
      row<reduceExactSpread<T>, finishExactSpread<true>>("exactStdev")...,
      row<reduceExactProduct<T>, finishExactProduct>("exactProd")...,
  };
}

constexpr auto FOLDS = join(
    sums<Bit, uint8_t, int16_t, uint16_t, int32_t, float, double>(), products<float, double>(),
    extremes<uint8_t, int16_t, uint16_t, int32_t, int64_t, uint64_t, float, double>(),
    ends<int64_t, uint64_t, float, double>(), spreads<float, double>(), exact<uint64_t, int64_t>(),
    std::array{
        row<reduceCount, finishCount>("count"),
        row<reduceTruth<true>, finishAny>("any"),
        row<reduceTruth<false>, finishAll>("all"),
        row<reduceSearch<false>, finishSearch<false>>("indexOf"),
        row<reduceSearch<true>, finishSearch<true>>("lastIndexOf"),
        row<reduceProduct, finishProduct>("prod"),
        row<reduceWeightedSpread, finishWeightedSpread<false>>("weightedVariance"),
        row<reduceWeightedSpread, finishWeightedSpread<true>>("weightedStdev"),
        row<reducePair, finishCovariance>("covariance"),
        row<reducePair, finishCorrelation>("correlation"),
        row<reduceShape, finishSkewness>("skewness"),
        row<reduceShape, finishKurtosis>("kurtosis"),
        row<reduceExponentials<double>, finishLogSumExp>("logSumExp"),
        row<reduceExponentials<float>, finishLogSumExp>("singleLogSumExp"),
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
  for (const Fold& fold : FOLDS) {
    if (fold.name != name || size_t(fold.arity) != types.size()) continue;
    if (std::equal(fold.takes.begin(), fold.takes.begin() + fold.arity, types.begin(), suits))
      return &fold;
    last = &fold;
  }
  return last;
}

} // namespace nd
