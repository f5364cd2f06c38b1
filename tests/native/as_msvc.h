/* Makes clang take the branches that are written for MSVC. The system's headers come first, since they are not MSVC's. */
#include <fcntl.h>
#include <immintrin.h>
#include <intrin.h>
#include <io.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#undef __GNUC__
#undef __clang__
#undef __x86_64__
#undef __forceinline
#undef __cpuidex
#define _MSC_VER 1930
#define __INTRIN_H /* clang's own, for MSVC, would clash with the one above */
void __cpuidex(int[4], int, int);
