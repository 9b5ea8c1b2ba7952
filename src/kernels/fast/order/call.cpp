#include "lanes.h"

namespace nd::order {

LaneCall::LaneCall(PlanReader& plan)
    : Reading(plan), keptCount(size_t(plan.integer(1, int64_t(axes.size()) - 1))),
      laneLength(lengthOf(reduced())), type(plan.type()) {
  require(type >= Type::uint64 && type <= Type::float64, "values cannot be ordered in that type");
  value = program.as(program.readValue(plan), type);
  valid = program.readOptional(plan, Type::bit);
  weight = program.readOptional(plan, Type::float64);
  program.finish(std::array{value, valid < 0 ? value : valid, weight < 0 ? value : weight});

  resultCount = plan.integer(1, MOST_ELEMENTS);
  resultStride = plan.integer(0, MOST_ELEMENTS / resultCount);
  Reach reach = reachOf(kept(), offsets, offsets.size() - 1);
  reach.highest += (resultCount - 1) * resultStride;
  for (int left = plan.count(); left > 0; --left) outputs.emplace_back(plan, reach);
}

void LaneCall::cutIntoBundles(bool maySort, bool mayStream) {
  const int64_t laneBytes = laneLength * sizeOf(type);
  int64_t most = BUNDLE_ELEMENTS / std::max(laneLength, resultCount);
  if (maySort && laneBytes <= LONGEST_SORTED_BYTES &&
      std::min(lanes().size, most) >= FEWEST_SORTED) {
    layout = Layout::sorted;
    most = roundUp(most, PACK);
  } else if (mayStream && laneLength >= LONG_LANE) {
    layout = Layout::streamed;
    most = 1;
  } else if (std::abs(lanes().strides[0]) < std::abs(axes.back().strides[0])) {
    const int64_t bytes = std::max(laneBytes, 8 * resultCount);
    most = std::max(most, std::min<int64_t>(COLUMNS_AT_ONCE, MOST_BUNDLE_BYTES / bytes));
  }
  // Even the least panel holds one position of each lane.
  width = int(std::clamp<int64_t>(std::min(most, lanes().size), 1, panelElements(SIZE_MAX)));
}

bool runBundlesBy(WorkerMaker make, const LaneCall& call) {
  struct Shared {
    WorkerMaker make;
    const LaneCall& call;
  } shared{make, call};
  struct Runner {
    explicit Runner(Shared& shared) : shared(shared), worker(shared.make(shared.call)) {}
    bool run(int64_t number) {
      const LaneCall& call = shared.call;
      const int64_t first = number % call.bundlesInRow() * call.width;
      bundle.corner = call.offsets;
      moveToPoint(bundle.corner, call.kept().first(call.keptCount - 1),
                  number / call.bundlesInRow());
      move(bundle.corner, call.lanes(), first);
      bundle.lanes = int(std::min<int64_t>(call.width, call.lanes().size - first));
      return worker->run(bundle);
    }
    Shared& shared;
    std::unique_ptr<BundleWorker> worker;
    Bundle bundle;
  };
  const int threads =
      call.threadsInLane() > 1 ? 1 : call.threadsFor(call.length * BYTES_AN_ELEMENT);
  return runPieces<Runner>(shared, call.bundles(), threads);
}

static const OutputView& outputOf(const LaneCall& call, size_t output) {
  require(output < call.outputs.size(), "there is a wrong number of outputs");
  return call.outputs[output];
}

// Each write has a cost of its own, so the results lie along the longer side.
Results::Results(const LaneCall& call, size_t output, bool areExact)
    : call(call), output(outputOf(call, output)), type(areExact ? call.type : Type::float64),
      areJoined(call.layout != Layout::sorted && call.resultStride == 1 &&
                call.lanes().strides.back() == call.resultCount),
      byLane(areJoined || (call.layout != Layout::sorted && call.resultCount > call.width)),
      pitch(byLane ? call.resultCount : roundUp(call.width, PACK)),
      results(pitch * (byLane ? call.width : call.resultCount)) {}

bool Results::write(const Bundle& bundle) const {
  int64_t lines = call.resultCount, between = call.resultStride;
  int64_t count = bundle.lanes, stride = call.lanes().strides.back();
  if (byLane) {
    std::swap(lines, count);
    std::swap(between, stride);
  }
  if (areJoined) count *= std::exchange(lines, 1);
  for (int64_t line = 0; line < lines; ++line) {
    const auto* from = reinterpret_cast<const std::byte*>(&results[line * pitch]);
    if (!writer.write(output, bundle.corner.back() + line * between, stride, count, type, from))
      return false;
  }
  return true;
}

BlockReader::BlockReader(const LaneCall& call)
    : call(call), panelCapacity(int(std::min<int64_t>(panelElements(call.program.inputs.size()),
                                                      call.width * call.laneLength))),
      reader(call, panelCapacity, BLOCK_ELEMENTS), panel{call.offsets, {}, {}} {}

bool BlockReader::read(const Bundle& bundle, Stretch stretch, Visitor<int, int64_t, Extent> visit) {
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

} // namespace nd::order
