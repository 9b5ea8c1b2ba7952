// The one loop of all element-wise operations and conversions, and the rows of their tables.
#pragma once

#include "read/block.h"

namespace nd {

constexpr int MOST_OPERANDS = 3;

// Computes a block into `to`, with no gaps between its packs. False if it declines: see `Checked`.
using Kernel = bool (*)(const Operand* operands, Extent extent, std::byte* to);

struct Signature {
  Kernel kernel = nullptr;
  Type gives{};
  int arity = 0;
  std::array<Type, MOST_OPERANDS> takes{};
};

// An operation as it is computed in a type. Null if there is none.
const Signature* signatureNamed(std::string_view name, Type type);

// The conversion between two types, or the first of several that lead from one to the other.
const Signature& conversionTowards(Type from, Type to);

// How many elements of a type fill a vector.
template <class T> constexpr int PART = WIDTH<T>;
template <> inline constexpr int PART<Wide> = WIDTH<int64_t>;

// A function of so many steps that unrolling its loop would only make more code.
template <class Function> struct Costly : Function {};
template <class Function> Costly(Function) -> Costly<Function>;
template <class Function> constexpr bool IS_COSTLY = false;
template <class Function> constexpr bool IS_COSTLY<Costly<Function>> = true;

template <class... From, class Function>
ALWAYS_INLINE auto mapPart(Function function, auto width, int first,
                           std::conditional_t<true, const std::byte*, From>... packs) {
  (prefetchPart<From>(packs, first, AHEAD_ALONG), ...);
  return function(loadPart<From, decltype(width)::value>(packs, first)...);
}

// Applies a function to one pack of each operand, a vector at a time. It gives a bit for each
// element that is wrong.
template <class To, class... From, class Function>
ALWAYS_INLINE unsigned mapPack(Function function, std::byte* to,
                               std::conditional_t<true, const std::byte*, From>... packs) {
  constexpr std::integral_constant<int, std::min({PART<To>, PART<From>...})> N;
  constexpr int BYTES = sizeOf(TYPE_OF<To>);
  using Result = decltype(mapPart<From...>(function, N, 0, packs...));
  unsigned wrong = 0;
  if constexpr (std::is_same_v<Result, Bits>) {
    store(to, uint16_t(mapPart<From...>(function, N, 0, packs...).word));
  } else if constexpr (std::is_same_v<To, Bit>) {
    std::array<Result, PACK / N> masks;
#pragma GCC unroll 8
    for (int first = 0; first < PACK; first += N)
      masks[first / N] = mapPart<From...>(function, N, first, packs...);
    store(to, uint16_t(bitsOf(masks)));
  } else if constexpr (IS_CHECKED<Result>) {
    for (int first = 0; first < PACK; first += N) {
      const Result result = mapPart<From...>(function, N, first, packs...);
      store(to + first * BYTES, result.value);
      wrong |= bitsOf(~result.isRight) << first;
    }
  } else if constexpr (IS_COSTLY<Function> || std::is_same_v<To, Wide>) {
#pragma GCC unroll 1
    for (int first = 0; first < PACK; first += N)
      store(to + first * BYTES, mapPart<From...>(function, N, first, packs...));
  } else {
#pragma GCC unroll 8
    for (int first = 0; first < PACK; first += N)
      store(to + first * BYTES, mapPart<From...>(function, N, first, packs...));
  }
  return wrong;
}

// `functionFor(row)` gives the function for a row.
template <class To, class... From>
ALWAYS_INLINE bool mapBlock(auto functionFor, Extent extent, std::byte* to,
                            Values<From>... operands) {
  unsigned wrong = 0;
  for (int row = 0; row < extent.rows; ++row) {
    const auto function = functionFor(row);
    for (int pack = 0; pack < extent.packs(); ++pack, to += packBytesOf(TYPE_OF<To>))
      wrong |=
          mapPack<To, From...>(function, to, operands.at(row, pack)...) & extent.presentIn(pack);
  }
  return wrong == 0;
}

// A second operand that is the same all along a row, as a constant is, stays in a register.
template <class Function, class To, class T>
bool binaryKernel(const Operand* operands, Extent extent, std::byte* to) {
  const Values<T> a{operands[0]}, b{operands[1]};
  if (b.packStep != 0) return mapBlock<To>([](int) { return Function{}; }, extent, to, a, b);
  const auto withRepeated = [=](int row) {
    return [y = load<Vector<T>>(b.at(row, 0))](auto x) { return Function{}(x, y); };
  };
  return mapBlock<To>(withRepeated, extent, to, a);
}

template <class Function, class To, class... From>
bool kernelOf(const Operand* operands, Extent extent, std::byte* to) {
  return [&]<size_t... I>(std::index_sequence<I...>) {
    return mapBlock<To>([](int) { return Function{}; }, extent, to, Values<From>{operands[I]}...);
  }(std::index_sequence_for<From...>{});
}

// The row for a function of vectors that has no state, such as a lambda.
template <class To, class... From, class Function> constexpr Signature signatureOf(Function) {
  Signature row{nullptr, TYPE_OF<To>, sizeof...(From), {TYPE_OF<From>...}};
  if constexpr (sizeof...(From) == 2 && !IS_COSTLY<Function> &&
                (std::is_floating_point_v<From> && ...))
    row.kernel = binaryKernel<Function, To, std::common_type_t<From...>>;
  else row.kernel = kernelOf<Function, To, From...>;
  return row;
}

} // namespace nd
