#include <arm_neon.h>

#define LANES 2
typedef float64x2_t vec;
typedef uint64x2_t mask;

#define AS_VEC(bits) vreinterpretq_f64_u64(bits)
#define AS_BITS(v) vreinterpretq_u64_f64(v)

INLINE vec load(const double *from) { return vld1q_f64(from); }
INLINE void store(double *to, vec v) { vst1q_f64(to, v); }
INLINE vec splat(double x) { return vdupq_n_f64(x); }
INLINE vec add(vec a, vec b) { return vaddq_f64(a, b); }
INLINE vec sub(vec a, vec b) { return vsubq_f64(a, b); }
INLINE vec mul(vec a, vec b) { return vmulq_f64(a, b); }
INLINE vec over(vec a, vec b) { return vdivq_f64(a, b); }
INLINE vec mad(vec a, vec b, vec c) { return vfmaq_f64(c, a, b); }
INLINE vec vsqrt(vec v) { return vsqrtq_f64(v); }
INLINE vec vmax(vec a, vec b) { return vmaxnmq_f64(a, b); }
INLINE vec vabs(vec v) { return vabsq_f64(v); }

INLINE vec pattern(int64_t bits) { return AS_VEC(vdupq_n_u64((uint64_t)bits)); }
INLINE vec bits_and(vec a, vec b) { return AS_VEC(vandq_u64(AS_BITS(a), AS_BITS(b))); }
INLINE vec bits_add(vec a, vec b) { return AS_VEC(vaddq_u64(AS_BITS(a), AS_BITS(b))); }
INLINE vec to_exponent(vec v) { return AS_VEC(vshlq_n_u64(AS_BITS(v), 52)); }
INLINE vec from_exponent(vec v) { return AS_VEC(vshrq_n_u64(AS_BITS(v), 52)); }

INLINE mask below(vec a, vec b) { return vcltq_f64(a, b); }
INLINE mask at_most(vec a, vec b) { return vcleq_f64(a, b); }
INLINE vec only(mask where, vec v) { return AS_VEC(vandq_u64(where, AS_BITS(v))); }
INLINE vec choose(mask where, vec a, vec b) { return vbslq_f64(where, a, b); }

INLINE unsigned lanes_of(mask where) {
    static const uint64_t bit[LANES] = {1, 2};
    return (unsigned)vaddvq_u64(vandq_u64(where, vld1q_u64(bit)));
}

INLINE count append(double *to, vec v, unsigned chosen) {
    vst1q_lane_f64(to, v, 0);
    vst1q_lane_f64(to + (chosen & 1), v, 1);
    return (chosen + 1) >> 1;
}

INLINE void columns(const double *const *row, int first, vec *out) {
    vec a = load(row[0] + first), b = load(row[1] + first);
    out[0] = vzip1q_f64(a, b), out[1] = vzip2q_f64(a, b);
}
