/* The kernels compiled for AVX2. processor.c offers them only where the processor has it. */
#include "kernels.h"

#ifdef HAS_AVX2
#include <immintrin.h>

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2,fma,popcnt"))), apply_to = function)
#elif defined(__GNUC__)
#pragma GCC target("avx2,fma,popcnt")
#ifdef _WIN32
/* On Windows gcc aligns the stack to 16 bytes, but moves vectors there as if to 32 (gcc bug 54412). */
#define REPLACE(from, to) __asm__(".macro " from " operands:vararg\n" to " \\operands\n.endm");
REPLACE("vmovapd", "vmovupd") REPLACE("vmovaps", "vmovups") REPLACE("vmovdqa", "vmovdqu")
#endif
#endif

#include "lanes/avx2.h"
#include "variant.h"

#ifdef __clang__
#pragma clang attribute pop
#endif

const Kernels avx2_kernels = KERNELS("avx2");
#endif
