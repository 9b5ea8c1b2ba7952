// Vectors of the target's own width. This is the only file that names an instruction set.
//
// Arithmetic, comparisons and `mask ? a : b` come from the compilers' vector extensions. Every
// function here gives the same bits on every target.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>
#include <type_traits>
#include <utility>

#if defined(__AVX2__)
// GCC 12 takes the undefined registers in its own header for a fault.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#if !defined(__clang__)
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <immintrin.h>
#pragma GCC diagnostic pop
#elif defined(__aarch64__)
#include <arm_neon.h>
#elif defined(__wasm_simd128__)
#include <wasm_simd128.h>
#else
#error "The kernels need AVX2, NEON or WebAssembly SIMD."
#endif

// For the small functions that inner loops are made of.
#define ALWAYS_INLINE [[gnu::always_inline]] inline

namespace nd {

#if defined(__AVX512F__)
constexpr int VECTOR_BYTES = 64;
#elif defined(__AVX2__)
constexpr int VECTOR_BYTES = 32;
#else
constexpr int VECTOR_BYTES = 16;
#endif

// Kernels take elements in packs of this many, whatever the width of a vector. A sum has one
// partial sum for each element of a pack, and the truths of a pack are one 16-bit word.
constexpr int PACK = 16;

constexpr double INF = std::numeric_limits<double>::infinity();
constexpr double NOT_A_NUMBER = std::numeric_limits<double>::quiet_NaN();

template <class T> constexpr int WIDTH = std::min<int>(PACK, VECTOR_BYTES / sizeof(T));

template <class T, int N> struct VectorType {
  typedef T Type __attribute__((vector_size(N * sizeof(T))));
};
template <class T, int N = WIDTH<T>> using Vector = typename VectorType<T, N>::Type;
using Doubles = Vector<double>;
using Floats = Vector<float>;

template <class V> using ElementOf = std::remove_cvref_t<decltype(V{}[0])>;
template <class V> constexpr int SIZE = sizeof(V) / sizeof(ElementOf<V>);

// What a comparison gives: signed integers of the same size, which are -1 for true and 0 for false.
template <class V> using MaskOf = decltype(V{} < V{});
template <class V> using UnsignedOf = Vector<std::make_unsigned_t<ElementOf<MaskOf<V>>>, SIZE<V>>;

template <class V> ALWAYS_INLINE V load(const void* from) {
  V vector;
  std::memcpy(&vector, from, sizeof vector);
  return vector;
}

template <class V> ALWAYS_INLINE void store(void* to, const V& vector) {
  std::memcpy(to, &vector, sizeof vector);
}

// Subtracting zero keeps the sign of a zero, which adding would not.
template <class V, class T> ALWAYS_INLINE V splat(T value) {
  return static_cast<ElementOf<V>>(value) - V{};
}

template <class V, int... I> ALWAYS_INLINE V iota(std::integer_sequence<int, I...>) {
  return V{static_cast<ElementOf<V>>(I)...};
}

// 0, 1, 2, …
template <class V> ALWAYS_INLINE V iota() {
  return iota<V>(std::make_integer_sequence<int, SIZE<V>>{});
}

template <int DISTANCE, class V, int... I>
ALWAYS_INLINE V swapped(V x, std::integer_sequence<int, I...>) {
#if defined(__clang__)
  return __builtin_shufflevector(x, x, (I ^ DISTANCE)...);
#else
  return __builtin_shuffle(x, MaskOf<V>{(I ^ DISTANCE)...});
#endif
}

// Each element changes places with the one that is `DISTANCE`, a power of two, away.
template <int DISTANCE, class V> ALWAYS_INLINE V swapped(V x) {
  return swapped<DISTANCE>(x, std::make_integer_sequence<int, SIZE<V>>{});
}

#if defined(__AVX2__)
// The vector in the low bytes of a register, as the widening instructions take it.
template <class Register, class V> ALWAYS_INLINE Register inLowBytes(V x) {
  if constexpr (sizeof x == sizeof(Register)) return std::bit_cast<Register>(x);
  else if constexpr (sizeof x == 8) return _mm_cvtsi64_si128(std::bit_cast<int64_t>(x));
  else return _mm_cvtsi32_si128(std::bit_cast<int32_t>(x));
}
#endif

// Each element as a `To`, as `static_cast` gives it. GCC widens in several steps, or an element at
// a time, where x64 has one instruction.
template <class To, class V> ALWAYS_INLINE Vector<To, SIZE<V>> convert(V x) {
  using From = ElementOf<V>;
  using Result = Vector<To, SIZE<V>>;
  constexpr bool IS_NARROW = std::is_integral_v<From> && sizeof(From) < 4;
  [[maybe_unused]] constexpr bool IS_SIGNED = std::is_signed_v<From>;
  [[maybe_unused]] constexpr bool TO_INT32 = IS_NARROW && std::is_same_v<To, int32_t>;
  [[maybe_unused]] constexpr bool TO_DOUBLES = std::is_same_v<Result, Doubles>;
  if constexpr (IS_NARROW && std::is_floating_point_v<To>) {
    return convert<To>(convert<int32_t>(x));
  } else if constexpr (std::is_floating_point_v<From> && sizeof(To) < 4) {
    return convert<To>(convert<int32_t>(x));
#if defined(__AVX512F__)
  } else if constexpr (TO_INT32 && sizeof(Result) == 64 && sizeof(From) == 1) {
    return Result(IS_SIGNED ? _mm512_cvtepi8_epi32(__m128i(x)) : _mm512_cvtepu8_epi32(__m128i(x)));
  } else if constexpr (TO_INT32 && sizeof(Result) == 64) {
    const auto low = __m256i(x);
    return Result(IS_SIGNED ? _mm512_cvtepi16_epi32(low) : _mm512_cvtepu16_epi32(low));
  } else if constexpr (TO_DOUBLES && std::is_same_v<From, float>) {
    return _mm512_cvtps_pd(x);
  } else if constexpr (TO_DOUBLES && std::is_same_v<From, int32_t>) {
    return _mm512_cvtepi32_pd(__m256i(x));
  } else if constexpr (TO_DOUBLES && std::is_same_v<From, uint32_t>) {
    return _mm512_cvtepu32_pd(__m256i(x));
#elif defined(__AVX2__)
  } else if constexpr (TO_INT32 && sizeof(Result) == 16) {
    const auto low = inLowBytes<__m128i>(x);
    if (sizeof(From) == 1)
      return Result(IS_SIGNED ? _mm_cvtepi8_epi32(low) : _mm_cvtepu8_epi32(low));
    return Result(IS_SIGNED ? _mm_cvtepi16_epi32(low) : _mm_cvtepu16_epi32(low));
  } else if constexpr (TO_DOUBLES && std::is_same_v<From, float>) {
    return _mm256_cvtps_pd(x);
  } else if constexpr (TO_DOUBLES && std::is_same_v<From, int32_t>) {
    return _mm256_cvtepi32_pd(__m128i(x));
  } else if constexpr (TO_DOUBLES && std::is_same_v<From, uint32_t>) {
    return _mm256_cvtepi32_pd(__m128i(x ^ 0x80000000u)) + 0x1p31;
#endif
#if defined(__AVX2__)
  } else if constexpr (TO_INT32 && sizeof(Result) == 32) {
    const auto low = inLowBytes<__m128i>(x);
    if (sizeof(From) == 1)
      return Result(IS_SIGNED ? _mm256_cvtepi8_epi32(low) : _mm256_cvtepu8_epi32(low));
    return Result(IS_SIGNED ? _mm256_cvtepi16_epi32(low) : _mm256_cvtepu16_epi32(low));
  } else if constexpr (std::is_same_v<V, Vector<uint8_t>> && std::is_same_v<To, uint16_t>) {
    return Result(_mm256_cvtepu8_epi16(__m128i(x)));
#endif
  } else {
    return __builtin_convertvector(x, Result);
  }
}

// A bit for each element of a mask, the first element in the lowest.
template <class Mask> ALWAYS_INLINE unsigned bitsOf(Mask mask) {
  [[maybe_unused]] constexpr int BYTES = sizeof mask, N = SIZE<Mask>;
#if defined(__AVX512F__)
  if constexpr (BYTES == 64 && N == 8) return _mm512_movepi64_mask(__m512i(mask));
  if constexpr (BYTES == 64 && N == 16) return _mm512_movepi32_mask(__m512i(mask));
#endif
#if defined(__AVX2__)
  if constexpr (BYTES == 32 && N == 4) return _mm256_movemask_pd(__m256d(mask));
  if constexpr (BYTES == 32 && N == 8) return _mm256_movemask_ps(__m256(mask));
  if constexpr (BYTES == 32 && N == 16) return bitsOf(convert<int8_t>(mask));
  if constexpr (BYTES == 16 && N == 16) return _mm_movemask_epi8(__m128i(mask));
#elif defined(__wasm_simd128__)
  if constexpr (BYTES == 16 && N == 2) return wasm_i64x2_bitmask(v128_t(mask));
  if constexpr (BYTES == 16 && N == 4) return wasm_i32x4_bitmask(v128_t(mask));
  if constexpr (BYTES == 16 && N == 8) return wasm_i16x8_bitmask(v128_t(mask));
  if constexpr (BYTES == 16 && N == 16) return wasm_i8x16_bitmask(v128_t(mask));
#else
  if constexpr (BYTES == 16 && N == 4) return vaddvq_u32(uint32x4_t(mask) & uint32x4_t{1, 2, 4, 8});
#endif
  unsigned bits = 0;
  for (int i = 0; i < N; ++i) bits |= (mask[i] & 1u) << i;
  return bits;
}

// The same for the masks of a whole pack. Short vectors are first narrowed to one of bytes.
template <class Mask, size_t N> ALWAYS_INLINE unsigned bitsOf(const std::array<Mask, N>& masks) {
#if defined(__wasm_simd128__)
  if constexpr (N > 1) {
    std::array<Vector<int8_t>, N / 2> halves;
#pragma GCC unroll 4
    for (size_t i = 0; i < N / 2; ++i)
      halves[i] =
          Vector<int8_t>(wasm_i8x16_narrow_i16x8(v128_t(masks[2 * i]), v128_t(masks[2 * i + 1])));
    return bitsOf(halves);
  }
#endif
  unsigned bits = 0;
#pragma GCC unroll 8
  for (size_t i = 0; i < N; ++i) bits |= bitsOf(masks[i]) << i * SIZE<Mask>;
  return bits;
}

template <class Mask> ALWAYS_INLINE bool anyOf(Mask mask) { return bitsOf(mask) != 0; }

// The truths of one vector of a pack: the bits of the pack's `word` from number `first` on.
struct Bits {
  unsigned word;
  int first;
};

// The mask for each value of four bits.
template <class E>
constexpr auto MASKS = [] {
  std::array<std::array<E, 4>, 16> masks{};
  for (int bits = 0; bits < 16; ++bits)
    for (int i = 0; i < 4; ++i) masks[bits][i] = -(bits >> i & 1);
  return masks;
}();

template <class V> ALWAYS_INLINE V select(Bits bits, V ifSet, V ifClear) {
#if defined(__AVX512F__)
  [[maybe_unused]] const unsigned own = bits.word >> bits.first;
  if constexpr (sizeof(V) == 64 && SIZE<V> == 8)
    return V(_mm512_mask_blend_pd(own, __m512d(ifClear), __m512d(ifSet)));
  if constexpr (sizeof(V) == 64 && SIZE<V> == 16)
    return V(_mm512_mask_blend_ps(own, __m512(ifClear), __m512(ifSet)));
#endif
#if defined(__wasm_simd128__)
  if constexpr (SIZE<V> == 16) {
    const v128_t word = wasm_i16x8_splat(int16_t(bits.word));
    const v128_t bytes =
        wasm_i8x16_shuffle(word, word, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1);
    const auto flags = V(wasm_i64x2_splat(int64_t(0x8040201008040201)));
    return (V(bytes) & flags) == flags ? ifSet : ifClear;
  }
#endif
  if constexpr (SIZE<V> <= 4) {
    const auto& masks = MASKS<ElementOf<MaskOf<V>>>[bits.word >> (bits.first & ~3) & 15];
    const auto set = load<MaskOf<V>>(&masks[bits.first & 3]);
    return V((MaskOf<V>(ifSet) & set) | (MaskOf<V>(ifClear) & ~set));
  }
  using Words =
      std::conditional_t<sizeof(ElementOf<V>) == 1, Vector<uint16_t, SIZE<V>>, UnsignedOf<V>>;
  const Words flags = (splat<Words>(1) << iota<Words>()) << bits.first;
  const auto mask = (splat<Words>(bits.word) & flags) == flags;
  return convert<ElementOf<MaskOf<V>>>(mask) ? ifSet : ifClear;
}

// For each value of `N` bits, the places of the chosen elements' `PARTS` parts, side by side.
template <int N, int PARTS>
constexpr auto CHOSEN_PLACES = [] {
  std::array<std::array<uint8_t, N * PARTS>, 1 << N> places{};
  for (int bits = 0; bits < 1 << N; ++bits)
    for (int part = 0, next = 0; part < N * PARTS; ++part)
      if (bits >> part / PARTS & 1) places[bits][next++] = uint8_t(part);
  return places;
}();

// Stores the elements of 4 or 8 bytes whose bits are set, in order, and gives the end of them. It
// writes a whole vector.
template <class T> ALWAYS_INLINE T* storeChosen(T* to, Vector<T> x, unsigned bits) {
#if defined(__AVX512F__)
  if constexpr (sizeof(T) == 8) store(to, _mm512_mask_compress_epi64(__m512i(x), bits, __m512i(x)));
  else store(to, _mm512_mask_compress_epi32(__m512i(x), bits, __m512i(x)));
#elif defined(__AVX2__)
  const auto places = load<Vector<uint8_t, 8>>(&CHOSEN_PLACES<WIDTH<T>, sizeof(T) / 4>[bits]);
  store(to, _mm256_permutevar8x32_epi32(__m256i(x), __m256i(convert<int32_t>(places))));
#elif defined(__wasm_simd128__)
  store(to, wasm_i8x16_swizzle(v128_t(x), load<v128_t>(&CHOSEN_PLACES<WIDTH<T>, sizeof(T)>[bits])));
#else
  store(to, vqtbl1q_u8(uint8x16_t(x), load<uint8x16_t>(&CHOSEN_PLACES<WIDTH<T>, sizeof(T)>[bits])));
#endif
  return to + std::popcount(bits);
}

// The compilers make one instruction of these loops, since the build turns off errno and traps.
template <class V, class F> ALWAYS_INLINE V eachElement(V x, F function) {
  V result{};
  for (int i = 0; i < SIZE<V>; ++i) result[i] = function(x[i]);
  return result;
}

#define ELEMENTWISE(name, builtin)                                                                 \
  template <class V> ALWAYS_INLINE V name(V x) {                                                   \
    if constexpr (sizeof(ElementOf<V>) == 4)                                                       \
      return eachElement(x, [](float e) { return builtin##f(e); });                                \
    else return eachElement(x, [](double e) { return builtin(e); });                               \
  }
ELEMENTWISE(sqrt, __builtin_sqrt)
ELEMENTWISE(floor, __builtin_floor)
ELEMENTWISE(ceil, __builtin_ceil)
ELEMENTWISE(trunc, __builtin_trunc)
// A tie goes to the even side.
ELEMENTWISE(nearest, __builtin_nearbyint)
#undef ELEMENTWISE

template <class V> ALWAYS_INLINE V abs(V x) { return V(MaskOf<V>(x) & ~MaskOf<V>(splat<V>(-0.0))); }

template <class V> ALWAYS_INLINE MaskOf<V> isNaN(V x) { return x != x; }
template <class V> ALWAYS_INLINE MaskOf<V> isFinite(V x) { return abs(x) < splat<V>(INF); }

// `a < b ? a : b`, for floats. Amid other code, GCC does not see the one instruction in that.
template <class V> ALWAYS_INLINE V lesser(V a, V b) {
  [[maybe_unused]] constexpr bool IS_DOUBLE = sizeof(ElementOf<V>) == 8;
#if defined(__AVX512F__)
  if constexpr (sizeof(V) == 64 && IS_DOUBLE) return _mm512_min_pd(a, b);
  if constexpr (sizeof(V) == 64 && !IS_DOUBLE) return _mm512_min_ps(a, b);
#elif defined(__AVX2__)
  if constexpr (sizeof(V) == 32 && IS_DOUBLE) return _mm256_min_pd(a, b);
  if constexpr (sizeof(V) == 32 && !IS_DOUBLE) return _mm256_min_ps(a, b);
#elif defined(__wasm_simd128__)
  if constexpr (sizeof(V) == 16 && IS_DOUBLE) return V(wasm_f64x2_pmin(v128_t(b), v128_t(a)));
  if constexpr (sizeof(V) == 16 && !IS_DOUBLE) return V(wasm_f32x4_pmin(v128_t(b), v128_t(a)));
#endif
  return a < b ? a : b;
}

// As `Math.min`. The two orders differ only for a NaN or for two zeros, where their bits together
// are a NaN or -0.
template <class V> ALWAYS_INLINE V minimum(V a, V b) {
  if constexpr (std::is_integral_v<ElementOf<V>>) return a < b ? a : b;
  else return V(MaskOf<V>(lesser(a, b)) | MaskOf<V>(lesser(b, a)));
}

// As `Math.max`.
template <class V> ALWAYS_INLINE V maximum(V a, V b) {
  if constexpr (std::is_integral_v<ElementOf<V>>) return a > b ? a : b;
  else return -minimum(-a, -b);
}

} // namespace nd
