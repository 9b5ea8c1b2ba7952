// Gives labels the codes 0, 1, 2, … in order of first appearance.
#include "codes.h"
#include "dictionary.h"
#include "entries.h"
#include "pieces.h"

namespace nd {
namespace {

struct Numbering : Reading {
  explicit Numbering(PlanReader& plan)
      : Reading(plan), labels(program.readValue(plan)),
        dictionary(std::min<int64_t>(length, MOST_IN_TABLE), plan.integer(0, int64_t{1} << 53)),
        firsts(readIntegers(plan)), total(readIntegers(plan)),
        codes(plan.isAbsent() ? nullptr : &readIntegers(plan)) {
    require(length <= MOST_POSITIONS && total.length == 1, "there are too many labels");
    require(!codes || codes->length == length, "there is a wrong number of codes");
    const Type type = program.steps[labels].type;
    const bool widens = type == Type::bit || type == Type::float32 || type == Type::wide;
    labels = program.keep(labels, widens ? Type::float64 : type);
    program.finish();
    isCoded.resize(size_t(divideUp(length, LABELS_A_PIECE)));
  }

  int labels;
  Dictionary dictionary;
  // For each code, where its label first appears. The numbering stops once this is full.
  const Buffer& firsts;
  const Buffer& total;
  // Without it only the labels are found, and the call is declined unless all are small.
  const Buffer* codes;
  std::vector<uint32_t> found;
  // For each piece.
  std::vector<uint8_t> isCoded;
};

class Coder {
public:
  explicit Coder(Numbering& call)
      : call(call), scanner(call, call.axes), codes(std::min(call.length, LABELS_A_PIECE)) {}

  // Threads only read the dictionary, so they leave a piece that has a new label.
  bool run(int64_t piece) {
    if (!call.isCoded[piece]) encode(piece, false);
    return true;
  }

  bool encode(int64_t piece, bool mayAdd) {
    const int64_t first = piece * LABELS_A_PIECE;
    const int count = int(std::min(LABELS_A_PIECE, call.length - first));
    const Type type = call.program.steps[call.labels].type;
    const auto visit = [&](int done, int row, int n) {
      const auto encodeAs = [&]<class T>(T) {
        return encodeRow(Row<T>(scanner.valueOf(call.labels), row), n, first + done,
                         codes.data() + (call.codes ? done : 0), mayAdd);
      };
      return type == Type::float64 ? encodeAs(0.0) : withWord(sizeOf(type), encodeAs);
    };
    if (!scanner.along(call.offsets, first, count, visit)) return false;
    if (call.codes) writeWords(*call.codes, first, count, codes.data());
    call.isCoded[piece] = true;
    return true;
  }

private:
  template <class T>
  bool encodeRow(Row<T> labels, int n, int64_t position, uint32_t* to, bool mayAdd) {
    if (call.dictionary.guess(labels, n, to)) return true;
    for (int i = 0; i < n; ++i) {
      if (to[i] != UNKNOWN) continue;
      const uint64_t key = keyOf(labels[i]);
      if ((to[i] = call.dictionary.find(key)) != UNKNOWN) continue;
      if (!mayAdd || int64_t(call.found.size()) == call.firsts.length) return false;
      if (!call.codes && !call.dictionary.isSmall(key)) return false;
      to[i] = uint32_t(call.found.size());
      call.dictionary.add(key, to[i]);
      call.found.push_back(uint32_t(position + i));
    }
    return true;
  }

  Numbering& call;
  Scanner scanner;
  Array<uint32_t> codes;
};

} // namespace

// New labels are taken in order on one thread. The first time that a piece has none, most have been
// met, and all the threads try the rest.
bool numberLabels(PlanReader& plan) {
  Numbering call(plan);
  Coder coder(call);
  const auto pieces = int64_t(call.isCoded.size());
  bool isShared = call.threads() == 1;
  for (int64_t piece = 0; piece < pieces; ++piece) {
    if (call.isCoded[piece]) continue;
    const size_t before = call.found.size();
    if (!coder.encode(piece, true)) {
      const bool isFull = int64_t(call.found.size()) == call.firsts.length;
      if (!call.codes || !isFull || call.firsts.length == call.length) return false;
      break;
    }
    if (call.found.size() == before && !std::exchange(isShared, true))
      runPieces<Coder>(call, pieces, call.threads());
  }
  const auto total = uint32_t(call.found.size());
  writeWords(call.firsts, 0, total, call.found.data());
  writeWords(call.total, 0, 1, &total);
  return true;
}

} // namespace nd
