// Reads a plan: the list of numbers that engine/encode.ts writes. Nothing in it is trusted.
#pragma once

#include "hosts/host.h"
#include "types.h"

#include <span>
#include <vector>

namespace nd {

inline void require(bool holds, const char* reason) {
  if (!holds) rejectPlan(reason);
}

// The most elements in a view.
constexpr int64_t MOST_ELEMENTS = int64_t{1} << 40;

// A number for each operand: the arrays that are read, and then an index into the result or the
// lane.
using Offsets = std::vector<int64_t>;

// One dimension of a walk over all the operands at once.
struct Axis {
  int64_t size;
  Offsets strides;
};

// Slowest first.
using Axes = std::vector<Axis>;

class PlanReader {
public:
  PlanReader(std::span<const double> numbers, std::span<const Buffer> buffers)
      : numbers(numbers), buffers(buffers) {}

  double number() {
    require(next < numbers.size(), "the plan ends too soon");
    return numbers[next++];
  }

  int64_t integer(int64_t least, int64_t most) {
    const double value = number();
    require(value >= double(least) && value <= double(most), "an integer is out of range");
    return int64_t(value);
  }

  bool flag() { return integer(0, 1) == 1; }

  // The length of a list, each of whose items takes a number or more.
  int count() { return int(integer(0, int64_t(numbers.size() - next))); }

  // A place in a list of `length` items.
  int index(size_t length) { return int(integer(0, int64_t(length) - 1)); }

  // It holds until the next name is read.
  std::string_view name();
  Type type();
  const Buffer& buffer() { return buffers[index(buffers.size())]; }
  const Buffer* optionalBuffer() { return isAbsent() ? nullptr : &buffer(); }
  // Passes over the -1 that stands for what is left out, if that comes next.
  bool isAbsent() { return next < numbers.size() && numbers[next] == -1 && ++next; }
  Offsets offsets();
  Axes axes(size_t operands);

private:
  std::span<const double> numbers;
  std::span<const Buffer> buffers;
  size_t next = 0;
  std::array<char, 32> letters{};
};

// The number of points in some axes.
int64_t lengthOf(std::span<const Axis> axes);

// Moves `offsets` by `steps` along an axis, or to a row-major point of several.
void move(Offsets& offsets, const Axis& axis, int64_t steps);
void moveToPoint(Offsets& offsets, std::span<const Axis> axes, int64_t point);

constexpr int64_t magnitude(int64_t stride) { return std::max(stride, -stride); }
constexpr int64_t divideUp(int64_t count, int64_t each) { return (count + each - 1) / each; }
constexpr int64_t roundUp(int64_t count, int64_t each) { return divideUp(count, each) * each; }

} // namespace nd
