#define LANES 4
typedef __m256d vec;
typedef __m256d mask;

#define X86(name) _mm256_##name
#define AS_VEC _mm256_castsi256_pd
#define AS_BITS _mm256_castpd_si256
#define SPLAT_BITS _mm256_set1_epi64x
#include "x86.h"

INLINE vec mad(vec a, vec b, vec c) { return _mm256_fmadd_pd(a, b, c); }
INLINE mask below(vec a, vec b) { return _mm256_cmp_pd(a, b, _CMP_LT_OQ); }
INLINE mask at_most(vec a, vec b) { return _mm256_cmp_pd(a, b, _CMP_LE_OQ); }
INLINE unsigned lanes_of(mask where) { return (unsigned)_mm256_movemask_pd(where); }
INLINE vec only(mask where, vec v) { return _mm256_and_pd(where, v); }
INLINE vec choose(mask where, vec a, vec b) { return _mm256_blendv_pd(b, a, where); }

/* Each double moves as two 32-bit halves. */
#define A 0, 1
#define B 2, 3
#define C 4, 5
#define D 6, 7
static const int32_t packing[16][8] = {{0}, {A},    {B},    {A, B},    {C},    {A, C},    {B, C},    {A, B, C},
                                       {D}, {A, D}, {B, D}, {A, B, D}, {C, D}, {A, C, D}, {B, C, D}, {A, B, C, D}};
#undef A
#undef B
#undef C
#undef D

INLINE count append(double *to, vec v, unsigned chosen) {
    __m256i order = _mm256_loadu_si256((const __m256i *)packing[chosen]);
    store(to, AS_VEC(_mm256_permutevar8x32_epi32(AS_BITS(v), order)));
    return _mm_popcnt_u32(chosen);
}

INLINE vec halves(const double *low, const double *high) {
    return _mm256_insertf128_pd(_mm256_castpd128_pd256(_mm_loadu_pd(low)), _mm_loadu_pd(high), 1);
}

INLINE void columns(const double *const *row, int first, vec *out) {
    for (int i = 0; i < LANES; i += 2) {
        vec a = halves(row[0] + first + i, row[2] + first + i), b = halves(row[1] + first + i, row[3] + first + i);
        out[i] = _mm256_unpacklo_pd(a, b), out[i + 1] = _mm256_unpackhi_pd(a, b);
    }
}
