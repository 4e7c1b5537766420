#include "mlfma/translator.h"

#include "kernels/bessel.h"
#include "mlfma/interpolation.h"

#include <omp.h>

/* A long series is tabulated and interpolated. It is a polynomial in u = sqrt((1 - |cosine|) / 2) on each
   half of the range, with a frequency that varies little. A step of 1 / (11 L) is a quarter of a radian,
   which errs by 5e-12 of the largest term; double precision needs half of that step. A series is long from
   the length at which summing it costs about as much as interpolating. */
enum { LONG_SERIES = 80, STENCIL = 12 };
static const int steps_per_degree[] = {[SINGLE] = 11, [DOUBLE] = 22};

/* Translators are first made on the Gauss grid. Those for a uniform grid follow by the transpose of the
   interpolation from it, which gives the same integral for every band-limited function. */
typedef struct maker {
    const wave_format *format;
    const wave_loops *loops;
    int truncation;
    wave_grid gauss;
    double (*directions)[3];
    void *polar;
    double steps;   /* of the table, for a unit of u */
    int table_half; /* entries for each sign of the cosine, or 0 for a short series */
    double stencil_scales[STENCIL];
    size_t work_count; /* doubles for each thread */
    double *work;
} maker;

static acefmm_status maker_open(pool *owner, int threads, maker *m) {
    const wave_grid *grid = m->format->grid;
    TRY(wave_grid_create(owner, grid->side, false, &m->gauss));
    if (grid->uniform) TRY(polar_interpolation(owner, DOUBLE, grid, &m->gauss, false, &m->polar));
    TRY(NEW(owner, m->directions, grid->samples));
    for (int s = 0; s < grid->samples; s++) wave_grid_direction(&m->gauss, s, 0, m->directions[s]);
    m->steps = steps_per_degree[m->format->precision] * m->truncation;
    if (m->truncation > LONG_SERIES)
        m->table_half = (int)round_up((size_t)(sqrt(0.5) * m->steps) + STENCIL + 1, IMAGES);
    for (int i = 0; i < STENCIL; i++) {
        m->stencil_scales[i] = 1;
        for (int j = 0; j < STENCIL; j++) m->stencil_scales[i] /= i == j ? 1 : i - j;
    }
    m->work_count = round_up(2 * (size_t)grid->samples * SAMPLE_REALS + 2 * (size_t)m->truncation + 2 +
                                 6 * (size_t)m->table_half,
                             MOST_LANES);
    return NEW(owner, m->work, m->work_count * (size_t)threads);
}

static void series_coefficients(const maker *m, double distance, double complex *coefficients) {
    const double complex k = m->format->k;
    spherical_hankel(m->truncation, k * distance, coefficients);
    double complex factor = -I * k / square(4 * PI);
    for (int n = 0; n <= m->truncation; n++, factor *= -I) coefficients[n] *= (2 * n + 1) * factor;
}

static double complex interpolate(const maker *m, const double *table, double cosine) {
    const double position = sqrt(fmax(0, 1 - fabs(cosine)) / 2) * m->steps;
    const int whole = (int)position, first = (cosine < 0) * m->table_half + whole + 1;
    const double t = position - whole + STENCIL / 2.0 - 1;
    double before[STENCIL] = {1}, after = 1;
    for (int i = 1; i < STENCIL; i++) before[i] = before[i - 1] * (t - (i - 1));
    double complex sum = 0;
    for (int i = STENCIL - 1; i >= 0; i--) {
        sum += before[i] * after * m->stencil_scales[i] *
               sample_get(DOUBLE, table, (size_t)(first + i) / IMAGES, (first + i) % IMAGES);
        after *= t - i;
    }
    return sum;
}

static void sum_series(const maker *m, const double complex *coefficients, const double *cosines,
                       double *values, double *table) {
    if (m->table_half == 0) {
        m->loops->legendre_series(values, cosines, m->gauss.samples, coefficients, m->truncation);
        return;
    }
    double *nodes = table + 4 * (size_t)m->table_half;
    for (int i = 0; i < m->table_half; i++) {
        nodes[i] = 1 - 2 * square((i - STENCIL / 2.0) / m->steps);
        nodes[m->table_half + i] = -nodes[i];
    }
    m->loops->legendre_series(table, nodes, 2 * m->table_half / IMAGES, coefficients, m->truncation);
    for (size_t i = 0; i < (size_t)m->gauss.samples * IMAGES; i++)
        sample_set(DOUBLE, values, i / IMAGES, (int)(i % IMAGES), interpolate(m, table, cosines[i]));
}

static void move_to_uniform(const maker *m, double *values, double *spare) {
    const int side = m->gauss.side, samples = m->gauss.samples;
    const octet_product from_gauss = {m->polar,     side,         side, side,         1,
                                      (size_t)side, (size_t)side, 1,    (size_t)side, 1};
    m->loops->butterfly(values, values, 1, samples);
    m->loops->multiply(&from_gauss, values, spare);
    m->loops->butterfly(values, spare, 1, samples);
}

/* Leaves the samples at the start of `work`. */
static void make_translator(const maker *m, const int64_t step[3], double *work) {
    const size_t samples = (size_t)m->gauss.samples;
    double *spare = work + samples * SAMPLE_REALS;
    double complex *coefficients = (double complex *)(spare + samples * SAMPLE_REALS);
    const double offset[3] = {(double)step[0], (double)step[1], (double)step[2]}, length = norm3(offset);
    series_coefficients(m, length * m->format->box_size, coefficients);
    for (size_t s = 0; s < samples; s++)
        for (size_t image = 0; image < IMAGES; image++) {
            double cosine = 0;
            for (int axis = 0; axis < 3; axis++)
                cosine += (image >> axis & 1 ? -1 : 1) * m->directions[s][axis] * offset[axis];
            spare[s * IMAGES + image] = cosine / length;
        }
    sum_series(m, coefficients, spare, work, (double *)(coefficients + m->truncation + 1));
    for (size_t s = 0; s < samples; s++)
        for (size_t i = 0; i < SAMPLE_REALS; i++)
            work[s * SAMPLE_REALS + i] *= m->gauss.weights[s / (size_t)m->gauss.side];
    if (m->polar) move_to_uniform(m, work, spare);
}

acefmm_status translator_table_create(pool *owner, int threads, const wave_format *format, int truncation,
                                      const int64_t *steps, int count, const bool *wanted,
                                      translator_table *table) {
    SCRATCH(scratch);
    const precision p = format->precision;
    const int samples = format->grid->samples;
    int kept = 0;
    table->count = count;
    TRY(NEW(owner, table->rows, samples));
    for (int s = 0; s < samples; s++) table->rows[s] = wanted[s] ? kept++ : -1;
    TRY(NEW_BYTES(owner, table->values, (size_t)kept * (size_t)count, SAMPLE_REALS * real_bytes(p)));

    maker m = {.format = format, .loops = SIMD_SELECT(wave_loops, DOUBLE), .truncation = truncation};
    TRY(maker_open(&scratch, threads, &m));
#pragma omp parallel for num_threads(threads) schedule(dynamic)
    for (int t = 0; t < count; t++) {
        double *values = m.work + m.work_count * (size_t)omp_get_thread_num();
        make_translator(&m, steps + 3 * (size_t)t, values);
        for (int s = 0; s < samples; s++) {
            if (!wanted[s]) continue;
            void *kept_sample =
                sample_at(p, table->values, (size_t)table->rows[s] * (size_t)count + (size_t)t);
            for (size_t i = 0; i < SAMPLE_REALS; i++)
                real_set(p, kept_sample, i, values[(size_t)s * SAMPLE_REALS + i]);
        }
    }
    return ACEFMM_SUCCESS;
}
