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

template <class Statistic, Reads READS = Reads::floats>
constexpr Method moving(std::string_view name, Gives gives = Gives::floats) {
  using Own = TwoBlocks<Statistic, READS == Reads::pairs ? 2 : 1>;
  return {name, false, READS, gives, sizeof(typename Own::State) / TRACKS, make<Own>};
}

template <class Statistic, Reads READS = Reads::floats>
constexpr Method running(std::string_view name, Gives gives = Gives::floats) {
  return {name, true, READS, gives, sizeof(double), make<Scan<Statistic>>};
}

constexpr Method METHODS[] = {
    moving<Sum<false>>("sum"),
    moving<Sum<true>>("mean"),
    moving<Extreme>("extreme"),
    moving<Variance>("variance"),
    moving<Covariance, Reads::pairs>("covariance"),
    {"quantile", false, Reads::floats, Gives::floats, 96, makeQuantile},
    moving<ExactSum<false>, Reads::integers>("exactSum", Gives::integers),
    moving<ExactSum<true>, Reads::integers>("exactMean"),
    moving<ExactExtreme, Reads::integers>("exactExtreme", Gives::integers),
    moving<ExactVariance, Reads::integers>("exactVariance"),

    running<RunningSum>("sum"),
    running<RunningProduct>("product"),
    running<Extreme>("extreme"),
    running<Decaying<false>>("decayingMean"),
    running<Decaying<true>>("decayingVariance"),
    running<ExactSum<false>, Reads::integers>("exactSum", Gives::integers),
    running<ExactProduct, Reads::integers>("exactProduct", Gives::integers),
    running<ExactExtreme, Reads::integers>("exactExtreme", Gives::integers),
};

} // namespace

const Method& methodNamed(std::string_view name, bool isScan) {
  for (const Method& method : METHODS)
    if (method.name == name && method.isScan == isScan) return method;
  rejectPlan("a window or a scan is unknown");
}

} // namespace nd::windows
