// Gives values the codes 0, 1, 2, … for groups and for counts.
#pragma once

#include "tuning.h"

#include <vector>

namespace nd {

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
  template <class T> [[gnu::noinline]] bool guess(T labels, int n, uint32_t* to) const {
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

  // Calling this for every key empties it. The key's slot is in the cluster that follows its first
  // one.
  void forget(uint64_t key) {
    if (isSmall(key)) table[size_t(key)] = 0;
    for (size_t slot = firstSlotOf(key); !isSmall(key) && slots[slot].entry; slot = nextOf(slot))
      slots[slot] = {};
    hashed = 0;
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
    while (slots[slot].key != key && slots[slot].entry) slot = nextOf(slot);
    return slot;
  }
  size_t nextOf(size_t slot) const { return (slot + 1) & (slots.size() - 1); }

  const uint64_t tableLimit, seed;
  std::vector<uint32_t> table;
  std::vector<Slot> slots;
  int shift = 64 - 6;
  size_t hashed = 0;
};

} // namespace nd
