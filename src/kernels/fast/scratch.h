// Working memory that starts at a cache line. It is not cleared.
#pragma once

#include "tuning.h"

#include <memory>

namespace nd {

// For so many `T`, and for the padding that a loop over whole vectors reaches.
template <class T> class Array {
public:
  Array() = default;
  // A size that `size_t` cannot hold becomes one that cannot be allocated.
  explicit Array(int64_t capacity)
      : memory(new std::byte[size_t(
            std::min<uint64_t>((capacity + 2 * PACK) * sizeof(T) + LINE, SIZE_MAX - 256))]),
        length(capacity) {}

  T* data() const {
    return reinterpret_cast<T*>(memory.get() + (-uintptr_t(memory.get()) & (LINE - 1)));
  }
  T& operator[](int64_t i) const { return data()[i]; }
  int64_t capacity() const { return length; }

private:
  static constexpr size_t LINE = 64;
  std::unique_ptr<std::byte[]> memory;
  int64_t length = 0;
};

using Scratch = Array<std::byte>;

} // namespace nd
