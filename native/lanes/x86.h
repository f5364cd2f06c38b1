/* What SSE2, AVX2 and AVX-512 spell alike. X86(name) is the intrinsic of that name for this width. */
INLINE vec load(const double *from) { return X86(loadu_pd)(from); }
INLINE void store(double *to, vec v) { X86(storeu_pd)(to, v); }
INLINE vec splat(double x) { return X86(set1_pd)(x); }
INLINE vec add(vec a, vec b) { return X86(add_pd)(a, b); }
INLINE vec sub(vec a, vec b) { return X86(sub_pd)(a, b); }
INLINE vec mul(vec a, vec b) { return X86(mul_pd)(a, b); }
INLINE vec over(vec a, vec b) { return X86(div_pd)(a, b); }
INLINE vec vsqrt(vec v) { return X86(sqrt_pd)(v); }
INLINE vec vmax(vec a, vec b) { return X86(max_pd)(a, b); }
INLINE vec vabs(vec v) { return X86(andnot_pd)(splat(-0.0), v); }

INLINE vec pattern(int64_t bits) { return AS_VEC(SPLAT_BITS(bits)); }
INLINE vec bits_and(vec a, vec b) { return X86(and_pd)(a, b); }
INLINE vec bits_add(vec a, vec b) { return AS_VEC(X86(add_epi64)(AS_BITS(a), AS_BITS(b))); }
INLINE vec to_exponent(vec v) { return AS_VEC(X86(slli_epi64)(AS_BITS(v), 52)); }
INLINE vec from_exponent(vec v) { return AS_VEC(X86(srli_epi64)(AS_BITS(v), 52)); }
