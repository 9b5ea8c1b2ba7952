#include "entries.h"
#include "pieces.h"
#include "read/gather.h"
#include "read/reader.h"
#include "read/reading.h"

namespace nd {
namespace {

// The last two axes are the rows and the columns of the panels, and the last operand is the result.
struct Evaluation : Reading {
  explicit Evaluation(PlanReader& plan)
      : Reading(plan), result(plan, reachOf(axes, offsets, offsets.size() - 1)),
        value(program.as(program.readValue(plan), result.type)) {
    program.finish({&value, 1});
    // A panel has several rows where it can, so that an input in another order uses its cache
    // lines.
    const int capacity = panelElements(program.inputs.size());
    const int64_t widest = capacity / std::min<int64_t>(rows().size, PACK);
    width = int(std::min(columns().size, widest / PACK * PACK));
    height = int(std::min<int64_t>(rows().size, capacity / width));
  }

  const Axis& rows() const { return axes[axes.size() - 2]; }
  const Axis& columns() const { return axes.back(); }
  std::span<const Axis> outer() const { return std::span(axes).first(axes.size() - 2); }
  int64_t panelsDown() const { return divideUp(rows().size, height); }
  int64_t panelsAcross() const { return divideUp(columns().size, width); }

  OutputView result;
  int value;
  int width = 0, height = 0;
};

class Evaluator {
public:
  explicit Evaluator(const Evaluation& call)
      : call(call), capacity(call.program.blockElements(true)),
        reader(call, call.width * call.height, capacity),
        packed(size_t(capacity) * sizeOf(call.result.type)), panel{call.offsets, {}, {}} {}

  bool run(int64_t number) {
    locate(number);
    return reader.forEachBlock(panel, [&](int row, int column, Extent extent) {
      write(row, column, extent);
      return true;
    });
  }

private:
  void locate(int64_t number) {
    const int64_t column = number % call.panelsAcross() * call.width;
    const int64_t band = number / call.panelsAcross();
    const int64_t row = band % call.panelsDown() * call.height;
    panel.offsets = call.offsets;
    moveToPoint(panel.offsets, call.outer(), band / call.panelsDown());
    move(panel.offsets, call.rows(), row);
    move(panel.offsets, call.columns(), column);
    panel.rows = {&call.rows(), 1, int(std::min<int64_t>(call.height, call.rows().size - row))};
    panel.columns = {&call.columns(), 1,
                     int(std::min<int64_t>(call.width, call.columns().size - column))};
  }

  // Each write has a cost of its own, so rows that follow each other in the result go in one.
  void write(int row, int column, Extent extent) {
    const Buffer& buffer = call.result.buffer;
    const int size = buffer.elementSize;
    const int64_t rowStride = call.rows().strides.back(), stride = call.columns().strides.back();
    const int64_t first = panel.offsets.back() + row * rowStride + column * stride;
    const bool rowsJoin = extent.rows > 1 && rowStride == stride * extent.columns;
    Operand value = reader.valueOf(call.value);
    const ptrdiff_t rowBytes = extent.columns * size;
    if (value.packStep == 0 || (rowsJoin && value.rowStep != rowBytes)) {
      for (int i = 0; i < extent.rows; ++i)
        copyElements(size, value.at(i, 0), value.packStep ? size : 0, packed.data() + i * rowBytes,
                     size, extent.columns);
      value = {packed.data(), rowBytes, PACK * size};
    }
    const Extent lines = rowsJoin ? Extent{1, extent.rows * extent.columns} : extent;
    for (int i = 0; i < lines.rows; ++i)
      writeBuffer(buffer, first + i * rowStride, stride, lines.columns, value.at(i, 0));
  }

  const Evaluation& call;
  // Of a block.
  int capacity;
  Reader reader;
  Scratch packed;
  Panel panel;
};

} // namespace

bool evaluate(PlanReader& plan) {
  const Evaluation call(plan);
  const int64_t panels = lengthOf(call.outer()) * call.panelsDown() * call.panelsAcross();
  return runPieces<Evaluator>(call, panels, call.threads());
}

} // namespace nd
