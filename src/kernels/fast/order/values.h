// Runs of values in working memory. A value is a float, a double or an int64_t, and a run is
// followed by a pack of padding.
#pragma once

#include "scratch.h"
#include "tuning.h"
#include "types.h"

// For the body of an inner loop, which a build for size would otherwise call.
#define INLINE_BODY __attribute__((always_inline))

namespace nd::order {

template <class T> constexpr bool IS_EXACT = std::is_integral_v<T>;

template <class T> constexpr T GREATEST = T(INF);
template <> inline constexpr int64_t GREATEST<int64_t> = INT64_MAX;
template <class T> constexpr T LEAST = T(-INF);
template <> inline constexpr int64_t LEAST<int64_t> = INT64_MIN;

// Calls `body` with each vector of a run, and a bit for each of its elements that is not padding.
//
// Several are loaded at once: a load may have to wait for the addresses of earlier stores, and
// those of a partition depend on the loads before them.
template <class T, class Body>
ALWAYS_INLINE void forEachVector(const T* values, int64_t n, Body body) {
  constexpr int N = WIDTH<T>, GROUP = std::max(4, PACK / N);
  const T* end = values + n;
  for (; end - values >= GROUP * N; values += GROUP * N) {
    Vector<T> group[GROUP];
#pragma GCC unroll 8
    for (int i = 0; i < GROUP; ++i) group[i] = load<Vector<T>>(values + i * N);
#pragma GCC unroll 8
    for (int i = 0; i < GROUP; ++i) body(group[i], (1u << N) - 1);
  }
  for (; values < end; values += N)
    body(load<Vector<T>>(values), (1u << std::min<ptrdiff_t>(end - values, N)) - 1);
}

// A few values are picked from a run by marking them, in a word that has a bit for each of so many.
constexpr int WORD = 64;

// Marks those among the first `n` values, or the first `WORD`, that are not `rejected`.
template <class T, class Test>
ALWAYS_INLINE uint64_t marksOf(const T* values, int n, Test rejected) {
  const int count = std::min(n, WORD);
  uint64_t bits = 0;
#pragma GCC unroll 4
  for (int first = 0; first < WORD; first += PACK) {
    if (first >= count) break;
    std::array<MaskOf<Vector<T>>, PACK / WIDTH<T>> masks;
#pragma GCC unroll 8
    for (int i = 0; i < PACK; i += WIDTH<T>)
      masks[i / WIDTH<T>] = rejected(load<Vector<T>>(values + first + i));
    bits |= uint64_t(bitsOf(masks)) << first;
  }
  return ~bits & UINT64_MAX >> (WORD - count);
}

// Writes `itemAt(i)` for each mark, and gives the end of them. It writes `AT_ONCE` whether needed
// or not, so that the end of the loop is mostly guessed right.
template <int AT_ONCE, class T, class F>
ALWAYS_INLINE T* writeMarked(uint64_t marks, T* to, F itemAt) {
  T* const end = to + std::popcount(marks);
  do {
#pragma GCC unroll 8
    for (int i = 0; i < AT_ONCE; ++i, marks &= marks - 1)
      *to++ = itemAt(std::countr_zero(marks) & (WORD - 1));
  } while (to < end);
  return end;
}

// Copies the marked ones among `n` values, and gives the end of the copies, whose padding is lost.
template <class T> ALWAYS_INLINE T* copyMarked(const T* values, int n, uint64_t marks, T* to) {
  if constexpr (WIDTH<T> < 8)
    return writeMarked<5>(marks, to, [=](int i) INLINE_BODY { return values[i]; });
  for (int i = 0; i < std::min(n, WORD); i += WIDTH<T>)
    to = storeChosen(to, load<Vector<T>>(values + i), marks >> i & ((1u << WIDTH<T>)-1));
  return to;
}

template <class T> bool hasNaN(const T* values, int64_t n) {
  if constexpr (IS_EXACT<T>) return false;
  MaskOf<Vector<T>> found{};
  unsigned atEnd = 0;
  forEachVector(values, n, [&](Vector<T> x, unsigned present) INLINE_BODY {
    if (present == (1u << WIDTH<T>)-1) found |= isNaN(x);
    else atEnd |= bitsOf(isNaN(x)) & present;
  });
  return anyOf(found) || atEnd != 0;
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
