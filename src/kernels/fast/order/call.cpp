#include "call.h"

namespace nd::order {
namespace {

// A tile of this many elements stays in the second-level cache.
constexpr int CACHED_TILE = 32768;
// Lanes that run down columns are copied this many at a time, within so many bytes, so that each
// row gives whole cache lines.
constexpr int WIDE_TILE = 128;
constexpr int MOST_TILE_BYTES = 8 << 20;
// The least panel has room for one position of each lane.
constexpr int WIDEST_TILE = panelElements(SIZE_MAX);
// Ordering an element takes about as long as a sum takes to go through this many bytes.
constexpr int BYTES_AN_ELEMENT = 32;

} // namespace

LaneCall::LaneCall(PlanReader& plan)
    : Reading(plan), keptCount(size_t(plan.integer(1, int64_t(axes.size()) - 1))),
      laneLength(lengthOf(reduced())), type(plan.type()) {
  require(type >= Type::uint64 && type <= Type::float64, "values cannot be ordered in that type");
  std::vector<int> results;
  const auto readStep = [&](Type wanted) {
    return plan.flag() ? results.emplace_back(program.as(program.readValue(plan), wanted)) : -1;
  };
  value = readStep(type);
  valid = readStep(Type::bit);
  weight = readStep(Type::float64);
  require(value >= 0, "there are no values");
  program.finish(results);

  resultCount = plan.integer(1, MOST_ELEMENTS);
  resultStride = plan.integer(0, MOST_ELEMENTS / resultCount);
  Reach reach = reachOf(kept(), offsets, offsets.size() - 1);
  reach.highest += (resultCount - 1) * resultStride;
  for (int left = plan.count(); left > 0; --left) outputs.emplace_back(plan, reach);
}

void LaneCall::cutIntoTiles(bool maySort, bool mayStream) {
  const int64_t laneBytes = laneLength * sizeOf(type);
  int64_t most = CACHED_TILE / std::max(laneLength, resultCount);
  if (maySort && laneBytes <= LONGEST_SORTED_BYTES &&
      std::min(lanes().size, most) >= FEWEST_SORTED) {
    layout = Layout::sorted;
    most = roundUp(most, PACK);
  } else if (mayStream && laneLength >= LONG_LANE) {
    layout = Layout::streamed;
    most = 1;
  } else if (std::abs(lanes().strides[0]) < std::abs(axes.back().strides[0])) {
    const int64_t bytes = std::max(laneBytes, 8 * resultCount);
    most = std::max(most, std::min<int64_t>(WIDE_TILE, MOST_TILE_BYTES / bytes));
  }
  width = int(std::clamp<int64_t>(std::min(most, lanes().size), 1, WIDEST_TILE));
}

int LaneCall::threadsForTiles() const {
  if (threadsInLane() > 1) return 1;
  return int(std::clamp<int64_t>(length * BYTES_AN_ELEMENT / BYTES_A_THREAD, 1, mostThreads));
}

void Tile::locate(const LaneCall& call, int64_t number) {
  const int64_t first = number % call.tilesInRow() * call.width;
  corner = call.offsets;
  moveToPoint(corner, call.kept().first(call.keptCount - 1), number / call.tilesInRow());
  move(corner, call.lanes(), first);
  lanes = int(std::min<int64_t>(call.width, call.lanes().size - first));
}

static const OutputView& outputOf(const LaneCall& call, size_t output) {
  require(output < call.outputs.size(), "there is a wrong number of outputs");
  return call.outputs[output];
}

// Each write has a cost of its own, so the results lie along the longer side.
TileResults::TileResults(const LaneCall& call, size_t output, bool areExact)
    : call(call), output(outputOf(call, output)), type(areExact ? call.type : Type::float64),
      areJoined(call.layout != Layout::sorted && call.resultStride == 1 &&
                call.lanes().strides.back() == call.resultCount),
      byLane(areJoined || (call.layout != Layout::sorted && call.resultCount > call.width)),
      pitch(byLane ? call.resultCount : roundUp(call.width, PACK)),
      results(pitch * (byLane ? call.width : call.resultCount)) {}

bool TileResults::write(const Tile& tile) const {
  int64_t lines = call.resultCount, between = call.resultStride;
  int64_t count = tile.lanes, stride = call.lanes().strides.back();
  if (byLane) {
    std::swap(lines, count);
    std::swap(between, stride);
  }
  if (areJoined) count *= std::exchange(lines, 1);
  for (int64_t line = 0; line < lines; ++line) {
    const auto* from = reinterpret_cast<const std::byte*>(&results[line * pitch]);
    if (!writer.write(output, tile.corner.back() + line * between, stride, count, type, from))
      return false;
  }
  return true;
}

} // namespace nd::order
