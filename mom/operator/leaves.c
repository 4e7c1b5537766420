/* Setting up the samples, links and weights. */
#include "operator/leaves.h"
#include "ace/moments.h"
#include "operator/samples.h"

#include <omp.h>
#include <string.h>

/* A function given by points has its own samples: the moments of its current, its charge and, for M, its
   rotated current. These are the first samples of its pieces. */
static const int point_piece_starts[] = {0, 1, COMPONENTS};

typedef struct builder {
    leaves *l;
    const survey *survey;
    const function_set *functions;
    precision precision;
    const sample_loops *loops;
    triangle_rule rules[MAX_ORDER + 1]; /* by order */
    uint64_t *keys;                     /* room for each function's two triangles */
    char *work; /* for each thread, work_bytes and then a table before it is shortened */
    size_t work_bytes, table_bytes;
} builder;

/* A triangle's corners, in an order that does not depend on the function that it came with. */
typedef struct patch {
    const double *corners[3];
} patch;

static patch patch_of(const rwg_function *f, int side) {
    if (!f->winding[side]) side = 1 - side;
    patch p = {{f->ends[0], f->ends[1], f->tips[side]}};
    for (int step = 0; step < 3; step++) {
        const double **pair = p.corners + step % 2, *first = pair[0];
        if (memcmp(pair[0], pair[1], 3 * sizeof(double)) <= 0) continue; /* NOLINT: any fixed order will do */
        pair[0] = pair[1];
        pair[1] = first;
    }
    return p;
}

static uint64_t patch_key(patch p) {
    uint64_t key = 0;
    for (int i = 0; i < 9; i++) {
        uint64_t word = 0;
        memcpy(&word, &p.corners[i / 3][i % 3], sizeof word);
        key = hash64(key + 1) ^ word;
    }
    return key;
}

/* Numbers the leaf's triangles in the order that they are first met. Returns the number of samples. */
static local_index share_triangles(const builder *b, const leaf *g) {
    uint64_t *keys = b->keys + 2 * (size_t)g->first;
    local_index count = 0;
    for (size_t p = 2 * (size_t)g->first; p < 2 * (size_t)(g->first + g->count); p++) {
        keys[count] = patch_key(patch_of(record_at(b->functions, p / 2), (int)(p % 2)));
        local_index found = 0;
        while (keys[found] != keys[count]) found++;
        b->l->pieces[p].sample = PIECE_SAMPLES * found;
        count += found == count;
    }
    return PIECE_SAMPLES * count;
}

static int samples_of_points(const leaves *l) {
    return point_piece_starts[l->pieces_each - 1] + PIECE_SAMPLES;
}

static local_index number_point_samples(const leaves *l, const leaf *g) {
    piece *p = l->pieces + (size_t)g->first * l->pieces_each;
    for (local_index i = 0; i < g->count; i++)
        for (int j = 0; j < MIN(l->pieces_each, (int)COUNT_OF(point_piece_starts)); j++)
            p++->sample = i * samples_of_points(l) + point_piece_starts[j];
    return g->count * samples_of_points(l);
}

static void set_link(const builder *b, void *links, size_t link, const double current[3], double charge) {
    for (int axis = 0; axis < 3; axis++)
        real_set(b->precision, links, COMPONENTS * link + axis, current[axis]);
    real_set(b->precision, links, COMPONENTS * link + CHARGE, charge);
}

/* The integral of f p is +-scale / 2 times the sum over the corners of (corner - tip) times their sample. */
static void link_half(const builder *b, const rwg_function *f, int side, patch p, size_t first_link) {
    const double factor = (side ? -f->scale : f->scale) / b->l->unit;
    double normal[3], current[3], rotated[3];
    function_normal(f, side, normal);
    for (int c = 0; c < 3; c++) {
        for (int axis = 0; axis < 3; axis++)
            current[axis] = factor / 2 * (p.corners[c][axis] - f->tips[side][axis]);
        cross3(current, normal, rotated);
        set_link(b, b->l->links, first_link + c, current, factor * b->survey->radius);
        if (b->l->rotated) set_link(b, b->l->rotated, first_link + c, rotated, 0);
    }
}

static void box_coordinates(const leaf *g, const double position[3], double t[3]) {
    for (int axis = 0; axis < 3; axis++) t[axis] = (position[axis] - g->centre[axis]) / g->half_width;
}

static void batch_add(triangle_batch *batch, const leaf *g, patch p) {
    for (int c = 0; c < 3; c++) {
        double t[3];
        box_coordinates(g, p.corners[c], t);
        for (int axis = 0; axis < 3; axis++) batch->corners[c][axis][batch->count] = t[axis];
    }
    batch->count++;
}

static void fill_triangles(const builder *b, const leaf *g, local_index count, void *work, void *samples) {
    triangle_batch batch = {0};
    local_index met = 0;
    for (size_t p = 2 * (size_t)g->first; p < 2 * (size_t)(g->first + g->count); p++) {
        const rwg_function *f = record_at(b->functions, p / 2);
        const int side = (int)(p % 2);
        const patch triangle = patch_of(f, side);
        if (f->winding[side]) link_half(b, f, side, triangle, PIECE_SAMPLES * p);
        if (b->l->pieces[p].sample < met) continue;
        batch_add(&batch, g, triangle);
        met += PIECE_SAMPLES;
        if (batch.count < b->loops->lanes && met < count) continue;
        const size_t start = (size_t)(met - PIECE_SAMPLES * batch.count) * moment_count(g->order);
        b->loops->integrate(&batch, g->order, &b->rules[g->order], work,
                            real_at(b->precision, samples, start));
        batch.count = 0;
    }
}

static void link_points(const builder *b, size_t function) {
    const size_t first = function * b->l->pieces_each * PIECE_SAMPLES;
    const double axes[4][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0, 0, 0}};
    for (int axis = 0; axis < 3; axis++) {
        set_link(b, b->l->links, first + axis, axes[axis], 0);
        if (b->l->rotated) set_link(b, b->l->rotated, first + 2 * PIECE_SAMPLES + axis, axes[axis], 0);
    }
    set_link(b, b->l->links, first + PIECE_SAMPLES + CHARGE - point_piece_starts[1], axes[3], 1);
}

/* `work` holds the basis at a point, and after it the function's samples. */
static void fill_points(const builder *b, const leaf *g, double *work, void *samples) {
    const size_t terms = moment_count(g->order), reals = terms * samples_of_points(b->l);
    double *sums = work + terms;
    for (local_index i = 0; i < g->count; i++) {
        const point_function *f = record_at(b->functions, g->first + i);
        memset(sums, 0, reals * sizeof *sums);
        for (const function_point *p = f->points; p < f->points + f->count; p++) {
            const double strengths[] = {
                p->current[0], p->current[1], p->current[2], p->charge * b->survey->radius,
                p->rotated[0], p->rotated[1], p->rotated[2]};
            double t[3];
            box_coordinates(g, p->position, t);
            moment_basis(g->order, t, work);
            for (int s = 0; s < samples_of_points(b->l); s++)
                for (size_t a = 0; a < terms; a++) sums[s * terms + a] += strengths[s] * work[a];
        }
        for (size_t r = 0; r < reals; r++)
            real_set(b->precision, samples, i * reals + r, sums[r] / b->l->unit);
        link_points(b, g->first + i);
    }
}

static sample_table plan_table(const builder *b, const leaf *g) {
    if (b->functions->most_points) return (sample_table){.count = number_point_samples(b->l, g)};
    const double radius = smallest_radius(b->functions, g->first, g->count);
    return (sample_table){.count = share_triangles(b, g),
                          .is_short = b->precision == SINGLE &&
                                      survey_allows_short_moments(b->survey, radius, g->half_width)};
}

static acefmm_status plan_tables(pool *owner, int threads, builder *b) {
    leaves *l = b->l;
    const engine_plan *plan = l->plan;
    TRY(NEW(owner, l->tables, plan->leaf_count));
#pragma omp parallel for num_threads(threads) schedule(dynamic, 16)
    for (local_index g = 0; g < plan->leaf_count; g++) l->tables[g] = plan_table(b, &plan->leaves[g]);
    size_t bytes = 0;
    for (local_index g = 0; g < plan->leaf_count; g++) {
        sample_table *table = &l->tables[g];
        const size_t size = (size_t)table->count * moment_count(plan->leaves[g].order);
        table->start = bytes;
        const size_t short_bytes = plan->leaves[g].stride * sizeof(float) + size * sizeof(int16_t);
        bytes += round_up(table->is_short ? short_bytes : size * real_bytes(b->precision), sizeof(double));
        if (table->is_short) b->table_bytes = MAX(b->table_bytes, round_up(size, MOST_LANES) * sizeof(float));
        l->flops += 4.0 * (double)size * (2 * plan->leaves[g].components + (l->has_curl ? 3 : 0));
        l->most_samples = MAX(l->most_samples, table->count);
        l->widest_stride = MAX(l->widest_stride, plan->leaves[g].stride);
        l->most_order = MAX(l->most_order, plan->leaves[g].order);
    }
    l->bytes += 2.0 * (double)bytes;
    return NEW(owner, l->samples, bytes + MOST_LANES * sizeof(double));
}

/* Each term has its own step, since high degrees grow large where functions reach beyond the box. */
static void shorten(const float *restrict numbers, local_index rows, const leaf *g, float *restrict steps) {
    const size_t terms = moment_count(g->order);
    const float offset = 0.5F - INT16_MIN; /* makes truncation round */
    int16_t *shortened = (int16_t *)(steps + g->stride);
    for (local_index row = 0; row < rows; row++)
        for (size_t a = 0; a < terms; a++) steps[a] = MAX(steps[a], fabsf(numbers[row * terms + a]));
    for (size_t a = 0; a < terms; a++) steps[a] = MAX(steps[a], 1e-10F) / (INT16_MAX - 1);
    for (local_index row = 0; row < rows; row++, numbers += terms, shortened += terms)
        for (size_t a = 0; a < terms; a++)
            shortened[a] = (int16_t)((int32_t)(numbers[a] / steps[a] + offset) + INT16_MIN);
}

static void fill_table(const builder *b, local_index g) {
    const leaf *members = &b->l->plan->leaves[g];
    sample_table *table = &b->l->tables[g];
    void *work = b->work + (b->work_bytes + b->table_bytes) * omp_get_thread_num();
    void *stored = b->l->samples + table->start,
         *reals = table->is_short ? (char *)work + b->work_bytes : stored;
    if (b->functions->most_points)
        fill_points(b, members, work, reals);
    else
        fill_triangles(b, members, table->count, work, reals);
    if (table->is_short) shorten(reals, table->count, members, stored);
}

static acefmm_status fill_tables(int threads, builder *b) {
    SCRATCH(scratch);
    const leaves *l = b->l;
    size_t nodes = 0;
    for (int order = 0; order <= l->most_order; order++) {
        TRY(triangle_rule_create(&scratch, order + 1, &b->rules[order]));
        nodes = MAX(nodes, (size_t)b->rules[order].count);
    }
    b->work_bytes =
        MAX(nodes * 3 * (l->most_order + 1), (size_t)moment_count(l->most_order)) * 8 * sizeof(double);
    TRY(NEW_BYTES(&scratch, b->work, threads, b->work_bytes + b->table_bytes));
#pragma omp parallel for num_threads(threads) schedule(dynamic, 16)
    for (local_index g = 0; g < l->plan->leaf_count; g++) fill_table(b, g);
    return ACEFMM_SUCCESS;
}

static void set_weight(const builder *b, size_t entry, int field, double complex current,
                       double complex charge) {
    const size_t first = entry * WEIGHT_REALS + (size_t)field * 2 * COMPONENTS;
    for (int c = 0; c < COMPONENTS; c++) {
        real_set(b->precision, b->l->weights, first + c, creal(c == CHARGE ? charge : current));
        real_set(b->precision, b->l->weights, first + COMPONENTS + c, cimag(c == CHARGE ? charge : current));
    }
}

static test_weights piece_weights(const builder *b, size_t p) {
    const void *record = record_at(b->functions, p / b->l->pieces_each);
    if (b->functions->most_points) return ((const point_function *)record)->weights;
    const rwg_function *f = record;
    return f->weights[f->winding[p % 2] ? p % 2 : 1 - p % 2];
}

/* Pieces in a row that have the same weights share an entry. */
static acefmm_status list_weights(pool *owner, const builder *b, size_t piece_count) {
    piece *pieces = b->l->pieces;
    local_index entries = 0;
    test_weights last = {0};
    for (size_t p = 0; p < piece_count; p++) {
        const test_weights w = piece_weights(b, p);
        entries += p == 0 || w.l != last.l || w.m != last.m || w.k != last.k;
        pieces[p].weights = entries;
        last = w;
    }
    TRY(NEW_BYTES(owner, b->l->weights, (entries + (size_t)1) * WEIGHT_REALS, real_bytes(b->precision)));
    set_weight(b, 0, WEIGHT_L, 1, 1);
    const double complex phase = b->survey->k * b->survey->radius;
    for (size_t p = 0; p < piece_count; p++) {
        if (p > 0 && pieces[p].weights == pieces[p - 1].weights) continue;
        const test_weights w = piece_weights(b, p);
        set_weight(b, pieces[p].weights, WEIGHT_L, w.l, -w.l / (phase * phase));
        set_weight(b, pieces[p].weights, WEIGHT_K, w.k, 0);
        set_weight(b, pieces[p].weights, WEIGHT_M, -w.m, 0);
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status list_slopes(pool *owner, leaves *l) {
    TRY(NEW(owner, l->slopes, moment_count(l->most_order) * (l->most_order / 2 + 1)));
    TRY(NEW(owner, l->slopes_up_to, l->most_order + 1));
    int count = 0;
    for (int a[3] = {0, 0, 0}; a[0] + a[1] + a[2] <= l->most_order; moment_next(a)) {
        const int n = a[0], p = a[1], q = a[2];
        for (int m = n - 1; m >= 0; m -= 2)
            l->slopes[count++] =
                (slope){{moment_index(n, p, q), moment_index(q, n, p), moment_index(p, q, n)},
                        {moment_index(m, p, q), moment_index(q, m, p), moment_index(p, q, m)},
                        legendre_slope(n, m)};
        l->slopes_up_to[n + p + q] = count;
    }
    return ACEFMM_SUCCESS;
}

acefmm_status leaves_create(pool *owner, int threads, const engine_plan *plan, const survey *s,
                            const function_set *functions, leaves *l) {
    SCRATCH(scratch);
    *l = (leaves){.plan = plan,
                  .loops = SIMD_SELECT(rwg_leaf_loops, plan->precision),
                  .has_k = s->k_weight > 0,
                  .pieces_each = functions->most_points && s->m_weight > 0 ? 3 : 2,
                  .has_curl = s->m_weight > 0 || s->k_weight > 0,
                  .is_neutral = s->is_neutral,
                  .unit = s->strength};
    builder b = {.l = l, .survey = s, .functions = functions, .precision = plan->precision};
    b.loops = SIMD_SELECT(sample_loops, plan->precision);
    const size_t pieces = (size_t)functions->count * l->pieces_each;
    const size_t link_bytes = real_bytes(plan->precision) * PIECE_SAMPLES * COMPONENTS;
    TRY(NEW(&scratch, b.keys, pieces));
    TRY(NEW(owner, l->pieces, pieces));
    TRY(NEW_BYTES(owner, l->links, pieces, link_bytes));
    if (s->m_weight > 0) TRY(NEW_BYTES(owner, l->rotated, pieces, link_bytes));
    l->bytes = (double)(pieces * link_bytes) * (l->rotated ? 3 : 2);
    TRY(plan_tables(owner, threads, &b));
    TRY(fill_tables(threads, &b));
    TRY(list_weights(owner, &b, pieces));
    l->work_bytes = round_up(l->loops->work_bytes(l), MOST_LANES * sizeof(double));
    TRY(NEW_BYTES(owner, l->work, threads, l->work_bytes));
    return list_slopes(owner, l);
}
