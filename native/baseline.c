/* The kernels for any processor. Two lanes are SSE2 or NEON; a compiler without vector types gets one. */
#include "kernels.h"

#ifndef LANES
#ifdef __GNUC__
#define LANES 2
#else
#define LANES 1
#endif
#endif

#include "variant.h"

const Kernels baseline_kernels = KERNELS("baseline");
