// The windows and the scans, by the names that their plain twins give.
#include "call.h"
#include "decaying.h"
#include "exact.h"
#include "moments.h"
#include "quantile.h"
#include "two-blocks.h"

namespace nd::windows {
namespace {

using enum Method::Kind;

template <class Own> std::unique_ptr<Slider> make(const SeriesCall& call) {
  return std::make_unique<Own>(call);
}

// Only the statistics of single floats repay a second slider, for calls without gaps.
template <class Statistic, Method::Kind KIND> constexpr Method moving(std::string_view name) {
  constexpr int ARITY = KIND == pairs ? 2 : 1;
  constexpr auto withGaps = make<TwoBlocks<Statistic, ARITY, true>>;
  constexpr auto without = make<TwoBlocks<Statistic, ARITY, KIND != floats>>;
  return {name,     false,  KIND, sizeof(Statistic{}.saved()) / TRACKS + sizeof(double),
          withGaps, without};
}

template <class Statistic, Method::Kind KIND> constexpr Method running(std::string_view name) {
  constexpr auto without = make<Scan<Statistic, KIND != floats>>;
  return {name, true, KIND, sizeof(double), make<Scan<Statistic, true>>, without};
}

constexpr Method METHODS[] = {
    moving<Sum, floats>("sum"),
    moving<Extreme, floats>("extreme"),
    moving<Variance, floats>("variance"),
    moving<Covariance, pairs>("covariance"),
    {"quantile", false, floats, 96, make<Quantile>, make<Quantile>},
    moving<ExactSum, integers>("exactSum"),
    moving<ExactSum, integersToFloats>("exactMean"),
    moving<ExactExtreme, integers>("exactExtreme"),
    moving<ExactVariance, integersToFloats>("exactVariance"),

    running<RunningSum, floats>("sum"),
    running<RunningProduct, floats>("product"),
    running<Extreme, floats>("extreme"),
    running<Decaying<false>, floats>("decayingMean"),
    running<Decaying<true>, floats>("decayingVariance"),
    running<ExactSum, integers>("exactSum"),
    running<ExactProduct, integers>("exactProduct"),
    running<ExactExtreme, integers>("exactExtreme"),
};

} // namespace

const Method& methodNamed(std::string_view name, bool isScan) {
  for (const Method& method : METHODS)
    if (method.name == name && method.isScan == isScan) return method;
  rejectPlan("a window or a scan is unknown");
}

} // namespace nd::windows
