// Runs of values in working memory. A value is a float, a double or an int64_t, and a run is
// followed by a pack of padding.
#pragma once

#include "scratch.h"
#include "types.h"

// For the body of an inner loop, which a build for size would otherwise call.
#define INLINE_BODY __attribute__((always_inline))

namespace nd::order {

template <class T> constexpr bool IS_EXACT = std::is_integral_v<T>;

template <class T> constexpr T GREATEST = T(INF);
template <> inline constexpr int64_t GREATEST<int64_t> = INT64_MAX;
template <class T> constexpr T LEAST = T(-INF);
template <> inline constexpr int64_t LEAST<int64_t> = INT64_MIN;

// Uncleared room for a run and its padding.
template <class T> class Run {
public:
  Run() = default;
  // A size that `size_t` cannot hold becomes one that cannot be allocated.
  explicit Run(int64_t capacity)
      : memory(size_t(std::min<uint64_t>((capacity + 2 * PACK) * sizeof(T), SIZE_MAX - 256))),
        room(capacity) {}

  T* data() const { return reinterpret_cast<T*>(memory.data()); }
  T& operator[](int64_t i) const { return data()[i]; }
  int64_t capacity() const { return room; }

private:
  Scratch memory;
  int64_t room = 0;
};

// Calls `body` with each vector of a run, and a bit for each of its elements that is not padding.
template <class T, class Body>
ALWAYS_INLINE void forEachVector(const T* values, int64_t n, Body body) {
  constexpr int N = WIDTH<T>;
  const T* end = values + n;
  for (; end - values >= 2 * N; values += 2 * N) {
    const auto first = load<Vector<T>>(values), second = load<Vector<T>>(values + N);
    body(first, (1u << N) - 1);
    body(second, (1u << N) - 1);
  }
  for (; values < end; values += N)
    body(load<Vector<T>>(values), (1u << std::min<ptrdiff_t>(end - values, N)) - 1);
}

template <class T> bool hasNaN(const T* values, int64_t n) {
  unsigned found = 0;
  if constexpr (!IS_EXACT<T>)
    forEachVector(values, n, [&](Vector<T> x, unsigned present) INLINE_BODY {
      found |= bitsOf(isNaN(x)) & present;
    });
  return found != 0;
}

template <class V> ALWAYS_INLINE V lower(V a, V b) {
  if constexpr (IS_EXACT<ElementOf<V>>) return minimum(a, b);
  else return lesser(a, b);
}

// It is `a` where `b` is NaN.
template <class V> ALWAYS_INLINE V higher(V a, V b) { return a < b ? b : a; }

// Pseudo-random numbers, which no pattern in real data lines up with.
class Random {
public:
  int64_t below(int64_t size) {
    state = state * 6364136223846793005u + 1442695040888963407u;
    return int64_t((state >> 41) * uint64_t(size) >> 23);
  }

private:
  uint64_t state = 1;
};

} // namespace nd::order
