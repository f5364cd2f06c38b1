/* The kernels compiled for AVX-512. module.c offers them only where the processor has it. */
#include "kernels.h"

#ifdef X86_VARIANTS
#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx512f,avx512dq,avx2,fma,popcnt"))), apply_to = function)
#else
#pragma GCC target("avx512f,avx512dq,avx2,fma,popcnt")
#endif

#define LANES 8
#include "variant.h"

#ifdef __clang__
#pragma clang attribute pop
#endif

const Kernels avx512_kernels = KERNELS("avx512");
#endif
