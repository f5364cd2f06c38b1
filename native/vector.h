/* Arithmetic on LANES doubles at once. */
#if LANES > 1
#define INLINE static inline __attribute__((always_inline))
typedef double vec __attribute__((vector_size(8 * LANES)));
typedef uint64_t bits __attribute__((vector_size(8 * LANES)));
#define WHERE(comparison) ((bits)(comparison))
#define PREFETCH(address) __builtin_prefetch(address, 0, 2)
#else
#define INLINE static inline
typedef double vec;
typedef uint64_t bits;
#define WHERE(comparison) (0 - (bits)(comparison))
#define PREFETCH(address) ((void)(address))
#endif

#define ALL_LANES ((1u << LANES) - 1)

INLINE vec load(const double *from) { vec v; memcpy(&v, from, sizeof v); return v; }
INLINE void store(double *to, vec v) { memcpy(to, &v, sizeof v); }
INLINE bits as_bits(vec v) { bits b; memcpy(&b, &v, sizeof b); return b; }
INLINE vec as_vec(bits b) { vec v; memcpy(&v, &b, sizeof v); return v; }
INLINE vec splat(double x) { vec zero = {0}; return x - zero; }
INLINE vec only(bits where, vec v) { return as_vec(where & as_bits(v)); }
INLINE vec choose(bits where, vec a, vec b) { return as_vec((where & as_bits(a)) | (~where & as_bits(b))); }
INLINE vec vabs(vec v) { return as_vec(as_bits(v) & (UINT64_MAX >> 1)); }

/* The first n < LANES numbers, then zeros. */
INLINE vec load_part(const double *from, count n) {
    double lanes[LANES] = {0};
    memcpy(lanes, from, (size_t)n * sizeof(double));
    return load(lanes);
}

INLINE double sum_lanes(vec v) {
    double lanes[LANES], sum = 0;
    store(lanes, v);
    for (int i = 0; i < LANES; i++) sum += lanes[i];
    return sum;
}

INLINE double max_lane(vec v) {
    double lanes[LANES];
    store(lanes, v);
    for (int i = 1; i < LANES; i++) lanes[0] = lanes[i] > lanes[0] ? lanes[i] : lanes[0];
    return lanes[0];
}

/* below() and at_most() give one bit a lane. append() packs the chosen lanes at `to`, may write a whole vector
   there, and returns how many it chose. */
#if LANES == 8
INLINE vec vsqrt(vec v) { return _mm512_sqrt_pd(v); }
INLINE vec vmax(vec a, vec b) { return _mm512_max_pd(a, b); }
INLINE unsigned below(vec a, vec b) { return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ); }
INLINE unsigned at_most(vec a, vec b) { return _mm512_cmp_pd_mask(a, b, _CMP_LE_OQ); }
INLINE count append(double *to, vec v, unsigned chosen) {
    store(to, _mm512_mask_compress_pd(v, (__mmask8)chosen, v));
    return __builtin_popcount(chosen);
}
#elif LANES == 4
INLINE vec vsqrt(vec v) { return _mm256_sqrt_pd(v); }
INLINE vec vmax(vec a, vec b) { return _mm256_max_pd(a, b); }
INLINE unsigned below(vec a, vec b) { return (unsigned)_mm256_movemask_pd((vec)(a < b)); }
INLINE unsigned at_most(vec a, vec b) { return (unsigned)_mm256_movemask_pd((vec)(a <= b)); }
INLINE count append(double *to, vec v, unsigned chosen) {
    enum { A = 0, B = 2, C = 4, D = 6 }; /* each double moves as two 32-bit halves */
    static const int64_t order[16][4] = {{0},    {A},       {B},       {A, B},      {C}, {A, C}, {B, C}, {A, B, C},
                                         {D},    {A, D},    {B, D},    {A, B, D},
                                         {C, D}, {A, C, D}, {B, C, D}, {A, B, C, D}};
    bits low;
    memcpy(&low, order[chosen], sizeof low);
    store(to, (vec)_mm256_permutevar8x32_ps((__m256)v, (__m256i)(low | (low + 1) << 32)));
    return __builtin_popcount(chosen);
}
#else
INLINE vec vmax(vec a, vec b) { return choose(WHERE(a > b), a, b); }
INLINE vec vsqrt(vec v) {
    double lanes[LANES];
    store(lanes, v);
    for (int i = 0; i < LANES; i++) lanes[i] = sqrt(lanes[i]);
    return load(lanes);
}
INLINE unsigned lane_bits(bits where) {
    uint64_t lanes[LANES];
    unsigned set = 0;
    memcpy(lanes, &where, sizeof where);
    for (int i = 0; i < LANES; i++) set |= (unsigned)(lanes[i] & (1u << i));
    return set;
}
INLINE unsigned below(vec a, vec b) { return lane_bits(WHERE(a < b)); }
INLINE unsigned at_most(vec a, vec b) { return lane_bits(WHERE(a <= b)); }
INLINE count append(double *to, vec v, unsigned chosen) {
    double lanes[LANES];
    count n = 0;
    store(lanes, v);
    for (int i = 0; i < LANES; i++) {
        to[n] = lanes[i];
        n += chosen >> i & 1;
    }
    return n;
}
#endif

#define LN2 0.6931471805599453

/* exp(x) for x from -700 to 709: to 1e-13, or to 1e-3 if rough. */
INLINE vec exp_within(vec x, int rough) {
    const double rounder = 0x1.8p52 + 1023; /* leaves the biased exponent in the low bits */
    vec shifted = x * (1 / LN2) + rounder;
    vec r = x - (shifted - rounder) * LN2, r2 = r * r, r4 = r2 * r2;
    vec low = (1 + r) + r2 * (1. / 2 + r * (1. / 6));
    vec middle = (1. / 24 + r * (1. / 120)) + r2 * (1. / 720 + r * (1. / 5040));
    vec high = (1. / 40320 + r * (1. / 362880)) + r2 * (1. / 3628800 + r * (1. / 39916800));
    return (rough ? low : low + r4 * (middle + r4 * high)) * as_vec(as_bits(shifted) << 52);
}

/* Zero below -700, which keeps slow subnormal numbers away. */
INLINE vec vexp(vec x) {
    bits normal = WHERE(x > splat(-700));
    return only(normal, exp_within(only(normal, x), 0));
}

/* log(x) for a positive normal x; finite for zero. */
INLINE vec vlog(vec x) {
    const uint64_t root_half = 0x3fe6a09e667f3bcd, one = 0x3ff0000000000000, fraction = 0x000fffffffffffff;
    bits moved = as_bits(x) + (one - root_half);
    vec exponent = as_vec(moved >> 52 | as_bits(splat(0x1p52))) - (0x1p52 + 1023);
    vec m = as_vec((moved & fraction) + root_half);
    vec s = (m - 1) / (m + 1), s2 = s * s, s4 = s2 * s2, s8 = s4 * s4;
    vec low = (2 + s2 * (2. / 3)) + s4 * (2. / 5 + s2 * (2. / 7));
    vec high = (2. / 9 + s2 * (2. / 11)) + s4 * (2. / 13 + s2 * (2. / 15)) + s8 * (2. / 17);
    return exponent * LN2 + s * (low + s8 * high);
}

/* n zeros that start on a cache line. Free *block. */
static double *zeros(count n, void **block) {
    *block = calloc((size_t)n + WIDEST, sizeof(double));
    return *block ? (double *)(((uintptr_t)*block + 63) & ~(uintptr_t)63) : NULL;
}
