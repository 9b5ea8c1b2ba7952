#pragma once

#include "vector.h"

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

// Scratch for so many `T`, and for the padding that a loop over whole vectors reaches.
template <class T> class Array {
public:
  Array() = default;
  // A size that `size_t` cannot hold becomes one that cannot be allocated.
  explicit Array(int64_t capacity)
      : memory(size_t(std::min<uint64_t>((capacity + 2 * PACK) * sizeof(T), SIZE_MAX - 256))),
        length(capacity) {}

  T* data() const { return reinterpret_cast<T*>(memory.data()); }
  T& operator[](int64_t i) const { return data()[i]; }
  int64_t capacity() const { return length; }

private:
  Scratch memory;
  int64_t length = 0;
};

} // namespace nd
