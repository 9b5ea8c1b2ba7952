#include "quantile.h"

namespace nd::windows {
namespace {

// A copy of a buffer, which can be checked once and for all.
template <class T> std::vector<T> readTable(PlanReader& plan) {
  const Buffer& buffer = plan.buffer();
  require(buffer.elementSize == sizeof(T) && buffer.length <= 1 << 24, "a table is not sound");
  std::vector<T> table(size_t(buffer.length));
  if (!table.empty())
    readBuffer(buffer, 0, 1, buffer.length, reinterpret_cast<std::byte*>(table.data()));
  return table;
}

// As `interpolate` in order/quantile.ts.
ALWAYS_INLINE Doubles interpolate(Doubles low, Doubles high, double fraction) {
  if (fraction == 0) return low + 0.0;
  const Doubles gap = high - low, sum = low + high;
  Doubles value = isFinite(sum) ? sum * 0.5 : low * 0.5 + high * 0.5;
  if (fraction < 0.5) value = branched(minimum(low + gap * fraction, value));
  if (fraction > 0.5) value = branched(maximum(high - gap * (1 - fraction), value));
  value = isFinite(gap) ? value : low * (1 - fraction) + high * fraction;
  return (low == high ? low : value) + 0.0;
}

} // namespace

Ranks::Ranks(PlanReader& plan, int window) : positions(readTable<double>(plan)) {
  require(positions.size() == size_t(window) + 1, "there is a wrong number of positions");
  for (int count = 1; count <= window; ++count)
    require(positions[count] >= 0 && positions[count] <= count - 1, "a position is out of range");
  batch = int(plan.integer(0, window));
  if (batch == 0) return;
  slots = int(plan.integer(window + batch - 1, 1 << 20));
  exchanges = readTable<uint32_t>(plan);
  outputs = readTable<uint32_t>(plan);
  require(exchanges.size() % 4 == 0 && outputs.size() == 2 * size_t(batch), "a network is cut");
  for (const auto* table : {&exchanges, &outputs})
    for (const uint32_t slot : *table) require(slot < uint32_t(slots), "a slot is out of range");
}

Quantile::Quantile(const Settings& settings, const Ranks& ranks, int depth)
    : settings(settings), ranks(ranks), recent(std::bit_ceil(size_t(settings.window + depth))),
      slots(ranks.slots), tracks(TRACKS, Track{TwoHeaps(settings.window)}) {}

void Quantile::reset() {
  next = 0;
  wholeFrom = settings.window - 1;
  heapsNext = -1;
}

bool Quantile::push(const Strip& strip) {
  const int64_t start = next, first = start + strip.early;
  const Mask live = strip.live();
  for (int i = 0; i < strip.count; ++i) {
    const Sample sample = sampleAt<1, true>(strip, i, settings.skipsNaN);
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

// The last batches may pass the end of the strip. They then read stale samples, on which only the
// windows that are dropped depend.
void Quantile::runNetwork(const Strip& strip, int64_t first) {
  const int window = settings.window, batch = ranks.batch;
  const double position = ranks.positions[window], fraction = position - int(position);
  const int count = strip.count - strip.early;
  Slot* const slot = slots.data();
  for (int done = 0; done < count; done += BATCHES * batch) {
    for (int k = 0; k < BATCHES; ++k)
      for (int i = 0; i < window + batch - 1; ++i)
        slot[i][k] = keptAt(first + done + k * batch + i - (window - 1)).x;
    const uint32_t* const end = ranks.exchanges.data() + ranks.exchanges.size();
    for (const uint32_t* step = ranks.exchanges.data(); step != end; step += 4) {
      const Doubles *as = slot[step[0]].data(), *bs = slot[step[1]].data();
      Doubles *smaller = slot[step[2]].data(), *larger = slot[step[3]].data();
#pragma GCC unroll 4
      for (int k = 0; k < BATCHES; ++k) {
        const Doubles a = as[k], b = bs[k], least = lesser(a, b);
        smaller[k] = least;
        larger[k] = Doubles(Mask(a) ^ Mask(b) ^ Mask(least));
      }
    }
    for (int k = 0, at = done; k < BATCHES; ++k)
      for (int i = 0; i < batch && at < count; ++i, ++at)
        store(strip.results + at * strip.resultStep,
              interpolate(slot[ranks.outputs[2 * i]][k], slot[ranks.outputs[2 * i + 1]][k],
                          fraction));
  }
}

// Heaps that have missed some positions start again from the window before the strip.
void Quantile::runHeaps(const Strip& strip, int64_t first) {
  const int window = settings.window;
  const bool resumes = heapsNext == first;
  const int64_t start = resumes ? first : std::max<int64_t>(0, first - window + 1);
  const double fewest = std::max(settings.minCount, 1.0);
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
      const Doubles value = interpolate(splat<Doubles>(heaps.lowTop()),
                                        splat<Doubles>(heaps.highTop()), position - int(position));
      store(strip.results + (at - first) * strip.resultStep + track * sizeof(double),
            count < fewest || at < spoiledUntil ? NOT_A_NUMBER : value[0]);
    }
  }
  heapsNext = next;
}

} // namespace nd::windows
