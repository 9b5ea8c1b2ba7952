// A call of a window or a scan, and how it is cut into tiles.
#pragma once

#include "ranks.h"
#include "read/reading.h"
#include "slider.h"

namespace nd::windows {

// As in engine/windows.ts.
constexpr int WIDEST_WINDOW = 1 << 18;

struct SeriesCall;

// A row of table.cpp.
struct Method {
  // What it reads. `integers` also gives them, if the dtype of the result has 64 bits.
  enum class Kind { floats, pairs, integers, integersToFloats };

  std::string_view name;
  bool isScan;
  Kind kind;
  // About how many bytes a track keeps for each position of its window.
  int bytes;
  using Maker = std::unique_ptr<Slider> (*)(const SeriesCall& call);
  Maker withGaps, withoutGaps;
};

const Method& methodNamed(std::string_view name, bool isScan);

// Tracks that are slid side by side, each from an empty window.
struct Tile {
  // The first position of the first track. From there, the tracks are `times` steps of `axis`
  // apart.
  Offsets offsets;
  const Axis* axis;
  int64_t times;
  int tracks;
  // Counted from that position: the windows that end from `first` up to `end` give results, and the
  // lane ends at `inside`.
  int64_t first, end, inside;
};

// The index of the walk is the place in the result.
struct SeriesCall : Reading {
  explicit SeriesCall(PlanReader& plan)
      : Reading(plan), lead(plan.integer(0, run().size - 1)), count(plan.integer(1, run().size)),
        result(output(0, kept(), (count - 1) * run().strides.back())) {
    readMethod(plan);
    workers = threadsFor(length * (program.cost() + method->bytes));
    // Stretches of lanes that lie across have to be gathered, so those must be fewer still.
    const bool hasFewLanes = (across ? 4 : 2) * lanes().size <= TRACKS;
    splitsLanes = !method->isScan && hasFewLanes &&
                  run().size >= (TRACKS + 1) * std::max(settings.window, PACK);
    if (splitsLanes) cutStretches();
    else cutLanes();
  }

  std::span<const Axis> outer() const { return std::span(axes).first(axes.size() - 2); }

  int64_t tiles() const { return lengthOf(outer()) * groups * parts; }
  void locate(int64_t number, Tile& tile) const {
    const int64_t part = number % parts, group = number / parts % groups;
    const int64_t overlap = settings.window - 1, lane = splitsLanes ? group : group * width;
    int64_t origin = part * stretch;
    bool isLast = part == parts - 1;
    tile.first = part == 0 ? lead : overlap;
    tile.end = overlap + stretch;
    if (splitsLanes) {
      const int64_t stretches = (run().size - overlap) / stretch, before = (part - 1) * TRACKS;
      origin = std::clamp<int64_t>(before, 0, stretches) * stretch;
      tile.axis = &run();
      tile.times = stretch;
      tile.tracks = part == 0 || isLast ? 1 : int(std::min<int64_t>(TRACKS, stretches - before));
      if (part == 0) tile.end = overlap;
    } else {
      tile.axis = &lanes();
      tile.times = 1;
      tile.tracks = int(std::min<int64_t>(width, lanes().size - lane));
    }
    if (isLast) tile.end = lead + count - origin;
    tile.inside = run().size - origin;
    tile.offsets = offsets;
    moveToPoint(tile.offsets, outer(), number / parts / groups);
    move(tile.offsets, lanes(), lane);
    move(tile.offsets, run(), origin);
  }

  // Result `i` of a lane is that of the window which ends at position `i + lead`.
  int64_t lead, count;
  const OutputView& result;
  Settings settings{};
  const Method* method = nullptr;
  // Whether a window may have a position that is masked, skipped or outside its lane, or too few.
  bool hasGaps = true;
  Ranks ranks;
  // The steps of the values, of the second values and of the mask, or -1.
  std::array<int, 3> inputs{-1, -1, -1};

  int workers = 1;
  // The most tracks in a tile, and the most positions that are read at once.
  int width = 0, depth = 0;

private:
  void readMethod(PlanReader& plan) {
    settings.window = int(plan.integer(0, WIDEST_WINDOW));
    const bool isScan = settings.window == 0;
    method = &methodNamed(plan.name(), isScan);
    require(isScan ? lead == 0 : lead < settings.window, "a window leads too far");
    require(lead + count >= run().size, "there are too few results");
    settings.minCount = plan.number();
    const bool isExact = method->kind >= Method::Kind::integers;
    settings.skipsNaN = plan.flag() && !isExact;

    const int value = program.readValue(plan);
    const Type whole = program.steps[value].type == Type::uint64 ? Type::uint64 : Type::int64;
    settings.takes = isExact ? whole : Type::float64;
    const bool holdsWhole = result.type == Type::int64 || result.type == Type::uint64;
    settings.gives =
        method->kind == Method::Kind::integers && holdsWhole ? result.type : Type::float64;
    inputs[0] = program.keep(value, settings.takes);
    if (method->kind == Method::Kind::pairs) inputs[1] = program.read(plan, Type::float64);
    if (!plan.isAbsent()) inputs[2] = program.keep(program.read(plan, Type::bit), Type::float64);
    const bool areWhole =
        isScan || (lead == settings.window - 1 && settings.minCount <= settings.window);
    hasGaps = inputs[2] >= 0 || settings.skipsNaN || lead + count > run().size || !areWhole;
    if (method->name == "quantile") {
      ranks = Ranks(plan, settings.window);
    } else {
      settings.parameter = plan.number();
      for (bool& flag : settings.flags) flag = plan.flag();
    }

    program.finish();
  }

  // Lanes are cut only where there are too few of them for the threads.
  void cutLanes() {
    const int64_t total = lanes().size, positions = lead + count, window = settings.window;
    const int64_t others = lengthOf(outer());
    const int leastDepth = NETWORK_BATCHES * ranks.batch;
    const int64_t longest = std::max(STRIP_ELEMENTS / TRACKS, leastDepth);
    int64_t most =
        across ? MOST_TRACKS
               : std::min<int64_t>(STRIP_ELEMENTS / roundUp(positions, PACK), MOST_TRACKS / 4);
    most = std::min(most, SLIDER_BYTES / (method->bytes * (window + 1 + leastDepth)));
    if (method->isScan) most = std::min(most, roundUp(divideUp(total * others, workers), TRACKS));
    most = std::max<int64_t>(most / TRACKS, 1) * TRACKS;
    width = int(std::min(total, roundUp(divideUp(total, divideUp(total, most)), TRACKS)));
    groups = divideUp(total, width);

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
    parts = std::max<int64_t>(1, divideUp(run().size - (window - 1), stretch));
  }

  // The first part has the windows that are cut short at the start, and the last what whole strips
  // of stretches leave over.
  void cutStretches() {
    const int64_t window = settings.window, whole = run().size - (window - 1);
    const int64_t longest = std::max<int64_t>(STRETCH_WINDOWS * window, LEAST_STRETCH);
    const int64_t strips = std::max<int64_t>(1, whole / (TRACKS * longest));
    across = false;
    width = TRACKS;
    depth = std::max(STRIP_ELEMENTS / TRACKS, NETWORK_BATCHES * ranks.batch);
    groups = lanes().size;
    stretch = divideUp(whole / (TRACKS * window), strips) * window;
    depth = int(std::min<int64_t>(depth, lead + count));
    parts = divideUp(whole / stretch, TRACKS) + 2;
  }

  // Whether the tracks of a tile are stretches of one lane, and not neighbouring lanes.
  bool splitsLanes = false;
  // The neighbours make `groups`, and the lanes of each are cut into `parts`. A stretch gives
  // `stretch` results. That is a whole number of windows, so the blocks of a lane, and with them
  // the roundings, are the same however it is cut.
  int64_t groups = 1, parts = 1, stretch = 0;
};

} // namespace nd::windows
