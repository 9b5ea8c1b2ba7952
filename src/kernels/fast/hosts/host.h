// What the kernels need from the program around them. node.cpp and wasm.cpp each supply it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>

namespace nd {

// A typed array of the caller's.
struct Buffer {
  // Null where the kernels cannot address it, as in WebAssembly.
  std::byte* data;
  // Its place among the buffers of the call.
  int number;
  int elementSize;
  int64_t length;
};

// Copies `count` elements, which are `stride` apart from number `first`, out of a buffer or into
// it.
void readBuffer(const Buffer& buffer, int64_t first, int64_t stride, int64_t count, std::byte* to);
void writeBuffer(const Buffer& buffer, int64_t first, int64_t stride, int64_t count,
                 const std::byte* from);

// Ends the call with an error, for a plan that is not sound.
[[noreturn]] void rejectPlan(const char* reason);

// Runs `own` on this thread, and `help` on each of up to `helpers` others that is ready before
// `own` returns. It waits for those that have started. What `help` throws is dropped.
void runWithHelpers(int helpers, const std::function<void()>& own,
                    const std::function<void()>& help);

} // namespace nd
