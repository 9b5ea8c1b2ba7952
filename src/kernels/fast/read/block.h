// A block is some rows of elements. Kernels take each row in whole packs, so a row is always
// followed by readable padding up to a whole pack. What the padding holds is arbitrary.
#pragma once

#include "tuning.h"
#include "types.h"

namespace nd {

struct Extent {
  int rows, columns;

  int packs() const { return (columns + PACK - 1) / PACK; }

  // A bit for each element of a pack that is not padding.
  unsigned presentIn(int pack) const { return (1u << std::min(columns - pack * PACK, PACK)) - 1; }
};

// Where the values of a block lie. A step of 0 repeats a row, or a pack of equal elements.
struct Operand {
  const std::byte* data;
  ptrdiff_t rowStep, packStep;

  const std::byte* at(int row, int pack) const { return data + row * rowStep + pack * packStep; }
  bool operator==(const Operand&) const = default;
};

// The same truth for every element of a block.
inline Operand everywhere(bool truth) {
  static constexpr uint16_t WORDS[] = {0, 0xffff};
  return {reinterpret_cast<const std::byte*>(&WORDS[truth]), 0, 0};
}

// Rows of whole numbers or floats of 64 bits, which start `pitch` elements apart.
inline Operand rowsAt(const void* first, int64_t pitch) {
  return {static_cast<const std::byte*>(first), ptrdiff_t(pitch) * 8, PACK * 8};
}

// An operand that is known to be of `T`.
template <class T> struct Values : Operand {};

// Asks for the memory that lies a little after a vector, once for each cache line of its pack. That
// may be past the end of the view, which is harmless.
template <class T> ALWAYS_INLINE void prefetchPart(const std::byte* pack, int first, int distance) {
  const size_t offset = first * sizeof(T);
  if (sizeof(T) >= 2 && !std::is_same_v<T, Wide> && offset % 64 == 0)
    __builtin_prefetch(reinterpret_cast<void*>(uintptr_t(pack) + offset + distance));
}

// `N` elements of a pack of `T`, from number `first` on.
template <class T, int N> ALWAYS_INLINE auto loadPart(const std::byte* pack, int first) {
  if constexpr (std::is_same_v<T, Bit>) return Bits{load<uint16_t>(pack), first};
  else if constexpr (std::is_same_v<T, Wide>) return load<Wide>(pack + first * sizeof(Int128));
  else if constexpr (std::is_enum_v<T>) return load<Vector<uint8_t, N>>(pack + first);
  else return load<Vector<T, N>>(pack + first * sizeof(T));
}

// Calls `use` with a zero of the unsigned type that has `size` bytes.
template <class Use> ALWAYS_INLINE auto withWord(int size, Use use) {
  if (size == 1) return use(uint8_t{});
  if (size == 2) return use(uint16_t{});
  if (size == 4) return use(uint32_t{});
  return use(uint64_t{});
}

template <class Word>
void copyStrided(const std::byte* from, ptrdiff_t fromStep, std::byte* to, ptrdiff_t toStep,
                 ptrdiff_t count) {
  ptrdiff_t in = 0, out = 0;
  // A gather fills a short vector for each store.
  using Part = Vector<Word, 16 / sizeof(Word)>;
#pragma GCC unroll 4
  for (; count >= SIZE<Part> && toStep == sizeof(Word); count -= SIZE<Part>, out += sizeof(Part)) {
    Part part{};
#pragma GCC unroll 16
    for (int i = 0; i < SIZE<Part>; ++i, in += fromStep) part[i] = load<Word>(from + in);
    store(to + out, part);
  }
#pragma GCC unroll 4
  for (; count > 0; --count, in += fromStep, out += toStep) store(to + out, load<Word>(from + in));
}

// Copies `count` elements of `size` bytes. The steps are in bytes.
[[gnu::noinline]] inline void copyElements(int size, const std::byte* from, ptrdiff_t fromStep,
                                           std::byte* to, ptrdiff_t toStep, ptrdiff_t count) {
  if (fromStep == size && toStep == size) std::memmove(to, from, count * size);
  else
    withWord(size, [=]<class Word>(Word) { copyStrided<Word>(from, fromStep, to, toStep, count); });
}

} // namespace nd
