// The columns of a table are cut into bands. For each pair of bands, a panel of rows at a time is
// centered and packed into planes, and the planes are multiplied.
#include "entries.h"
#include "multiply.h"
#include "pair.h"

#include "read/reader.h"
#include "read/writer.h"
#include "tree.h"

namespace nd {
namespace {

// The last two planes are only for a table with gaps. Presence is 1 or 0.
enum Plane { DEVIATIONS, PRESENCE, SQUARES };
// The planes whose products are `xy`, and with gaps `n`, `x`, `y`, `xx` and `yy`.
constexpr Plane PRODUCTS[][2] = {{DEVIATIONS, DEVIATIONS}, {PRESENCE, PRESENCE},
                                 {DEVIATIONS, PRESENCE},   {PRESENCE, DEVIATIONS},
                                 {SQUARES, PRESENCE},      {PRESENCE, SQUARES}};

// The axes are the rows and the columns.
struct Crossing : Reading {
  explicit Crossing(PlanReader& plan)
      : Reading(plan), columns(int(std::min<int64_t>(axes[1].size, 1 << 15))),
        value(program.read(plan, Type::float64)), valid(program.readOptional(plan, Type::bit)),
        correlates(plan.flag()), correction(plan.number()), minCount(plan.number()),
        centers(columns + PACK) {
    const Buffer& given = plan.buffer();
    require(given.elementSize == sizeof(double) && given.length == columns, "a center is missing");
    readBuffer(given, 0, 1, columns, reinterpret_cast<std::byte*>(centers.data()));
    program.finish();
  }

  bool hasGaps() const { return valid >= 0; }

  int columns, value, valid;
  bool correlates;
  double correction, minCount;
  // A pair that is not well centered is marked in `offCenter`, and its result is left to the
  // caller.
  const OutputView& result = output(0, {}, columns* columns - 1);
  const OutputView* offCenter = hasGaps() ? &output(1, {}, columns* columns - 1) : nullptr;
  std::vector<double> centers;
  int64_t rows = axes[0].size, bands = divideUp(columns, BAND_COLUMNS),
          pairs = bands * (bands + 1) / 2;
  int width = int(roundUp(std::min(columns, BAND_COLUMNS), PACK));
  int depth = int(std::min<int64_t>(
      {rows, PLANE_ROWS, std::min(PLANE_NUMBERS, panelElements(program.inputs.size())) / width}));
  // An odd number of cache lines, so that the rows of a strip do not evict each other.
  int pitch = width + 8, area = width * pitch;
  int products = hasGaps() ? 6 : 1;
  // A matrix for each product, and then for each band a row of sums and a row of squares.
  int size = products * area + 4 * pitch;
  // A pair of bands is a tile, and a leaf of its tree is a part of the rows.
  int64_t parts = std::clamp<int64_t>(rows / LEAST_MULTIPLIED_ROWS, 1, divideUp(MOST_PARTS, pairs));
};

class Multiplier {
public:
  explicit Multiplier(const Crossing& call)
      : call(call), pitch(call.pitch), planeSize(call.depth * pitch),
        reader(call, call.depth * call.width, call.depth * call.width),
        planes(6 * planeSize * sizeof(double)), panel{call.offsets, {}, {}} {}

  void moveTo(int64_t pair) {
    int first = int(pair), second = 0;
    while (first > second) first -= ++second;
    a = bandOf(first, 0);
    b = bandOf(second, first != second);
  }

  bool reduce(int64_t part, Columns states) {
    double* const totals = states.column(0);
    std::fill_n(totals, call.size, 0);
    const int64_t end = call.rows * (part + 1) / call.parts;
    for (int64_t row = call.rows * part / call.parts; row < end; row += call.depth) {
      const int rows = int(std::min<int64_t>(call.depth, end - row));
      if (!pack(a, row, rows, totals) || (b.side && !pack(b, row, rows, totals))) return false;
      for (int k = 0; k < call.products; ++k)
        multiplyPlanes(planeOf(a, PRODUCTS[k][0]), a.count, planeOf(b, PRODUCTS[k][1]), b.count,
                       rows, pitch, !b.side, totals + k * call.area);
    }
    return true;
  }

  void merge(Columns earlier, Columns later) const { addTotals<double>(earlier, later, call.size); }

  // The results take the place of the first product, and are written on both sides of the diagonal.
  bool write(Columns states) const {
    double* const own = states.column(0);
    std::array<double, BAND_COLUMNS + PACK> line{};
    const auto put = [&](const OutputView& output, int row, int column, int count, double* from) {
      return writer.write(output, row * call.columns + column, 1, count, Type::float64, from);
    };
    for (int i = 0; i < a.count; ++i) {
      const int from = b.side ? 0 : i, row = a.first + i, count = b.count - from;
      for (int j = from; j < b.count; j += SIZE<Doubles>) {
        const PairSums sums = sumsAt(own, i, j);
        Doubles value = call.correlates ? sums.correlation() : sums.covariance(call.correction);
        if (call.hasGaps()) {
          value = sums.isWellCentered() ? value : 0.0;
          store(&line[j], sums.isWellCentered() ? 0.0 : splat<Doubles>(1));
        }
        store(&own[i * pitch + j], sums.n < call.minCount ? NOT_A_NUMBER : value);
      }
      if (!put(call.result, row, b.first + from, count, &own[i * pitch + from])) return false;
      if (call.hasGaps()) put(*call.offCenter, row, b.first + from, count, &line[from]);
    }
    for (int j = b.side ? 0 : 1; j < b.count; ++j) {
      const int count = b.side ? a.count : j;
      for (int i = 0; i < count; ++i) line[i] = own[i * pitch + j];
      if (!put(call.result, b.first + j, a.first, count, line.data())) return false;
    }
    return true;
  }

private:
  // The second band of a pair has side 1, unless it is the first band too.
  struct Band {
    int first, count, side;
  };

  Band bandOf(int number, int side) const {
    return {number * BAND_COLUMNS, std::min(BAND_COLUMNS, call.columns - number * BAND_COLUMNS),
            side};
  }
  double* planeOf(Band band, Plane plane) const {
    return reinterpret_cast<double*>(planes.data()) + (2 * plane + band.side) * planeSize;
  }
  int sumsOf(Band band) const { return call.products * call.area + 2 * band.side * pitch; }

  // What is absent, or only pads a strip, is 0 in every plane.
  bool pack(Band band, int64_t firstRow, int rows, double* totals) {
    panel.offsets = call.offsets;
    move(panel.offsets, call.axes[0], firstRow);
    move(panel.offsets, call.axes[1], band.first);
    panel.rows = {&call.axes[0], 1, rows};
    panel.columns = {&call.axes[1], 1, band.count};
    reader.fetch(panel);
    const Extent extent{rows, band.count};
    if (!reader.read(0, 0, extent)) return false;
    const bool hasGaps = call.hasGaps();
    const Operand values = reader.valueOf(call.value);
    const Operand valid = hasGaps ? reader.valueOf(call.valid) : Operand{};
    const int next = 2 * planeSize, step = pitch;
    for (int column = 0; column < roundUp(band.count, FACTORS); column += SIZE<Doubles>) {
      const auto center = load<Doubles>(&call.centers[band.first + column]);
      const int pack = column / PACK, first = column % PACK;
      const unsigned present = extent.presentIn(pack);
      double* to = planeOf(band, DEVIATIONS) + column;
      Doubles sum{}, squares{};
      for (int row = 0; row < rows; ++row, to += step) {
        const Bits bits{hasGaps ? present & load<uint16_t>(valid.at(row, pack)) : present, first};
        const auto x = loadPart<double, SIZE<Doubles>>(values.at(row, pack), first);
        const Doubles deviation = select(bits, x - center, Doubles{});
        store(to, deviation);
        if (hasGaps) store(to + PRESENCE * next, select(bits, splat<Doubles>(1), Doubles{}));
        if (hasGaps) store(to + SQUARES * next, deviation * deviation);
        sum += deviation;
        squares += deviation * deviation;
      }
      addTo(totals + sumsOf(band) + column, sum);
      addTo(totals + sumsOf(band) + pitch + column, squares);
    }
    return true;
  }

  PairSums sumsAt(const double* own, int i, int j) const {
    const auto product = [&](int k) { return load<Doubles>(&own[k * call.area + i * pitch + j]); };
    if (call.hasGaps())
      return {product(1), product(2), product(3), product(4), product(5), product(0)};
    const double *x = &own[sumsOf(a) + i], *y = &own[sumsOf(b) + j];
    return {splat<Doubles>(call.rows), splat<Doubles>(*x),       load<Doubles>(y),
            splat<Doubles>(x[pitch]),  load<Doubles>(y + pitch), product(0)};
  }

  const Crossing& call;
  Band a{}, b{};
  int pitch, planeSize;
  Reader reader;
  ResultWriter writer;
  Scratch planes;

  Panel panel;
};

} // namespace

bool crossProducts(PlanReader& plan) {
  const Crossing call(plan);
  // An element meets half the columns, and four products take about as long as reading a byte.
  const int64_t cost = call.program.cost() + call.columns * call.products / 8;
  const int threads = call.threadsFor(call.length * cost);
  return runTrees<Multiplier>(call, {call.pairs, call.parts, 1, call.size, call.size, threads});
}

} // namespace nd
