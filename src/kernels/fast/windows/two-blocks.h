// The loops of scans and of windows. They work on copies of their fields, which stay in registers.
#pragma once

#include "call.h"
#include "scratch.h"
#include "statistic.h"

namespace nd::windows {

template <class Statistic, bool GAPS> class Scan final : public Slider {
public:
  explicit Scan(const SeriesCall& call) : settings(call.settings) {}

  void reset() override { total = {}; }
  bool push(const Strip& strip) override {
    return strip.isSingle ? scan<true>(strip) : scan<false>(strip);
  }

private:
  template <bool SINGLE> bool scan(const Strip& given) {
    Strip strip = given;
    Finisher finisher{settings};
    auto own = total;
    for (int left = strip.count, n = 0; left > 0; left -= n) {
      n = own.prepare(strip.peek<1, GAPS, SINGLE>(finisher.settings), left);
      for (int i = 0; i < n; ++i) {
        const Sample sample = strip.take<1, GAPS, SINGLE>(finisher.settings);
        finisher.measure(sample.x);
        own.add(sample, finisher.settings);
        const Doubles result = own.statistic.result(finisher);
        strip.results.put<SINGLE>(GAPS ? finisher.unlessShort(result, own.count) : result);
      }
    }
    total = own.saved();
    return finisher.accepts<Statistic>(strip);
  }

  const Settings& settings;
  Counted<Statistic, GAPS> total;
};

// A window that needs no subtraction, after van Herk, Gil and Werman. The stream is cut into blocks
// of the window's length, so every window is a suffix of one block and a prefix of the next.
//
// Slot `i` holds what is saved of the last block's suffix from `i` on, and with gaps its count.
// That is needed only until the current block reaches `i`, whose sample then takes the slot. The
// last slot is always empty. Without gaps, every window that gives a result is whole.
template <class Statistic, int ARITY, bool GAPS> class TwoBlocks final : public Slider {
public:
  explicit TwoBlocks(const SeriesCall& call)
      : settings(call.settings), slots((settings.window + 1) * SLOT) {}

  void reset() override {
    prefix = {};
    for (int i = 0; i <= settings.window; ++i) save(slots.data() + i * SLOT, prefix);
  }

  bool push(const Strip& given) override {
    Strip strip = given;
    Finisher finisher{settings};
    auto own = prefix;
    const int window = settings.window;
    for (int i = 0; i < strip.count;) {
      if (own.positions == window) {
        computeSuffixes(finisher.settings);
        own = {};
      }
      std::byte* slot = slots.data() + own.positions * SLOT;
      const int most = std::min(strip.count - i, window - int(own.positions));
      const int stop = i + own.prepare(strip.peek<ARITY, GAPS>(finisher.settings), most);
      const auto advance = [&]() __attribute__((always_inline)) {
        const Sample sample = strip.take<ARITY, GAPS>(finisher.settings);
        finisher.measure(sample.x);
        if (ARITY == 2) finisher.measure(sample.y);
        keep(slot, sample);
        own.add(sample, finisher.settings);
        slot += SLOT;
      };
      for (; i < std::min(stop, strip.early); ++i) advance();
      for (; i < stop; ++i) {
        advance();
        const Doubles count =
            GAPS ? load<Doubles>(slot + COUNT) + own.count : splat<Doubles>(window);
        const Counts counts{count - own.count, own.count, count};
        const Doubles result = own.statistic.join(load<Suffix>(slot), counts, finisher);
        strip.results.put(GAPS ? finisher.unlessShort(result, count) : result);
      }
    }
    prefix = own.saved();
    return finisher.accepts<Statistic>(strip);
  }

private:
  using Suffix = decltype(Statistic{}.saved());
  // In bytes: where a slot has its count, or the validity of its sample, and its size.
  static constexpr ptrdiff_t COUNT = sizeof(Suffix), SLOT = COUNT + GAPS * sizeof(Doubles);
  static_assert(COUNT >= ARITY * sizeof(Doubles));

  ALWAYS_INLINE static void save(std::byte* slot, const Counted<Statistic, GAPS>& suffix) {
    store(slot, suffix.statistic.saved());
    if (GAPS) store(slot + COUNT, suffix.count);
  }

  ALWAYS_INLINE static void keep(std::byte* slot, const Sample& sample) {
    store(slot, sample.x);
    if (ARITY == 2) store(slot + sizeof(Doubles), sample.y);
    if (GAPS) store(slot + COUNT, sample.valid);
  }

  ALWAYS_INLINE static Sample keptIn(const std::byte* slot) {
    return {GAPS ? load<Mask>(slot + COUNT) : ~Mask{}, load<Doubles>(slot),
            load<Doubles>(slot + (ARITY - 1) * sizeof(Doubles))};
  }

  ALWAYS_INLINE void computeSuffixes(const Settings& own) {
    Counted<Statistic, GAPS> suffix;
    std::byte* slot = slots.data() + (own.window - 1) * SLOT;
    for (int left = own.window - 1; left > 0; left = own.window - 1 - int(suffix.positions))
      for (int n = suffix.prepare(keptIn(slot), left); n > 0; --n, slot -= SLOT) {
        suffix.add(keptIn(slot), own);
        save(slot, suffix);
      }
  }

  const Settings& settings;
  Scratch slots;
  Counted<Statistic, GAPS> prefix;
};

} // namespace nd::windows
