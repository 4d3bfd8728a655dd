#include "native.h"

#include <algorithm>
#include <boost/sort/spreadsort/spreadsort.hpp>
#include <boost/version.hpp>
#include <hwy/contrib/sort/vqsort.h>
#include <hwy/highway.h>
#include <hwy/targets.h>
#include <string>

#if __has_include(<tlx/sort/strings.hpp>)
#include <tlx/sort/strings.hpp>
#define HAS_TLX 1
#else
#define HAS_TLX 0
#endif

namespace {

template <typename T>
void run(algorithm a, void *data, const size_t *lengths, size_t count, size_t k) {
  T *x = static_cast<T *>(data);
  for (size_t i = 0; i < count; x += lengths[i++]) {
    const size_t n = lengths[i];
    if (a == STD_SORT) std::sort(x, x + n);
    if (a == SPREADSORT) boost::sort::spreadsort::spreadsort(x, x + n);
    if constexpr (sizeof(T) > 1) {
      if (a == VQSORT) hwy::VQSort(x, n, hwy::SortAscending());
      if (a == VQSELECT) hwy::VQSelect(x, n, n / 2, hwy::SortAscending());
      if (a == VQTOP) hwy::VQPartialSort(x, n, k, hwy::SortDescending());
    }
  }
}

}  // namespace

void native_run(algorithm a, char kind, int size, void *x, const size_t *lengths, size_t count, size_t k) {
  auto f = size == 4 ? run<float> : run<double>;
  if (kind == 'i') f = size == 1 ? run<int8_t> : size == 2 ? run<int16_t> : size == 4 ? run<int32_t> : run<int64_t>;
  if (kind == 'u') f = size == 1 ? run<uint8_t> : size == 2 ? run<uint16_t> : size == 4 ? run<uint32_t> : run<uint64_t>;
  f(a, x, lengths, count, k);
}

int native_has_tlx(void) { return HAS_TLX; }

void native_sort_strings(uintptr_t strings, const size_t *lengths, size_t count) {
#if HAS_TLX
  char **x = reinterpret_cast<char **>(strings);
  for (size_t i = 0; i < count; x += lengths[i++]) tlx::sort_strings(x, lengths[i]);
#endif
}

const char *native_set_up(int with_avx512) {
  if (!with_avx512) hwy::DisableTargets(HWY_AVX2 - 1);
  static const std::string versions = "Highway " + std::to_string(HWY_MAJOR) + "." + std::to_string(HWY_MINOR) + "." +
                                      std::to_string(HWY_PATCH) + ", Boost " BOOST_LIB_VERSION ", C++ compiler " __VERSION__;
  return versions.c_str();
}
