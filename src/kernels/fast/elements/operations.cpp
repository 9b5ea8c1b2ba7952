// A row for each element-wise operation. Each has a twin of the same name in kernels/elements.
#include "exponential.h"
#include "kernel.h"
#include "power.h"
#include "trigonometric.h"

namespace nd {
namespace {

// An operation, for each of the types that it can be computed in.
struct Operation {
  std::string_view name;
  std::array<Signature, 3> signatures;
};

// These make the row of a function for each of the types `T`.
template <class... T> constexpr Operation unary(std::string_view name, auto function) {
  return {name, {signatureOf<T, T>(function)...}};
}

template <class Function> constexpr Operation costly(std::string_view name, Function) {
  return unary<double, float>(name, Costly<Function>{});
}
template <class... T> constexpr Operation binary(std::string_view name, auto function) {
  return {name, {signatureOf<T, T, T>(function)...}};
}

template <class... T> constexpr Operation predicate(std::string_view name, auto function) {
  return {name, {signatureOf<Bit, T>(function)...}};
}

template <class... T> constexpr Operation comparison(std::string_view name, auto function) {
  return {name, {signatureOf<Bit, T, T>(function)...}};
}

template <class... T> constexpr Operation choice(std::string_view name, auto function) {
  return {name, {signatureOf<T, Bit, T, T>(function)...}};
}

template <class V> ALWAYS_INLINE V multiply(V a, V b) { return a * b; }

// The operands have at most 64 bits, so only a product of 2^127 or more is wrong.
inline Checked<Wide> multiply(Wide a, Wide b) {
  Wide product{};
  for (int i = 0; i < SIZE<Int64s>; ++i) product.set(i, Int128(Uint128(a[i]) * Uint128(b[i])));
  return {product, Int64s(product.high) >= 0 || Int64s(a.high ^ b.high) < 0};
}

template <class V> ALWAYS_INLINE V signum(V x) {
  return x > 0 ? splat<V>(1) : x < 0 ? splat<V>(-1) : x;
}

// `x` is the 16 bits as a number. With its exponent and fraction moved to where float32 has them,
// only the bias differs, by 112. An exponent of 0 has no leading one, and one of 31 is not finite.
ALWAYS_INLINE Floats fromFloat16(Floats x) {
  using Words = UnsignedOf<Floats>;
  const Words bits = Words(x + 0x1p23f) & 0xffff;
  const Floats normal = Floats(((bits & 0x7fff) << 13) + (112 << 23));
  const Floats finite = normal < 0x1p-14f ? 2 * normal - 0x1p-14f : normal;
  const Words special = Words(normal >= 0x1p16f) & Words(splat<Floats>(INF));
  return Floats(Words(finite) | special | (bits & 0x8000) << 16);
}

// `greater`, `clip`, `polyval` and the like are written with these: see engine/program.ts.
// clang-format off
constexpr Operation OPERATIONS[] = {
  binary<double, float, Wide>("add", [](auto a, auto b) { return a + b; }),
  binary<double, float, Wide>("subtract", [](auto a, auto b) { return a - b; }),
  binary<double, float, Wide>("multiply", [](auto a, auto b) { return multiply(a, b); }),
  binary<double, float>("divide", [](auto a, auto b) { return a / b; }),
  binary<double, float, Wide>("minimum", [](auto a, auto b) { return minimum(a, b); }),
  binary<double, float, Wide>("maximum", [](auto a, auto b) { return maximum(a, b); }),
  unary<double, float, Wide>("abs", [](auto x) { return abs(x); }),
  unary<double, float, Wide>("negative", [](auto x) { return -x; }),
  unary<double, float>("sqrt", [](auto x) { return sqrt(x); }),
  unary<double, float>("floor", [](auto x) { return floor(x); }),
  unary<double, float>("ceil", [](auto x) { return ceil(x); }),
  unary<double, float>("round", [](auto x) { return nearest(x); }),
  unary<double, float>("signum", [](auto x) { return signum(x); }),
  unary<float>("fromFloat16", [](auto x) { return fromFloat16(x); }),

  costly("exp", [](auto x) { return exp(x); }),
  costly("log", [](auto x) { return log(x); }),
  costly("expm1", [](auto x) { return expm1(x); }),
  costly("log1p", [](auto x) { return log1p(x); }),
  costly("tanh", [](auto x) { return tanh(x); }),
  costly("sin", [](auto x) { return sin(x); }),
  costly("cos", [](auto x) { return cos(x); }),
  binary<double>("power", Costly{[](auto a, auto b) { return power(a, b); }}),

  comparison<double, float, Wide>("equal", [](auto a, auto b) { return a == b; }),
  comparison<double, float, Wide>("notEqual", [](auto a, auto b) { return a != b; }),
  comparison<double, float, Wide>("less", [](auto a, auto b) { return a < b; }),
  comparison<double, float, Wide>("lessEqual", [](auto a, auto b) { return a <= b; }),
  predicate<double, float>("isnan", [](auto x) { return isNaN(x); }),
  predicate<double, float>("isNumber", [](auto x) { return x == x; }),
  predicate<double, float>("isfinite", [](auto x) { return isFinite(x); }),

  choice<double, float, Wide>("where", [](Bits test, auto a, auto b) { return select(test, a, b); }),
  binary<Bit>("logicalAnd", [](Bits a, Bits b) { return Bits{a.word & b.word, 0}; }),
  binary<Bit>("logicalOr", [](Bits a, Bits b) { return Bits{a.word | b.word, 0}; }),
  unary<Bit>("logicalNot", [](Bits x) { return Bits{~x.word, 0}; }),
};
// clang-format on

} // namespace

const Signature* signatureNamed(std::string_view name, Type type) {
  for (const Operation& operation : OPERATIONS) {
    if (operation.name != name) continue;
    for (const Signature& signature : operation.signatures)
      if (signature.kernel && signature.takes[signature.arity - 1] == type) return &signature;
  }
  return nullptr;
}

} // namespace nd
