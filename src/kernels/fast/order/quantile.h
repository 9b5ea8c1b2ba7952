// Where a quantile lies among sorted values, and its value there. The twin of order/quantile.ts.
// It is all inline, so that other families can include it.
#pragma once

#include "plan.h"

namespace nd {

// Gives the position of the quantile `p` among `n` values.
using QuantileMethod = double (*)(double n, double p);

inline QuantileMethod readQuantileMethod(PlanReader& plan) {
  static constexpr auto down = [](double x) { return __builtin_floor(x); };
  static constexpr auto up = [](double x) { return __builtin_ceil(x); };
  static constexpr auto toEven = [](double x) { return __builtin_nearbyint(x); };
  // Hyndman and Fan's continuous family.
  static constexpr auto continuous = [](double alpha, double beta, double n, double p) {
    return (n + 1 - alpha - beta) * p + (alpha - 1);
  };
  // clang-format off
  static constexpr struct { std::string_view name; QuantileMethod position; } METHODS[] = {
    {"inverted_cdf", [](double n, double p) { return up(n * p) - 1; }},
    {"averaged_inverted_cdf", [](double n, double p) { return (up(n * p) - 1 + down(n * p)) / 2; }},
    {"closest_observation", [](double n, double p) { return toEven(n * p) - 1; }},
    {"interpolated_inverted_cdf", [](double n, double p) { return continuous(0, 1, n, p); }},
    {"hazen", [](double n, double p) { return continuous(0.5, 0.5, n, p); }},
    {"weibull", [](double n, double p) { return continuous(0, 0, n, p); }},
    {"linear", [](double n, double p) { return continuous(1, 1, n, p); }},
    {"median_unbiased", [](double n, double p) { return continuous(1. / 3, 1. / 3, n, p); }},
    {"normal_unbiased", [](double n, double p) { return continuous(3. / 8, 3. / 8, n, p); }},
    {"lower", [](double n, double p) { return down((n - 1) * p); }},
    {"higher", [](double n, double p) { return up((n - 1) * p); }},
    {"midpoint", [](double n, double p) { return (down((n - 1) * p) + up((n - 1) * p)) / 2; }},
    {"nearest", [](double n, double p) { return toEven((n - 1) * p); }},
  };
  // clang-format on
  const std::string_view name = plan.name();
  for (const auto& method : METHODS)
    if (method.name == name) return method.position;
  rejectPlan("a method is unknown");
}

// From 0 to `n - 1`, whatever `p` is.
inline double positionOf(QuantileMethod method, int64_t n, double p) {
  const double position = std::min(std::max(0.0, method(double(n), p)), double(n - 1));
  const double whole = __builtin_nearbyint(position);
  return __builtin_fabs(position - whole) < 0x1p-51 * whole ? whole : position;
}

// The value a `fraction` of the way from `low` up to `high`, which are equal where that is 0. A
// zero is positive. At 0.5 the two may come in either order.
ALWAYS_INLINE Doubles interpolate(Doubles low, Doubles high, Doubles fraction) {
  const Doubles sum = low + high;
  const Doubles middle = isFinite(sum) ? sum * 0.5 + 0.0 : low * 0.5 + high * 0.5;
  if (!anyOf((fraction != 0) & (fraction != 0.5))) return middle;
  const Doubles gap = high - low, rest = 1 - fraction;
  const Doubles inner =
      fraction < 0.5 ? minimum(low + gap * fraction, middle) : maximum(high - gap * rest, middle);
  const Doubles value = isFinite(gap) ? inner + 0.0 : low * rest + high * fraction;
  return ((low == high) | (fraction == 0.5)) ? middle : value;
}

[[gnu::noinline]] inline double interpolate(double low, double high, double fraction) {
  return interpolate(splat<Doubles>(low), splat<Doubles>(high), splat<Doubles>(fraction))[0];
}

} // namespace nd
