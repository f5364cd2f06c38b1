/* Response moments: two small matrix products for each response, with mean headings along the lanes. */

typedef struct {
    void *block;
    count cells;    /* shapes * means */
    double *spread; /* [systems, frequencies, means] */
    double *moment; /* [ORDERS, shapes, means], for a scale of one */
    double *power;  /* [headings, frequencies] */
} Moments;

static Status open_moments(const Sea *sea, Moments *m) {
    count spread = sea->systems * sea->frequencies * sea->means;
    m->cells = sea->shapes * sea->means;
    m->spread = zeros(spread + ORDERS * m->cells + sea->headings * sea->frequencies + LANES, &m->block);
    if (!m->spread) return NO_MEMORY;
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
            for (int j = 0; j < vectors; j++) sum[i][j] += left * load(b + k * width + j * LANES);
        }
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < vectors; j++) store(out + (row + i) * width + j * LANES, sum[i][j]);
}

INLINE void tile_row(int rows, Matrix a, count row, const double *b, count width, double *out) {
    count j = 0;
    for (; j + 3 * LANES <= width; j += 3 * LANES) tile(rows, 3, a, row, b + j, width, out + j);
    for (; j < width; j += LANES) tile(rows, 1, a, row, b + j, width, out + j);
}

static void multiply(Matrix a, const double *b, count width, double *out) {
    count row = 0;
    for (; row + 4 <= a.rows; row += 4) tile_row(4, a, row, b, width, out);
    for (; row < a.rows; row++) tile_row(1, a, row, b, width, out);
}

/* The first `orders` moments of one response, whose amplitudes are multiplied by `factor`. */
static Status unit_moments(const Sea *sea, count response, double factor, int orders, Moments *m) {
    count size = sea->headings * sea->frequencies, inner = sea->systems * sea->frequencies;
    const double *amplitude = sea->amplitude + response * size;
    const double *next = amplitude + (response + 1 < sea->responses ? size : 0);
    unsigned good = ALL_LANES;
    for (count i = 0; i < size; i += LANES) {
        vec a = i + LANES <= size ? load(amplitude + i) : load_part(amplitude + i, size - i), scaled = a * factor;
        good &= at_most(splat(0), a) & at_most(scaled, splat(LARGEST));
        store(m->power + i, scaled * scaled);
        PREFETCH(next + i);
    }
    if (good != ALL_LANES) return BAD_AMPLITUDE;
    Matrix power = {m->power, sea->frequencies, sea->headings, 1, sea->frequencies};
    for (count system = 0; system < sea->systems; system++)
        multiply(power, sea->spreading + system * sea->headings * sea->means, sea->means,
                 m->spread + system * sea->frequencies * sea->means);
    Matrix weights = {sea->weights, orders * sea->shapes, inner, inner, 1};
    multiply(weights, m->spread, sea->means, m->moment);
    return DONE;
}

/* sqrt(upper / lower) in cycles a second; zero where there is no response. */
INLINE vec frequency(vec upper, vec lower) {
    return only(WHERE(lower > splat(TINY)), vsqrt(upper / vmax(lower, splat(TINY))) * (0.5 / PI));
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
                for (count j = 0; j < sea->means; j += LANES) store(out + j, load(unit + j) * sea->scale[s]);
            }
    }
    free(m.block);
    return status;
}
