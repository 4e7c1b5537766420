/* The error of an expansion at one end of a translation: the field of an element at the other end is
   projected on the box's polynomials, and the partial sums are compared with it at the sampled elements. The
   two ends add in the mean square. */
#include "engine/plan/moment_error.h"

#include "base/gauss.h"
#include "base/lapack.h"
#include "engine/plan/cost_model.h"
#include "kernels/bessel.h"

/* Each of so many far elements is measured at so many near ones. A far one costs a projection and a near one
   only a sum, hence more of those. Error margins (docs/tuning.md). */
enum { FAR_ELEMENTS = 64, NEAR_ELEMENTS = 128 };

/* A projection takes so many Gauss points more than its order, so that what it aliases lies several orders
   under the error that is measured. */
enum { EXTRA_POINTS = 3, MOST_POINTS = MAX_ORDER + EXTRA_POINTS };

/* One measurement gives all orders up to the one tried, at a cost that grows as its fourth power. The search
   therefore aims a little beyond the order that it expects, by at most a stride. It judges the rate of
   convergence over the last few orders, and gives up on a poor one only from an order at which that has
   settled. These change the time of set-up, not the order found. */
enum { OVERSHOOT = 2, LONGEST_STRIDE = 8, TREND = 3, SETTLED_ORDER = 10 };
static const double least_rate = 1e-3;

/* A wave along a box's diagonal is the hardest to carry. It needs the order of one along an axis of a box
   this many times larger. An error margin. */
static const double diagonal_gain = 1.35;

/* In boxes under this many radians a field is not wavelike, and the order for fields from above covers it. In
   larger ones wave_order is short by a few orders at most. Error margins. */
static const double wavelike_size = 0.5;
enum { MOST_RAISE = 4 };

typedef struct error_probe {
    const level_geometry *geometry;
    const green *kernel;
    double half_width;
    int order, terms, points;
    double nodes[MOST_POINTS], transform[MOST_POINTS * (MAX_ORDER + 1)]; /* [degree][node] */
    sample_pair pairs[FAR_ELEMENTS];
    stencil near[NEAR_ELEMENTS];
    double *basis; /* [near element][term] */
    double *distances, *grid[2];
    double complex *values;
    double *coefficients; /* [far element][part][term] */
    double complex errors[FAR_ELEMENTS][NEAR_ELEMENTS];
    double partial[2 * FAR_ELEMENTS][NEAR_ELEMENTS];
} error_probe;

static acefmm_status probe_open(pool *owner, error_probe *p) {
    p->terms = moment_count(p->order);
    p->points = p->order + EXTRA_POINTS;
    const size_t grid = (size_t)p->points * (size_t)p->points * (size_t)p->points;
    double weights[MOST_POINTS], q[MAX_ORDER + 1];
    gauss_legendre(p->points, p->nodes, weights);
    for (int i = 0; i < p->points; i++) {
        legendre_values(p->order, p->nodes[i], q);
        for (int n = 0; n <= p->order; n++) p->transform[n * p->points + i] = weights[i] / 2 * q[n];
    }
    TRY(NEW(owner, p->basis, NEAR_ELEMENTS * p->terms));
    TRY(NEW(owner, p->coefficients, 2 * FAR_ELEMENTS * p->terms));
    TRY(NEW(owner, p->distances, grid));
    TRY(NEW(owner, p->values, grid));
    TRY(NEW(owner, p->grid[0], 2 * grid));
    return NEW(owner, p->grid[1], 2 * grid);
}

/* Leaves the field in grid[0] as [part][z][y][x]. */
static void sample_field(const error_probe *p, const stencil *far, const double offset[3]) {
    const size_t n = (size_t)p->points, count = n * n * n;
    for (size_t i = 0; i < 2 * count; i++) p->grid[0][i] = 0;
    for (int s = 0; s < far->count; s++) {
        double squares[3][MOST_POINTS], *distance = p->distances;
        for (int axis = 0; axis < 3; axis++)
            for (size_t i = 0; i < n; i++)
                squares[axis][i] = square(offset[axis] + p->half_width * p->nodes[i] - far->points[s][axis]);
        for (size_t z = 0; z < n; z++)
            for (size_t y = 0; y < n; y++)
                for (size_t x = 0; x < n; x++)
                    *distance++ = p->geometry->box_size * sqrt(squares[0][x] + squares[1][y] + squares[2][z]);
        p->kernel->evaluate(p->kernel, count, p->distances, p->values);
        for (size_t i = 0; i < count; i++) {
            p->grid[0][i] += far->weights[s] * creal(p->values[i]);
            p->grid[0][count + i] += far->weights[s] * cimag(p->values[i]);
        }
    }
}

/* Each step transforms the fastest index and makes it the slowest, which ends in [a2][a1][a0][part]. */
static void project_field(const error_probe *p, double *coefficients) {
    const int size = p->order + 1;
    int rest = 2 * p->points * p->points;
    for (int axis = 0; axis < 3; axis++, rest = rest / p->points * size)
        matrix_product("TN", rest, size, p->points, 1, p->grid[axis % 2], p->points, p->transform, p->points,
                       0, p->grid[1 - axis % 2], rest);
    for (int i = 0, a[3] = {0, 0, 0}; i < p->terms; i++, moment_next(a))
        for (int part = 0; part < 2; part++)
            coefficients[part * p->terms + i] = p->grid[1][2 * ((a[2] * size + a[1]) * size + a[0]) + part];
}

/* Adds the mean squared error of each order, in units of `allowed`. */
static void measure_end(error_probe *p, error_mode mode, translation_end end, double allowed,
                        double *squares) {
    const level_geometry *g = p->geometry;
    for (int i = 0; i < NEAR_ELEMENTS; i++) {
        p->near[i] = stencil_of(g, mode, end, i * LEVEL_SAMPLES / NEAR_ELEMENTS);
        stencil_moments(&p->near[i], p->order, p->half_width, p->basis + (size_t)i * (size_t)p->terms,
                        p->distances);
    }
    sample_pairs_draw(g, mode, end == TARGET_END ? CLOSE_SOURCES : CLOSE_TARGETS, FAR_ELEMENTS, p->pairs);
    for (int f = 0; f < FAR_ELEMENTS; f++) {
        sample_pair *t = &p->pairs[f];
        for (int axis = 0; end == SOURCE_END && axis < 3; axis++) t->offset[axis] = -t->offset[axis];
        stencils_interact(g, p->kernel, t->offset, &t->ends[!end], p->near, NEAR_ELEMENTS, p->errors[f]);
        sample_field(p, &t->ends[!end], t->offset);
        project_field(p, p->coefficients + 2 * (size_t)f * (size_t)p->terms);
    }
    for (int order = 0; order <= p->order; order++) {
        const int first = moment_count(order - 1);
        matrix_product("TN", NEAR_ELEMENTS, 2 * FAR_ELEMENTS, moment_count(order) - first, 1,
                       p->basis + first, p->terms, p->coefficients + first, p->terms, 0, &p->partial[0][0],
                       NEAR_ELEMENTS);
        for (size_t f = 0; f < FAR_ELEMENTS; f++)
            for (int i = 0; i < NEAR_ELEMENTS; i++) {
                p->errors[f][i] -= CMPLX(p->partial[2 * f][i], p->partial[2 * f + 1][i]);
                squares[order] +=
                    p->pairs[f].weight / NEAR_ELEMENTS * squared_modulus(p->errors[f][i] / allowed);
            }
    }
}

/* The worst mode's mean squared error for each order up to `order`, in units of the budget. */
static acefmm_status measure(const level_geometry *g, int kernel, const error_budget *budget,
                             double half_width, int order, double worst[MAX_ORDER + 1]) {
    SCRATCH(scratch);
    error_probe *p = NULL;
    TRY(NEW(&scratch, p, 1));
    p->geometry = g;
    p->kernel = &g->request->kernels[kernel];
    p->half_width = half_width;
    p->order = order;
    TRY(probe_open(&scratch, p));
    for (error_mode mode = POTENTIAL; mode < mode_count(g->request); mode++) {
        double squares[MAX_ORDER + 1] = {0};
        measure_end(p, mode, SOURCE_END, budget->allowed[mode], squares);
        measure_end(p, mode, TARGET_END, budget->allowed[mode], squares);
        for (int n = 0; n <= order; n++)
            if (mode == POTENTIAL || !(squares[n] <= worst[n])) worst[n] = squares[n];
    }
    return ACEFMM_SUCCESS;
}

acefmm_status lowest_m2l_order(const level_geometry *g, int kernel, const error_budget *budget, double share,
                               double half_width, int highest, int *order) {
    for (int tried = MIN(highest, MAX(TREND + 1, guess_order(g->request, g->box_size) + OVERSHOOT));;) {
        double squares[MAX_ORDER + 1] = {0};
        TRY(measure(g, kernel, budget, half_width, tried, squares));
        for (*order = 0; *order <= tried; ++*order)
            if (squares[*order] <= square(share)) return ACEFMM_SUCCESS;
        *order = -1;
        const double rate = log(squares[tried - TREND] / squares[tried]) / TREND;
        const double needed = tried + log(squares[tried] / square(share)) / fmax(rate, least_rate);
        if (tried == highest || !(needed <= 2 * highest || tried < SETTLED_ORDER)) return ACEFMM_SUCCESS;
        tried = (int)fmin(highest, fmin(needed + OVERSHOOT, tried + LONGEST_STRIDE));
    }
}

/* Each end gets half of the tolerance, and half of that again for each derivative. */
int wave_order(const engine_request *request, double half_width) {
    const int derivatives = most_derivatives(request);
    return bessel_last_degree(diagonal_gain * electrical_size(request, half_width), derivatives,
                              request->tolerance / (2 << derivatives), MAX_ORDER + 1);
}

/* Adds the squared error of each order on a plane wave at one element, and returns the squared value. */
static double expand_wave(const level_geometry *g, const stencil *s, double half_width, int order,
                          uint64_t *state, double *sums, double *squares) {
    const double complex k = g->request->kernels[0].k * g->box_size;
    double direction[3];
    double complex along[3][MAX_ORDER + 1], value = 0;
    random_direction(state, direction);
    for (int i = 0; i < s->count; i++) value += s->weights[i] * cexp(I * k * dot3(direction, s->points[i]));
    for (int axis = 0; axis < 3; axis++) {
        spherical_bessel(order, k * direction[axis] * half_width, along[axis]);
        double complex turn = 1;
        for (int n = 0; n <= order; n++, turn *= I) along[axis][n] *= turn * sqrt(2 * n + 1);
    }
    stencil_moments(s, order, half_width, sums, sums + moment_count(order));
    double complex error = value;
    for (int n = 0, i = 0, a[3] = {0, 0, 0}; n <= order; n++) {
        for (; i < moment_count(n); i++, moment_next(a))
            error -= sums[i] * along[0][a[0]] * along[1][a[1]] * along[2][a[2]];
        squares[n] += squared_modulus(error);
    }
    return squared_modulus(value);
}

acefmm_status raise_wave_order(const level_geometry *g, double share, double half_width, int *order) {
    SCRATCH(scratch);
    if (electrical_size(g->request, g->box_size) < wavelike_size) return ACEFMM_SUCCESS;
    const int highest = MIN(MAX_ORDER, *order + MOST_RAISE);
    double *sums = NULL;
    uint64_t state = 0;
    TRY(NEW(&scratch, sums, 2 * moment_count(highest)));
    for (translation_end end = SOURCE_END; end <= TARGET_END; end++) {
        double squares[MAX_ORDER + 1] = {0}, size = 0;
        for (int sample = 0; sample < LEVEL_SAMPLES; sample += 2) {
            const stencil s = stencil_of(g, last_mode(g->request), end, sample);
            size += expand_wave(g, &s, half_width, highest, &state, sums, squares);
        }
        while (*order < highest && squares[*order] > square(share * g->request->tolerance) * size) ++*order;
    }
    return ACEFMM_SUCCESS;
}
