// Gives labels the codes 0, 1, 2, … in order of first appearance.
#include "codes.h"
#include "entries.h"
#include "pieces.h"

namespace nd {
namespace {

constexpr uint32_t UNKNOWN = ~uint32_t{0};

// Equal labels have equal keys, and a small whole number is its own.
template <class T> ALWAYS_INLINE uint64_t keyOf(T label) {
  if constexpr (std::is_integral_v<T>) {
    return label;
  } else {
    // Adding 2^52 leaves a whole number in the lowest bits, and makes the two zeros one.
    const double shifted = label + 0x1p52;
    const uint64_t whole = std::bit_cast<uint64_t>(shifted) - std::bit_cast<uint64_t>(0x1p52);
    if (whole >> 32 == 0 && shifted - 0x1p52 == label) return whole;
    // Only a NaN could then have the key of a whole number, and all NaNs have one of their own.
    return label == label ? ~std::bit_cast<uint64_t>(label) : uint64_t{1} << 32;
  }
}

// From keys to codes. Small keys index a table, and the others are hashed, with linear probing.
// Both hold a code plus 1, so that 0 is a free entry.
class Dictionary {
public:
  Dictionary(uint64_t tableLimit, uint64_t seed) : tableLimit(tableLimit), seed(seed), slots(64) {}

  bool isSmall(uint64_t key) const { return key < tableLimit; }

  // The code of a key, or `UNKNOWN`.
  uint32_t find(uint64_t key) const {
    return (key < table.size() ? table[size_t(key)] : slots[slotOf(key)].entry) - 1;
  }

  // As `find` for each label, but it tries only the first slot. Nothing then branches on what is
  // loaded, so many loads are under way at once. True if it has found them all.
  template <class T> [[gnu::noinline]] bool guess(Row<T> labels, int n, uint32_t* to) const {
    const uint32_t* entries = table.data();
    const uint64_t length = table.size();
    uint32_t all = 0;
#pragma GCC unroll 4
    for (int i = 0; i < n; ++i) {
      const uint64_t key = keyOf(labels[i]);
      if (key < length) {
        all |= to[i] = entries[key] - 1;
      } else {
        const Slot slot = slots[firstSlotOf(key)];
        all |= to[i] = (slot.entry - 1) | -uint32_t(slot.key != key);
      }
    }
    return all != UNKNOWN;
  }

  void add(uint64_t key, uint32_t code) {
    if (isSmall(key)) {
      if (key >= table.size()) table.resize(size_t(std::min(2 * key + 64, tableLimit)));
      table[size_t(key)] = code + 1;
      return;
    }
    slots[slotOf(key)] = {key, code + 1};
    // Slots that stay in cache even so are kept emptier: a collision is a mispredicted branch.
    if (++hashed * (slots.size() < 65536 ? 8 : 2) <= slots.size()) return;
    std::vector<Slot> old(2 * slots.size());
    old.swap(slots);
    --shift;
    for (const Slot& slot : old)
      if (slot.entry) slots[slotOf(slot.key)] = slot;
  }

private:
  struct [[gnu::packed]] Slot {
    uint64_t key;
    uint32_t entry;
  };

  // The seed is random, so that no set of keys collides by its pattern. Codes do not depend on it.
  ALWAYS_INLINE size_t firstSlotOf(uint64_t key) const {
    const uint64_t mixed = (key ^ key >> 32 ^ seed) * 0xbf58476d1ce4e5b9;
    return size_t((mixed ^ mixed >> 29) * 0x94d049bb133111eb >> shift);
  }

  // The slot that holds a key, or the free one where it belongs.
  ALWAYS_INLINE size_t slotOf(uint64_t key) const {
    size_t slot = firstSlotOf(key);
    while (slots[slot].key != key && slots[slot].entry) slot = (slot + 1) & (slots.size() - 1);
    return slot;
  }

  const uint64_t tableLimit, seed;
  std::vector<uint32_t> table;
  std::vector<Slot> slots;
  int shift = 64 - 6;
  size_t hashed = 0;
};

struct Numbering : Reading {
  explicit Numbering(PlanReader& plan)
      : Reading(plan), labels(program.readValue(plan)),
        dictionary(std::min<int64_t>(length, MOST_IN_TABLE), plan.integer(0, int64_t{1} << 53)),
        firsts(readIntegers(plan)), total(readIntegers(plan)),
        codes(plan.flag() ? &readIntegers(plan) : nullptr) {
    require(length <= MOST_POSITIONS && total.length == 1, "there are too many labels");
    require(!codes || codes->length == length, "there is a wrong number of codes");
    const Type type = program.steps[labels].type;
    if (type == Type::bit || type == Type::float32 || type == Type::wide)
      labels = program.as(labels, Type::float64);
    program.finish({&labels, 1});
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
      if (int64_t(call.found.size()) < call.firsts.length || call.firsts.length == call.length)
        return false;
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
