#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

namespace nd {

// Working memory that starts at a cache line. It is not cleared.
class Scratch {
public:
  Scratch() = default;
  explicit Scratch(size_t bytes) : memory(new std::byte[bytes + LINE]) {}

  std::byte* data() const { return memory.get() + (-uintptr_t(memory.get()) & (LINE - 1)); }

private:
  static constexpr size_t LINE = 64;
  std::unique_ptr<std::byte[]> memory;
};

} // namespace nd
