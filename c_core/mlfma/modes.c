/* The field at a distance r of a pattern with the harmonics Y_lm has those harmonics times h_l(kr). So the
   modes are the right singular vectors of the matrix from moments to harmonics, with its rows weighted by
   |h_l|. */
#include "mlfma/modes.h"

#include "base/lapack.h"
#include "kernels/bessel.h"
#include "mlfma/bridge.h"

#include <stdlib.h>

/* Far targets begin about so many box sizes from the centre. An error margin (docs/tuning.md). */
static const double nearest_target = 1.4;

/* Moments of order P radiate up to degree P + 1. The corners of the box add weaker ones, of which so many
   more are counted. Chosen. */
enum { FURTHER_DEGREES = 4, MOST_DEGREE = MAX_ORDER + FURTHER_DEGREES };

/* No weight may magnify a pattern that is lost in the rounding of a double. */
static const double least_pattern = 1e-14;

enum { SVD_WORK = 8 };     /* dgesvd's, for each row and column */
enum { MOST_VECTORS = 4 }; /* that go through the matrix together */

/* The moments of one parity class, and their modes. */
typedef struct mode_class {
    int count;
    int *members;  /* component * terms + term */
    double *modes; /* [member][mode], by columns of `count` */
    double *strengths;
} mode_class;

typedef struct mode_search {
    const wave_format *waves;
    moment_format moments;
    int terms, degree;
    wave_grid grid;    /* on which patterns are analysed */
    double *patterns;  /* [sample][term] */
    double *harmonics; /* [sample][l][m], weighted */
    mode_class classes[PARITIES];
} mode_search;

/* The pattern of each term, but for a factor of j in the odd ones. */
static void real_patterns(const mode_search *s, const double direction[3], double *patterns) {
    double complex along[3][MAX_ORDER + 1];
    wave_bridge_factors(s->waves, s->moments, direction, along);
    for (int i = 0, a[3] = {0, 0, 0}; i < s->terms; i++, moment_next(a))
        patterns[i] = ((a[0] + a[1] + a[2]) & 2 ? -1 : 1) * creal(along[0][a[0]]) * creal(along[1][a[1]]) *
                      creal(along[2][a[2]]);
}

/* The real harmonic (l, m) has the index l (l + 1) + m. Those of negative m go as sin(|m| phi). */
static int harmonic_parity(int l, int m) {
    return ((abs(m) & 1) ^ (m < 0)) | (m < 0) << 1 | ((l + m) & 1) << 2;
}

static void weighted_harmonics(int degree, const double *weights, const double direction[3], double *values) {
    const double complex turn = CMPLX(direction[0], direction[1]);
    double complex sectoral = 1;
    for (int m = 0; m <= degree; m++) {
        if (m > 0) sectoral *= turn * sqrt((2.0 * m + 1) / (m == 1 ? 1 : 2 * m));
        double previous = 0, value = 1, step = 0;
        for (int l = m; l <= degree; l++) {
            values[l * (l + 1) - m] = weights[l] * value * cimag(sectoral);
            values[l * (l + 1) + m] = weights[l] * value * creal(sectoral);
            const double next_step = sqrt((square(l + 1) - square(m)) / (4 * square(l + 1) - 1));
            const double next = (direction[2] * value - step * previous) / next_step;
            previous = value;
            value = next;
            step = next_step;
        }
    }
}

static acefmm_status tabulate(pool *owner, double loss, mode_search *s) {
    const size_t harmonics = (size_t)square(s->degree + 1);
    double complex hankel[MOST_DEGREE + 1];
    double weights[MOST_DEGREE + 1], direction[3];
    spherical_hankel(s->degree, fabs(creal(s->waves->k)) * nearest_target * s->waves->box_size, hankel);
    TRY(wave_grid_create(owner, s->degree / 2 + FURTHER_DEGREES, false, &s->grid));
    TRY(NEW(owner, s->patterns, (size_t)s->grid.samples * (size_t)s->terms));
    TRY(NEW(owner, s->harmonics, (size_t)s->grid.samples * harmonics));
    for (int n = 0; n < s->grid.samples; n++) {
        for (int l = 0; l <= s->degree; l++)
            weights[l] =
                s->grid.weights[n / s->grid.side] * fmin(cabs(hankel[l] / hankel[2]), loss / least_pattern);
        wave_grid_direction(&s->grid, n, 0, direction);
        real_patterns(s, direction, s->patterns + (size_t)n * (size_t)s->terms);
        weighted_harmonics(s->degree, weights, direction, s->harmonics + (size_t)n * harmonics);
    }
    return ACEFMM_SUCCESS;
}

/* A term has one parity, so no class holds it twice. */
static acefmm_status list_members(pool *owner, mode_search *s) {
    int *members = NULL;
    TRY(NEW(owner, members, PARITIES * s->terms));
    for (size_t parity = 0; parity < PARITIES; parity++)
        s->classes[parity].members = members + parity * (size_t)s->terms;
    for (int component = 0; component < 3; component++)
        for (int i = 0, a[3] = {0, 0, 0}; i < s->terms; i++, moment_next(a)) {
            mode_class *c = &s->classes[mode_class_of(a, component)];
            c->members[c->count++] = component * s->terms + i;
        }
    return ACEFMM_SUCCESS;
}

/* Adds what one direction gives to the fields [member][axis and harmonic] of a class. */
static void add_direction(const mode_search *s, int parity, int sample, int leading, double *fields) {
    const mode_class *c = &s->classes[parity];
    const double *harmonics = s->harmonics + (size_t)sample * (size_t)square(s->degree + 1);
    double direction[3], transverse[3][3];
    wave_grid_direction(&s->grid, sample, 0, direction);
    for (int i = 0; i < 9; i++) transverse[i / 3][i % 3] = (i % 4 == 0) - direction[i / 3] * direction[i % 3];
    for (int axis = 0, row = 0; axis < 3; axis++)
        for (int l = 0; l <= s->degree; l++)
            for (int m = -l; m <= l; m++) {
                if (harmonic_parity(l, m) != (parity ^ 1 << axis)) continue;
                for (int i = 0; i < c->count; i++)
                    fields[row + i * leading] += harmonics[l * (l + 1) + m] *
                                                 transverse[axis][c->members[i] / s->terms] *
                                                 s->patterns[sample * s->terms + c->members[i] % s->terms];
                row++;
            }
}

static acefmm_status find_modes(pool *owner, mode_search *s) {
    int most = 0;
    for (const mode_class *c = s->classes; c < s->classes + PARITIES; c++) most = MAX(most, c->count);
    const int rows = MAX(most, 3 * (s->degree + 2) * (s->degree + 4) / PARITIES + 3);
    const int work_size = SVD_WORK * (rows + most), one = 1;
    double *room = NULL;
    TRY(NEW(owner, room, work_size + PARITIES * (rows + most + 1) * most));
    double *const work = room;
    room += work_size;
    for (int parity = 0, info = 0; parity < PARITIES; parity++) {
        mode_class *c = &s->classes[parity];
        double *fields = room;
        c->modes = fields + (size_t)rows * (size_t)most;
        c->strengths = c->modes + (size_t)most * (size_t)most;
        room = c->strengths + most;
        if (c->count == 0) continue;
        for (int n = 0; n < s->grid.samples; n++) add_direction(s, parity, n, rows, fields);
        dgesvd_("N", "A", &rows, &c->count, fields, &rows, c->strengths, work, &one, c->modes, &c->count,
                work, &work_size, &info, 1, 1);
        if (info != 0) return FAIL(ACEFMM_ERROR_LIBRARY, "LAPACK's dgesvd failed with code %d", info);
    }
    return ACEFMM_SUCCESS;
}

/* Every class gets as many modes as the one that needs most. */
static int depth_for(const mode_search *s, double loss) {
    double strongest = 0;
    int depth = 1;
    for (const mode_class *c = s->classes; c < s->classes + PARITIES; c++)
        if (c->count > 0) strongest = fmax(strongest, c->strengths[0]);
    for (const mode_class *c = s->classes; c < s->classes + PARITIES; c++)
        while (depth < c->count && c->strengths[depth] > loss * strongest) depth++;
    return depth;
}

/* curl[component][term] holds the modes' weights in that term of the curl of their currents. */
static void add_curl(const mode_search *s, int stride, const double *current, double *curl) {
    const double half_width = s->moments.half_width * s->waves->box_size;
    for (int i = 0, a[3] = {0, 0, 0}; i < s->terms; i++, moment_next(a))
        for (int axis = 0; axis < 3; axis++) {
            const int next = (axis + 1) % 3 * s->terms, last = (axis + 2) % 3 * s->terms;
            int lower[3] = {a[0], a[1], a[2]};
            for (lower[axis]--; lower[axis] >= 0; lower[axis] -= 2) {
                const int j = moment_index(lower[0], lower[1], lower[2]);
                const double factor = legendre_slope(a[axis], lower[axis]) / half_width;
                for (int mode = 0; mode < stride; mode++) {
                    curl[(last + j) * stride + mode] += factor * current[(next + i) * stride + mode];
                    curl[(next + j) * stride + mode] -= factor * current[(last + i) * stride + mode];
                }
            }
        }
}

static acefmm_status make_basis(pool *owner, const mode_search *s, mode_basis *basis) {
    SCRATCH(scratch);
    const precision p = s->waves->precision;
    const size_t size = 3 * (size_t)s->terms * (size_t)basis->stride;
    double *weights = NULL;
    void *stored = NULL;
    TRY(NEW(&scratch, weights, 2 * size));
    TRY(NEW_BYTES(owner, stored, 2 * size, real_bytes(p)));
    for (const mode_class *c = s->classes; c < s->classes + PARITIES; c++)
        for (int i = 0; i < c->count; i++)
            for (int mode = 0; mode < MIN(basis->depth, c->count); mode++)
                weights[c->members[i] * basis->stride + mode] = c->modes[mode + i * c->count];
    add_curl(s, basis->stride, weights, weights + size);
    for (size_t i = 0; i < 2 * size; i++) real_set(p, stored, i, weights[i]);
    basis->of_current = stored;
    basis->of_curl = real_at(p, stored, size);
    return ACEFMM_SUCCESS;
}

static void fill_sample(const mode_search *s, int sample, double *patterns, const wave_modes *made) {
    const int depth = made->basis.depth;
    double d[3];
    wave_grid_direction(s->waves->grid, sample, 0, d);
    real_patterns(s, d, patterns);
    const double sine = hypot(d[0], d[1]);
    const double frame[2][3] = {{d[2] * d[0] / sine, d[2] * d[1] / sine, -sine},
                                {-d[1] / sine, d[0] / sine, 0}};
    for (int row = 0; row < 2 * depth; row++)
        for (int parity = 0; parity < PARITIES; parity++) {
            const mode_class *c = &s->classes[parity];
            double sum = 0;
            for (int i = 0; row % depth < c->count && i < c->count; i++)
                sum += c->modes[row % depth + i * c->count] * frame[row / depth][c->members[i] / s->terms] *
                       patterns[c->members[i] % s->terms];
            real_set(made->precision, made->matrix, (size_t)(2 * depth * sample + row) * IMAGES + parity,
                     sum);
        }
}

acefmm_status wave_modes_create(pool *owner, const wave_format *waves, moment_format moments, double loss,
                                wave_modes *made) {
    SCRATCH(scratch);
    mode_search s = {waves, moments, moment_count(moments.order), .degree = moments.order + FURTHER_DEGREES};
    TRY(tabulate(&scratch, loss, &s));
    TRY(list_members(&scratch, &s));
    TRY(find_modes(&scratch, &s));
    const int depth = depth_for(&s, loss), samples = waves->grid->samples;
    *made = (wave_modes){.basis = {.depth = depth, .stride = (int)round_up((size_t)depth, MOST_LANES)},
                         .loops = SIMD_SELECT(wave_loops, waves->precision),
                         .precision = waves->precision,
                         .samples = samples,
                         .flops = 2.0 * samples * SAMPLE_REALS * (2 * depth + 4)};
    TRY(make_basis(owner, &s, &made->basis));
    TRY(NEW_BYTES(owner, made->matrix, 2 * samples * depth * IMAGES, real_bytes(waves->precision)));
    for (int n = 0; n < samples; n++) fill_sample(&s, n, s.patterns, made);
    return ACEFMM_SUCCESS;
}

size_t wave_modes_work_bytes(const wave_modes *modes) {
    return 2 * (size_t)modes->samples * MOST_VECTORS * SAMPLE_REALS * real_bytes(modes->precision);
}

static octet_product product_of(const wave_modes *modes, int vectors) {
    const size_t depth = (size_t)modes->basis.depth;
    return (octet_product){.matrix = modes->matrix,
                           .rows = 2 * modes->samples,
                           .depth = modes->basis.depth,
                           .columns = vectors,
                           .matrix_row = depth,
                           .matrix_k = 1,
                           .in_k = 1,
                           .in_column = depth,
                           .out_row = 1,
                           .out_column = 2 * (size_t)modes->samples};
}

void wave_modes_to_pattern(const wave_modes *modes, void *amplitudes, void *pattern, int vectors,
                           void *work) {
    const precision p = modes->precision;
    modes->loops->turn_odd(amplitudes, vectors * modes->basis.depth, false);
    for (size_t first = 0; first < (size_t)vectors; first += MOST_VECTORS) {
        const octet_product product = product_of(modes, MIN(MOST_VECTORS, vectors - (int)first));
        modes->loops->multiply(&product, sample_at(p, amplitudes, first * product.in_column), work);
        for (size_t v = 0; v < (size_t)product.columns; v++)
            modes->loops->add_polarised(sample_at(p, pattern, 2 * (first + v)), 2 * (size_t)vectors,
                                        sample_at(p, work, v * product.out_column), modes->samples);
    }
}

void wave_modes_from_pattern(const wave_modes *modes, const void *pattern, void *amplitudes, int vectors,
                             void *work) {
    const precision p = modes->precision;
    for (size_t first = 0; first < (size_t)vectors; first += MOST_VECTORS) {
        const octet_product product =
            octet_transpose(product_of(modes, MIN(MOST_VECTORS, vectors - (int)first)));
        for (size_t v = 0; v < (size_t)product.columns; v++)
            modes->loops->take_polarised(sample_at(p, work, v * product.in_column),
                                         sample_at(p, pattern, 2 * (first + v)), 2 * (size_t)vectors,
                                         modes->samples);
        modes->loops->multiply(&product, work, sample_at(p, amplitudes, first * product.out_column));
    }
    modes->loops->turn_odd(amplitudes, vectors * modes->basis.depth, true);
}
