#include "mlfma/translator.h"

#include "mlfma/bessel.h"
#include "mlfma/interpolation.h"

#include <omp.h>

/* Translators are first made on the Gauss grid. Those for a uniform grid follow by the transpose of the
   interpolation from it, which gives the same integral for every band-limited function. */
typedef struct maker {
    const wave_format *format;
    const wave_loops *loops;
    int truncation;
    wave_grid gauss;
    double (*directions)[3];
    void *polar;
    size_t work_count; /* doubles for each thread */
    double *work;
} maker;

static acefmm_status maker_open(pool *owner, int threads, maker *m) {
    const wave_grid *grid = m->format->grid;
    TRY(wave_grid_create(owner, grid->side, false, &m->gauss));
    if (grid->uniform) TRY(polar_interpolation(owner, DOUBLE, grid, &m->gauss, false, &m->polar));
    TRY(NEW(owner, m->directions, grid->samples));
    for (int s = 0; s < grid->samples; s++) wave_grid_direction(&m->gauss, s, 0, m->directions[s]);
    m->work_count =
        round_up(2 * (size_t)grid->samples * SAMPLE_REALS + 2 * (size_t)m->truncation + 2, MOST_LANES);
    return NEW(owner, m->work, m->work_count * (size_t)threads);
}

static void series_coefficients(const maker *m, double distance, double complex *coefficients) {
    const double complex k = m->format->k;
    spherical_hankel(m->truncation, k * distance, coefficients);
    double complex factor = -I * k / square(4 * PI);
    for (int n = 0; n <= m->truncation; n++, factor *= -I) coefficients[n] *= (2 * n + 1) * factor;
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
    m->loops->legendre_series(work, spare, m->gauss.samples, coefficients, m->truncation);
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
