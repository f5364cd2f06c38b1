#include <emmintrin.h>

#define LANES 2
typedef __m128d vec;
typedef __m128d mask;

#define X86(name) _mm_##name
#define AS_VEC _mm_castsi128_pd
#define AS_BITS _mm_castpd_si128
#define SPLAT_BITS _mm_set1_epi64x
#include "x86.h"

INLINE vec mad(vec a, vec b, vec c) { return add(mul(a, b), c); }
INLINE mask below(vec a, vec b) { return _mm_cmplt_pd(a, b); }
INLINE mask at_most(vec a, vec b) { return _mm_cmple_pd(a, b); }
INLINE unsigned lanes_of(mask where) { return (unsigned)_mm_movemask_pd(where); }
INLINE vec only(mask where, vec v) { return _mm_and_pd(where, v); }
INLINE vec choose(mask where, vec a, vec b) { return _mm_or_pd(only(where, a), _mm_andnot_pd(where, b)); }

INLINE count append(double *to, vec v, unsigned chosen) {
    _mm_storel_pd(to, v);
    _mm_storeh_pd(to + (chosen & 1), v);
    return (chosen + 1) >> 1;
}

INLINE void columns(const double *const *row, int first, vec *out) {
    vec a = load(row[0] + first), b = load(row[1] + first);
    out[0] = _mm_unpacklo_pd(a, b), out[1] = _mm_unpackhi_pd(a, b);
}
