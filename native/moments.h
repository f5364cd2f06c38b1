/* Response moments: two small matrix products for each response, with mean headings along the lanes. */

typedef struct {
    void *block;
    count cells;       /* shapes * means */
    double *spreading; /* the sea's, copied to the start of a cache line */
    double *spread;    /* [systems, frequencies, means] */
    double *moment;    /* [ORDERS, shapes, means], for a scale of one */
    double *power;     /* [headings, frequencies] */
} Moments;

static Status open_moments(const Sea *sea, Moments *m) {
    count spreading = sea->systems * sea->headings * sea->means, spread = sea->systems * sea->frequencies * sea->means;
    m->cells = sea->shapes * sea->means;
    m->spreading = zeros(spreading + spread + ORDERS * m->cells + sea->headings * sea->frequencies + LANES, &m->block);
    if (!m->spreading) return NO_MEMORY;
    memcpy(m->spreading, sea->spreading, (size_t)spreading * sizeof(double));
    m->spread = m->spreading + spreading;
    m->moment = m->spread + spread;
    m->power = m->moment + ORDERS * m->cells;
    return DONE;
}

typedef struct {
    const double *at;
    count rows, columns, row_step, column_step;
} Matrix;

/* A tile of the product, small enough to stay in registers. Its size is constant where it is called. */
INLINE void tile(int rows, int vectors, Matrix a, count row, const double *b, count width, double *out) {
    vec sum[4][3];
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < vectors; j++) sum[i][j] = splat(0);
    for (count k = 0; k < a.columns; k++)
        for (int i = 0; i < rows; i++) {
            vec left = splat(a.at[(row + i) * a.row_step + k * a.column_step]);
            for (int j = 0; j < vectors; j++) sum[i][j] = mad(left, load(b + k * width + j * LANES), sum[i][j]);
        }
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < vectors; j++) store(out + (row + i) * width + j * LANES, sum[i][j]);
}

INLINE void tile_row(int rows, Matrix a, count row, const double *b, count width, double *out) {
    count j = 0;
    for (; j + 3 * LANES <= width; j += 3 * LANES) tile(rows, 3, a, row, b + j, width, out + j);
    for (; j < width; j += LANES) tile(rows, 1, a, row, b + j, width, out + j);
}

/* Meanwhile `coming` numbers at `next` are fetched from memory, a few with each row of tiles. */
static void multiply(Matrix a, const double *b, count width, double *out, const double *next, count coming) {
    count row = 0, fetched = 0, share = coming / (a.rows / 4 + 1) + 1;
    for (count due = share; row + 4 <= a.rows; row += 4, due += share) {
        for (; fetched < due && fetched < coming; fetched += WIDEST) PREFETCH(next + fetched);
        tile_row(4, a, row, b, width, out);
    }
    for (; fetched < coming; fetched += WIDEST) PREFETCH(next + fetched);
    if (row + 2 <= a.rows) tile_row(2, a, row, b, width, out), row += 2;
    if (row < a.rows) tile_row(1, a, row, b, width, out);
}

/* The first `orders` moments of one response, whose amplitudes are multiplied by `factor`. */
static Status unit_moments(const Sea *sea, count response, double factor, int orders, Moments *m) {
    count size = sea->headings * sea->frequencies, inner = sea->systems * sea->frequencies;
    const double *amplitude = sea->amplitude + response * size;
    const double *next = amplitude + (response + 1 < sea->responses ? size : 0);
    unsigned good = ALL_LANES;
    for (count i = 0; i < size; i += LANES) {
        vec a = i + LANES <= size ? load(amplitude + i) : load_part(amplitude + i, size - i), scaled = times(a, factor);
        good &= lanes_of(at_most(splat(0), a)) & lanes_of(at_most(scaled, splat(LARGEST)));
        store(m->power + i, mul(scaled, scaled));
    }
    if (good != ALL_LANES) return BAD_AMPLITUDE;
    Matrix power = {m->power, sea->frequencies, sea->headings, 1, sea->frequencies};
    for (count system = 0; system < sea->systems; system++)
        multiply(power, m->spreading + system * sea->headings * sea->means, sea->means,
                 m->spread + system * sea->frequencies * sea->means, next, size / 2);
    Matrix weights = {sea->weights, orders * sea->shapes, inner, inner, 1};
    multiply(weights, m->spread, sea->means, m->moment, next + size / 2, size - size / 2);
    return DONE;
}

/* sqrt(upper / lower) in cycles a second; zero where there is no response. */
INLINE vec frequency(vec upper, vec lower) {
    return only(below(splat(TINY), lower), times(vsqrt(over(upper, vmax(lower, splat(TINY)))), 0.5 / PI));
}

/* out is [responses, ORDERS, states, means]. */
static Status moments(const Sea *sea, double *out) {
    Moments m;
    Status status = open_moments(sea, &m);
    for (count r = 0; !status && r < sea->responses; r++) {
        if ((status = unit_moments(sea, r, 1, ORDERS, &m))) break;
        for (int order = 0; order < ORDERS; order++)
            for (count s = 0; s < sea->states; s++, out += sea->means) {
                const double *unit = m.moment + order * m.cells + sea->shape[s] * sea->means;
                for (count j = 0; j < sea->means; j += LANES) store(out + j, times(load(unit + j), sea->scale[s]));
            }
    }
    free(m.block);
    return status;
}
