/* The kernels compiled for AVX-512. processor.c offers them only where the processor has it. */
#include "kernels.h"

#ifdef HAS_AVX512
#include <immintrin.h>

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx512f,avx512dq,avx2,fma,popcnt"))), apply_to = function)
#else
#pragma GCC target("avx512f,avx512dq,avx2,fma,popcnt")
#endif

#include "lanes/avx512.h"
#include "variant.h"

#ifdef __clang__
#pragma clang attribute pop
#endif

const Kernels avx512_kernels = KERNELS("avx512");
#endif
