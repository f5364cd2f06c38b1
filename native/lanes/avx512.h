#define LANES 8
typedef __m512d vec;
typedef __mmask8 mask;

#define X86(name) _mm512_##name
#define AS_VEC _mm512_castsi512_pd
#define AS_BITS _mm512_castpd_si512
#define SPLAT_BITS _mm512_set1_epi64
#include "x86.h"

INLINE vec mad(vec a, vec b, vec c) { return _mm512_fmadd_pd(a, b, c); }
INLINE mask below(vec a, vec b) { return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ); }
INLINE mask at_most(vec a, vec b) { return _mm512_cmp_pd_mask(a, b, _CMP_LE_OQ); }
INLINE unsigned lanes_of(mask where) { return where; }
INLINE vec only(mask where, vec v) { return _mm512_maskz_mov_pd(where, v); }
INLINE vec choose(mask where, vec a, vec b) { return _mm512_mask_blend_pd(where, b, a); }

INLINE count append(double *to, vec v, unsigned chosen) {
    store(to, _mm512_mask_compress_pd(v, (mask)chosen, v));
    return _mm_popcnt_u32(chosen);
}

INLINE vec halves(const double *low, const double *high) {
    return _mm512_insertf64x4(_mm512_castpd256_pd512(_mm256_loadu_pd(low)), _mm256_loadu_pd(high), 1);
}

INLINE void columns(const double *const *row, int first, vec *out) {
    for (int i = 0; i < LANES; i += 4) {
        int at = first + i;
        vec a = halves(row[0] + at, row[2] + at), b = halves(row[1] + at, row[3] + at);
        vec c = halves(row[4] + at, row[6] + at), d = halves(row[5] + at, row[7] + at);
        vec even_low = _mm512_unpacklo_pd(a, b), even_high = _mm512_unpacklo_pd(c, d);
        vec odd_low = _mm512_unpackhi_pd(a, b), odd_high = _mm512_unpackhi_pd(c, d);
        out[i] = _mm512_shuffle_f64x2(even_low, even_high, 0x88);
        out[i + 1] = _mm512_shuffle_f64x2(odd_low, odd_high, 0x88);
        out[i + 2] = _mm512_shuffle_f64x2(even_low, even_high, 0xdd);
        out[i + 3] = _mm512_shuffle_f64x2(odd_low, odd_high, 0xdd);
    }
}
