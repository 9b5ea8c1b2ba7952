// The loops of scans and of windows. A statistic has
//
//   add(sample, settings)   which takes in one more position,
//   state()                 which sums up those so far,
//   finish(state, finisher) which gives a result, and for a window
//   merge(earlier, later)   which joins two states.
#pragma once

#include "scratch.h"
#include "slider.h"

namespace nd::windows {

template <class Statistic> class Scan final : public Slider {
public:
  explicit Scan(const Settings& settings) : settings(settings) {}

  void reset() override { total = {}; }
  bool push(const Strip& strip) override {
    return strip.isSingle ? scan<true>(strip) : scan<false>(strip);
  }

private:
  // It works on copies, which stay in registers.
  template <bool SINGLE> bool scan(const Strip strip) {
    Finisher finisher{settings};
    Statistic own = total;
    for (int i = 0; i < strip.count; ++i) {
      own.add(sampleAt<1, SINGLE>(strip, i, finisher.settings.skipsNaN), finisher.settings);
      const Doubles result = Statistic::finish(own.state(), finisher);
      if (SINGLE) store(strip.results + i * strip.resultStep, result[0]);
      else store(strip.results + i * strip.resultStep, result);
    }
    total = own;
    return !anyOf(finisher.isWrong & strip.live());
  }

  const Settings& settings;
  Statistic total;
};

// A window that needs no subtraction, after van Herk, Gil and Werman. The stream is cut into blocks
// of the window's length, so every window is a suffix of one block and a prefix of the next.
//
// Slot `i` holds the state of the last block's suffix from `i` on. That is needed only until the
// current block reaches `i`, whose sample then takes the slot. The last slot is always empty.
template <class Statistic, int ARITY = 1> class TwoBlocks final : public Slider {
public:
  using State = decltype(Statistic{}.state());
  static_assert(sizeof(State) >= (1 + ARITY) * sizeof(Doubles));

  explicit TwoBlocks(const Settings& settings)
      : settings(settings), memory((settings.window + 1) * sizeof(State)) {}

  void reset() override {
    prefix = {};
    filled = 0;
    for (int i = 0; i <= settings.window; ++i) slots()[i] = prefix.state();
  }

  bool push(const Strip& given) override {
    // Copies stay in registers.
    const Strip strip = given;
    Finisher finisher{settings};
    Statistic own = prefix;
    State* const first = slots();
    State *const end = first + settings.window, *slot = first + filled;
    for (int i = 0; i < strip.count; ++i, ++slot) {
      if (slot == end) {
        computeSuffixes(first, end, finisher.settings);
        own = {};
        slot = first;
      }
      const Sample sample = sampleAt<ARITY>(strip, i, finisher.settings.skipsNaN);
      keep(slot, sample);
      own.add(sample, finisher.settings);
      if (strip.results)
        store(strip.results + i * strip.resultStep,
              Statistic::finish(Statistic::merge(slot[1], own.state()), finisher));
    }
    prefix = own;
    filled = int(slot - first);
    return !anyOf(finisher.isWrong & strip.live());
  }

private:
  State* slots() const { return reinterpret_cast<State*>(memory.data()); }

  ALWAYS_INLINE static void keep(State* slot, const Sample& sample) {
    auto* bytes = reinterpret_cast<std::byte*>(slot);
    store(bytes, sample.valid);
    store(bytes + sizeof(Doubles), sample.x);
    if (ARITY == 2) store(bytes + 2 * sizeof(Doubles), sample.y);
  }

  ALWAYS_INLINE static Sample keptIn(const State* slot) {
    const auto* bytes = reinterpret_cast<const std::byte*>(slot);
    return {load<Mask>(bytes), load<Doubles>(bytes + sizeof(Doubles)),
            load<Doubles>(bytes + ARITY * sizeof(Doubles))};
  }

  ALWAYS_INLINE static void computeSuffixes(State* first, State* end, const Settings& settings) {
    Statistic suffix;
    for (State* slot = end - 1; slot > first; --slot) {
      suffix.add(keptIn(slot), settings);
      *slot = suffix.state();
    }
  }

  const Settings& settings;
  Scratch memory;
  Statistic prefix;
  int filled = 0;
};

} // namespace nd::windows
