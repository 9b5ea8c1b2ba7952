#include "view.h"

namespace nd {
namespace {

// Writes a byte for each of `count` bits, from number `first` on. It is not 0 where the bit is set.
void expandBits(const Buffer& bitmap, int64_t first, int64_t count, std::byte* to) {
  constexpr int MOST_BYTES = 1024;
  std::array<std::byte, MOST_BYTES> bits;
  std::array<uint64_t, MOST_BYTES> expanded;
  for (int64_t done = 0, n = 0; done < count; done += n) {
    const int64_t skipped = (first + done) % 8;
    n = std::min(count - done, 8 * MOST_BYTES - skipped);
    const int64_t bytes = divideUp(skipped + n, 8);
    readBuffer(bitmap, (first + done) / 8, 1, bytes, bits.data());
    for (int i = 0; i < bytes; ++i)
      expanded[i] = (uint64_t(bits[i]) * 0x0101010101010101) & 0x8040201008040201;
    std::memcpy(to + done, reinterpret_cast<std::byte*>(expanded.data()) + skipped, n);
  }
}

void readBitmap(const Buffer* bitmap, int64_t first, int64_t stride, int64_t count, std::byte* to) {
  if (!bitmap) std::memset(to, 1, count);
  else if (stride == 1) expandBits(*bitmap, first, count, to);
  else
    for (int64_t i = 0; i < count; ++i) expandBits(*bitmap, first + i * stride, 1, to + i);
}

void checkStorage(Type type, const Buffer& buffer) {
  require(type != Type::wide && buffer.elementSize == sizeOf(type), "a buffer is of a wrong type");
}

} // namespace

Reach reachOf(std::span<const Axis> axes, const Offsets& offsets, size_t operand) {
  Reach reach{offsets[operand], offsets[operand]};
  for (const Axis& axis : axes) {
    const int64_t distance = (axis.size - 1) * axis.strides[operand];
    (distance < 0 ? reach.lowest : reach.highest) += distance;
  }
  return reach;
}

InputView::InputView(PlanReader& plan, Reach reach) : reach(reach) {
  const Type stored = plan.type();
  const int count = plan.count();
  kind = count == 0 ? Kind::positions : stored == Type::bit ? Kind::bitmap : Kind::elements;
  elementType = kind == Kind::elements ? stored : count == 0 ? Type::float64 : Type::boolean;
  segments.reserve(count);
  for (int i = 0; i < count; ++i)
    segments.push_back(readSegment(plan, i == 0 ? reach.lowest : segments.back().end));
  require(count == 0 || reach.highest < segments.back().end, "a view reaches outside its buffer");
}

InputView::Segment InputView::readSegment(PlanReader& plan, int64_t start) const {
  const int64_t length = plan.integer(1, MOST_ELEMENTS);
  const int64_t offset = plan.integer(0, MOST_ELEMENTS);
  const Buffer* buffer = plan.optionalBuffer();
  const bool isBitmap = kind == Kind::bitmap;
  require(buffer || isBitmap, "a segment has no buffer");
  if (buffer) {
    checkStorage(elementType, *buffer);
    require(offset + length <= buffer->length * (isBitmap ? 8 : 1),
            "a segment reaches outside its buffer");
  }
  return {start, start + length, offset, buffer};
}

const InputView::Segment& InputView::segmentAt(int64_t address) const {
  return *std::partition_point(segments.begin(), segments.end(),
                               [&](const Segment& segment) { return segment.end <= address; });
}

std::span<const std::byte> InputView::find(int64_t lowest, int64_t highest) const {
  if (kind != Kind::elements) return {};
  const auto& [start, end, offset, buffer] = segmentAt(lowest);
  if (!buffer->data || highest >= end) return {};
  const int size = buffer->elementSize;
  const int64_t count = std::min(end, reach.highest + 1) - lowest;
  return {buffer->data + (offset + lowest - start) * size, size_t(count * size)};
}

void InputView::copy(int64_t first, int64_t stride, int64_t count, std::byte* to) const {
  if (kind == Kind::positions) {
    for (int64_t i = 0; i < count; ++i) store(to + i * sizeof(double), double(first + i * stride));
    return;
  }
  for (int64_t done = 0, n = 0; done < count; done += n) {
    const int64_t address = first + done * stride;
    const auto& [start, end, offset, buffer] = segmentAt(address);
    const int64_t last = stride > 0 ? end - 1 : start;
    n = stride == 0 ? count : std::min(count - done, (last - address) / stride + 1);
    std::byte* place = to + done * sizeOf(elementType);
    if (kind == Kind::bitmap) readBitmap(buffer, offset + address - start, stride, n, place);
    else readBuffer(*buffer, offset + address - start, stride, n, place);
  }
}

OutputView::OutputView(PlanReader& plan) : type(plan.type()), buffer(plan.buffer()) {
  checkStorage(type, buffer);
}

} // namespace nd
