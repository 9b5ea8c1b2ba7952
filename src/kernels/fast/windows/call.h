// A call of a window or a scan, and how it is cut into tiles.
#pragma once

#include "read/reading.h"
#include "slider.h"

namespace nd::windows {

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

// What a moving quantile is told.
struct Ranks {
  Ranks() = default;
  Ranks(PlanReader& plan, int window);

  // For each number of values, where the quantile lies among them.
  std::vector<double> positions;
  // As in engine/network.ts. Without a network, `batch` is 0.
  int batch = 0, slots = 0;
  std::vector<uint32_t> exchanges, outputs;
};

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

// The last axis runs along the lanes, and the one before it from a lane to its neighbour. The last
// operand is the result.
struct SeriesCall : Reading {
  explicit SeriesCall(PlanReader& plan);

  const Axis& along() const { return axes.back(); }
  const Axis& neighbours() const { return axes[axes.size() - 2]; }
  std::span<const Axis> outer() const { return std::span(axes).first(axes.size() - 2); }

  int64_t tiles() const { return lengthOf(outer()) * groups * parts; }
  void locate(int64_t number, Tile& tile) const;

  // Result `i` of a lane is that of the window which ends at position `i + lead`.
  int64_t lead, count;
  // Whether neighbouring lanes lie closer than the positions of one.
  bool across;
  OutputView result;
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
  Reach resultReach() const;
  void readMethod(PlanReader& plan);
  void cutLanes();
  void cutStretches();

  // Whether the tracks of a tile are stretches of one lane, and not neighbouring lanes.
  bool splitsLanes = false;
  // The neighbours make `groups`, and the lanes of each are cut into `parts`. A stretch gives
  // `stretch` results. That is a whole number of windows, so the blocks of a lane, and with them
  // the roundings, are the same however it is cut.
  int64_t groups = 1, parts = 1, stretch = 0;
};

} // namespace nd::windows
