// The types of elements: those of the dtypes, and two that only computed values have.
#pragma once

#include "wide.h"

#include <string_view>

namespace nd {

// A truth as one bit. Masks and the results of comparisons are of this type.
struct Bit {};
// The bytes of `bool` and of `uint8c`, which differ from `uint8` in how a number is stored.
enum class Boolean : uint8_t {};
enum class Clamped : uint8_t {};

// clang-format off
enum class Type {
  bit, boolean, uint8, uint8c, int8, uint16, int16, uint32, int32, uint64, int64, float32, float64, wide
};

// In the order of `Type`.
constexpr struct { std::string_view name; int bits; } TYPES[] = {
  {"bit", 1}, {"bool", 8}, {"uint8", 8}, {"uint8c", 8}, {"int8", 8}, {"uint16", 16}, {"int16", 16},
  {"uint32", 32}, {"int32", 32}, {"uint64", 64}, {"int64", 64}, {"float32", 32}, {"float64", 64},
  {"wide", 128},
};

template <class T> constexpr Type TYPE_OF = [] {
  constexpr bool matches[] = {
    std::is_same_v<T, Bit>, std::is_same_v<T, Boolean>, std::is_same_v<T, uint8_t>,
    std::is_same_v<T, Clamped>, std::is_same_v<T, int8_t>, std::is_same_v<T, uint16_t>,
    std::is_same_v<T, int16_t>, std::is_same_v<T, uint32_t>, std::is_same_v<T, int32_t>,
    std::is_same_v<T, uint64_t>, std::is_same_v<T, int64_t>, std::is_same_v<T, float>,
    std::is_same_v<T, double>, std::is_same_v<T, Wide>,
  };
  int number = 0;
  while (!matches[number]) ++number;
  return Type(number);
}();
// clang-format on

constexpr int bitsIn(Type type) { return TYPES[int(type)].bits; }
constexpr int sizeOf(Type type) { return bitsIn(type) / 8; }
constexpr int packBytesOf(Type type) { return bitsIn(type) * PACK / 8; }

// A result, with a mask of the elements for which it is right. Where one that matters is not, the
// engine declines the call, and the plain kernels give the answer or the error.
template <class V, class Mask = MaskOf<Doubles>> struct Checked {
  V value;
  Mask isRight;
};

template <class T> constexpr bool IS_CHECKED = false;
template <class V, class Mask> constexpr bool IS_CHECKED<Checked<V, Mask>> = true;

} // namespace nd
