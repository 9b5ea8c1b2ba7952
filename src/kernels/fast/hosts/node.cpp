// The Node-API add-on. It exports each entry point, as a function of `(numbers, length, buffers)`,
// and `adviseHugePages(array)`.
#include "entries.h"
#include "read/block.h"

#define NAPI_VERSION 8
#include <node_api.h>
#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <new>
#include <vector>

namespace nd {
namespace {

struct Rejection {
  const char* reason;
};

void check(napi_status status) {
  if (status != napi_ok) rejectPlan("an argument is of a wrong kind");
}

int elementSizeOf(napi_typedarray_type type) {
  switch (type) {
  case napi_int8_array:
  case napi_uint8_array:
  case napi_uint8_clamped_array: return 1;
  case napi_int16_array:
  case napi_uint16_array: return 2;
  case napi_int32_array:
  case napi_uint32_array:
  case napi_float32_array: return 4;
  case napi_float64_array:
  case napi_bigint64_array:
  case napi_biguint64_array: return 8;
  default: rejectPlan("a buffer is of an unknown kind");
  }
}

// Its present length, which is 0 once it has been detached.
Buffer bufferOf(napi_env env, napi_value array, int number) {
  napi_typedarray_type type{};
  size_t length = 0;
  void* data = nullptr;
  check(napi_get_typedarray_info(env, array, &type, &length, &data, nullptr, nullptr));
  return {static_cast<std::byte*>(data), number, elementSizeOf(type), int64_t(length)};
}

template <size_t COUNT>
std::array<napi_value, COUNT> argumentsOf(napi_env env, napi_callback_info info,
                                          void** data = nullptr) {
  std::array<napi_value, COUNT> arguments{};
  size_t count = COUNT;
  check(napi_get_cb_info(env, info, &count, arguments.data(), nullptr, data));
  return arguments;
}

// Getting an element can run JavaScript, so no address is taken until all of them are here.
bool run(napi_env env, napi_callback_info info) {
  void* entry = nullptr;
  const auto [numbers, used, list] = argumentsOf<3>(env, info, &entry);
  uint32_t length = 0, count = 0;
  check(napi_get_value_uint32(env, used, &length));
  check(napi_get_array_length(env, list, &count));
  std::vector<napi_value> arrays(count);
  for (uint32_t i = 0; i < count; ++i) check(napi_get_element(env, list, i, &arrays[i]));
  std::vector<Buffer> buffers(count);
  for (uint32_t i = 0; i < count; ++i) buffers[i] = bufferOf(env, arrays[i], int(i));
  const Buffer plan = bufferOf(env, numbers, 0);
  if (plan.elementSize != sizeof(double) || length > plan.length)
    rejectPlan("the plan is not its numbers");
  PlanReader reader({reinterpret_cast<const double*>(plan.data), length}, buffers);
  return static_cast<const Entry*>(entry)->run(reader);
}

// A new array takes a page fault for each page that is written, which can take ten times as long as
// the kernel does. This asks for huge pages for the whole pages within the array, and no others.
bool adviseHugePages(napi_env env, napi_callback_info info) {
  [[maybe_unused]] const Buffer array = bufferOf(env, argumentsOf<1>(env, info)[0], 0);
#if defined(MADV_HUGEPAGE)
  const int64_t page = sysconf(_SC_PAGESIZE);
  const int64_t before = int64_t(-uintptr_t(array.data) % uintptr_t(page));
  const int64_t bytes = (array.length * array.elementSize - before) / page * page;
  return bytes > 0 && madvise(array.data + before, size_t(bytes), MADV_HUGEPAGE) == 0;
#else
  return false;
#endif
}

template <bool (*FUNCTION)(napi_env, napi_callback_info)>
napi_value exported(napi_env env, napi_callback_info info) {
  napi_value result = nullptr;
  try {
    napi_get_boolean(env, FUNCTION(env, info), &result);
  } catch (const Rejection& rejection) {
    napi_throw_type_error(env, nullptr, rejection.reason);
  } catch (const std::exception&) {
    napi_throw_range_error(env, nullptr, "cannot allocate working memory");
  }
  return result;
}

} // namespace

void rejectPlan(const char* reason) { throw Rejection{reason}; }

void readBuffer(const Buffer& buffer, int64_t first, int64_t stride, int64_t count, std::byte* to) {
  const int size = buffer.elementSize;
  copyElements(size, buffer.data + first * size, stride * size, to, size, count);
}

void writeBuffer(const Buffer& buffer, int64_t first, int64_t stride, int64_t count,
                 const std::byte* from) {
  const int size = buffer.elementSize;
  copyElements(size, from, size, buffer.data + first * size, stride * size, count);
}

} // namespace nd

NAPI_MODULE_INIT() {
  const auto define = [&](const char* name, napi_callback callback, const void* data) {
    napi_value function = nullptr;
    napi_create_function(env, name, NAPI_AUTO_LENGTH, callback, const_cast<void*>(data), &function);
    napi_set_named_property(env, exports, name, function);
  };
  for (const nd::Entry& entry : nd::ENTRIES) define(entry.name, nd::exported<nd::run>, &entry);
  define("adviseHugePages", nd::exported<nd::adviseHugePages>, nullptr);
  return exports;
}
