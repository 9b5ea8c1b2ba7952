// The windows and the scans, by the names that their plain twins give.
#include "call.h"
#include "decaying.h"
#include "exact.h"
#include "sums.h"
#include "two-blocks.h"

namespace nd::windows {
namespace {

using Reads = Method::Reads;
using Gives = Method::Gives;

template <class Own> std::unique_ptr<Slider> make(const SeriesCall& call) {
  return std::make_unique<Own>(call.settings);
}

std::unique_ptr<Slider> makeQuantile(const SeriesCall& call) {
  return std::make_unique<Quantile>(call.settings, call.ranks, call.depth);
}

// The cheaper statistics have a second slider, for calls without gaps.
template <class WithGaps, class Without> constexpr Method moving(std::string_view name) {
  constexpr int BYTES = sizeof(WithGaps{}.state()) / TRACKS;
  return {name,
          false,
          Reads::floats,
          Gives::floats,
          BYTES,
          make<TwoBlocks<WithGaps, 1, true>>,
          make<TwoBlocks<Without, 1, false>>};
}

template <class WithGaps, class Without = WithGaps>
constexpr Method running(std::string_view name) {
  return {name,
          true,
          Reads::floats,
          Gives::floats,
          sizeof(double),
          make<Scan<WithGaps, true>>,
          make<Scan<Without, false>>};
}

template <class Statistic> constexpr Method exactMoving(std::string_view name, Gives gives) {
  constexpr auto maker = make<TwoBlocks<Statistic, 1, true>>;
  return {name, false, Reads::integers, gives, sizeof(Statistic) / TRACKS, maker, maker};
}

template <class Statistic> constexpr Method exactRunning(std::string_view name) {
  constexpr auto maker = make<Scan<Statistic, true>>;
  return {name, true, Reads::integers, Gives::integers, sizeof(Int128), maker, maker};
}

constexpr auto makeCovariance = make<TwoBlocks<Covariance, 2, true>>;

constexpr Method METHODS[] = {
    moving<Sum<true>, Sum<false>>("sum"),
    moving<Extreme<true>, Extreme<false>>("extreme"),
    moving<Variance<true>, Variance<false>>("variance"),
    {"covariance", false, Reads::pairs, Gives::floats, 64, makeCovariance, makeCovariance},
    {"quantile", false, Reads::floats, Gives::floats, 96, makeQuantile, makeQuantile},
    exactMoving<ExactSum<false>>("exactSum", Gives::integers),
    exactMoving<ExactSum<true>>("exactMean", Gives::floats),
    exactMoving<ExactExtreme>("exactExtreme", Gives::integers),
    exactMoving<ExactVariance>("exactVariance", Gives::floats),

    running<RunningSum>("sum"),
    running<RunningProduct>("product"),
    running<Extreme<true>, Extreme<false>>("extreme"),
    running<Decaying<false>>("decayingMean"),
    running<Decaying<true>>("decayingVariance"),
    exactRunning<ExactSum<false>>("exactSum"),
    exactRunning<ExactProduct>("exactProduct"),
    exactRunning<ExactExtreme>("exactExtreme"),
};

} // namespace

const Method& methodNamed(std::string_view name, bool isScan) {
  for (const Method& method : METHODS)
    if (method.name == name && method.isScan == isScan) return method;
  rejectPlan("a window or a scan is unknown");
}

} // namespace nd::windows
