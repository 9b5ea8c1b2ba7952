#include "writer.h"

#include "elements/kernel.h"

namespace nd {

bool Converter::convert(Type from, Type to, Operand& values, int count) const {
  for (int half = 0; from != to; half = 1 - half) {
    const Signature& conversion = conversionTowards(from, to);
    std::byte* converted = halves.data() + half * halfBytes;
    if (!conversion.kernel(&values, {1, count}, converted)) return false;
    from = conversion.gives;
    values = {converted, 0, packBytesOf(from)};
  }
  return true;
}

bool ResultWriter::write(const OutputView& output, int64_t first, int64_t stride, int64_t count,
                         Type type, const void* values) const {
  const int64_t most = type == output.type ? count : CONVERTED;
  for (int64_t done = 0; done < count; done += most) {
    const int64_t n = std::min(most, count - done);
    Operand run{static_cast<const std::byte*>(values) + done * sizeOf(type), 0, packBytesOf(type)};
    if (!converter.convert(type, output.type, run, int(n))) return false;
    writeBuffer(output.buffer, first + done * stride, stride, n, run.data);
  }
  return true;
}

// Each write has a cost of its own, so rows that follow each other in the output go in one.
bool ResultWriter::writeRows(const OutputView& output, Places places, Extent extent, Type type,
                             Operand values) const {
  const int64_t size = sizeOf(type), rowBytes = extent.columns * size;
  const bool areJoined = values.packStep != 0 && values.rowStep == rowBytes;
  int64_t most = 1;
  if (places.rowStride == places.stride * extent.columns)
    most = areJoined ? extent.rows : std::max<int64_t>(1, JOINED_BYTES / rowBytes);
  for (int64_t row = 0; row < extent.rows; row += most) {
    const int64_t rows = std::min(most, extent.rows - row);
    const bool copies = values.packStep == 0 || (rows > 1 && !areJoined);
    for (int i = 0; copies && i < rows; ++i)
      copyElements(int(size), values.at(int(row + i), 0), values.packStep ? size : 0,
                   &joined[i * rowBytes], size, extent.columns);
    if (!write(output, places.first + row * places.rowStride, places.stride, rows * extent.columns,
               type, copies ? joined.data() : values.at(int(row), 0)))
      return false;
  }
  return true;
}

} // namespace nd
