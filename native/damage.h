/* Narrow-band spectral damage.

   The damage of a cycle depends only on the variance, so it is tabulated: one polynomial for each eighth of an octave,
   found from the leading bits of the variance. Sea states of one shape share a second table that holds their weighted
   sum. A piece is fitted when first needed and tried at both ends; where it misses, the function itself is used. So a
   value never depends on which other responses were computed, or on which thread. */

#define TERMS 8
#define PIECE_SHIFT 49                  /* keeps the exponent and three bits of the fraction */
#define PIECES 1536                     /* 2^-96 to 2^96 */
#define FIRST_PIECE ((1023 - 96) << 3)
#define MOST_TABLES 256                 /* bounds the memory; further shapes are summed state by state */
#define FIT_TOLERANCE 5e-11

enum { UNFITTED, FITTED, UNFIT };

typedef struct Table {
    double (*piece)[TERMS];
    unsigned char state[PIECES];
    const Curve *curve;
    struct Table *cycle; /* NULL in the table of one cycle's damage; else that table */
    const Sea *sea;
    const count *next;   /* the next sea state of the same shape, or -1 */
    count first;
} Table;

static double look_up_slowly(Table *, double variance);

INLINE double polynomial(const double *c, double t) {
    double t2 = t * t;
    return (c[0] + t * c[1]) + t2 * ((c[2] + t * c[3]) + t2 * ((c[4] + t * c[5]) + t2 * (c[6] + t * c[7])));
}

INLINE uint64_t piece_of(double variance) {
    uint64_t raw;
    memcpy(&raw, &variance, sizeof raw);
    return (raw >> PIECE_SHIFT) - FIRST_PIECE;
}

INLINE double piece_start(uint64_t piece) {
    uint64_t raw = (piece + FIRST_PIECE) << PIECE_SHIFT;
    double start;
    memcpy(&start, &raw, sizeof start);
    return start;
}

/* Where in its piece a variance lies, from -1 to 1. */
INLINE double position(double variance) {
    int64_t raw;
    memcpy(&raw, &variance, sizeof raw);
    return (double)(raw & (((int64_t)1 << PIECE_SHIFT) - 1)) * (2.0 / ((int64_t)1 << PIECE_SHIFT)) - 1;
}

INLINE double look_up(Table *table, double variance) {
    uint64_t piece = piece_of(variance);
    if (piece < PIECES && table->state[piece] == FITTED) return polynomial(table->piece[piece], position(variance));
    return look_up_slowly(table, variance);
}

static double untabulated(Table *table, double variance) {
    /* Twice a Rayleigh amplitude is a Weibull range of shape 2. */
    if (!table->cycle) return weibull_damage(table->curve, sqrt(8 * variance), 2);
    double sum = 0;
    for (count s = table->first; s >= 0; s = table->next[s])
        sum += table->sea->probability[s] * look_up(table->cycle, table->sea->scale[s] * variance);
    return sum;
}

/* Interpolates at the Chebyshev nodes: divided differences, then powers of the position. */
static int fit(Table *table, uint64_t piece) {
    static const double node[TERMS] = {-0.9807852804032304, -0.8314696123025452, -0.5555702330196022,
                                       -0.1950903220161283, 0.1950903220161283,  0.5555702330196022,
                                       0.8314696123025452,  0.9807852804032304};
    double low = piece_start(piece), half = (piece_start(piece + 1) - low) / 2, *c = table->piece[piece];
    for (int i = 0; i < TERMS; i++) c[i] = untabulated(table, low + half * (1 + node[i]));
    for (int k = 1; k < TERMS; k++)
        for (int i = TERMS - 1; i >= k; i--) c[i] = (c[i] - c[i - 1]) / (node[i] - node[i - k]);
    for (int k = TERMS - 2; k >= 0; k--)
        for (int i = k; i < TERMS - 1; i++) c[i] -= node[k] * c[i + 1];
    for (int end = -1; end <= 1; end += 2) {
        double wanted = untabulated(table, low + half * (1 + end));
        if (!(fabs(polynomial(c, end) - wanted) <= FIT_TOLERANCE * wanted)) return 0;
    }
    return 1;
}

static double look_up_slowly(Table *table, double variance) {
    if (variance <= TINY) return 0;
    uint64_t piece = piece_of(variance);
    if (piece >= PIECES) return untabulated(table, variance);
    if (table->state[piece] == UNFITTED) table->state[piece] = fit(table, piece) ? FITTED : UNFIT;
    if (table->state[piece] == UNFIT) return untabulated(table, variance);
    return polynomial(table->piece[piece], position(variance));
}

/* The polynomial for a variance whose piece is not known to fit. Where none does, it is a constant, put in `spare`. */
static const double *find_piece(Table *table, double variance, double *spare) {
    uint64_t piece = piece_of(variance);
    memset(spare, 0, TERMS * sizeof(double));
    spare[0] = look_up_slowly(table, variance);
    return piece < PIECES && table->state[piece] == FITTED ? table->piece[piece] : spare;
}

INLINE vec look_up_lanes(Table *table, vec variance) {
    static const double nothing[TERMS] = {0};
    double lanes[LANES], spare[LANES][TERMS];
    const double *row[LANES];
    store(lanes, variance);
    for (int i = 0; i < LANES; i++) {
        uint64_t piece = piece_of(lanes[i]);
        if (piece < PIECES && table->state[piece] == FITTED) row[i] = table->piece[piece];
        else row[i] = lanes[i] == 0 ? nothing : find_piece(table, lanes[i], spare[i]);
    }
    vec c[TERMS];
    for (int k = 0; k < TERMS; k += LANES) columns(row, k, c + k);
    vec within = bits_add(bits_and(variance, pattern(((int64_t)1 << PIECE_SHIFT) - 1)), splat(1)); /* 1 to 9/8 */
    vec t = line(within, -17, 16), t2 = mul(t, t);
    vec high = mad(t2, mad(t, c[7], c[6]), mad(t, c[5], c[4]));
    return mad(t2, mad(t2, high, mad(t, c[3], c[2])), mad(t, c[1], c[0]));
}

/* A term of the sum over sea states: one state, or all those of one shape. */
typedef struct {
    Table *table;
    count shape, state;
    double scale, probability;
} Group;

typedef struct {
    void *block;
    Table *tables;
    count *links, size;
    Group *group;
} Groups;

static Status open_groups(const Sea *sea, const Curve *curve, int merge, Groups *g) {
    count most = 1 + (merge ? (sea->states / 2 < MOST_TABLES ? sea->states / 2 : MOST_TABLES) : 0), used = 1;
    g->block = malloc(((size_t)most * PIECES * TERMS + WIDEST) * sizeof(double));
    g->tables = calloc((size_t)most, sizeof(Table));
    g->links = calloc((size_t)(sea->shapes + sea->states), sizeof(count));
    g->group = calloc((size_t)sea->states, sizeof(Group));
    g->size = 0;
    if (!g->block || !g->tables || !g->links || !g->group) return NO_MEMORY;
    count *first = g->links, *next = first + sea->shapes;
    for (count c = 0; c < sea->shapes; c++) first[c] = -1;
    for (count s = sea->states - 1; s >= 0; s--)
        if (sea->probability[s] > 0 && sea->scale[s] > 0) {
            next[s] = first[sea->shape[s]];
            first[sea->shape[s]] = s;
        }
    for (count t = 0; t < most; t++) g->tables[t].piece = (double (*)[TERMS])on_cache_line(g->block) + t * PIECES;
    g->tables->curve = curve;
    for (count c = 0; c < sea->shapes; c++)
        if (used < most && first[c] >= 0 && next[first[c]] >= 0) {
            Table *table = g->tables + used++;
            table->cycle = g->tables, table->sea = sea, table->next = next, table->first = first[c];
            g->group[g->size++] = (Group){table, c, -1, 1, 1};
        } else {
            for (count s = first[c]; s >= 0; s = next[s])
                g->group[g->size++] = (Group){g->tables, c, s, sea->scale[s], sea->probability[s]};
        }
    return DONE;
}

/* out is the damage in one second. The shares are parts of it. */
static Status spectral_damage(const Sea *sea, const Curve *curve, const double *factor, double *out, Shares shares) {
    Moments m;
    Groups groups;
    Status status = open_moments(sea, &m);
    if (open_groups(sea, curve, !shares.by_state, &groups)) status = NO_MEMORY;
    for (count r = 0; !status && r < sea->responses; r++) {
        if ((status = unit_moments(sea, r, factor[r], 2, &m))) break;
        double *rate = m.moment + m.cells; /* takes the place of the second moment */
        double *by_mean = shares.by_mean ? shares.by_mean + r * sea->means : NULL;
        vec total = splat(0);
        for (count i = 0; i < m.cells; i += sea->means)
            for (count j = 0; j < sea->means; j += LANES)
                store(rate + i + j, mul(frequency(load(rate + i + j), load(m.moment + i + j)), load(sea->rosette + j)));
        for (count k = 0; k < groups.size; k++) {
            Group g = groups.group[k];
            const double *variance = m.moment + g.shape * sea->means, *cycles = rate + g.shape * sea->means;
            vec sum = splat(0);
            for (count j = 0; j < sea->means; j += LANES) {
                vec occurring = choose(at_most(load(cycles + j), splat(0)), splat(0), times(load(variance + j), g.scale));
                vec part = mul(times(load(cycles + j), g.probability), look_up_lanes(g.table, occurring));
                sum = add(sum, part);
                if (by_mean) store(by_mean + j, add(load(by_mean + j), part));
            }
            total = add(total, sum);
            if (shares.by_state) shares.by_state[r * sea->states + g.state] = sum_lanes(sum);
        }
        out[r] = sum_lanes(total);
    }
    free(m.block), free(groups.block), free(groups.tables), free(groups.links), free(groups.group);
    return status;
}
