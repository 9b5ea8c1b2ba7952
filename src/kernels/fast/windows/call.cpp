#include "call.h"

namespace nd::windows {
namespace {

// As in dispatch/series/run.ts.
constexpr int WIDEST_WINDOW = 1 << 18;

// A copy of a buffer, which can be checked once and for all.
template <class T> std::vector<T> readTable(PlanReader& plan) {
  const Buffer& buffer = plan.buffer();
  require(buffer.elementSize == sizeof(T) && buffer.length <= 1 << 24, "a table is not sound");
  std::vector<T> table(size_t(buffer.length));
  if (!table.empty())
    readBuffer(buffer, 0, 1, buffer.length, reinterpret_cast<std::byte*>(table.data()));
  return table;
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

SeriesCall::SeriesCall(PlanReader& plan)
    : Reading(plan), lead(plan.integer(0, along().size - 1)), count(plan.integer(1, along().size)),
      across(plan.flag()), result(plan, resultReach()) {
  readMethod(plan);
  workers = threadsFor(length * (program.cost() + method->bytes));
  // Stretches of lanes that lie across have to be gathered, so those must be fewer still.
  const bool hasFewLanes = (across ? 4 : 2) * neighbours().size <= TRACKS;
  splitsLanes = !method->isScan && hasFewLanes &&
                along().size >= (TRACKS + 1) * std::max(settings.window, PACK);
  if (splitsLanes) cutStretches();
  else cutLanes();
}

Reach SeriesCall::resultReach() const {
  Axes own = axes;
  own.back().size = count;
  return reachOf(own, offsets, offsets.size() - 1);
}

void SeriesCall::readMethod(PlanReader& plan) {
  settings.window = int(plan.integer(0, WIDEST_WINDOW));
  const bool isScan = settings.window == 0;
  method = &methodNamed(plan.name(), isScan);
  require(isScan ? lead == 0 : lead < settings.window, "a window leads too far");
  require(lead + count >= along().size, "there are too few results");
  settings.minCount = plan.number();
  const bool isExact = method->kind >= Method::Kind::integers;
  settings.skipsNaN = plan.flag() && !isExact;

  const int value = program.readValue(plan);
  const Type whole = program.steps[value].type == Type::uint64 ? Type::uint64 : Type::int64;
  settings.takes = isExact ? whole : Type::float64;
  const bool holdsWhole = result.type == Type::int64 || result.type == Type::uint64;
  settings.gives =
      method->kind == Method::Kind::integers && holdsWhole ? result.type : Type::float64;
  inputs[0] = program.as(value, settings.takes);
  if (method->kind == Method::Kind::pairs)
    inputs[1] = program.as(program.readValue(plan), Type::float64);
  if (plan.flag())
    inputs[2] = program.as(program.as(program.readValue(plan), Type::bit), Type::float64);
  const bool areWhole =
      isScan || (lead == settings.window - 1 && settings.minCount <= settings.window);
  hasGaps = inputs[2] >= 0 || settings.skipsNaN || lead + count > along().size || !areWhole;
  if (method->name == "quantile") {
    ranks = Ranks(plan, settings.window);
  } else {
    settings.parameter = plan.number();
    for (bool& flag : settings.flags) flag = plan.flag();
  }

  std::vector<int> steps;
  for (const int step : inputs)
    if (step >= 0) steps.push_back(step);
  program.finish(steps);
}

// Lanes are cut only where there are too few of them for the threads.
void SeriesCall::cutLanes() {
  const int64_t lanes = neighbours().size, positions = lead + count, window = settings.window;
  const int64_t others = lengthOf(outer());
  const int leastDepth = NETWORK_BATCHES * ranks.batch;
  const int64_t longest = std::max(STRIP_ELEMENTS / TRACKS, leastDepth);
  int64_t most =
      across ? MOST_TRACKS
             : std::min<int64_t>(STRIP_ELEMENTS / roundUp(positions, PACK), MOST_TRACKS / 4);
  most = std::min(most, SLIDER_BYTES / (method->bytes * (window + 1 + leastDepth)));
  if (method->isScan) most = std::min(most, roundUp(divideUp(lanes * others, workers), TRACKS));
  most = std::max<int64_t>(most / TRACKS, 1) * TRACKS;
  width = int(std::min(lanes, roundUp(divideUp(lanes, divideUp(lanes, most)), TRACKS)));
  groups = divideUp(lanes, width);

  int64_t deepest = width == 1 ? std::max<int64_t>(longest, STRIP_ELEMENTS) : longest;
  if (across) {
    deepest = std::bit_floor(size_t(SLID_PANEL_ELEMENTS / roundUp(width, PACK)));
    deepest = std::max<int64_t>(deepest, leastDepth);
  }
  depth = int(std::min(deepest, positions));

  stretch = positions;
  if (method->isScan || workers == 1) return;
  const int64_t wanted = divideUp(PIECES_A_THREAD * workers, others * groups);
  stretch = roundUp(std::max(divideUp(positions, wanted), STRETCH_WINDOWS / 4 * window), window);
  parts = std::max<int64_t>(1, divideUp(along().size - (window - 1), stretch));
}

// The first part has the windows that are cut short at the start, and the last what whole strips
// of stretches leave over.
void SeriesCall::cutStretches() {
  const int64_t window = settings.window, whole = along().size - (window - 1);
  const int64_t longest = std::max<int64_t>(STRETCH_WINDOWS * window, LEAST_STRETCH);
  const int64_t strips = std::max<int64_t>(1, whole / (TRACKS * longest));
  across = false;
  width = TRACKS;
  depth = std::max(STRIP_ELEMENTS / TRACKS, NETWORK_BATCHES * ranks.batch);
  groups = neighbours().size;
  stretch = divideUp(whole / (TRACKS * window), strips) * window;
  depth = int(std::min<int64_t>(depth, lead + count));
  parts = divideUp(whole / stretch, TRACKS) + 2;
}

void SeriesCall::locate(int64_t number, Tile& tile) const {
  const int64_t part = number % parts, group = number / parts % groups;
  const int64_t overlap = settings.window - 1, lane = splitsLanes ? group : group * width;
  int64_t origin = part * stretch;
  bool isLast = part == parts - 1;
  tile.first = part == 0 ? lead : overlap;
  tile.end = overlap + stretch;
  if (splitsLanes) {
    const int64_t stretches = (along().size - overlap) / stretch, before = (part - 1) * TRACKS;
    origin = std::clamp<int64_t>(before, 0, stretches) * stretch;
    tile.axis = &along();
    tile.times = stretch;
    tile.tracks = part == 0 || isLast ? 1 : int(std::min<int64_t>(TRACKS, stretches - before));
    if (part == 0) tile.end = overlap;
  } else {
    tile.axis = &neighbours();
    tile.times = 1;
    tile.tracks = int(std::min<int64_t>(width, neighbours().size - lane));
  }
  if (isLast) tile.end = lead + count - origin;
  tile.inside = along().size - origin;
  tile.offsets = offsets;
  moveToPoint(tile.offsets, outer(), number / parts / groups);
  move(tile.offsets, neighbours(), lane);
  move(tile.offsets, along(), origin);
}

} // namespace nd::windows
