// Reads the lanes of a bundle: as blocks, as copies, or as a stream of runs.
#pragma once

#include "call.h"
#include "read/reader.h"

namespace nd::order {

// The positions from `first` up to `end` of a lane, `step` apart.
struct Stretch {
  int64_t first, end, step = 1;
};

// A callable that outlives its use. Unlike `std::function`, it never allocates.
template <class... Args> class Visitor {
public:
  template <class F>
  Visitor(const F& f)
      : target(&f),
        call([](const void* own, Args... args) { (*static_cast<const F*>(own))(args...); }) {}

  void operator()(Args... args) const { call(target, args...); }

private:
  const void* target;
  void (*call)(const void*, Args...);
};

class BlockReader {
public:
  explicit BlockReader(const LaneCall& call)
      : call(call), panelCapacity(int(std::min<int64_t>(panelElements(call.program.inputs.size()),
                                                        call.width * call.laneLength))),
        reader(call, panelCapacity, BLOCK_ELEMENTS), panel{call.offsets, {}, {}} {}

  // Visits each block with its first lane, its first position and its extent. A row is a lane, or
  // in the layout `sorted` a position. Each lane's positions come in order. False if a step
  // declines.
  bool read(const Bundle& bundle, Stretch stretch, Visitor<int, int64_t, Extent> visit) {
    const Axis& inner = call.axes.back();
    const bool sideBySide = call.layout == Layout::sorted;
    for (int64_t position = stretch.first; position < stretch.end;) {
      const int64_t left = std::min(inner.size - position % inner.size, stretch.end - position);
      const auto depth =
          int(std::min<int64_t>(divideUp(left, stretch.step), panelCapacity / bundle.lanes));
      panel.offsets = bundle.corner;
      moveToPoint(panel.offsets, call.reduced(), position);
      panel.rows = {&call.lanes(), 1, bundle.lanes};
      panel.columns = {&inner, stretch.step, depth};
      if (sideBySide) std::swap(panel.rows, panel.columns);
      reader.fetch(panel);

      const int rows = panel.rows.count, columns = panel.columns.count;
      const int width = std::min(columns, BLOCK_ELEMENTS / (sideBySide ? rows : 1) / PACK * PACK);
      const int height = BLOCK_ELEMENTS / int(roundUp(width, PACK));
      for (int row = 0; row < rows; row += height)
        for (int column = 0; column < columns; column += width) {
          const Extent extent{std::min(height, rows - row), std::min(width, columns - column)};
          if (!reader.read(row, column, extent)) return false;
          if (sideBySide) visit(column, position + row, extent);
          else visit(row, position + column * stretch.step, extent);
        }
      position += depth * stretch.step;
    }
    return true;
  }

  const Operand& valueOf(int step) const { return reader.valueOf(step); }

  // A bit for each element that takes part. Those of the padding mean nothing.
  Operand valid() const { return call.valid < 0 ? everywhere(true) : valueOf(call.valid); }

  // Copies the elements of a step that take part in one row, and gives the end of them.
  template <class T> T* append(int step, int row, Extent extent, T* to) const {
    const Operand values = valueOf(step), words = valid();
    [[maybe_unused]] const int64_t flip = call.flip();
    for (int pack = 0, packs = extent.packs(); pack < packs; ++pack) {
      const unsigned bits = load<uint16_t>(words.at(row, pack)) & extent.presentIn(pack);
      Vector<T> parts[PACK / WIDTH<T>];
#pragma GCC unroll 8
      for (int i = 0; i < PACK / WIDTH<T>; ++i)
        parts[i] = loadPart<T, WIDTH<T>>(values.at(row, pack), i * WIDTH<T>);
#pragma GCC unroll 8
      for (int i = 0; i < PACK / WIDTH<T>; ++i) {
        if constexpr (IS_EXACT<T>) parts[i] ^= flip;
        to = storeChosen(to, parts[i], bits >> i * WIDTH<T> & ((1u << WIDTH<T>)-1));
      }
    }
    return to;
  }

  // Whether a row of the values is already a run of those that take part.
  bool givesRuns() const { return call.valid < 0 && !call.flip() && valueOf(call.value).packStep; }

  const LaneCall& call;

private:
  int panelCapacity;
  Reader reader;
  Panel panel;
};

// Gives the values of a lane that take part, as runs of up to a block. A run may lie in the
// caller's buffer, and so change between two loads.
template <class T> class LaneStream {
public:
  explicit LaneStream(const LaneCall& call) : blocks(call), run(BLOCK_ELEMENTS) {}

  bool read(const Bundle& bundle, Stretch stretch, Visitor<const T*, int> visit) {
    return blocks.read(bundle, stretch, [&](int, int64_t, Extent extent) {
      const int step = blocks.call.value;
      if (blocks.givesRuns())
        return visit(reinterpret_cast<const T*>(blocks.valueOf(step).data), extent.columns);
      visit(run.data(), int(blocks.append(step, 0, extent, run.data()) - run.data()));
    });
  }

private:
  BlockReader blocks;
  Array<T> run;
};

// The values of each lane of a bundle that take part, in order, and their weights if there are any.
template <class T> class CopiedLanes {
public:
  explicit CopiedLanes(const LaneCall& call)
      : blocks(call), pitch(roundUp(call.laneLength, PACK) + PACK), values(pitch * call.width),
        weights(call.weight < 0 ? 0 : pitch * call.width), counts(call.width) {}

  bool read(const Bundle& bundle) {
    const LaneCall& call = blocks.call;
    std::fill_n(counts.data(), bundle.lanes, 0);
    return blocks.read(bundle, {0, call.laneLength}, [&](int firstLane, int64_t, Extent extent) {
      for (int row = 0, lane = firstLane; row < extent.rows; ++row, ++lane) {
        int64_t& count = counts[lane];
        if (call.weight >= 0) blocks.append(call.weight, row, extent, weightsOf(lane) + count);
        T* to = valuesOf(lane) + count;
        if (blocks.givesRuns() && extent.columns >= 8 * PACK) {
          std::memcpy(to, blocks.valueOf(call.value).at(row, 0), extent.columns * sizeof(T));
          count += extent.columns;
        } else count += blocks.append(call.value, row, extent, to) - to;
      }
    });
  }

  T* valuesOf(int lane) const { return &values[lane * pitch]; }
  double* weightsOf(int lane) const { return &weights[lane * pitch]; }
  int64_t countOf(int lane) const { return counts[lane]; }

private:
  BlockReader blocks;
  int64_t pitch;
  Array<T> values;
  Array<double> weights;
  Array<int64_t> counts;
};

// Gives each lane of a bundle as runs, in the layout `copied` or `streamed`.
template <class T> class LaneRuns {
public:
  explicit LaneRuns(const LaneCall& call) : length(call.laneLength) {
    if (call.layout == Layout::streamed) stream = std::make_unique<LaneStream<T>>(call);
    else copies = std::make_unique<CopiedLanes<T>>(call);
  }

  // The lanes have to be asked for in order.
  bool read(const Bundle& bundle, int lane, Visitor<const T*, int> visit) {
    if (stream) return stream->read(bundle, {0, length}, visit);
    if (lane == 0 && !copies->read(bundle)) return false;
    visit(copies->valuesOf(lane), int(copies->countOf(lane)));
    return true;
  }

private:
  int64_t length;
  std::unique_ptr<LaneStream<T>> stream;
  std::unique_ptr<CopiedLanes<T>> copies;
};

} // namespace nd::order
