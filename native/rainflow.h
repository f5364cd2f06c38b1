/* Rainflow counting and the Miner sum of counted ranges.

   A range no greater than both its neighbours is a closed cycle, and the order in which such ranges are taken out does
   not change the count. So most go in sweeps without branches over a stretch that fits the cache, and only the rest
   pass through the usual four-point stack. */

#define STRETCH 2048
#define ROOM (STRETCH + 2 * WIDEST) /* sweeps read and write whole vectors past the end */

INLINE vec cycle_damage(const Curve *curve, vec range) {
    vec slope = splat(0), log_intercept = splat(INFINITY);
    for (count k = 0; k < curve->lines; k++) {
        mask on_line = at_most(splat(curve->start[k] > TINY ? curve->start[k] : TINY), range);
        slope = choose(on_line, splat(curve->slope[k]), slope);
        log_intercept = choose(on_line, splat(curve->log_intercept[k]), log_intercept);
    }
    vec exponent = sub(mul(slope, vlog(range)), log_intercept);
    return choose(below(exponent, splat(709)), vexp(exponent), splat(INFINITY));
}

/* cycles may be NULL, for one of each range. */
static double miner(const Curve *curve, const double *ranges, const double *cycles, count n) {
    vec sum = splat(0);
    count i = 0;
    for (; i + LANES <= n; i += LANES)
        sum = mad(cycle_damage(curve, load(ranges + i)), cycles ? load(cycles + i) : splat(1), sum);
    if (i < n)
        sum = mad(cycle_damage(curve, load_part(ranges + i, n - i)), cycles ? load_part(cycles + i, n - i) : splat(1), sum);
    return sum_lanes(sum);
}

INLINE unsigned first_lanes(count n) { return n >= LANES ? ALL_LANES : n > 0 ? (1u << n) - 1 : 0; }

/* Copies n > 0 samples without repeats. Returns how many, or -1 if one is not a usable number. */
static count drop_repeats(const double *x, count n, double *out) {
    count kept = 1, i = 1;
    unsigned good = fabs(x[0]) <= LARGEST ? ALL_LANES : 0;
    out[0] = x[0];
    for (; i + LANES <= n; i += LANES) {
        vec here = load(x + i), before = load(x + i - 1);
        good &= lanes_of(at_most(vabs(here), splat(LARGEST)));
        kept += append(out + kept, here, lanes_of(below(splat(0), vabs(sub(here, before)))));
    }
    for (; i < n; i++) {
        if (!(fabs(x[i]) <= LARGEST)) good = 0;
        if (x[i] != x[i - 1]) out[kept++] = x[i];
    }
    return good == ALL_LANES ? kept : -1;
}

/* Copies the peaks, the valleys and both ends of n > 0 samples. Returns how many, or -1 at a repeat or a sample that
   is not usable. `ahead` is fetched from memory meanwhile. */
static count turning_points(const double *x, count n, double *out, const double *ahead) {
    count kept = 1, i = 1;
    unsigned good = fabs(x[0]) <= LARGEST ? ALL_LANES : 0;
    out[0] = x[0];
    for (; i + LANES < n; i += LANES) {
        vec before = load(x + i - 1), here = load(x + i);
        unsigned rises = lanes_of(below(before, here));
        good &= (rises | lanes_of(below(here, before))) & lanes_of(at_most(vabs(here), splat(LARGEST)));
        kept += append(out + kept, here, rises ^ lanes_of(below(here, load(x + i + 1))));
        PREFETCH(ahead + i);
    }
    for (; i < n; i++) {
        if (!(fabs(x[i]) <= LARGEST) || x[i] == x[i - 1]) good = 0;
        if (i == n - 1 || (x[i - 1] < x[i]) != (x[i] < x[i + 1])) out[kept++] = x[i];
    }
    return good == ALL_LANES ? kept : -1;
}

/* Takes out each range that is less than the one before and no more than the next. No two such ranges touch. */
static count sweep(const double *x, count n, double *out, double *ranges, count *closed) {
    count kept = 1, found = *closed;
    unsigned carry = 0;
    out[0] = x[0];
    for (count i = 1; i < n; i += LANES) {
        vec here = load(x + i), next = load(x + i + 1), range = vabs(sub(next, here));
        unsigned starts = lanes_of(below(range, vabs(sub(here, load(x + i - 1))))), present = ALL_LANES;
        starts &= lanes_of(at_most(range, vabs(sub(load(x + i + 2), next))));
        if (n - 2 - i < LANES) starts &= first_lanes(n - 2 - i), present = first_lanes(n - i);
        found += append(ranges + found, range, starts);
        kept += append(out + kept, here, ~(starts | starts << 1 | carry) & present);
        carry = starts >> (LANES - 1);
    }
    *closed = found;
    return kept;
}

static void record(Flow *flow, const double *ranges, count n) {
    if (flow->ranges) memcpy(flow->ranges + flow->cycles, ranges, (size_t)n * sizeof(double));
    if (flow->curve) flow->damage += miner(flow->curve, ranges, NULL, n);
    flow->cycles += n;
}

/* Pushes points on the residue, and records the cycles that they close after the `closed` already in ranges. */
static void stack(Flow *flow, const double *x, count n, double *ranges, count closed) {
    double *s = flow->residue;
    count top = flow->left;
    for (count i = 0; i < n; i++) {
        if (top > 0 && x[i] == s[top - 1]) continue;
        if (top > 1 && (x[i] > s[top - 1]) == (s[top - 1] > s[top - 2])) top--; /* the end of a stretch was no turn */
        for (; top > 2; top -= 2) {
            double range = fabs(s[top - 1] - s[top - 2]);
            if (range > fabs(x[i] - s[top - 1]) || range > fabs(s[top - 2] - s[top - 3])) break;
            if (closed == STRETCH) record(flow, ranges, closed), closed = 0;
            ranges[closed++] = range;
        }
        s[top++] = x[i];
    }
    flow->left = top;
    record(flow, ranges, closed);
}

/* The residue needs room for n points, and the ranges for n / 2. */
static Status rainflow(const double *signal, count n, Flow *flow) {
    void *block;
    double *points = zeros(3 * ROOM, &block);
    if (!points) return NO_MEMORY;
    double *spare = points + ROOM, *ranges = spare + ROOM;
    Status status = DONE;
    int repeats = 0; /* a signal that had some in the last stretch, as a digitised one does, is likely to have more */
    for (count start = 0; start < n; start += STRETCH) {
        count size = n - start < STRETCH ? n - start : STRETCH, closed = 0, before;
        const double *here = signal + start, *ahead = n - start < 2 * STRETCH ? here : here + STRETCH;
        count left = repeats ? -1 : turning_points(here, size, points, ahead);
        if (left < 0) {
            left = drop_repeats(here, size, spare);
            repeats = left < size;
            if (left > 0) left = turning_points(spare, left, points, ahead);
        }
        if (left < 0) {
            status = BAD_SAMPLE;
            break;
        }
        do {
            double *swept = spare;
            left = sweep(points, before = left, swept, ranges, &closed);
            spare = points, points = swept;
        } while (left > 16 && left < before - before / 8);
        stack(flow, points, left, ranges, closed);
    }
    free(block);
    return status;
}
