#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

namespace nd {

template <int BYTES>
void copyStrided(const std::byte* from, ptrdiff_t fromStep, std::byte* to, ptrdiff_t toStep,
                 ptrdiff_t count) {
#pragma GCC unroll 4
  for (ptrdiff_t i = 0; i < count; ++i) std::memmove(to + i * toStep, from + i * fromStep, BYTES);
}

// Copies `count` elements of `size` bytes. The steps are in bytes.
[[gnu::noinline]] inline void copyElements(int size, const std::byte* from, ptrdiff_t fromStep,
                                           std::byte* to, ptrdiff_t toStep, ptrdiff_t count) {
  if (fromStep == size && toStep == size) std::memmove(to, from, count * size);
  else if (size == 1) copyStrided<1>(from, fromStep, to, toStep, count);
  else if (size == 2) copyStrided<2>(from, fromStep, to, toStep, count);
  else if (size == 4) copyStrided<4>(from, fromStep, to, toStep, count);
  else copyStrided<8>(from, fromStep, to, toStep, count);
}

} // namespace nd
