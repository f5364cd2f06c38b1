/* The long-term extreme: the level whose rate of exceedance, over all sea states and headings, meets a target.

   With Rayleigh peaks and y the level squared, rate / target is the sum of exp(a - b y). Its logarithm is convex and
   nearly straight in y. Each term alone gives a lower bound on y, and sea states that add nothing are left out. */

#define NEVER (-1e30) /* the logarithm of a rate of zero */
#define DROPPED 1e-11 /* the most that all sea states left out can add, as a part of the target */
#define ROUGH 1e-3    /* the first step only has to come close, so it leaves out terms below this */
#define LOWEST 1e-60  /* y is not sought below this part of the greatest variance */
#define MOST_STEPS 5000

/* In state s and cell i of its shape, a = cell_a[i] + log_probability[s] - log_target and b = cell_b[i] / scale[s]. */
typedef struct {
    void *block;
    double *cell_a, *cell_b, *cell_regularity;          /* [shapes, means] */
    double *most_a, *most_variance, *shape_probability; /* [shapes] */
    double *log_probability, *inverse_scale;            /* [states] */
    double *state_a, *state_square;                     /* [states]: bounds on a + log_target and on 1 / b */
    double *kept;                                       /* the numbers of the `size` sea states that matter */
    double log_target;
    count size;
} Terms;

static Status open_terms(const Sea *sea, Terms *t) {
    count cells = sea->shapes * sea->means, padded = sea->states + WIDEST;
    t->cell_a = zeros(3 * cells + 3 * sea->shapes + 2 * sea->states + 3 * padded, &t->block);
    if (!t->cell_a) return NO_MEMORY;
    t->cell_b = t->cell_a + cells, t->cell_regularity = t->cell_b + cells;
    t->most_a = t->cell_regularity + cells, t->most_variance = t->most_a + sea->shapes;
    t->shape_probability = t->most_variance + sea->shapes;
    t->log_probability = t->shape_probability + sea->shapes, t->inverse_scale = t->log_probability + sea->states;
    t->state_a = t->inverse_scale + sea->states, t->state_square = t->state_a + padded, t->kept = t->state_square + padded;
    for (count s = 0; s < sea->states; s++) {
        int occurs = sea->probability[s] > 0 && sea->scale[s] > TINY;
        t->log_probability[s] = occurs ? log(sea->probability[s]) : NEVER;
        t->inverse_scale[s] = occurs ? 1 / sea->scale[s] : 0;
        t->shape_probability[sea->shape[s]] += occurs ? sea->probability[s] : 0;
    }
    return DONE;
}

/* Fills in what the sea states of a shape have in common. Returns the mean number of peaks a second.
   Short loops let the processor overlap their divisions. */
static double describe_cells(const Sea *sea, const Moments *m, Peaks peaks, Terms *t) {
    vec total = splat(0);
    for (count c = 0, i = 0; c < sea->shapes; c++)
        for (count j = 0; j < sea->means; j += LANES, i += LANES) {
            vec m0 = load(m->moment + i), m2 = load(m->moment + m->cells + i), weight = load(sea->rosette + j);
            vec b = over(splat(0.5), vmax(m0, splat(TINY)));
            vec crossings = only(below(splat(TINY), m0), times(vsqrt(mul(add(m2, m2), b)), 0.5 / PI)), counted = crossings;
            if (peaks != RAYLEIGH_CROSSINGS) { /* the positive maxima of a Gaussian process */
                vec maxima = vmax(frequency(load(m->moment + 2 * m->cells + i), m2), crossings);
                counted = only(below(splat(0), crossings), times(add(crossings, maxima), 0.5));
                if (peaks == WIDE_BAND) store(t->cell_regularity + i, over(crossings, vmax(maxima, splat(TINY))));
            }
            total = mad(mul(counted, weight), splat(t->shape_probability[c]), total);
            store(t->cell_a + i, mul(peaks == WIDE_BAND ? crossings : counted, weight)), store(t->cell_b + i, b);
        }
    for (count i = 0; i < m->cells; i += LANES) {
        vec rate = load(t->cell_a + i);
        store(t->cell_a + i, choose(below(splat(TINY), rate), vlog(rate), splat(NEVER)));
    }
    for (count c = 0, i = 0; c < sea->shapes; c++) {
        vec most_a = splat(NEVER), most_variance = splat(0);
        for (count j = 0; j < sea->means; j += LANES, i += LANES) {
            vec a = load(t->cell_a + i);
            most_a = vmax(most_a, a), most_variance = vmax(only(below(splat(NEVER), a), load(m->moment + i)), most_variance);
        }
        t->most_a[c] = max_lane(most_a), t->most_variance[c] = max_lane(most_variance);
    }
    for (count s = 0; s < sea->states; s++) {
        t->state_a[s] = t->most_a[sea->shape[s]] + t->log_probability[s];
        t->state_square[s] = 2 * t->most_variance[sea->shape[s]] * (t->inverse_scale[s] ? sea->scale[s] : 0);
    }
    return sum_lanes(total);
}

/* The y up to which LANES sea states may have a term above exp(log_least). */
INLINE vec reach(const Terms *t, count first, double log_least) {
    return mul(sub(load(t->state_a + first), splat(log_least + t->log_target)), load(t->state_square + first));
}

/* Keeps the sea states that may have a term above `least` at y. */
static void keep_states(const Sea *sea, double y, double least, Terms *t) {
    static const double lane[WIDEST] = {0, 1, 2, 3, 4, 5, 6, 7};
    double log_least = log(least);
    count size = 0;
    for (count s = 0; s < sea->states; s += LANES)
        size += append(t->kept + size, add(load(lane), splat((double)s)), lanes_of(below(splat(y), reach(t, s, log_least))));
    t->size = size;
}

/* The highest y that one term of a sea state alone would give, for each mean heading. */
INLINE vec state_bound(const Sea *sea, const Moments *m, const Terms *t, count s) {
    vec most = splat(0), offset = splat(t->log_probability[s] - t->log_target);
    for (count i = sea->shape[s] * sea->means, end = i + sea->means; i < end; i += LANES)
        most = vmax(mul(add(load(t->cell_a + i), offset), load(m->moment + i)), most);
    return times(most, 2 * sea->scale[s]);
}

/* The highest y that one term alone would give. The sea state that may reach furthest rules out most others. */
static double lower_bound(const Sea *sea, const Moments *m, Terms *t) {
    vec furthest = splat(0), square = splat(0);
    for (count s = 0; s < sea->states; s += LANES)
        furthest = vmax(reach(t, s, 0), furthest), square = vmax(load(t->state_square + s), square);
    vec bound = vmax(splat(LOWEST / 2 * max_lane(square)), splat(TINY));
    for (int pass = 0; pass < 2; pass++) {
        keep_states(sea, pass ? max_lane(bound) : 0.99 * max_lane(furthest), 1, t);
        for (count k = 0; k < t->size; k++) bound = vmax(state_bound(sea, m, t, (count)t->kept[k]), bound);
    }
    return max_lane(bound);
}

static double negligible(const Sea *sea) { return DROPPED / (double)(sea->states * sea->means); }

/* sum[k] adds up each term times (-b y)^k, which is y^k times the k-th derivative. */
INLINE void add_terms(const Sea *sea, const Terms *t, double y, int rough, double sum[5]) {
    vec sum0 = splat(0), sum1 = sum0, sum2 = sum0, sum3 = sum0, sum4 = sum0;
    for (count k = 0; k < t->size; k++) {
        count s = (count)t->kept[k], first = sea->shape[s] * sea->means;
        double offset = t->log_probability[s] - t->log_target, level = -y * t->inverse_scale[s];
        for (count i = first; i < first + sea->means; i += LANES) {
            /* The floors keep every product finite, and are far too low to count. */
            vec z = vmax(times(load(t->cell_b + i), level), splat(-1e4)), z2 = mul(z, z);
            vec term = exp_within(vmax(add(add(load(t->cell_a + i), splat(offset)), z), splat(-300)), rough);
            vec second = mul(term, z2);
            sum0 = add(sum0, term), sum1 = mad(term, z, sum1), sum2 = add(sum2, second);
            sum3 = mad(second, z, sum3), sum4 = mad(second, z2, sum4);
        }
    }
    sum[0] = sum_lanes(sum0), sum[1] = sum_lanes(sum1), sum[2] = sum_lanes(sum2);
    sum[3] = sum_lanes(sum3), sum[4] = sum_lanes(sum4);
}

/* Inverts the series of the logarithm of the sum to third order; the fourth bounds the error. Two steps usually do.
   Later ones are Newton's, which cannot fail on a convex function. NaN if it does not settle. */
static double solve_rayleigh(const Sea *sea, Terms *t, double bound) {
    double y = bound, sum[5];
    for (int step = 0; step < MOST_STEPS; step++) {
        keep_states(sea, y, step ? negligible(sea) : ROUGH, t);
        if (step) add_terms(sea, t, y, 0, sum);
        else add_terms(sea, t, y, 1, sum);
        double miss = log(sum[0]), fall = -sum[1] / sum[0], change = miss / fall, per = 1 / fall;
        if (step && miss <= 0 && y == bound) return y;
        /* The moments of b over its mean: about zero, then about one. */
        double r2 = sum[2] / sum[0] * per * per, r3 = -sum[3] / sum[0] * per * per * per;
        double r4 = sum[4] / sum[0] * per * per * per * per;
        double c2 = r2 - 1, c3 = r3 - 3 * r2 + 2, c4 = fabs(r4 - 4 * r3 + 6 * r2 - 3);
        double bend = miss * (c2 / 2 - miss * (c3 / 6 - c2 * c2 / 4));
        int close = fabs(change) < 0.01 && miss * miss * miss * miss * c4 * r2 < 1e-9 * fall;
        if ((close || step < 2) && fabs(bend) < 0.5) change /= 1 - bend;
        y *= 1 + change;
        if (!(y > bound)) y = bound;
        if (step && (close || fabs(miss) < 1e-14)) return y;
    }
    return NAN;
}

/* The term of state s and mean heading j at level x. Adds its rate of fall with x to *slope. */
static double term_at(const Sea *sea, const Terms *t, Peaks peaks, count s, count j, double x, double *slope) {
    count i = sea->shape[s] * sea->means + j;
    if (t->cell_a[i] < NEVER / 2) return 0;
    double a = t->cell_a[i] + t->log_probability[s] - t->log_target;
    double per_sigma = sqrt(2 * t->cell_b[i]) * sqrt(t->inverse_scale[s]), z = x * per_sigma;
    if (a - z * z / 2 < -100) return 0;
    double regularity = peaks == WIDE_BAND ? t->cell_regularity[i] : 1;
    double width = sqrt((1 - regularity) * (1 + regularity)), narrow = exp(a - z * z / 2);
    if (regularity * z >= 8 * width) { /* the two laws agree to 1e-16 */
        *slope += narrow * z * per_sigma;
        return narrow;
    }
    double u = z / width, rate = exp(a) / regularity;
    narrow *= 0.5 * erfc(-regularity * u / sqrt(2));
    *slope += (narrow * z + rate * width * exp(-u * u / 2) / sqrt(2 * PI)) * per_sigma;
    return narrow + rate * 0.5 * erfc(u / sqrt(2));
}

/* Newton's method inside a bracket, from the level of the up-crossings, which is never higher. */
static double solve_wide(const Sea *sea, const Terms *t, double x) {
    double low = x, high = INFINITY;
    for (int step = 0; step < MOST_STEPS; step++) {
        double sum = 0, slope = 0;
        for (count k = 0; k < t->size; k++)
            for (count j = 0; j < sea->means; j++) sum += term_at(sea, t, WIDE_BAND, (count)t->kept[k], j, x, &slope);
        double miss = log(sum), next = x + miss * sum / slope;
        if (miss > 0) low = x;
        else high = x;
        if (fabs(miss) < 1e-10 || high - low <= 1e-14 * low) return next >= low && next <= high ? next : x;
        x = next > low && next < high ? next : (low + high) / 2;
    }
    return NAN;
}

static void add_shares(const Sea *sea, const Terms *t, Peaks peaks, double x, double *by_state, double *by_mean) {
    double unused = 0;
    for (count k = 0; k < t->size; k++)
        for (count j = 0, s = (count)t->kept[k]; j < sea->means; j++) {
            double term = term_at(sea, t, peaks, s, j, x, &unused);
            by_state[s] += term, by_mean[j] += term;
        }
}

static Status extremes(const Sea *sea, const Solve *solve, Shares shares) {
    Moments m;
    Terms t;
    Status status = open_moments(sea, &m);
    if (open_terms(sea, &t)) status = NO_MEMORY;
    for (count r = 0; !status && r < sea->responses; r++) {
        if ((status = unit_moments(sea, r, 1, solve->peaks == RAYLEIGH_CROSSINGS ? 2 : 3, &m))) break;
        double rate = solve->rate[r] = describe_cells(sea, &m, solve->peaks, &t);
        double target = solve->target[r] * (solve->relative ? rate : 1);
        solve->value[r] = 0;
        if (rate <= target) continue;
        t.log_target = log(target);
        double x = sqrt(solve_rayleigh(sea, &t, lower_bound(sea, &m, &t)));
        if (solve->peaks == WIDE_BAND) x = solve_wide(sea, &t, x);
        solve->value[r] = x;
        if (shares.by_state)
            add_shares(sea, &t, solve->peaks, x, shares.by_state + r * sea->states, shares.by_mean + r * sea->means);
    }
    free(m.block), free(t.block);
    return status;
}
