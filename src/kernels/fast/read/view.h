// An array of a call, checked against the buffers that hold it.
#pragma once

#include "plan.h"

namespace nd {

// The least and the greatest address that a walk gives an operand.
struct Reach {
  int64_t lowest, highest;
};

Reach reachOf(std::span<const Axis> axes, const Offsets& offsets, size_t operand);

// The elements that an address stands for lie in one or more segments, which follow each other from
// the lowest: one typed array, the chunks of an Arrow vector, or the bands of an image.
class InputView {
public:
  InputView(PlanReader& plan, Reach reach);

  // Of the elements as `copy` gives them.
  Type type() const { return elementType; }
  int64_t lowest() const { return reach.lowest; }
  int64_t span() const { return reach.highest - reach.lowest + 1; }

  // Whether `find` never fails.
  bool isAddressable() const { return !find(reach.lowest, reach.highest).empty(); }

  // The memory from the address `lowest` to the end of the view or of the segment. It is empty
  // unless it holds `highest` too, and can be read where it lies.
  std::span<const std::byte> find(int64_t lowest, int64_t highest) const;

  void copy(int64_t first, int64_t stride, int64_t count, std::byte* to) const;

private:
  // A validity bitmap is copied as `bool`. A position is an element that equals its own address.
  enum class Kind { elements, bitmap, positions };

  // The addresses from `start` up to `end` are the buffer's elements, or bits, from `offset` on. A
  // bitmap without a buffer has every bit set.
  struct Segment {
    int64_t start, end, offset;
    const Buffer* buffer;
  };

  Segment readSegment(PlanReader& plan, int64_t start) const;
  const Segment& segmentAt(int64_t address) const;

  Kind kind;
  Type elementType;
  Reach reach;
  std::vector<Segment> segments;
};

// The buffer that results go to.
struct OutputView {
  explicit OutputView(PlanReader& plan);

  Type type;
  const Buffer& buffer;
};

} // namespace nd
