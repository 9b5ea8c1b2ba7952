#include "edges.h"
#include "entries.h"
#include "pieces.h"
#include "read/reader.h"
#include "read/writer.h"
#include "totals.h"

namespace nd {
namespace {

// A tile is `width` lanes of the last kept axis, and a panel `depth` positions of the last axis.
struct Binning : Reading {
  explicit Binning(PlanReader& plan)
      : Reading(plan), value(program.readValue(plan)), valid(program.readOptional(plan, Type::bit)),
        weight(program.readOptional(plan, Type::float64)),
        keptCount(size_t(plan.integer(1, int64_t(axes.size()) - 1))), across(plan.flag()),
        edges(plan), lastSlot(int(plan.integer(edges.count, 1 << 25))),
        binStride(plan.integer(0, 1 << 30)), result(plan, reachOfResult()) {
    value = program.as(value, edges.type);
    program.finish(std::array{value, valid < 0 ? value : valid, weight < 0 ? value : weight});
    const int capacity = panelElements(program.inputs.size());
    const int64_t wanted = across ? BLOCK_LANES : std::max<int64_t>(PACK, capacity / run().size);
    width = int(std::min<int64_t>({lanes().size, wanted, divideUp(TILE_TOTALS, slotsKept())}));
    depth = int(std::min<int64_t>(run().size, capacity / width));
    across &= width > PACK / 2;
    tiles = lengthOf(outerKept()) * divideUp(lanes().size, width);
    panels = lengthOf(outerReduced()) * divideUp(run().size, depth);
  }

  Reach reachOfResult() const {
    require(!tallies() || bins() > 0, "there are no bins");
    const Reach reach = reachOf(axes, offsets, offsets.size() - 1);
    return {reach.lowest, reach.highest + (bins() - 1) * binStride};
  }

  // Otherwise the slots themselves are the result.
  bool tallies() const { return binStride > 0; }
  // The first and the last slot are no bins.
  int bins() const { return lastSlot - 1; }
  int slotsKept() const { return tallies() ? lastSlot + 1 : 1; }

  const Axis& lanes() const { return axes[keptCount - 1]; }
  const Axis& run() const { return axes.back(); }
  std::span<const Axis> outerKept() const { return {axes.data(), &lanes()}; }
  std::span<const Axis> outerReduced() const { return {&lanes() + 1, &run()}; }

  // Steps of the program. The last two may be -1, for none.
  int value, valid, weight;
  size_t keptCount;
  bool across;
  Edges edges;
  // That of an element which is not valid.
  int lastSlot;
  int64_t binStride;
  OutputView result;
  int width = 0, depth = 0;
  // The panels are those of one tile.
  int64_t tiles = 0, panels = 0;
};

// Weights are added as `double`. Counts are integers, which the next value waits less long for.
template <class T> class Binner {
public:
  struct Shared {
    const Binning& call;
    PartialTotals<T> totals;
  };

  explicit Binner(Shared& shared)
      : call(shared.call), partial(shared.totals),
        reader(call, call.width * call.depth, BINNED_AT_ONCE), own(size_t(partial.size + PACK)),
        panel{call.offsets, {}, {}} {}

  bool run(int64_t piece) {
    const int64_t tile = piece / partial.parts, part = piece % partial.parts;
    T* totals = partial.start(piece, own.data());
    const auto visit = [&](int row, int column, Extent extent) {
      return binBlock(row, column, extent, totals);
    };
    for (int64_t number = call.panels * part / partial.parts;
         number < call.panels * (part + 1) / partial.parts; ++number) {
      moveTo(tile, number);
      if (!reader.forEachBlock(panel, visit)) return false;
    }
    return !call.tallies() || !partial.complete(piece, own.data()) || writeTotals();
  }

private:
  // Moves to a stretch of an axis, by its number among those at every point of `outer`.
  Side moveAlong(std::span<const Axis> outer, const Axis& axis, int most, int64_t number) {
    const int64_t stretches = divideUp(axis.size, most), first = number % stretches * most;
    moveToPoint(panel.offsets, outer, number / stretches);
    move(panel.offsets, axis, first);
    return {&axis, 1, int(std::min<int64_t>(most, axis.size - first))};
  }

  void moveTo(int64_t tile, int64_t number) {
    panel.offsets = call.offsets;
    panel.rows = moveAlong(call.outerKept(), call.lanes(), call.width, tile);
    panel.columns = moveAlong(call.outerReduced(), call.run(), call.depth, number);
    if (call.across) std::swap(panel.rows, panel.columns);
  }

  bool binBlock(int row, int column, Extent extent, T* totals) {
    for (int i = 0; i < extent.rows; ++i) {
      locate(i, extent.packs());
      const int lane = call.across ? column : row + i;
      if (call.tallies()) tally(i, extent.columns, totals + lane * call.slotsKept());
      else if (!writeSlots(row + i, column, extent.columns)) return false;
    }
    return true;
  }

  Operand rowOf(int step, int row) const {
    return {reader.valueOf(step).at(row, 0), 0, reader.valueOf(step).packStep};
  }

  void locate(int row, int packs) {
    call.edges.locate(rowOf(call.value, row), packs, slots.data());
    if (call.valid < 0) return;
    using V = Vector<int32_t>;
    const Operand valid = rowOf(call.valid, row);
    for (int i = 0; i < packs * PACK; i += SIZE<V>) {
      const Bits bits = loadPart<Bit, SIZE<V>>(valid.at(0, i / PACK), i % PACK);
      store(&slots[i], select(bits, load<V>(&slots[i]), splat<V>(call.lastSlot)));
    }
  }

  void tally(int row, int count, T* totals) {
    if (call.across)
      for (int i = 0, step = call.slotsKept(); i < count; ++i) slots[i] += i * step;
    if constexpr (std::is_integral_v<T>) {
#pragma GCC unroll 8
      for (int i = 0; i < count; ++i) ++totals[slots[i]];
    } else {
      const Operand weights = rowOf(call.weight, row);
      const size_t step = weights.packStep / PACK;
#pragma GCC unroll 8
      for (int i = 0; i < count; ++i) totals[slots[i]] += load<T>(weights.data + i * step);
    }
  }

  bool writeSlots(int row, int column, int count) {
    const size_t index = panel.offsets.size() - 1;
    const int64_t stride = panel.columns.strideOf(index);
    const int64_t first = panel.offsets[index] + row * panel.rows.strideOf(index) + column * stride;
    return writer.write(call.result, first, stride, count, Type::int32,
                        reinterpret_cast<std::byte*>(slots.data()));
  }

  // Each write has a cost of its own, so lanes that follow each other in the result go in one.
  bool writeTotals() {
    const int lanes = (call.across ? panel.columns : panel.rows).count, bins = call.bins();
    for (int lane = 0; lane < lanes; ++lane)
      for (int i = 0; i < bins; ++i)
        store(&own[lane * bins + i], double(own[lane * call.slotsKept() + i + 1]));
    const int64_t stride = call.lanes().strides.back();
    const int together = stride == bins * call.binStride ? lanes : 1;
    for (int lane = 0; lane < lanes; lane += together)
      if (!writer.write(call.result, panel.offsets.back() + lane * stride, call.binStride,
                        together * bins, Type::float64,
                        reinterpret_cast<std::byte*>(&own[lane * bins])))
        return false;
    return true;
  }

  const Binning& call;
  PartialTotals<T>& partial;
  Reader reader;
  ResultWriter writer;
  std::vector<T> own;
  Panel panel;
  alignas(64) std::array<int32_t, BINNED_AT_ONCE> slots;
};

template <class T> bool runBinning(const Binning& call) {
  const int64_t size = call.width * call.slotsKept();
  const int64_t parts = call.length / call.tiles / std::max<int64_t>(LEAST_BINNED_PART, 16 * size);
  typename Binner<T>::Shared shared{call, {call.tiles, size, std::min(parts, call.panels)}};
  return runPieces<Binner<T>>(shared, call.tiles * shared.totals.parts, call.threads());
}

} // namespace

bool bin(PlanReader& plan) {
  const Binning call(plan);
  return call.weight < 0 ? runBinning<int64_t>(call) : runBinning<double>(call);
}

} // namespace nd
