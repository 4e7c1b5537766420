#include "sum/leaf.h"
#include "base/simd.h"

enum { MOST_WIDTH = 8 }; /* vectors of points taken at once */

typedef struct batch {
    span points;
    vec q[3][MAX_ORDER + 1][MOST_WIDTH]; /* Legendre values along each axis */
} batch;

/* (from - origin) scale, padded with zeros. */
INLINE void load_points(const double *from, int count, double origin, double scale, int width, vec *to) {
    real numbers[MOST_WIDTH * LANES];
    memset(numbers, 0, width * sizeof(vec));
    for (int j = 0; j < count; j++) numbers[j] = (real)((from[j] - origin) * scale);
    UNROLL for (int v = 0; v < width; v++) to[v] = vec_load(numbers + v * LANES);
}

INLINE void fill_batch(const leaf_job *job, const leaf *g, int width, batch *b) {
    for (int axis = 0; axis < 3; axis++) {
        vec t[MOST_WIDTH];
        vec(*q)[MOST_WIDTH] = b->q[axis];
        load_points(job->points.positions + axis * job->points.stride + b->points.first, b->points.count,
                    g->centre[axis], 1 / g->half_width, width, t);
        UNROLL for (int v = 0; v < width; v++) q[0][v] = vec_all(1);
        for (int n = 1; n <= g->order; n++) {
            const real rise = (real)job->tables->rise[n], fall = (real)job->tables->fall[n];
            UNROLL for (int v = 0; v < width; v++) q[n][v] =
                rise * t[v] * q[n - 1][v] - fall * q[MAX(n - 2, 0)][v];
        }
    }
}

INLINE void add_moments(const leaf_tables *tables, const batch *b, int order, int width, const double *from,
                        real *moments) {
    vec strengths[MOST_WIDTH], across[MOST_WIDTH];
    load_points(from + b->points.first, b->points.count, 0, 1, width, strengths);
    for (int degree = 0, line = 0; degree <= order; degree++)
        for (int c = 0; c <= degree; c++, line++) {
            UNROLL for (int v = 0; v < width; v++) across[v] =
                strengths[v] * b->q[1][degree - c][v] * b->q[2][c][v];
            for (int n = 0; n <= order - degree; n++) {
                vec sum = across[0] * b->q[0][n][0];
                UNROLL for (int v = 1; v < width; v++) sum += across[v] * b->q[0][n][v];
                moments[tables->terms[0][line][n]] += vec_sum(sum);
            }
        }
}

INLINE void add_values(const leaf_tables *tables, const batch *b, int order, int width, const real *locals,
                       double *to) {
    vec values[MOST_WIDTH], sums[MOST_WIDTH];
    UNROLL for (int v = 0; v < width; v++) values[v] = (vec){0};
    for (int degree = 0, line = 0; degree <= order; degree++)
        for (int c = 0; c <= degree; c++, line++) {
            const uint16_t *terms = tables->terms[0][line];
            UNROLL for (int v = 0; v < width; v++) sums[v] = vec_all(locals[terms[0]]);
            for (int n = 1; n <= order - degree; n++) {
                UNROLL for (int v = 0; v < width; v++) sums[v] += locals[terms[n]] * b->q[0][n][v];
            }
            UNROLL for (int v = 0; v < width; v++) values[v] +=
                sums[v] * (b->q[1][degree - c][v] * b->q[2][c][v]);
        }
    real numbers[MOST_WIDTH * LANES];
    UNROLL for (int v = 0; v < width; v++) vec_store(numbers + v * LANES, values[v]);
    for (int j = 0; j < b->points.count; j++) to[b->points.first + j] += numbers[j];
}

/* Takes `rows` of inputs to coefficients, or, given `outputs`, of coefficients to those. */
INLINE void pass_batch(const leaf_job *job, const leaf *g, span points, int width, int rows,
                       real *coefficients, double *outputs) {
    batch b;
    b.points = points;
    fill_batch(job, g, width, &b);
    for (int row = 0; row < rows; row++, coefficients += g->stride) {
        const size_t start = row * job->points.stride;
        if (outputs)
            add_values(job->tables, &b, g->order, width, coefficients, outputs + start);
        else
            add_moments(job->tables, &b, g->order, width, job->points.inputs + start, coefficients);
    }
}

static void pass_points(const leaf_job *job, const leaf *g, span all, int rows, real *coefficients,
                        double *outputs) {
    for (local_index done = 0; done < all.count; done += MOST_WIDTH * LANES) {
        const span points = {all.first + done, MIN(all.count - done, MOST_WIDTH * LANES)};
        const int needed = (points.count + 2 * LANES - 1) / (2 * LANES) * 2;
        UNROLL for (int width = 2; width <= MOST_WIDTH; width += 2) {
            if (width == needed) pass_batch(job, g, points, width, rows, coefficients, outputs);
        }
    }
}

/* to += factor D from, where D differentiates a local expansion, or is the transpose, which turns the moments
   of charges into those of dipoles. Since legendre_slope(n, m) is a product of two norms, running sums over
   every other term do it. */
static void add_slope(const leaf_tables *tables, int order, int axis, bool of_moments, real factor,
                      const real *from, real *to) {
    const int step = of_moments ? 1 : -1;
    for (int degree = 0, line = 0; degree < order; degree++)
        for (int c = 0; c <= degree; c++, line++) {
            const uint16_t *terms = tables->terms[axis][line];
            const int length = order - degree;
            double sum = 0, other_sum = 0;
            for (int i = 0, n = of_moments ? 0 : length; i < length; i++, n += step) {
                const double next = other_sum + tables->norms[n] * from[terms[n]];
                other_sum = sum;
                sum = next;
                to[terms[n + step]] += factor * (real)(tables->norms[n + step] * sum);
            }
        }
}

static void add_derivative(const leaf_tables *tables, const leaf *g, const term *t, bool of_moments,
                           double factor, const real *from, real *to, real *spare) {
    const int count = moment_count(g->order);
    if (factor == 0) return;
    if (t->derivatives == 0) {
        for (int i = 0; i < count; i++) to[i] += (real)factor * from[i];
        return;
    }
    if (t->derivatives == 2) {
        memset(spare, 0, (size_t)count * sizeof(real));
        add_slope(tables, g->order, t->axes[1], of_moments, (real)(1 / g->half_width), from, spare);
        from = spare;
    }
    add_slope(tables, g->order, t->axes[0], of_moments, (real)(factor / g->half_width), from, to);
}

/* For one vector. */
static void apply_terms(const leaf_job *job, const leaf *g, bool of_moments, const real *from, real *to,
                        real *spare) {
    const term_list *list = of_moments ? &job->far.source : &job->far.target;
    const int parts = job->form.parts;
    for (const term *t = list->terms; t < list->terms + list->count; t++) {
        if ((of_moments ? t->to : t->from) >= g->components) continue;
        const double re = creal(t->factor), im = cimag(t->factor), factors[2][2] = {{re, -im}, {im, re}};
        for (int i = 0; i < parts; i++)
            for (int j = 0; j < parts; j++)
                add_derivative(job->tables, g, t, of_moments, factors[i][j],
                               from + (t->from * parts + j) * g->stride, to + (t->to * parts + i) * g->stride,
                               spare);
    }
}

static void p2m(const leaf_job *job, const leaf *g, void *moments, void *scratch) {
    const int rows = form_inputs(job->form) * job->form.parts,
              engine_rows = job->components * job->form.parts;
    real *spare = scratch, *plain = spare + g->stride;
    memset(plain, 0, (size_t)(job->vectors * rows * g->stride) * sizeof(real));
    pass_points(job, g, (span){g->first, g->sources}, job->vectors * rows, plain, NULL);
    for (int vector = 0; vector < job->vectors; vector++)
        apply_terms(job, g, true, plain + vector * rows * g->stride,
                    (real *)moments + vector * engine_rows * g->stride, spare);
}

static void l2p(const leaf_job *job, const leaf *g, const void *locals, double *outputs, void *scratch) {
    const int rows = form_outputs(job->form) * job->form.parts,
              engine_rows = job->components * job->form.parts;
    real *spare = scratch, *plain = spare + g->stride;
    memset(plain, 0, (size_t)(job->vectors * rows * g->stride) * sizeof(real));
    for (int vector = 0; vector < job->vectors; vector++)
        apply_terms(job, g, false, (const real *)locals + vector * engine_rows * g->stride,
                    plain + vector * rows * g->stride, spare);
    pass_points(job, g, (span){g->first + g->count - g->targets, g->targets}, job->vectors * rows, plain,
                outputs);
}

const leaf_loops SIMD_NAME(leaf_loops) = {p2m, l2p};
