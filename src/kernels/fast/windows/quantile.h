// Moving quantiles. Where all the windows of a strip are whole, a network of comparisons does its
// tracks at once. Where some have gaps, and so ranks of their own, each track has two heaps.
#pragma once

#include "heaps.h"
#include "plan.h"
#include "slider.h"

namespace nd::windows {

// A network works on slots of this many vectors, each for a batch of windows of its own, which
// repays the reading of its steps.
constexpr int BATCHES = 8 / TRACKS;

struct Ranks {
  Ranks() = default;
  Ranks(PlanReader& plan, int window);

  // For each number of values, where the quantile lies among them.
  std::vector<double> positions;
  // As in windows/network.ts. Without a network, `batch` is 0.
  int batch = 0, slots = 0;
  std::vector<uint32_t> exchanges, outputs;
};

class Quantile final : public Slider {
public:
  // A strip will have at most `depth` positions.
  Quantile(const Settings& settings, const Ranks& ranks, int depth);

  void reset() override;
  bool push(const Strip& strip) override;

private:
  using Slot = std::array<Doubles, BATCHES>;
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
  void runNetwork(const Strip& strip, int64_t first);
  void runHeaps(const Strip& strip, int64_t first);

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
