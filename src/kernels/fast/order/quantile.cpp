#include "quantile.h"

namespace nd::order {
namespace {

double down(double x) { return __builtin_floor(x); }
double up(double x) { return __builtin_ceil(x); }
double toEven(double x) { return __builtin_nearbyint(x); }

// Hyndman and Fan's continuous family.
double continuous(double alpha, double beta, double n, double p) {
  return (n + 1 - alpha - beta) * p + (alpha - 1);
}

// clang-format off
constexpr struct { std::string_view name; QuantileMethod position; } METHODS[] = {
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

} // namespace

QuantileMethod readMethod(PlanReader& plan) {
  const std::string_view name = plan.name();
  for (const auto& method : METHODS)
    if (method.name == name) return method.position;
  rejectPlan("a method is unknown");
}

double interpolate(double low, double high, double fraction) {
  return interpolate(splat<Doubles>(low), splat<Doubles>(high), splat<Doubles>(fraction))[0];
}

double positionOf(QuantileMethod method, int64_t n, double p) {
  const double position = std::min(std::max(0.0, method(double(n), p)), double(n - 1));
  const double whole = toEven(position);
  return __builtin_fabs(position - whole) < 0x1p-51 * whole ? whole : position;
}

} // namespace nd::order
