#include "plan.h"

namespace nd {

std::string_view PlanReader::name() {
  const auto length = size_t(integer(0, int64_t(letters.size())));
  for (size_t i = 0; i < length; ++i) letters[i] = char(integer(0, 127));
  return {letters.data(), length};
}

Type PlanReader::type() {
  const std::string_view wanted = name();
  for (const auto& row : TYPES)
    if (row.name == wanted) return Type(&row - TYPES);
  rejectPlan("a type is unknown");
}

Offsets PlanReader::offsets() {
  Offsets list(count());
  for (int64_t& offset : list) offset = integer(-MOST_ELEMENTS, MOST_ELEMENTS);
  return list;
}

Axes PlanReader::axes(size_t operands) {
  Axes list(count());
  for (Axis& axis : list) {
    axis.size = integer(1, MOST_ELEMENTS);
    axis.strides = offsets();
    require(axis.strides.size() == operands, "an axis has a wrong number of strides");
    // Such strides keep every sum of addresses far from overflow.
    for (const int64_t stride : axis.strides)
      require(magnitude(stride) <= 2 * MOST_ELEMENTS / axis.size, "a stride is too long");
  }
  require(operands > 0 && list.size() <= 64, "a walk has no index, or too many axes");
  return list;
}

int64_t lengthOf(std::span<const Axis> axes) {
  int64_t length = 1;
  for (const Axis& axis : axes) {
    require(axis.size <= MOST_ELEMENTS / length, "there are too many elements");
    length *= axis.size;
  }
  return length;
}

void move(Offsets& offsets, const Axis& axis, int64_t steps) {
  for (size_t operand = 0; operand < offsets.size(); ++operand)
    offsets[operand] += steps * axis.strides[operand];
}

void moveToPoint(Offsets& offsets, std::span<const Axis> axes, int64_t point) {
  for (auto axis = axes.rbegin(); point > 0; point /= axis++->size)
    move(offsets, *axis, point % axis->size);
}

} // namespace nd
