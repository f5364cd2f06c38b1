/* The long-term extreme: the level whose rate of exceedance, over all sea states and headings, meets a target.

   With Rayleigh peaks and y the level squared, rate / target is the sum of exp(a - b y). Its logarithm is convex and
   nearly straight in y. Each term alone gives a lower bound on y, and terms that are negligible there are dropped. */

#define NEVER (-1e30) /* the logarithm of a rate of zero */
#define DROPPED 1e-11 /* the most that all dropped terms can add, as a part of the target */
#define MOST_STEPS 5000

typedef struct {
    void *block;
    double *cell_a, *cell_b, *cell_regularity; /* [shapes, means] */
    double *a, *b;                             /* [size] */
    double *log_probability, *inverse_scale;   /* [states] */
    double *shape_probability;                 /* [shapes] */
    count size, (*origin)[2];                  /* the state and first mean heading of each vector of terms */
} Terms;

static Status open_terms(const Sea *sea, Terms *t) {
    count cells = sea->shapes * sea->means, terms = sea->states * sea->means;
    t->cell_a = zeros(3 * cells + 2 * terms + 2 * sea->states + sea->shapes, &t->block);
    t->origin = calloc((size_t)(terms / LANES), sizeof *t->origin);
    if (!t->cell_a || !t->origin) return NO_MEMORY;
    t->cell_b = t->cell_a + cells, t->cell_regularity = t->cell_b + cells;
    t->a = t->cell_regularity + cells, t->b = t->a + terms;
    t->log_probability = t->b + terms, t->inverse_scale = t->log_probability + sea->states;
    t->shape_probability = t->inverse_scale + sea->states;
    for (count s = 0; s < sea->states; s++) {
        int occurs = sea->probability[s] > 0 && sea->scale[s] > TINY;
        t->log_probability[s] = occurs ? log(sea->probability[s]) : NEVER;
        t->inverse_scale[s] = occurs ? 1 / sea->scale[s] : 0;
        t->shape_probability[sea->shape[s]] += occurs ? sea->probability[s] : 0;
    }
    return DONE;
}

/* Fills in what the sea states of a shape have in common. Returns the mean number of peaks a second. */
static double describe_cells(const Sea *sea, const Moments *m, Peaks peaks, Terms *t) {
    vec total = splat(0);
    for (count c = 0, i = 0; c < sea->shapes; c++)
        for (count j = 0; j < sea->means; j += LANES, i += LANES) {
            vec m0 = load(m->moment + i), m2 = load(m->moment + m->cells + i), weight = load(sea->rosette + j);
            vec crossings = frequency(m2, m0), counted = crossings;
            if (peaks != RAYLEIGH_CROSSINGS) { /* the positive maxima of a Gaussian process */
                vec maxima = vmax(frequency(load(m->moment + 2 * m->cells + i), m2), crossings);
                counted = only(WHERE(crossings > splat(0)), 0.5 * (crossings + maxima));
                if (peaks == WIDE_BAND) store(t->cell_regularity + i, crossings / vmax(maxima, splat(TINY)));
            }
            total += counted * weight * t->shape_probability[c];
            vec rate = (peaks == WIDE_BAND ? crossings : counted) * weight;
            store(t->cell_a + i, choose(WHERE(rate > splat(TINY)), vlog(rate), splat(NEVER)));
            store(t->cell_b + i, 0.5 / vmax(m0, splat(TINY)));
        }
    return sum_lanes(total);
}

/* Keeps the terms that matter. Returns the lower bound on y. */
static double gather_terms(const Sea *sea, const Moments *m, double log_target, Terms *t) {
    const count means = sea->means;
    vec bound = splat(0);
    for (count s = 0; s < sea->states; s++) {
        const double *cell_a = t->cell_a + sea->shape[s] * means, *m0 = m->moment + sea->shape[s] * means;
        vec most = splat(0), offset = splat(t->log_probability[s] - log_target);
        for (count j = 0; j < means; j += LANES) most = vmax(most, (load(cell_a + j) + offset) * load(m0 + j));
        bound = vmax(bound, most * (2 * sea->scale[s]));
    }
    double y = max_lane(bound), *kept_a = t->a, *kept_b = t->b;
    vec least = splat(log(DROPPED / (double)(sea->states * means)));
    count kept = 0, (*origin)[2] = t->origin;
    for (count s = 0; s < sea->states; s++) {
        const double *cell_a = t->cell_a + sea->shape[s] * means, *cell_b = t->cell_b + sea->shape[s] * means;
        vec offset = splat(t->log_probability[s] - log_target), inverse = splat(t->inverse_scale[s]);
        for (count j = 0; j < means; j += LANES) {
            vec a = load(cell_a + j) + offset, b = load(cell_b + j) * inverse;
            store(kept_a + kept * LANES, a), store(kept_b + kept * LANES, b);
            origin[kept][0] = s, origin[kept][1] = j;
            kept += below(least, a - b * y) != 0;
        }
    }
    t->size = kept * LANES;
    return y;
}

/* Halley's method on the logarithm of the sum, or Newton's where that bends sharply. NaN if it does not settle. */
static double solve_rayleigh(const Terms *t, double bound) {
    double y = bound;
    for (int step = 0; step < MOST_STEPS; step++) {
        vec sum0 = splat(0), sum1 = sum0, sum2 = sum0;
        for (count i = 0; i < t->size; i += LANES) {
            vec b = load(t->b + i), term = vexp(load(t->a + i) - b * y), slope = term * b;
            sum0 += term, sum1 += slope, sum2 += slope * b;
        }
        double sum = sum_lanes(sum0), miss = log(sum), slope = sum_lanes(sum1) / sum;
        if (miss <= 0 && y == bound) return y;
        double bend = fabs(sum_lanes(sum2) / sum / slope / slope - 1);
        y += miss / slope / (fabs(miss) * bend < 1 ? 1 - miss * bend / 2 : 1);
        if (!(y > bound)) y = bound;
        if (fabs(miss) < 1e-14 || fabs(miss) * (1 + bend) < 1e-4) return y;
    }
    return NAN;
}

/* Term i at level x for the positive maxima of a wide-band process. Adds its rate of fall with x to *slope. */
static double wide_term(const Sea *sea, const Terms *t, count i, double x, double *slope) {
    const count *origin = t->origin[i / LANES];
    if (t->a[i] < NEVER / 2) return 0;
    double regularity = t->cell_regularity[sea->shape[origin[0]] * sea->means + origin[1] + i % LANES];
    double width = sqrt((1 - regularity) * (1 + regularity)), per_sigma = sqrt(2 * t->b[i]), z = x * per_sigma;
    double narrow = exp(t->a[i] - z * z / 2);
    if (regularity * z >= 8 * width) { /* the two laws agree to 1e-16 */
        *slope += narrow * z * per_sigma;
        return narrow;
    }
    double u = z / width, rate = exp(t->a[i]) / regularity;
    narrow *= 0.5 * erfc(-regularity * u / sqrt(2));
    *slope += (narrow * z + rate * width * exp(-u * u / 2) / sqrt(2 * PI)) * per_sigma;
    return narrow + rate * 0.5 * erfc(u / sqrt(2));
}

/* Newton's method inside a bracket, from the level of the up-crossings, which is never higher. */
static double solve_wide(const Sea *sea, const Terms *t, double x) {
    double low = x, high = INFINITY;
    for (int step = 0; step < MOST_STEPS; step++) {
        double sum = 0, slope = 0;
        for (count i = 0; i < t->size; i++) sum += wide_term(sea, t, i, x, &slope);
        double miss = log(sum), next = x + miss * sum / slope;
        if (miss > 0) low = x;
        else high = x;
        if (fabs(miss) < 1e-11 || high - low <= 1e-14 * low) return next >= low && next <= high ? next : x;
        x = next > low && next < high ? next : (low + high) / 2;
    }
    return NAN;
}

static void add_shares(const Sea *sea, const Terms *t, Peaks peaks, double x, double *by_state, double *by_mean) {
    double unused = 0;
    for (count i = 0; i < t->size; i++) {
        double term = peaks == WIDE_BAND ? wide_term(sea, t, i, x, &unused) : exp(t->a[i] - t->b[i] * x * x);
        by_state[t->origin[i / LANES][0]] += term;
        by_mean[t->origin[i / LANES][1] + i % LANES] += term;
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
        double x = sqrt(solve_rayleigh(&t, gather_terms(sea, &m, log(target), &t)));
        if (solve->peaks == WIDE_BAND) x = solve_wide(sea, &t, x);
        solve->value[r] = x;
        if (shares.by_state)
            add_shares(sea, &t, solve->peaks, x, shares.by_state + r * sea->states, shares.by_mean + r * sea->means);
    }
    free(m.block), free(t.block), free(t.origin);
    return status;
}
