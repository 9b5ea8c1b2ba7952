// Variances, covariances and correlations of windows, by Welford's update and Chan, Golub and
// LeVeque's merge. A mean is kept as a center, which is the first value and so stays in the window
// as long as the state does, plus a shift.
#pragma once

#include "slider.h"

namespace nd::windows {

// A sum as a base plus a run. What rounding leaves out of the base starts the next run, so the
// error does not grow with the window.
struct Total {
  static constexpr int RUN = 128;
  Doubles base{}, run{};

  ALWAYS_INLINE Doubles value() const { return base + run; }

  ALWAYS_INLINE void carry() {
    const Doubles whole = value();
    run = orZero(isFinite(whole), run - (whole - base));
    base = whole;
  }
};

// Counts the values. `count` is NaN once one that is not finite has taken part, and then so is the
// result. Without gaps it is 0 until then.
template <bool GAPS> struct Counter {
  Doubles count{};
  // Of the latest sample: whether it is the first, 1 / count, and the share of the earlier ones.
  Mask isFirst{};
  Doubles inverse{}, share{};
  int positions = 0;

  ALWAYS_INLINE void add(Mask valid, Doubles zeroIfFinite, const Settings& settings) {
    ++positions;
    if constexpr (GAPS) {
      const Doubles earlier = count;
      isFirst = earlier == 0;
      count += orZero(valid, 1 + zeroIfFinite);
      inverse = 1 / (count + oneIf(count == 0));
      share = earlier * inverse;
    } else {
      count += zeroIfFinite;
      inverse = splat<Doubles>(settings.inverses[positions]);
      share = 1 - inverse;
    }
  }

  ALWAYS_INLINE Doubles centerWith(Doubles center, Doubles x) const {
    if constexpr (GAPS) return isFirst ? x : center;
    else return positions == 1 ? branched(x) : center;
  }

  ALWAYS_INLINE bool endsRun() const { return (positions & (Total::RUN - 1)) == 0; }

  // The count of a window, and the weight of the squared gap between the means of its two parts.
  ALWAYS_INLINE static std::array<Doubles, 2> join(Doubles a, Doubles b, const Finisher& finisher) {
    if constexpr (GAPS) return {a + b, a * b / (a + b)};
    const double later = finisher.prefixSize, earlier = finisher.size - finisher.prefixSize;
    const double weight = earlier * later * finisher.settings.inverses[finisher.size];
    return {finisher.sizes + (a + b), splat<Doubles>(weight)};
  }
};

struct Spread {
  Doubles center, shift, squares;

  // From this mean to a later one.
  ALWAYS_INLINE Doubles gapTo(const Spread& later) const {
    return later.center - center + (later.shift - shift);
  }

  ALWAYS_INLINE Doubles squaresWith(const Spread& later, Doubles weight) const {
    return squares + later.squares + gapTo(later) * (gapTo(later) * weight);
  }
};

struct Variable {
  Doubles center{}, shift{};
  Total sum, squares;

  // Gives the distance of the value from the mean of the earlier ones.
  template <bool GAPS>
  ALWAYS_INLINE Doubles add(Mask valid, Doubles x, const Counter<GAPS>& counter) {
    center = counter.centerWith(center, orZero(valid, x));
    const Doubles deviation = orZero(valid, x - center), step = orZero(valid, deviation - shift);
    squares.run += step * (step * counter.share);
    sum.run += deviation;
    shift = sum.value() * counter.inverse;
    return step;
  }

  ALWAYS_INLINE void carry() {
    sum.carry();
    squares.carry();
  }

  ALWAYS_INLINE Spread state() const { return {center, shift, squares.value()}; }
};

ALWAYS_INLINE Doubles corrected(Doubles squares, Doubles count, double correction) {
  // All bits set are a NaN.
  return Doubles(Mask(squares / (count - correction)) | (count <= correction));
}

// The parameters are the correction, and whether to take the root.
ALWAYS_INLINE Doubles finishSpread(Doubles squares, Doubles count, const Finisher& finisher) {
  Doubles result = corrected(squares, count, finisher.settings.parameters[0]);
  if (finisher.settings.parameters[1] != 0) result = branched(sqrt(result));
  return finisher.floats(result, count);
}

template <bool GAPS> struct Variance {
  struct State {
    Doubles count;
    Spread x;
  };
  struct Merged {
    Doubles count, squares;
  };
  Counter<GAPS> counter;
  Variable x;

  ALWAYS_INLINE void add(const Sample& sample, const Settings& settings) {
    counter.add(sample.valid, sample.x - sample.x, settings);
    x.add(sample.valid, sample.x, counter);
    if (counter.endsRun()) [[unlikely]]
      x.carry();
  }

  ALWAYS_INLINE State state() const { return {counter.count, x.state()}; }

  ALWAYS_INLINE static Merged merge(const State& a, const State& b, const Finisher& finisher) {
    const auto [count, weight] = Counter<GAPS>::join(a.count, b.count, finisher);
    return {count, a.x.squaresWith(b.x, weight)};
  }

  // With a count that is a number, squares that are NaN can only come from overflow.
  ALWAYS_INLINE static Doubles finish(const Merged& total, const Finisher& finisher) {
    return finishSpread(lesser(total.squares, splat<Doubles>(INF)), total.count, finisher);
  }
};

// The parameters are the correction, and whether to give the correlation instead.
struct Covariance {
  struct State {
    Doubles count, products;
    Spread x, y;
  };
  struct Merged {
    Doubles count, products, squaresX, squaresY;
  };
  Counter<true> counter;
  Variable x, y;
  Total products;

  ALWAYS_INLINE void add(const Sample& sample, const Settings& settings) {
    counter.add(sample.valid, (sample.x - sample.x) + (sample.y - sample.y), settings);
    const Doubles stepX = x.add(sample.valid, sample.x, counter);
    const Doubles stepY = y.add(sample.valid, sample.y, counter);
    products.run += stepX * (stepY * counter.share);
    if (counter.endsRun()) [[unlikely]] {
      x.carry();
      y.carry();
      products.carry();
    }
  }

  ALWAYS_INLINE State state() const {
    return {counter.count, products.value(), x.state(), y.state()};
  }

  ALWAYS_INLINE static Merged merge(const State& a, const State& b, const Finisher& finisher) {
    const auto [count, weight] = Counter<true>::join(a.count, b.count, finisher);
    return {count, a.products + b.products + a.x.gapTo(b.x) * (a.y.gapTo(b.y) * weight),
            a.x.squaresWith(b.x, weight), a.y.squaresWith(b.y, weight)};
  }

  ALWAYS_INLINE static Doubles finish(const Merged& total, const Finisher& finisher) {
    const auto& parameters = finisher.settings.parameters;
    if (parameters[1] == 0)
      return finisher.floats(corrected(total.products, total.count, parameters[0]), total.count);
    // One root gives exactly 1 for equal inputs, but the product under it may be out of range.
    const Doubles both = total.squaresX * total.squaresY, one = splat<Doubles>(1);
    const Mask isInRange = (both > 1e-300) & (both < INF);
    Doubles scale = sqrt(both);
    if (anyOf(~isInRange))
      scale = branched(isInRange ? scale : sqrt(total.squaresX) * sqrt(total.squaresY));
    const Doubles correlation = maximum(-one, minimum(total.products / scale, one));
    return finisher.floats(((scale > 0) & (scale < INF)) ? correlation : NOT_A_NUMBER, total.count);
  }
};

} // namespace nd::windows
