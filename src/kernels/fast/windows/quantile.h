// Moving quantiles. Where all the windows of a strip are whole, a network of comparisons does its
// tracks at once. Where some have gaps, and so ranks of their own, each track has two heaps.
#pragma once

#include "call.h"
#include "heaps.h"
#include "order/quantile.h"

namespace nd::windows {

class Quantile final : public Slider {
public:
  explicit Quantile(const SeriesCall& call)
      : settings(call.settings), ranks(call.ranks),
        recent(std::bit_ceil(size_t(settings.window + call.depth))), slots(ranks.slots),
        tracks(TRACKS, Track{TwoHeaps(settings.window)}) {}

  void reset() override {
    next = 0;
    wholeFrom = settings.window - 1;
    heapsNext = -1;
  }

  bool push(const Strip& given) override {
    Strip strip = given;
    const int64_t start = next, first = start + strip.early;
    const Mask live = strip.live();
    for (int i = 0; i < strip.count; ++i) {
      const Sample sample = strip.take<1, true>(settings);
      keptAt(start + i) = {sample.valid, sample.x};
      if (anyOf(live & (~sample.valid | isNaN(sample.x)))) wholeFrom = start + i + settings.window;
    }
    next += strip.count;
    if (first == next) return true;
    const bool areWhole = first >= wholeFrom && settings.minCount <= settings.window;
    if (ranks.batch > 0 && areWhole) runNetwork(strip, first);
    else runHeaps(strip, first);
    return true;
  }

private:
  using Slot = std::array<Doubles, NETWORK_BATCHES>;
  struct Kept {
    Mask valid;
    Doubles x;
  };
  struct Track {
    TwoHeaps heaps;
    // The position from which the windows hold no NaN that counts.
    int64_t spoiledUntil = 0;
  };

  Kept& keptAt(int64_t position) { return recent[size_t(position) & (recent.size() - 1)]; }

  // The last batches may pass the end of the strip. They then read stale samples, on which only the
  // windows that are dropped depend.
  void runNetwork(Strip strip, int64_t first) {
    const int window = settings.window, batch = ranks.batch;
    const double position = ranks.positions[window], fraction = position - int(position);
    const int count = strip.count - strip.early;
    Slot* const slot = slots.data();
    for (int done = 0; done < count; done += NETWORK_BATCHES * batch) {
      for (int k = 0; k < NETWORK_BATCHES; ++k)
        for (int i = 0; i < window + batch - 1; ++i)
          slot[i][k] = keptAt(first + done + k * batch + i - (window - 1)).x;
      const uint32_t* const end = ranks.exchanges.data() + ranks.exchanges.size();
      for (const uint32_t* step = ranks.exchanges.data(); step != end; step += 4) {
        const Doubles *as = slot[step[0]].data(), *bs = slot[step[1]].data();
        Doubles *smaller = slot[step[2]].data(), *larger = slot[step[3]].data();
#pragma GCC unroll 4
        for (int k = 0; k < NETWORK_BATCHES; ++k) {
          const Doubles a = as[k], b = bs[k];
          smaller[k] = lesser(a, b);
          larger[k] = a < b ? b : a;
        }
      }
      for (int k = 0, at = done; k < NETWORK_BATCHES; ++k)
        for (int i = 0; i < batch && at < count; ++i, ++at)
          strip.results.put(interpolate(slot[ranks.outputs[2 * i]][k],
                                        slot[ranks.outputs[2 * i + 1]][k],
                                        splat<Doubles>(fraction)));
    }
  }

  // Heaps that have missed some positions start again from the window before the strip.
  void runHeaps(const Strip& strip, int64_t first) {
    const int window = settings.window;
    const bool resumes = heapsNext == first;
    const int64_t start = resumes ? first : std::max<int64_t>(0, first - window + 1);
    for (int track = 0; track < strip.tracks; ++track) {
      auto& [heaps, spoiledUntil] = tracks[track];
      if (!resumes) {
        heaps.clear();
        spoiledUntil = 0;
      }
      int slot = int(start % window);
      for (int64_t at = start; at < next; ++at, slot = slot + 1 == window ? 0 : slot + 1) {
        const double x = keptAt(at).x[track];
        const bool isValid = keptAt(at).valid[track];
        if (isValid && x == x) heaps.set(slot, x);
        else heaps.erase(slot);
        if (isValid && x != x) spoiledUntil = at + window;
        const int count = heaps.size();
        const double position = count > 0 ? ranks.positions[count] : -1;
        heaps.splitAt(int(position) + 1);
        if (at < first) continue;
        const double fraction = position - int(position), low = heaps.lowTop();
        const double value = interpolate(low, fraction == 0 ? low : heaps.highTop(), fraction);
        store(strip.results.data + (at - first) * strip.results.step +
                  track * strip.results.trackStep,
              count < settings.minCount || at < spoiledUntil ? NOT_A_NUMBER : value);
      }
    }
    heapsNext = next;
  }

  const Settings& settings;
  const Ranks& ranks;
  // A ring of the latest samples. Its size is a power of two.
  std::vector<Kept> recent;
  std::vector<Slot> slots;
  std::vector<Track> tracks;
  // Positions: the next one, the first whose window is whole in every track, and the next one that
  // the heaps have to take.
  int64_t next = 0, wholeFrom = 0, heapsNext = 0;
};

} // namespace nd::windows
