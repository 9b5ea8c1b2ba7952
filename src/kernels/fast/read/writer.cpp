#include "writer.h"

#include "elements/kernel.h"

namespace nd {
namespace {

// Values are converted this many at a time, to and fro between two halves of the scratch.
constexpr int CONVERTED = 1024;
constexpr size_t HALF_BYTES = CONVERTED * sizeof(Int128);

} // namespace

ResultWriter::ResultWriter() : converted(2 * HALF_BYTES) {}

bool ResultWriter::write(const OutputView& output, int64_t first, int64_t stride, int64_t count,
                         Type type, const std::byte* values) const {
  const int64_t most = type == output.type ? count : CONVERTED;
  for (int64_t done = 0; done < count; done += most) {
    const int64_t n = std::min(most, count - done);
    const std::byte* from = values + done * bitsIn(type) / 8;
    int half = 0;
    for (Type now = type; now != output.type; half = 1 - half) {
      const Signature& conversion = conversionTowards(now, output.type);
      const Operand operand{from, 0, packBytesOf(now)};
      std::byte* to = converted.data() + half * HALF_BYTES;
      if (!conversion.kernel(&operand, {1, int(n)}, to)) return false;
      from = to;
      now = conversion.gives;
    }
    writeBuffer(output.buffer, first + done * stride, stride, n, from);
  }
  return true;
}

} // namespace nd
