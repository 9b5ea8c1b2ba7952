// A tiny add-on that any processor of its architecture can run. It exports `isa`: the widest
// instruction set that this one has kernels for, or '' for none.
#define NAPI_VERSION 8
#include <node_api.h>

namespace {

// The features are those that scripts/build/native.js compiles each set with.
const char* widestSet() {
#if defined(__x86_64__)
  __builtin_cpu_init();
  if (!(__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
        __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt")))
    return "";
  const bool hasAvx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
                         __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
  return hasAvx512 ? "avx512" : "avx2";
#else
  return "neon";
#endif
}

} // namespace

NAPI_MODULE_INIT() {
  napi_value isa = nullptr;
  napi_create_string_utf8(env, widestSet(), NAPI_AUTO_LENGTH, &isa);
  napi_set_named_property(env, exports, "isa", isa);
  return exports;
}
