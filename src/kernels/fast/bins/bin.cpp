#include "edges.h"
#include "entries.h"

#include "read/reader.h"
#include "read/writer.h"
#include "tree.h"

namespace nd {
namespace {

// A tile is some neighbouring lanes, and a leaf of its tree is a part of its panels.
struct Binning : Reading {
  explicit Binning(PlanReader& plan)
      : Reading(plan), edges(plan), value(program.read(plan, edges.type)),
        valid(program.readOptional(plan, Type::bit)),
        weight(program.readOptional(plan, Type::float64)),
        lastSlot(int(plan.integer(edges.count, 1 << 25))), binStride(plan.integer(0, 1 << 30)) {
    require(!tallies() || bins() > 0, "there are no bins");
    program.finish();
    const int capacity = panelElements(program.inputs.size());
    const int64_t wanted = across ? BLOCK_LANES : std::max<int64_t>(PACK, capacity / run().size);
    tiles.most = int(std::min<int64_t>({lanes().size, wanted, divideUp(TILE_TOTALS, slotsKept())}));
    panels.most = int(std::min<int64_t>(run().size, capacity / tiles.most));
    across &= tiles.most > PACK / 2;
    const int64_t worthwhile =
        lengthOf(reduced()) * tiles.most / std::max<int64_t>(LEAST_BINNED_PART, 16 * size());
    parts = std::clamp<int64_t>(std::min(worthwhile, panels.count()), 1, MOST_PARTS);
  }

  // Otherwise the slots themselves are the result.
  bool tallies() const { return binStride > 0; }
  // The first and the last slot are no bins.
  int bins() const { return lastSlot - 1; }
  int slotsKept() const { return tallies() ? lastSlot + 1 : 1; }

  // The totals of a tile.
  int64_t size() const { return int64_t(tiles.most) * slotsKept(); }

  Edges edges;
  // Steps of the program. The last two may be -1, for none.
  int value, valid, weight;
  // That of an element which is not valid.
  int lastSlot;
  int64_t binStride;
  const OutputView& result = output(0, axes, (bins() - 1) * binStride);
  Stretches tiles{kept(), 1}, panels{reduced(), 1};
  int64_t parts = 1;
};

// Weights are added as `double`. Counts are integers, which the next value waits less long for.
template <class T> class Binner {
public:
  explicit Binner(const Binning& call)
      : call(call), reader(call, call.tiles.most * call.panels.most, BINNED_AT_ONCE),
        corner(call.offsets), panel{call.offsets, {}, {}} {}

  void moveTo(int64_t tile) {
    corner = call.offsets;
    lanes = call.tiles.move(corner, tile);
  }

  bool reduce(int64_t part, Columns states) {
    T* const totals = states.column<T>(0);
    std::fill_n(totals, call.size(), 0);
    const auto visit = [&](int row, int column, Extent extent) {
      return binBlock(row, column, extent, totals);
    };
    const int64_t count = call.panels.count();
    for (int64_t i = count * part / call.parts; i < count * (part + 1) / call.parts; ++i) {
      panel.offsets = corner;
      panel.rows = lanes;
      panel.columns = call.panels.move(panel.offsets, i);
      if (call.across) std::swap(panel.rows, panel.columns);
      if (!reader.forEachBlock(panel, visit)) return false;
    }
    return true;
  }

  void merge(Columns earlier, Columns later) const { addTotals<T>(earlier, later, call.size()); }

  bool write(Columns states) const {
    const Places places{corner.back(), call.lanes().strides.back(), call.binStride};
    const Operand totals = rowsAt(states.at(0, 1), call.slotsKept());
    return !call.tallies() ||
           writer.writeRows(call.result, places, {lanes.count, call.bins()}, TYPE_OF<T>, totals);
  }

private:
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
    return writer.write(call.result, first, stride, count, Type::int32, slots.data());
  }

  const Binning& call;
  Reader reader;
  ResultWriter writer;
  Offsets corner;
  Side lanes{};
  Panel panel;
  alignas(64) std::array<int32_t, BINNED_AT_ONCE> slots;
};

} // namespace

bool bin(PlanReader& plan) {
  const Binning call(plan);
  const Trees trees{call.tiles.count(), call.parts, 1, call.size(), call.size(), call.threads()};
  return call.weight < 0 ? runTrees<Binner<int64_t>>(call, trees)
                         : runTrees<Binner<double>>(call, trees);
}

} // namespace nd
