/* Which kernels this processor runs. */
#include "kernels.h"

#ifdef HAS_AVX2
#ifdef _MSC_VER
#include <intrin.h>
#else
#include <cpuid.h>
#endif

enum { EAX, EBX, ECX, EDX };

static unsigned cpuid(int leaf, int which) {
#ifdef _MSC_VER
    int r[4];
    __cpuidex(r, leaf, 0);
#else
    unsigned r[4];
    __cpuid_count(leaf, 0, r[EAX], r[EBX], r[ECX], r[EDX]);
#endif
    return (unsigned)r[which];
}

static unsigned saved_registers(void) {
#ifdef __GNUC__
    unsigned low, high;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return low;
#else
    return (unsigned)_xgetbv(0);
#endif
}

enum { FMA = 1 << 12, POPCNT = 1 << 23, OSXSAVE = 1 << 27, AVX = 1 << 28 }; /* leaf 1 */
enum { BMI1 = 1 << 3, AVX2 = 1 << 5, BMI2 = 1 << 8, AVX512F = 1 << 16, AVX512DQ = 1 << 17 }; /* leaf 7 */
enum { YMM = 0x06, ZMM = 0xe6 };

/* __builtin_cpu_supports needs a runtime library, and finds nothing when Zig links the module. */
static int supports(unsigned features, unsigned registers) {
    unsigned basic = FMA | POPCNT | OSXSAVE | AVX;
    return cpuid(0, EAX) >= 7 && (cpuid(1, ECX) & basic) == basic && (saved_registers() & registers) == registers &&
           (cpuid(7, EBX) & features) == features;
}
#endif

int usable_kernels(const Kernels *found[MOST_VARIANTS]) {
    int n = 0;
    found[n++] = &baseline_kernels;
#ifdef HAS_NEON
    found[n++] = &neon_kernels;
#endif
#ifdef HAS_AVX2
    if (supports(AVX2 | BMI1 | BMI2, YMM)) found[n++] = &avx2_kernels; /* MSVC takes AVX2 to imply BMI */
#endif
#ifdef HAS_AVX512
    if (supports(AVX2 | AVX512F | AVX512DQ, ZMM)) found[n++] = &avx512_kernels;
#endif
    return n;
}
