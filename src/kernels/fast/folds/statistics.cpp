// The table of all other folds: moments, norms and products.
#include "deviations.h"
#include "exact.h"
#include "exponentials.h"
#include "norm.h"
#include "product.h"

namespace nd {
namespace {

template <class... T> constexpr auto spreads() {
  return std::array{
      row<reduceSpread<T>, finishSpread<false>>("variance")...,
      row<reduceSpread<T>, finishSpread<true>>("stdev")...,
      row<reduceNorm<T>, finishNorm>("norm")...,
  };
}

template <class... T> constexpr auto exactStatistics() {
  return std::array{
      row<reduceExactSpread<T>, finishExactSpread<false>>("exactVariance")...,
      row<reduceExactSpread<T>, finishExactSpread<true>>("exactStdev")...,
      row<reduceExactProduct<T>, finishExactProduct>("exactProd")...,
  };
}

} // namespace

const Table* statisticsTable() {
  static constexpr auto ROWS =
      join(spreads<float, double>(), exactStatistics<uint64_t, int64_t>(),
           std::array{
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
  static constexpr Table TABLE(ROWS);
  return &TABLE;
}

} // namespace nd
