/* Arithmetic on LANES doubles at once, built on one of the files in lanes/. */
#define ALL_LANES ((1u << LANES) - 1)

INLINE vec times(vec v, double factor) { return mul(v, splat(factor)); }
INLINE vec line(vec x, double constant, double slope) { return mad(x, splat(slope), splat(constant)); }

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

#define LN2 0.6931471805599453
#define TWO_TO_52 4503599627370496.0
#define BITS_OF_ONE 0x3ff0000000000000

/* exp(x) for x from -700 to 709: to 1e-13, or to 1e-3 if rough. */
INLINE vec exp_within(vec x, int rough) {
    const double rounder = 1.5 * TWO_TO_52 + 1023; /* leaves the biased exponent in the low bits */
    vec shifted = line(x, rounder, 1 / LN2);
    vec r = mad(sub(shifted, splat(rounder)), splat(-LN2), x), r2 = mul(r, r);
    if (rough) return mul(mad(r2, line(r, 1. / 2, 1. / 6), add(r, splat(1))), to_exponent(shifted));
    /* The Chebyshev interpolant of exp on [-LN2 / 2, LN2 / 2]. */
    vec sum = line(r, 2.4884459751751116e-05, 2.7632640675430236e-06);
    sum = mad(sum, r2, line(r, 0.0013888801749656543, 0.0001984119064754424));
    sum = mad(sum, r2, line(r, 0.04166666704055191, 0.008333333367311603));
    sum = mad(sum, r2, line(r, 0.4999999999943859, 0.16666666666615648));
    sum = mad(sum, r2, line(r, 1.0000000000000135, 1.0000000000000013));
    return mul(sum, to_exponent(shifted));
}

/* Zero below -700, which keeps slow subnormal numbers away. */
INLINE vec vexp(vec x) {
    mask normal = below(splat(-700), x);
    return only(normal, exp_within(only(normal, x), 0));
}

/* log(x) for a positive normal x; finite for zero. */
INLINE vec vlog(vec x) {
    const int64_t root_half = 0x3fe6a09e667f3bcd, fraction = 0x000fffffffffffff;
    vec moved = bits_add(x, pattern(BITS_OF_ONE - root_half));
    vec exponent = sub(bits_add(from_exponent(moved), splat(TWO_TO_52)), splat(TWO_TO_52 + 1023));
    vec m = bits_add(bits_and(moved, pattern(fraction)), pattern(root_half));
    vec s = over(sub(m, splat(1)), add(m, splat(1))), s2 = mul(s, s), s4 = mul(s2, s2), s8 = mul(s4, s4);
    vec low = mad(s4, line(s2, 2. / 5, 2. / 7), line(s2, 2, 2. / 3));
    vec high = mad(s8, splat(2. / 17), mad(s4, line(s2, 2. / 13, 2. / 15), line(s2, 2. / 9, 2. / 11)));
    return mad(exponent, splat(LN2), mul(s, mad(s8, high, low)));
}

INLINE double *on_cache_line(void *block) { return (double *)(((uintptr_t)block + 63) & ~(uintptr_t)63); }

/* n zeros that start on a cache line. Free *block. */
static double *zeros(count n, void **block) {
    *block = calloc((size_t)n + WIDEST, sizeof(double));
    return *block ? on_cache_line(*block) : NULL;
}
