/* What the kernels share. Arrays are C-ordered; module.c has checked their shapes. */
#ifndef KERNELS_H
#define KERNELS_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#if (defined(__x86_64__) || defined(_M_X64)) && !defined(_M_ARM64EC)
#define HAS_AVX2
#if defined(__clang__) || (defined(__GNUC__) && !defined(_WIN32))
#define HAS_AVX512
#endif
#elif defined(__aarch64__) || defined(_M_ARM64)
#define HAS_NEON
#endif

#ifdef __GNUC__
#define INLINE static inline __attribute__((always_inline))
#define PREFETCH(address) __builtin_prefetch(address, 0, 3)
#elif defined(_MSC_VER) && defined(HAS_AVX2)
#define INLINE static __forceinline
#define PREFETCH(address) _mm_prefetch((const char *)(address), _MM_HINT_T0)
#else
#define INLINE static inline
#define PREFETCH(address) ((void)(address))
#endif

#define WIDEST 8     /* lanes of the widest vector: rows of mean headings are padded to a multiple */
#define ORDERS 3     /* moments 0, 2 and 4 */
#define TINY 1e-280  /* a moment or a range below this is zero */
#define LARGEST 1e60 /* an amplitude or a sample above this is refused, so that squares stay finite */
#define PI 3.14159265358979323846

typedef ptrdiff_t count;
typedef enum { DONE, NO_MEMORY, BAD_AMPLITUDE, BAD_SAMPLE } Status;

/* Sea states of one shape have spectra that differ only by a scale. */
typedef struct {
    count responses, headings, frequencies, systems, means, shapes, states;
    const double *amplitude;   /* [responses, headings, frequencies] */
    const double *spreading;   /* [systems, headings, means] */
    const double *weights;     /* [ORDERS, shapes, systems, frequencies] */
    const int64_t *shape;      /* [states] */
    const double *scale;       /* [states] */
    const double *probability; /* [states] */
    const double *rosette;     /* [means] */
} Sea;

/* Line i gives N = intercept S^-slope from start[i] up to the next start. Below start[0] there is no damage. */
typedef struct {
    count lines;
    const double *slope, *log_intercept, *start;
} Curve;

/* Both are zeroed by the caller, or both are NULL. */
typedef struct {
    double *by_state; /* [responses, states] */
    double *by_mean;  /* [responses, means] */
} Shares;

typedef enum { RAYLEIGH_CROSSINGS, RAYLEIGH_PEAKS, WIDE_BAND } Peaks;

typedef struct {
    Peaks peaks;
    int relative;         /* the target is a probability per peak, not a rate per second */
    const double *target; /* [responses] */
    double *value, *rate; /* [responses] */
} Solve;

typedef struct {
    const Curve *curve; /* NULL: no Miner sum */
    double *ranges;     /* NULL: the ranges of closed cycles are not kept */
    double *residue;
    count cycles, left;
    double damage;
} Flow;

typedef struct {
    const char *name;
    Status (*moments)(const Sea *, double *out);
    Status (*extremes)(const Sea *, const Solve *, Shares);
    Status (*spectral_damage)(const Sea *, const Curve *, const double *factor, double *out, Shares);
    double (*miner)(const Curve *, const double *ranges, const double *cycles, count n);
    Status (*rainflow)(const double *signal, count n, Flow *);
} Kernels;

extern const Kernels baseline_kernels, avx2_kernels, avx512_kernels, neon_kernels;

/* Those that this processor runs, the fastest last. Returns how many. */
#define MOST_VARIANTS 3
int usable_kernels(const Kernels *found[MOST_VARIANTS]);

/* The mean of 1/N over ranges that follow a Weibull distribution. */
double weibull_damage(const Curve *, double scale, double shape);

#endif
