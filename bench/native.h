#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum algorithm { VQSORT, VQSELECT, VQTOP, STD_SORT, SPREADSORT };

// native_run applies an algorithm to each of count slices that lie end to end. An element has size
// bytes and its kind is 'i', 'u' or 'f'. VQSELECT finds the median, and VQTOP the k largest.
void native_run(enum algorithm a, char kind, int size, void *x, const size_t *lengths, size_t count, size_t k);

// native_has_tlx says whether the headers of tlx were found, without which strings cannot be sorted.
int native_has_tlx(void);

// native_sort_strings is native_run for the array of C strings at an address. That is passed as a
// number, so that cgo does not check every pointer while the clock runs.
void native_sort_strings(uintptr_t strings, const size_t *lengths, size_t count);

// native_set_up allows or forbids AVX-512 in Highway, and returns the versions of the rivals.
const char *native_set_up(int with_avx512);

#ifdef __cplusplus
}
#endif
