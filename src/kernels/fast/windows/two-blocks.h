// The loops of scans and of windows. A statistic has
//
//   add(sample, settings)   which takes in one more position,
//   state()                 which sums up those so far,
//   finish(state, finisher) which gives a result, and for a window
//   merge(a, b, finisher)   which joins a suffix and a prefix.
#pragma once

#include "scratch.h"
#include "slider.h"

namespace nd::windows {

template <class Statistic, bool GAPS> class Scan final : public Slider {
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
    std::byte* to = strip.results;
    for (int i = 0; i < strip.count; ++i, to += strip.resultStep) {
      own.add(sampleAt<1, GAPS, SINGLE>(strip, i, finisher.settings.skipsNaN), finisher.settings);
      const Doubles result = Statistic::finish(own.state(), finisher);
      if (SINGLE) store(to, result[0]);
      else store(to, result);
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
template <class Statistic, int ARITY, bool GAPS> class TwoBlocks final : public Slider {
public:
  using State = decltype(Statistic{}.state());
  static_assert(sizeof(State) >= (GAPS + ARITY) * sizeof(Doubles));

  explicit TwoBlocks(const Settings& settings)
      : settings(settings), memory((settings.window + 1) * sizeof(State)) {}

  void reset() override {
    prefix = {};
    filled = size = 0;
    for (int i = 0; i <= settings.window; ++i) slots()[i] = prefix.state();
  }

  bool push(const Strip& given) override {
    // Copies stay in registers.
    const Strip strip = given;
    Finisher finisher{settings};
    Statistic own = prefix;
    State* const first = slots();
    State *const end = first + settings.window, *slot = first + filled;
    finisher.size = size;
    finisher.sizes = splat<Doubles>(size);
    std::byte* to = strip.results;
    for (int i = 0; i < strip.count;) {
      if (slot == end) {
        computeSuffixes(first, end, finisher.settings);
        own = {};
        slot = first;
      }
      finisher.prefixSize = int(slot - first);
      for (const int stop = std::min(strip.count, i + int(end - slot)); i < stop; ++i, ++slot) {
        const Sample sample = sampleAt<ARITY, GAPS>(strip, i, finisher.settings.skipsNaN);
        keep(slot, sample);
        own.add(sample, finisher.settings);
        if (!GAPS && ++finisher.prefixSize > finisher.size) [[unlikely]]
          finisher.sizes = splat<Doubles>(++finisher.size);
        if (i < strip.early) continue;
        store(to, Statistic::finish(Statistic::merge(slot[1], own.state(), finisher), finisher));
        to += strip.resultStep;
      }
    }
    prefix = own;
    size = finisher.size;
    filled = int(slot - first);
    return !anyOf(finisher.isWrong & strip.live());
  }

private:
  State* slots() const { return reinterpret_cast<State*>(memory.data()); }

  ALWAYS_INLINE static void keep(State* slot, const Sample& sample) {
    auto* bytes = reinterpret_cast<std::byte*>(slot);
    store(bytes, sample.x);
    if (ARITY == 2) store(bytes + sizeof(Doubles), sample.y);
    if (GAPS) store(bytes + ARITY * sizeof(Doubles), sample.valid);
  }

  ALWAYS_INLINE static Sample keptIn(const State* slot) {
    const auto* bytes = reinterpret_cast<const std::byte*>(slot);
    return {GAPS ? load<Mask>(bytes + ARITY * sizeof(Doubles)) : ~Mask{}, load<Doubles>(bytes),
            load<Doubles>(bytes + (ARITY - 1) * sizeof(Doubles))};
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
  // The positions of the prefix, and of the window.
  int filled = 0, size = 0;
};

} // namespace nd::windows
