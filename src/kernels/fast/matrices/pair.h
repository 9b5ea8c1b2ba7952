// The twin of matrices/pair.ts, for a vector of pairs.
#pragma once

#include "folds/deviations.h"

namespace nd {

struct PairSums {
  Doubles n, x, y, xx, yy, xy;

  Doubles aboutMeans(Doubles products, Doubles a, Doubles b) const {
    return products - a * (b / n);
  }

  auto isWellCentered() const {
    return n == 0 || (32 * aboutMeans(xx, x, x) >= xx && 32 * aboutMeans(yy, y, y) >= yy);
  }

  Doubles covariance(double correction) const {
    const Doubles products = aboutMeans(xy, x, y);
    const auto isConstant =
        (xx > 0 && aboutMeans(xx, x, x) <= 0) || (yy > 0 && aboutMeans(yy, y, y) <= 0);
    const Doubles value = isConstant && isFinite(products) ? 0.0 : products / (n - correction);
    return n > correction ? value : NOT_A_NUMBER;
  }

  Doubles correlation() const {
    Comoments pair{};
    pair.first.squares = aboutMeans(xx, x, x);
    pair.otherSquares = aboutMeans(yy, y, y);
    pair.products = aboutMeans(xy, x, y);
    return finishCorrelation(pair, 0);
  }
};

} // namespace nd
