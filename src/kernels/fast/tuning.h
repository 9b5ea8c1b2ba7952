// The sizes that work is cut to. A call is cut into panels, each of which is fetched at once, and a
// panel into blocks, each of which is computed at once. Measured on an AMD EPYC (Zen 5). A size
// changes only the speed, unless it is said to decide the order of some roundings.
#pragma once

#include "vector.h"

namespace nd {

// These four decide the order of the roundings in a fold, so changing one changes results.

// The usual elements of a panel, whose copy stays in the second-level cache. An expression of very
// many arrays gets smaller panels, so that their copies together stay small.
constexpr int panelElements(size_t arrays) {
  return int(std::clamp<size_t>((size_t{1} << 18) / std::max<size_t>(arrays, 1), 2048, 32768));
}
// The lanes of a panel.
constexpr int PANEL_LANES = 4096;
// The positions of a lane in a panel. A partial sum then has at most 64 terms, which the error
// bound of `sum` rests on.
constexpr int DEPTH_ALONG = 1024;
constexpr int DEPTH_ACROSS = 64;

// So do these, for folds by group.

// The elements of a stretch, whose sorted copy stays in the second-level cache. With many groups a
// stretch is longer, since each group has a cost in each stretch.
constexpr int64_t STRETCH_ELEMENTS = 65536;
constexpr int64_t STRETCH_A_GROUP = 32;
constexpr int64_t LONGEST_STRETCH = 1 << 20;
// A group's run in a stretch is reduced beside those of others up to this length, and else by
// itself.
constexpr int SHORT_RUN = 48;
// A group with so many positions in a stretch, on average, has so many running sums. A sum by
// labels that come in runs then takes half the time.
constexpr int LEAST_FOR_COPIES = 256, COPIES = 4;

// Blocks.

// The bytes of all the values that are computed over a block. They have to stay in the first-level
// cache, but each block has a cost of about a hundred nanoseconds.
constexpr int BLOCK_BYTES = 32768;
// A block has room for the stretch of one lane along, and of a pack of lanes across.
constexpr int LEAST_BLOCK = std::max(DEPTH_ALONG, DEPTH_ACROSS* PACK);
// The lanes of a block.
constexpr int BLOCK_LANES = 512;

// The rows that a sweep across reads side by side: no more than a cache has ways.
constexpr int BAND_ROWS = VECTOR_BYTES > 16 ? 8 : 16;

// How many bytes ahead of a load memory is asked for. A sum of 8 MB takes a quarter less for it.
constexpr int AHEAD_ALONG = 4096;
constexpr int AHEAD_ACROSS = 256;

// A panel is copied in one piece, gaps and all, while that is at most so many times its elements.
// A tile is widened by as much, to take in whole rows.
constexpr int MOST_SPARSE = 4;
// The most elements of such a copy.
constexpr int MOST_COPIED = 1 << 18;
// A small view that is read this many times over is copied once, where it is aligned and padded.
constexpr int OFTEN = 16;

// Groups.

// Codes that are read at once, and results that are finished at once, stay in the first-level
// cache.
constexpr int CODES_AT_ONCE = 4096;
constexpr int FINISHED_AT_ONCE = 4096;
constexpr int64_t LABELS_A_PIECE = 16384;
// A whole label below this, and below the number of labels, indexes a table and is not hashed.
constexpr int64_t MOST_IN_TABLE = 1 << 21;
// The elements that repay a thread, where each goes to its group.
constexpr int64_t GROUPED_A_THREAD = 65536;

// Windows and scans.

// The positions after which the center of a moving variance moves. It decides the roundings.
constexpr int CENTERED_RUN = 32;
// The elements of a strip that lies along, which is transposed in the first-level cache. The
// narrowest vectors are WebAssembly's, where longer copies gain more than that cache does.
constexpr int STRIP_ELEMENTS = VECTOR_BYTES > 16 ? 2048 : 16384;
// The elements of a panel that lies across, and its most tracks.
constexpr int SLID_PANEL_ELEMENTS = 32768;
constexpr int MOST_TRACKS = 1024;
// What the sliders of a tile keep. Short parts of rows are slow to read, so this may pass the
// second-level cache.
constexpr int64_t SLIDER_BYTES = 4 << 20;
// A stretch reads a window that the one before has read too, so it spans several.
constexpr int STRETCH_WINDOWS = 16;
constexpr int LEAST_STRETCH = 8192;
// A network does this many batches of windows at once, which repays the reading of its steps.
constexpr int NETWORK_BATCHES = 8 / WIDTH<double>;

// Threads.

// Each thread has to have this many bytes to go through, which takes longer than waking it does.
constexpr int64_t BYTES_A_THREAD = 1 << 20;
// A thread that falls behind then holds the others up only by a small piece.
constexpr int PIECES_A_THREAD = 4;
// But one thread joins the states of all the pieces of a tile, so each is to hold so many
// positions.
constexpr int POSITIONS_A_PIECE = 512;
// The totals of a histogram or a matrix are added up in so many parts at most, which decides the
// order of the roundings.
constexpr int64_t MOST_PARTS = 32;

// Order statistics.
namespace order {

// These five decide the order of the roundings in a trimmed mean.

// The bytes of the longest lane that a network sorts, and the fewest lanes that repay it.
constexpr int LONGEST_SORTED_BYTES = 1024;
constexpr int FEWEST_SORTED = 6;
// A lane of this many elements is not copied. Threads share it in at most so many pieces, each a
// multiple of that.
constexpr int LONG_LANE = 65536;
constexpr int MOST_PIECES = 1024;
// The elements of a block, which stays in the first-level cache.
constexpr int BLOCK_ELEMENTS = 4096;

// The others do not.

// The elements of a bundle, which stays in the second-level cache. Lanes that run down columns are
// copied so many at a time, within so many bytes, so that each row gives whole cache lines. With a
// power of two, the rows of WebAssembly's copy evict each other, and a column takes twice as long.
constexpr int BUNDLE_ELEMENTS = 32768;
constexpr int COLUMNS_AT_ONCE = 120;
constexpr int MOST_BUNDLE_BYTES = 8 << 20;
// Ordering an element takes about as long as a sum takes to go through this many bytes.
constexpr int BYTES_AN_ELEMENT = 32;

// The most values that are partitioned into a second buffer, which is what vectors need.
constexpr int MOST_PARTITIONED_APART = 1 << 19;
// Buckets take half the time of partitioning in vectors of two. In vectors of eight they save a
// third for three quantiles, and nothing for one. Nor do they where most of them hold a rank.
constexpr bool bucketsRepay(int64_t values, int64_t ranks, int width) {
  return ranks > (width < 8 ? 0 : 2) && ranks <= 256 && values >= 128 + 32 * ranks;
}
// The counts of the buckets stay in the first-level cache.
constexpr int MOST_BUCKETS = 2048;
// With more brackets than this, selecting from a copy of a long lane is faster.
constexpr int MOST_BRACKETS = 4;

} // namespace order

// Histograms. The elements of a block, and the totals of a tile, stay in the first and the second
// level of the cache. The least part that a thread takes decides the order in which weights are
// added.
constexpr int BINNED_AT_ONCE = 2048;
constexpr int TILE_TOTALS = 32768;
constexpr int LEAST_BINNED_PART = 65536;

// Matrices. All four decide the order of the roundings. A plane stays in the second-level cache,
// and a sum runs over no more than its rows before it joins the total, which bounds its error.
constexpr int BAND_COLUMNS = 128;
constexpr int PLANE_NUMBERS = 16384;
constexpr int PLANE_ROWS = 256;
constexpr int LEAST_MULTIPLIED_ROWS = 2048;

} // namespace nd
