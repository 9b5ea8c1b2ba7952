// The host of the WebAssembly build. engine/wasm.ts calls `reserve`, writes a call into that
// memory, and hands what `openPlan` gives to an entry point. The callers' arrays stay outside, and
// `copy` brings in a span at a time.
#include "plan.h"

#include <new>

#define IMPORTED(name) extern "C" __attribute__((import_module("host"), import_name(name)))
#define EXPORTED(name) extern "C" __attribute__((export_name(name)))

IMPORTED("copy")
void copy(int buffer, double first, double stride, double count, const std::byte* memory, bool out);
// It throws, which ends the call. The reason is null where memory has run out.
IMPORTED("fail") [[noreturn]] void fail(const char* reason);

// The linker puts this after the stack and the constants of this module, which has the highest
// addresses.
extern "C" std::byte __heap_base[]; // NOLINT(bugprone-reserved-identifier)

namespace {

constexpr uint64_t PAGE = 65536;

// Nothing outlives a call, so memory is handed out in order, and all taken back by the next
// `reserve`.
uint64_t heapEnd = 0;

} // namespace

void* operator new(size_t bytes) {
  const uint64_t start = (heapEnd + 15) / 16 * 16;
  heapEnd = start + bytes;
  const uint64_t pages = heapEnd / PAGE + 1, present = __builtin_wasm_memory_size(0);
  if (pages > present && __builtin_wasm_memory_grow(0, size_t(pages - present)) == SIZE_MAX)
    fail(nullptr);
  return reinterpret_cast<void*>(uintptr_t(start));
}

void* operator new[](size_t bytes) { return operator new(bytes); }
void operator delete(void*) noexcept {}
void operator delete[](void*) noexcept {}
void operator delete(void*, size_t) noexcept {}
void operator delete[](void*, size_t) noexcept {}

// The standard library's own would print, and so need a system.
void std::__libcpp_verbose_abort(const char*, ...) noexcept { fail(nullptr); }

namespace nd {

void rejectPlan(const char* reason) { fail(reason); }

void readBuffer(const Buffer& buffer, int64_t first, int64_t stride, int64_t count, std::byte* to) {
  copy(buffer.number, double(first), double(stride), double(count), to, false);
}

void writeBuffer(const Buffer& buffer, int64_t first, int64_t stride, int64_t count,
                 const std::byte* from) {
  copy(buffer.number, double(first), double(stride), double(count), from, true);
}

void runWithHelpers(int, const std::function<void()>& own, const std::function<void()>&) { own(); }

} // namespace nd

// Starts a call, and gives room for so many numbers.
EXPORTED("reserve") double* reserve(size_t count) {
  heapEnd = uintptr_t(__heap_base);
  return new double[count];
}

// The numbers are those of the plan, and then the element size and the length of each buffer.
EXPORTED("openPlan")
nd::PlanReader* openPlan(const double* numbers, size_t planLength, size_t count) {
  auto* buffers = new nd::Buffer[count];
  const double* sizes = numbers + planLength;
  for (size_t i = 0; i < count; ++i)
    buffers[i] = {nullptr, int(i), int(sizes[2 * i]), int64_t(sizes[2 * i + 1])};
  return new nd::PlanReader({numbers, planLength}, {buffers, count});
}
