/* The kernels compiled for AVX2. module.c offers them only where the processor has it. */
#include "kernels.h"

#ifdef X86_VARIANTS
#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2,fma,popcnt"))), apply_to = function)
#else
#pragma GCC target("avx2,fma,popcnt")
#endif

#define LANES 4
#include "variant.h"

#ifdef __clang__
#pragma clang attribute pop
#endif

const Kernels avx2_kernels = KERNELS("avx2");
#endif
