#include "native.h"

#include <algorithm>
#include <boost/sort/spreadsort/spreadsort.hpp>
#include <boost/version.hpp>
#include <hwy/contrib/sort/vqsort.h>
#include <hwy/highway.h>
#include <hwy/targets.h>
#include <string>

#define HAS_SELECTION (HWY_MAJOR > 1 || HWY_MINOR >= 2)

namespace {

template <typename T>
bool highway(algorithm a, T *x, size_t n, size_t k) {
#if HAS_SELECTION
  if (a == VQSORT) hwy::VQSort(x, n, hwy::SortAscending());
  if (a == VQSELECT) hwy::VQSelect(x, n, k, hwy::SortAscending());
  if (a == VQTOP) hwy::VQPartialSort(x, n, k, hwy::SortDescending());
  return true;
#else
  static hwy::Sorter sorter;
  if (a == VQSORT) sorter(x, n, hwy::SortAscending());
  return a == VQSORT;
#endif
}

template <typename T>
bool run(algorithm a, void *data, size_t total, size_t n, size_t k) {
  for (T *x = static_cast<T *>(data), *end = x + total; x < end; x += n) {
    if (a == STD_SORT) {
      std::sort(x, x + n);
    } else if (a == SPREADSORT) {
      boost::sort::spreadsort::spreadsort(x, x + n);
    } else if constexpr (sizeof(T) == 1) {
      return false;
    } else if (!highway(a, x, n, k)) {
      return false;
    }
  }
  return true;
}

}  // namespace

int native_run(algorithm a, char kind, int size, void *x, size_t total, size_t n, size_t k) {
  auto f = size == 4 ? run<float> : run<double>;
  if (kind == 'i') f = size == 1 ? run<int8_t> : size == 2 ? run<int16_t> : size == 4 ? run<int32_t> : run<int64_t>;
  if (kind == 'u') f = size == 1 ? run<uint8_t> : size == 2 ? run<uint16_t> : size == 4 ? run<uint32_t> : run<uint64_t>;
  return f(a, x, total, n, k);
}

int64_t highway_targets(int with_avx512) {
  hwy::DisableTargets(0);
  int64_t targets = hwy::SupportedTargets() & ~(HWY_SCALAR | HWY_EMU128);
  return with_avx512 ? targets : targets & ~(HWY_AVX2 - 1);
}

void highway_use(int64_t target) { hwy::DisableTargets(target - 1); }

const char *highway_name(int64_t target) { return hwy::TargetName(target); }

const char *native_versions(void) {
  static const std::string versions = "Highway " + std::to_string(HWY_MAJOR) + "." + std::to_string(HWY_MINOR) + "." +
                                      std::to_string(HWY_PATCH) + ", Boost " BOOST_LIB_VERSION ", C++ compiler " __VERSION__;
  return versions.c_str();
}
