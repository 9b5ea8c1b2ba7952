// Slides the tiles of a call: reads a panel, hands each of its strips to a slider, and stores what
// comes out.
#include "call.h"
#include "entries.h"
#include "pieces.h"
#include "read/reader.h"
#include "read/writer.h"
#include "transpose.h"

namespace nd::windows {
namespace {

constexpr ptrdiff_t WORD = sizeof(double);

// The mask, and the values, of the positions past the end of a lane.
constexpr Doubles ZEROS{};

class TileWalker {
public:
  explicit TileWalker(const SeriesCall& call)
      : call(call), planeLength(call.across ? 0 : int(roundUp(call.depth, PACK))),
        reader(call, call.width * call.depth,
               call.across ? int(roundUp(call.width, PACK)) * call.depth
                           : call.width * planeLength),
        planes(GATHERS ? 0 : call.inputs.size() * planeLength * sizeof(Doubles)),
        staged(size_t(call.width * call.depth + 2 * PACK) * WORD), panel{call.offsets, {}, {}} {
    tile.offsets = call.offsets;
    sliders.resize(size_t(divideUp(call.width, TRACKS)));
    for (auto& slider : sliders)
      slider = (call.hasGaps ? call.method->withGaps : call.method->withoutGaps)(call);
  }

  bool run(int64_t number) {
    call.locate(number, tile);
    if (tile.first >= tile.end) return true;
    const int strips = int(divideUp(tile.tracks, TRACKS));
    for (int i = 0; i < strips; ++i) sliders[i]->reset();
    for (int64_t start = 0; start < tile.end; start += call.depth) {
      count = int(std::min<int64_t>(call.depth, tile.end - start));
      inside = int(std::clamp<int64_t>(tile.inside - start, 0, count));
      early = int(std::clamp<int64_t>(tile.first - start, 0, count));
      if (inside > 0 && !read(start)) return false;
      placeResults(start);
      // The padding of the last strip spills into the next row of results, so it goes first.
      for (int i = strips - 1; i >= 0; --i)
        if (!slideStrip(*sliders[i], i * TRACKS)) return false;
      if (results == staged.data() && early < count && !write()) return false;
    }
    return true;
  }

private:
  bool read(int64_t start) {
    panel.offsets = tile.offsets;
    move(panel.offsets, call.run(), start);
    panel.rows = {tile.axis, tile.times, tile.tracks};
    panel.columns = {&call.run(), 1, inside};
    if (call.across) std::swap(panel.rows, panel.columns);
    reader.fetch(panel);
    return reader.read(0, 0, {panel.rows.count, panel.columns.count});
  }

  // Results are in rows, as the panel is. They go straight to their places where those are such
  // rows, of the right type, and no padding would be written.
  void placeResults(int64_t start) {
    const int64_t step = call.run().strides.back();
    const int64_t trackStep = tile.axis->strides.back() * tile.times;
    const int64_t first = tile.offsets.back() + (start + early - call.lead) * step;
    extent = call.across ? Extent{count - early, tile.tracks} : Extent{tile.tracks, count - early};
    places = call.across ? Places{first, step, trackStep} : Places{first, trackStep, step};
    std::byte* const buffer = call.result.buffer.data;
    const bool isDirect = buffer && call.result.type == call.settings.gives && places.stride == 1 &&
                          early < count && !(call.across && tile.tracks % TRACKS);
    results = isDirect ? buffer + first * WORD : staged.data();
    rowStep = ptrdiff_t(isDirect ? places.rowStride : extent.columns) * WORD;
  }

  bool slideStrip(Slider& slider, int track) {
    const bool isSingle = !call.across && call.method->isScan && tile.tracks == 1;
    const bool transposes = !GATHERS && !call.across && !isSingle;
    const int tracks = std::min(TRACKS, tile.tracks - track);
    auto* const vectors = reinterpret_cast<Doubles*>(planes.data());
    std::array<Plane<const std::byte>, 3> inputs{};
    for (size_t i = 0; i < inputs.size() && inside > 0; ++i) {
      if (call.inputs[i] < 0) continue;
      const Operand block = reader.valueOf(call.inputs[i]);
      if (transposes) {
        Doubles* const own = vectors + i * planeLength;
        rowsToVectors(block, track, tracks, inside, own);
        inputs[i] = {reinterpret_cast<std::byte*>(own), sizeof(Doubles), WORD};
      } else if (call.across) {
        inputs[i] = {block.at(0, track / PACK) + track % PACK * WORD, block.rowStep, WORD};
      } else {
        inputs[i] = {block.at(track, 0), block.packStep / PACK, tracks > 1 ? block.rowStep : 0};
      }
    }
    Plane<std::byte> to{results + track * WORD, rowStep, WORD};
    if (transposes) to = {planes.data() + early * sizeof(Doubles), sizeof(Doubles), WORD};
    else if (!call.across) to = {results + track * rowStep, WORD, tracks > 1 ? rowStep : 0};

    const int earlyInside = std::min(early, inside);
    if (inside > 0 &&
        !slider.push({tracks, inside, earlyInside, inputs[0], inputs[1], inputs[2], to, isSingle}))
      return false;
    to.data += (inside - earlyInside) * to.step;
    const Plane<const std::byte> absent{reinterpret_cast<const std::byte*>(&ZEROS), 0, 0};
    if (inside < count && !slider.push({tracks, count - inside, early - earlyInside, absent, absent,
                                        absent, to, isSingle}))
      return false;
    if (transposes)
      vectorsToRows(vectors + early, tracks, count - early, results + track * rowStep, rowStep);
    return true;
  }

  bool write() const {
    return writer.writeRows(call.result, places, extent, call.settings.gives,
                            rowsAt(results, extent.columns));
  }

  const SeriesCall& call;
  // The vectors of each input, where a strip is transposed.
  int planeLength;
  Reader reader;
  ResultWriter writer;
  Scratch planes, staged;
  std::vector<std::unique_ptr<Slider>> sliders;
  Tile tile{};
  Panel panel;

  // The positions of the panel: how many they are, how many lie inside the lane, and how many come
  // before the first result.
  int count = 0, inside = 0, early = 0;
  // Its results: their places in the result, and where the sliders put them.
  Extent extent{};
  Places places{};
  std::byte* results = nullptr;
  ptrdiff_t rowStep = 0;
};

} // namespace
} // namespace nd::windows

bool nd::slide(PlanReader& plan) {
  const windows::SeriesCall call(plan);
  return runPieces<windows::TileWalker>(call, call.tiles(), call.workers);
}
