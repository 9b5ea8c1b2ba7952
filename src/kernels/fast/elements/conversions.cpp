// Conversions between types. Those to an integer dtype follow `cast` in core/cast.ts: they
// truncate, and decline a NaN or a value out of range.
#include "kernel.h"
#include "plan.h"

namespace nd {
namespace {

template <class To, class From> constexpr Signature number() {
  return signatureOf<To, From>([](auto x) { return convert<To>(x); });
}

// As in JavaScript, a NaN is not true.
template <class From> constexpr Signature truth() {
  return signatureOf<Bit, From>([](auto x) {
    if constexpr (std::is_floating_point_v<From>) return abs(x) > 0;
    else return x != 0;
  });
}

template <class To, class Stored = To> constexpr Signature oneOrZero() {
  using V = Vector<Stored>;
  return signatureOf<To, Bit>([](Bits bits) { return select(bits, splat<V>(1), V{}); });
}

template <class To> constexpr Signature integer() {
  return signatureOf<To, double>([](Doubles x) {
    using Limits = std::numeric_limits<To>;
    constexpr double BEYOND = 2 * double(Limits::max() / 2 + 1);
    const auto fits = trunc(x) >= double(Limits::min()) && x < BEYOND;
    return Checked<Vector<To, SIZE<Doubles>>>{convert<To>(fits ? x : 0.0), fits};
  });
}

using Bytes = Vector<uint8_t, SIZE<Doubles>>;

constexpr auto toBoolean = [](Doubles x) {
  return Checked<Bytes>{convert<uint8_t>(x != 0 ? splat<Doubles>(1) : 0.0), !isNaN(x)};
};

constexpr auto toClamped = [](Doubles x) {
  return Checked<Bytes>{convert<uint8_t>(x > 0 ? (x < 255 ? x : 255.0) : 0.0), !isNaN(x)};
};

// clang-format off
constexpr Signature CONVERSIONS[] = {
  number<double, float>(), number<float, double>(),
  number<double, int8_t>(), number<double, uint8_t>(), number<double, Clamped>(),
  number<double, int16_t>(), number<double, uint16_t>(),
  number<double, int32_t>(), number<double, uint32_t>(),
  number<double, int64_t>(), number<double, uint64_t>(),
  number<float, int8_t>(), number<float, uint8_t>(),
  number<float, int16_t>(), number<float, uint16_t>(),

  truth<Boolean>(), truth<uint8_t>(), truth<int16_t>(), truth<float>(), truth<double>(),
  oneOrZero<Boolean, uint8_t>(), oneOrZero<float>(), oneOrZero<double>(),

  integer<int8_t>(), integer<uint8_t>(), integer<int16_t>(), integer<uint16_t>(),
  integer<int32_t>(), integer<uint32_t>(), integer<int64_t>(), integer<uint64_t>(),
  signatureOf<Boolean, double>(toBoolean), signatureOf<Clamped, double>(toClamped),

  signatureOf<Wide, int64_t>([](Int64s x) { return widen(x); }),
  signatureOf<Wide, uint64_t>([](Uint64s x) { return widen(x); }),
  signatureOf<double, Wide>([](Wide x) { return toDoubles(x); }),
  signatureOf<int64_t, Wide>([](Wide x) { return Checked<Uint64s>{x.low, fitsInt64(x)}; }),
  signatureOf<uint64_t, Wide>([](Wide x) { return Checked<Uint64s>{x.low, x.high == 0}; }),
};
// clang-format on

bool isBig(Type type) { return type == Type::int64 || type == Type::uint64; }

// Where two types have no conversion of their own, one that lies between them and loses nothing
// that the last step would keep.
Type between(Type from, Type to) {
  if (from == Type::boolean) return Type::bit;
  if (isBig(from) && isBig(to)) return Type::wide;
  return to == Type::wide ? Type::int64 : Type::float64;
}

} // namespace

const Signature& conversionTowards(Type from, Type to) {
  for (const Signature& conversion : CONVERSIONS)
    if (conversion.takes[0] == from && conversion.gives == to) return conversion;
  require(between(from, to) != to, "a conversion is unknown");
  return conversionTowards(from, between(from, to));
}

} // namespace nd
