// Variances, covariances and correlations of windows, from sums of deviations from a center. The
// center is the first value, and moves to the mean after each run of positions. A sum of squares
// about it is then at most `CENTERED_RUN + 2` times that about the mean, so only five bits cancel.
// A value that is not finite makes the sums, and with them the result, NaN.
#pragma once

#include "sums.h"
#include "tuning.h"

namespace nd::windows {

// How the values of a suffix and of a prefix lie to each other.
struct Joined {
  // Of the deviations, each from its own center.
  Doubles sum;
  // From the center of the prefix to that of the suffix.
  Doubles gap;
  // The same for the mean deviations, times both counts.
  Doubles skew;
};

struct Variable {
  Doubles center{}, sum{};

  // Gives the deviation.
  ALWAYS_INLINE Doubles add(Mask valid, Doubles x, Mask isFirst) {
    center = isFirst ? x : center;
    const Doubles deviation = orZero(valid, x - center);
    sum += deviation;
    return deviation;
  }

  // Gives how far the center has moved.
  ALWAYS_INLINE Doubles recenter(Doubles count) {
    const Doubles mean = center + orZero(count > 0, sum / count), step = mean - center;
    center = mean;
    sum -= count * step;
    return step;
  }

  ALWAYS_INLINE Joined join(const Variable& suffix, Counts counts) const {
    return {suffix.sum + sum, suffix.center - center,
            suffix.sum * counts.prefix - sum * counts.suffix};
  }
};

// Makes a sum of products follow centers that have moved by the steps, to `x` and `y`.
ALWAYS_INLINE void follow(Total& products, const Variable& x, Doubles stepX, const Variable& y,
                          Doubles stepY, Doubles count) {
  products.run -= stepX * (y.sum + count * stepY) + stepY * x.sum;
  products.carry();
}

// From the products of the deviations from the centers, those from the means times the count.
ALWAYS_INLINE Doubles scatterOf(Doubles products, Joined x, Joined y, Counts counts) {
  const Doubles between = x.gap * (y.skew + y.gap * (counts.suffix * counts.prefix));
  return counts.window * products - x.sum * y.sum + (between + y.gap * x.skew);
}

ALWAYS_INLINE Doubles corrected(Doubles scatter, Doubles count, const Settings& settings) {
  return scatter / (count * (count - settings.parameter));
}

// The parameter is the correction, and the flag asks for the root.
struct Variance {
  static constexpr int RUN = CENTERED_RUN;
  static constexpr double LARGEST = 0x1p480;
  Variable x;
  Total squares;

  ALWAYS_INLINE void startRun(const Sample& next, Doubles count, bool isFirst) {
    if (isFirst) {
      x.center = next.x;
    } else {
      const Doubles step = x.recenter(count);
      follow(squares, x, step, x, step, count);
    }
  }

  ALWAYS_INLINE void add(const Sample& sample, Mask isFirst, const Settings&) {
    const Doubles deviation = x.add(sample.valid, sample.x, isFirst);
    squares.run += deviation * deviation;
  }

  struct Suffix {
    Variable x;
    Doubles squares;
  };
  ALWAYS_INLINE Suffix saved() const { return {x, squares.value()}; }

  // Squares that underflow can leave the scatter a little below 0.
  ALWAYS_INLINE Doubles join(const Suffix& suffix, Counts counts, Finisher& finisher) const {
    const Joined both = x.join(suffix.x, counts);
    const Doubles between = both.gap * (2 * both.skew + both.gap * (counts.suffix * counts.prefix));
    const Doubles scatter =
        abs(counts.window * (suffix.squares + squares.value()) - both.sum * both.sum + between);
    const Doubles variance = corrected(scatter, counts.window, finisher.settings);
    return finisher.settings.flags[0] ? branched(sqrt(variance)) : variance;
  }
};

// The parameter is the correction, and the flag asks for the correlation. It is always slid with
// gaps.
struct Covariance {
  static constexpr int RUN = CENTERED_RUN;
  static constexpr double LARGEST = Variance::LARGEST;
  Variable x, y;
  Total products, squaresX, squaresY;

  ALWAYS_INLINE void startRun(const Sample&, Doubles count, bool isFirst) {
    if (isFirst) return;
    const Doubles stepX = x.recenter(count), stepY = y.recenter(count);
    follow(products, x, stepX, y, stepY, count);
    follow(squaresX, x, stepX, x, stepX, count);
    follow(squaresY, y, stepY, y, stepY, count);
  }

  ALWAYS_INLINE void add(const Sample& sample, Mask isFirst, const Settings&) {
    const Doubles a = x.add(sample.valid, sample.x, isFirst);
    const Doubles b = y.add(sample.valid, sample.y, isFirst);
    products.run += a * b;
    squaresX.run += a * a;
    squaresY.run += b * b;
  }

  struct Suffix {
    Variable x, y;
    Doubles products, squaresX, squaresY;
  };
  ALWAYS_INLINE Suffix saved() const {
    return {x, y, products.value(), squaresX.value(), squaresY.value()};
  }

  ALWAYS_INLINE Doubles join(const Suffix& suffix, Counts counts, Finisher& finisher) const {
    const Joined a = x.join(suffix.x, counts), b = y.join(suffix.y, counts);
    const Doubles scatter = scatterOf(suffix.products + products.value(), a, b, counts);
    // An infinity can leave the scatter infinite, where a variance is NaN.
    if (!finisher.settings.flags[0])
      return corrected(scatter + (scatter - scatter), counts.window, finisher.settings);
    const Doubles ofX = scatterOf(suffix.squaresX + squaresX.value(), a, a, counts);
    const Doubles ofY = scatterOf(suffix.squaresY + squaresY.value(), b, b, counts);
    // One root gives exactly 1 for equal inputs, but the product under it may be out of range.
    const Mask isInRange = (ofX * ofY > 1e-300) & (ofX * ofY < INF);
    Doubles scale = sqrt(ofX * ofY);
    if (anyOf(~isInRange)) scale = branched(isInRange ? scale : sqrt(ofX) * sqrt(ofY));
    const Doubles one = splat<Doubles>(1);
    // A sum of squares below this has fewer than ten digits left.
    const Doubles least = counts.window * 0x1p-1040;
    return (ofX >= least) & (ofY >= least) ? maximum(-one, minimum(scatter / scale, one))
                                           : NOT_A_NUMBER;
  }
};

} // namespace nd::windows
