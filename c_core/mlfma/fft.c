/* The four parities of an angle are unfolded into one function on the whole circle. Eight lanes make two
 * circles. */
#include "mlfma/fft.h"

#include <fftw3.h>
#include <string.h>

enum { COARSE, FINE };
enum { CIRCLES = 2, QUADRANTS = 4 };

struct line_fft {
    precision precision;
    int lengths[2];
    void *plans[2][2];       /* [COARSE or FINE][forward or backward] */
    double complex *factors; /* for harmonics 0 to half the coarse length */
};

/* [angle][circle][parity]: bit 0 of a parity is that under t -> pi - t, and bit 1 that under t -> -t. */
static const int lanes[3][CIRCLES][QUADRANTS] = {[AZIMUTH] = {{0, 1, 2, 3}, {4, 5, 6, 7}},
                                                 [POLAR_ANGLE] = {{0, 4, 2, 6}, {3, 7, 1, 5}},
                                                 [TRANSVERSE_POLAR_ANGLE] = {{2, 6, 0, 4}, {1, 5, 3, 7}}};

int fft_side(int side) {
    for (;; side++) {
        int rest = side;
        for (int factor = 2; factor <= 5; factor++)
            while (rest % factor == 0) rest /= factor;
        if (rest == 1) return side;
    }
}

static size_t buffer_bytes(const line_fft *fft) {
    return round_up(2 * (size_t)fft->lengths[FINE] * real_bytes(fft->precision), 64);
}

size_t line_fft_work_bytes(const line_fft *fft) {
    return 2 * buffer_bytes(fft);
}

double line_fft_flops(int coarse_side, int fine_side) {
    const double coarse = QUADRANTS * coarse_side, fine = QUADRANTS * fine_side;
    return CIRCLES * (coarse * (5 * log2(coarse) + 10) + fine * (5 * log2(fine) + 4));
}

static void destroy_plans(void *memory) {
    const line_fft *fft = memory;
#pragma omp critical(acefmm_fftw_planner)
    for (int i = 0; i < 4; i++) {
        void *plan = fft->plans[i / 2][i % 2];
        if (plan && fft->precision == SINGLE) fftwf_destroy_plan(plan);
        if (plan && fft->precision == DOUBLE) fftw_destroy_plan(plan);
    }
}

/* FFTW_ESTIMATE, because measured plans would change the results from run to run. */
static acefmm_status make_plans(line_fft *fft) {
    SCRATCH(scratch);
    char *work = NULL;
    TRY(NEW(&scratch, work, line_fft_work_bytes(fft)));
    void *in = work, *out = work + buffer_bytes(fft);
    bool planned = true;
#pragma omp critical(acefmm_fftw_planner)
    for (int i = 0; i < 4; i++) {
        const int length = fft->lengths[i / 2], sign = i % 2 ? FFTW_BACKWARD : FFTW_FORWARD;
        void *plan = fft->precision == SINGLE
                         ? (void *)fftwf_plan_dft_1d(length, in, out, sign, FFTW_ESTIMATE)
                         : (void *)fftw_plan_dft_1d(length, in, out, sign, FFTW_ESTIMATE);
        fft->plans[i / 2][i % 2] = plan;
        planned &= plan != NULL;
    }
    return planned ? ACEFMM_SUCCESS : FAIL(ACEFMM_ERROR_LIBRARY, "FFTW could not plan a transform");
}

acefmm_status line_fft_create(pool *owner, precision p, int coarse_side, int fine_side, line_fft **created) {
    line_fft *fft = NULL;
    const int coarse = QUADRANTS * coarse_side, fine = QUADRANTS * fine_side;
    TRY(NEW(owner, fft, 1));
    *fft = (line_fft){.precision = p, .lengths = {coarse, fine}};
    pool_on_free(fft, destroy_plans);
    TRY(NEW(owner, fft->factors, coarse / 2 + 1));
    /* Both grids start half a step from zero. The highest harmonic is split between its two signs. */
    for (int m = 0; m <= coarse / 2; m++)
        fft->factors[m] =
            cexp(I * (PI * m / fine - PI * m / coarse)) / (QUADRANTS * coarse * (2 * m == coarse ? 2 : 1));
    *created = fft;
    return make_plans(fft);
}

static inline double complex entry(precision p, const void *array, int i) {
    return CMPLX(real_get(p, array, 2 * (size_t)i), real_get(p, array, 2 * (size_t)i + 1));
}

static inline void entry_set(precision p, void *array, int i, double complex value) {
    real_set(p, array, 2 * (size_t)i, creal(value));
    real_set(p, array, 2 * (size_t)i + 1, cimag(value));
}

/* Between parities and the values at t, pi - t, -t and t - pi. */
static inline void butterfly(double complex x[QUADRANTS]) {
    const double complex a = x[0] + x[1], b = x[0] - x[1], c = x[2] + x[3], d = x[2] - x[3];
    x[0] = a + c;
    x[1] = b + d;
    x[2] = a - c;
    x[3] = b - d;
}

static inline int image_of(int side, int i, int quadrant) {
    const int places[QUADRANTS] = {i, 2 * side - 1 - i, 4 * side - 1 - i, 2 * side + i};
    return places[quadrant];
}

static inline void transform(precision p, void *plan, void *in, void *out) {
    if (p == SINGLE)
        fftwf_execute_dft(plan, in, out);
    else
        fftw_execute_dft(plan, in, out);
}

static inline void resample(precision p, const line_fft *fft, int from, double scale, const void *in,
                            void *out) {
    const int in_length = fft->lengths[from], out_length = fft->lengths[!from];
    memset(out, 0, 2 * (size_t)out_length * real_bytes(p));
    for (int m = 0; m <= fft->lengths[COARSE] / 2; m++) {
        const double complex factor = scale * (from == COARSE ? fft->factors[m] : conj(fft->factors[m]));
        entry_set(p, out, m, factor * entry(p, in, m));
        if (m > 0)
            entry_set(p, out, out_length - m,
                      entry(p, out, out_length - m) + conj(factor) * entry(p, in, in_length - m));
    }
}

static inline __attribute__((always_inline)) void apply_circle(precision p, const line_fft *fft,
                                                               const int lane[QUADRANTS], double scale,
                                                               const octet_product *shape, const void *in,
                                                               void *out, void *work) {
    const int from = shape->depth < shape->rows ? COARSE : FINE;
    void *spare = (char *)work + buffer_bytes(fft);
    double complex x[QUADRANTS];
    for (int i = 0; i < shape->depth; i++) {
        for (int q = 0; q < QUADRANTS; q++) x[q] = sample_get(p, in, (size_t)i * shape->in_k, lane[q]);
        butterfly(x);
        for (int q = 0; q < QUADRANTS; q++) entry_set(p, work, image_of(shape->depth, i, q), x[q]);
    }
    transform(p, fft->plans[from][0], work, spare);
    resample(p, fft, from, scale, spare, work);
    transform(p, fft->plans[!from][1], work, spare);
    for (int i = 0; i < shape->rows; i++) {
        for (int q = 0; q < QUADRANTS; q++) x[q] = entry(p, spare, image_of(shape->rows, i, q));
        butterfly(x);
        for (int q = 0; q < QUADRANTS; q++) sample_set(p, out, (size_t)i * shape->out_row, lane[q], x[q]);
    }
}

void line_fft_apply(const line_fft *fft, line_angle angle, const octet_product *product, const void *in,
                    void *out, void *work) {
    const double scale = angle == AZIMUTH ? 1 : 1.0 / IMAGES;
    for (size_t column = 0; column < (size_t)product->columns; column++)
        for (int circle = 0; circle < CIRCLES; circle++) {
            const void *from = sample_at(fft->precision, in, column * product->in_column);
            void *to = sample_at(fft->precision, out, column * product->out_column);
            if (fft->precision == SINGLE)
                apply_circle(SINGLE, fft, lanes[angle][circle], scale, product, from, to, work);
            else
                apply_circle(DOUBLE, fft, lanes[angle][circle], scale, product, from, to, work);
        }
}
