#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum algorithm { VQSORT, VQSELECT, VQTOP, STD_SORT, SPREADSORT };

// native_run applies an algorithm to each run of n elements among total. An
// element has size bytes and its kind is 'i', 'u' or 'f'. It returns 0 if the
// algorithm does not exist for the type.
int native_run(enum algorithm a, char kind, int size, void *x, size_t total, size_t n, size_t k);

// Highway's targets are bits; a lower bit is a better target.
int64_t highway_targets(int with_avx512);
void highway_use(int64_t target);
const char *highway_name(int64_t target);
const char *native_versions(void);

#ifdef __cplusplus
}
#endif
