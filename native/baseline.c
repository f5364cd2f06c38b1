/* The kernels for any processor. Every x86-64 has SSE2. */
#include "kernels.h"

#ifdef HAS_AVX2
#include "lanes/sse2.h"
#else
#include "lanes/plain.h"
#endif
#include "variant.h"

const Kernels baseline_kernels = KERNELS("baseline");
