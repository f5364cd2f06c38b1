/* One lane, in standard C. This file says what each operation means; the others here do the same on more lanes. */
#define LANES 1

/* MSVC has no operators on vectors. A union has none either, so a kernel that used one would not compile here. */
typedef union {
    double x;
    uint64_t bits;
} vec;
typedef struct {
    unsigned holds;
} mask;

INLINE vec splat(double x) { return (vec){.x = x}; }
INLINE vec load(const double *from) { return splat(*from); }
INLINE void store(double *to, vec v) { *to = v.x; }
INLINE vec add(vec a, vec b) { return splat(a.x + b.x); }
INLINE vec sub(vec a, vec b) { return splat(a.x - b.x); }
INLINE vec mul(vec a, vec b) { return splat(a.x * b.x); }
INLINE vec over(vec a, vec b) { return splat(a.x / b.x); }
INLINE vec mad(vec a, vec b, vec c) { return splat(a.x * b.x + c.x); }
INLINE vec vsqrt(vec v) { return splat(sqrt(v.x)); }
INLINE vec vmax(vec a, vec b) { return a.x > b.x ? a : b; } /* b is never NaN */
INLINE vec vabs(vec v) { return splat(fabs(v.x)); }

INLINE vec pattern(int64_t bits) { return (vec){.bits = (uint64_t)bits}; }
INLINE vec bits_and(vec a, vec b) { return (vec){.bits = a.bits & b.bits}; }
INLINE vec bits_add(vec a, vec b) { return (vec){.bits = a.bits + b.bits}; }
INLINE vec to_exponent(vec v) { return (vec){.bits = v.bits << 52}; }
INLINE vec from_exponent(vec v) { return (vec){.bits = v.bits >> 52}; }

INLINE mask below(vec a, vec b) { return (mask){a.x < b.x}; }
INLINE mask at_most(vec a, vec b) { return (mask){a.x <= b.x}; }
INLINE unsigned lanes_of(mask where) { return where.holds; } /* one bit a lane */
INLINE vec choose(mask where, vec a, vec b) { return where.holds ? a : b; }
INLINE vec only(mask where, vec v) { return choose(where, v, splat(0)); }

/* Packs the chosen lanes at `to`, and returns how many. It may write a whole vector there. */
INLINE count append(double *to, vec v, unsigned chosen) {
    store(to, v);
    return chosen;
}

/* Lane j of out[i] is row[j][first + i], for i and j below LANES. */
INLINE void columns(const double *const *row, int first, vec *out) { out[0] = load(row[0] + first); }
