// The values of one track's window, split at a rank.
#pragma once

#include "vector.h"

#include <vector>

namespace nd::windows {

// One heap holds the values up to the rank, negated, and another the rest, so the two neighbours of
// a quantile are their tops. Each value has a slot of the window, by which it can be replaced.
class TwoHeaps {
public:
  explicit TwoHeaps(int window) : places(window) {
    for (Heap& heap : heaps) {
      heap.keys.assign(window + CHILDREN + 1, INF);
      heap.slots.resize(window + 1);
    }
  }

  int size() const { return heaps[LOW].size + heaps[HIGH].size; }
  double lowTop() const { return -heaps[LOW].keys[0]; }
  double highTop() const { return heaps[HIGH].keys[0]; }

  void clear() {
    std::fill(places.begin(), places.end(), EMPTY);
    for (Heap& heap : heaps)
      while (heap.size > 0) heap.keys[--heap.size] = INF;
  }

  void erase(int slot) {
    if (places[slot] != EMPTY) remove(places[slot] & 1, places[slot] >> 1);
    places[slot] = EMPTY;
  }

  // The value is not NaN.
  ALWAYS_INLINE void set(int slot, double value) {
    const int place = places[slot];
    if (place == EMPTY) return value > highTop() ? add(HIGH, value, slot) : add(LOW, -value, slot);
    // The heaps keep their sizes: a value that belongs in the other one trades with its top.
    const int side = place & 1;
    const Heap& other = heaps[1 - side];
    const double key = value * (2 * side - 1);
    if (!(-key > other.keys[0])) return replace(side, place >> 1, key, slot);
    replace(side, place >> 1, -other.keys[0], other.slots[0]);
    replace(1 - side, 0, -key, slot);
  }

  // Leaves `count` values, which is no more than there are, in the low heap.
  ALWAYS_INLINE void splitAt(int count) {
    while (heaps[LOW].size != count) {
      const int giver = heaps[LOW].size > count ? LOW : HIGH;
      const double key = heaps[giver].keys[0];
      const int slot = heaps[giver].slots[0];
      remove(giver, 0);
      add(1 - giver, -key, slot);
    }
  }

private:
  static constexpr int LOW = 0, HIGH = 1, EMPTY = -1, CHILDREN = 4;

  // A min-heap. Past its end lies infinity, so all the children of a node can be read.
  struct Heap {
    int size = 0;
    std::vector<double> keys;
    std::vector<int> slots;
  };

  void add(int side, double key, int slot) { replace(side, heaps[side].size++, key, slot); }

  void remove(int side, int index) {
    Heap& heap = heaps[side];
    const int last = --heap.size;
    const double key = std::exchange(heap.keys[last], INF);
    if (index < last) replace(side, index, key, heap.slots[last]);
  }

  // Puts a key in the place of the one at `index`, and moves it to where it belongs.
  void replace(int side, int index, double key, int slot) {
    double* const keys = heaps[side].keys.data();
    int *const slots = heaps[side].slots.data(), *const placeOf = places.data();
    const int size = heaps[side].size;
    int hole = index;
    const auto fill = [&](double withKey, int withSlot) __attribute__((always_inline)) {
      keys[hole] = withKey;
      slots[hole] = withSlot;
      placeOf[withSlot] = 2 * hole + side;
    };
    for (int parent = 0; hole > 0 && key < keys[parent = (hole - 1) >> 2]; hole = parent)
      fill(keys[parent], slots[parent]);
    if (hole == index)
      for (int first = 0; (first = CHILDREN * hole + 1) < size;) {
        // Arithmetic on the comparisons picks the least child without a branch.
        const int left = first + (keys[first + 1] < keys[first]);
        const int right = first + 2 + (keys[first + 3] < keys[first + 2]);
        const int least = left + (right - left) * (keys[right] < keys[left]);
        if (!(keys[least] < key)) break;
        fill(keys[least], slots[least]);
        hole = least;
      }
    fill(key, slot);
  }

  std::array<Heap, 2> heaps;
  // For each slot: twice its index in a heap, plus the side of that heap.
  std::vector<int> places;
};

} // namespace nd::windows
