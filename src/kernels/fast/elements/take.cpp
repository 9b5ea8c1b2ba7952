#include "entries.h"
#include "pieces.h"
#include "read/block.h"
#include "read/reading.h"

namespace nd {
namespace {

// The last axis runs within a slice, and the one before it is that of the indices. The result moves
// by `step` for each index.
struct Taking : Reading {
  explicit Taking(PlanReader& plan)
      : Reading(plan), indices(plan.buffer()),
        step(plan.integer(0, MOST_ELEMENTS / std::max<int64_t>(indices.length, 1))),
        result(output(0, axes, std::max<int64_t>(indices.length - 1, 0) * step)) {
    require(program.inputs.size() == 1 && sizeOf(program.inputs[0].type()) == sizeOf(result.type) &&
                indices.elementSize >= 4 && indices.length > 0,
            "the slices are of a wrong kind");
  }

  std::span<const Axis> outer() const { return std::span(axes).first(axes.size() - 2); }

  const Buffer& indices;
  int64_t step;
  const OutputView& result;
  // A piece is so many of the indices, at one point of the outer axes.
  int64_t batch = divideUp(panelElements(1), axes.back().size);
  int64_t batches = divideUp(indices.length, batch);
};

struct Taker {
  explicit Taker(const Taking& call) : call(call), offsets(call.offsets) {}

  bool run(int64_t piece) {
    offsets = call.offsets;
    moveToPoint(offsets, call.outer(), piece / call.batches);
    const int64_t first = piece % call.batches * call.batch;
    const int64_t end = std::min(first + call.batch, call.indices.length);
    return withWord(sizeOf(call.result.type),
                    [&](auto word) { return copy<sizeof word>(first, end); });
  }

  template <int BYTES> bool copy(int64_t first, int64_t end) const {
    const InputView& input = call.program.inputs[0];
    const Axis &along = call.axes[call.axes.size() - 2], &within = call.axes.back();
    const std::byte* from =
        input.find(input.lowest(), input.lowest()).data() + (offsets[0] - input.lowest()) * BYTES;
    std::byte *to = call.result.buffer.data + offsets[1] * BYTES, *indices = call.indices.data;
    const int64_t fromStep = along.strides[0] * BYTES, toStep = call.step * BYTES;
    const int64_t count = within.size;
    const auto limit = double(along.size);
    const bool isInt32 = call.indices.elementSize == 4;
    for (int64_t i = first; i < end; ++i) {
      const double index = isInt32 ? load<int32_t>(indices + i * 4) : load<double>(indices + i * 8);
      if (!(index >= 0 && index < limit)) return false;
      const std::byte* slice = from + int64_t(index) * fromStep;
      if (count == 1) std::memmove(to + i * toStep, slice, BYTES);
      else
        copyElements(BYTES, slice, within.strides[0] * BYTES, to + i * toStep,
                     within.strides[1] * BYTES, count);
    }
    return true;
  }

  const Taking& call;
  Offsets offsets;
};

} // namespace

// It declines an array that it cannot address, since copying that in would cost more than the
// gather.
bool takeSlices(PlanReader& plan) {
  const Taking call(plan);
  const int64_t points = lengthOf(call.outer());
  require(points <= MOST_ELEMENTS / call.indices.length, "there are too many slices");
  const int threads = call.threadsFor(call.result.buffer.length * call.program.cost());
  return call.program.inputs[0].isAddressable() &&
         runPieces<Taker>(call, points * call.batches, threads);
}

} // namespace nd
