#include "kernels/table.h"

#include <string.h>

/* A piece's series fills one cache line. An octave has from 2^FEWEST_BITS pieces to the limit of 2^MOST_BITS,
   a megabyte for each derivative. */
enum { TERMS = 8, FEWEST_BITS = 2, MOST_BITS = 14, FRACTION = 52 };

/* The caller's function is trusted to about 50 units of the last place, and not at all near underflow.
 * Chosen. */
static const double function_noise = 1e-14, least_value = 1e-290;

/* The distances from one power of two to the next, cut into 2^bits equal pieces. Each piece has, for each
   derivative of K, the coefficients of a Chebyshev series. */
typedef struct octave {
    int bits;
    double *series; /* (piece, derivative, TERMS) */
} octave;

typedef struct radial_table {
    int lowest, octave_count; /* the first begins at 2^lowest */
    int rungs;
    octave *octaves;
} radial_table;

/* Interpolates at the extrema of the last Chebyshev polynomial, which include both ends. `sizes` rise to the
   largest value of each derivative. */
static acefmm_status fit_piece(const radial *kernel, int rungs, double start, double width, double *series,
                               double *sizes) {
    const int last = TERMS - 1;
    for (int node = 0; node <= last; node++) {
        const double t = cos(PI * node / last), r = start + width * (1 + t) / 2;
        double derivatives[MOST_RUNGS] = {0}, chebyshev[TERMS] = {1, t};
        for (int m = 2; m <= last; m++) chebyshev[m] = 2 * t * chebyshev[m - 1] - chebyshev[m - 2];
        kernel->function(r, rungs - 1, derivatives, kernel->context);
        for (int n = 0; n < rungs; n++) {
            if (!isfinite(derivatives[n])) return radial_not_finite(kernel, r);
            sizes[n] = fmax(sizes[n], fabs(derivatives[n]));
            const double weighted = derivatives[n] / last * (node % last ? 2 : 1);
            for (int m = 0; m <= last; m++)
                series[n * TERMS + m] += weighted * chebyshev[m] / (m % last ? 1 : 2);
        }
    }
    return ACEFMM_SUCCESS;
}

/* A derivative may be lost in the rounding of the ones below it. */
static bool has_converged(const octave *o, int rungs, double start, const double *sizes, double accuracy) {
    double noise = 0;
    for (int n = 0; n < rungs; n++) {
        noise = noise / start + function_noise * sizes[n];
        for (int piece = 0; piece < 1 << o->bits; piece++) {
            const double *tail = o->series + (piece * rungs + n + 1) * TERMS - 2;
            if (fabs(tail[0]) + fabs(tail[1]) > accuracy * sizes[n] + noise + least_value) return false;
        }
    }
    return true;
}

static acefmm_status fit_octave(pool *owner, const radial *kernel, int rungs, double start, double accuracy,
                                octave *o) {
    for (o->bits = FEWEST_BITS; o->bits <= MOST_BITS; o->bits++) {
        const double width = ldexp(start, -o->bits);
        double sizes[MOST_RUNGS] = {0};
        TRY(NEW(owner, o->series, (rungs * TERMS) << o->bits));
        for (int piece = 0; piece < 1 << o->bits; piece++)
            TRY(fit_piece(kernel, rungs, start + piece * width, width, o->series + piece * rungs * TERMS,
                          sizes));
        if (has_converged(o, rungs, start, sizes, accuracy)) return ACEFMM_SUCCESS;
        pool_drop(owner, o->series);
    }
    return FAIL(
        ACEFMM_ERROR_TOLERANCE,
        "the radial kernel is not smooth to %.1g between r = %g and %g: remove the jump or the rounding "
        "noise from its function, or loosen the tolerance",
        accuracy, start, 2 * start);
}

acefmm_status radial_tabulate(pool *owner, radial *kernel, int rungs, double nearest, double farthest,
                              double accuracy) {
    radial_table *table = NULL;
    TRY(NEW(owner, table, 1));
    table->lowest = ilogb(nearest);
    table->octave_count = ilogb(farthest) - table->lowest + 1;
    table->rungs = rungs;
    TRY(NEW(owner, table->octaves, table->octave_count));
    for (int i = 0; i < table->octave_count; i++)
        TRY(fit_octave(owner, kernel, rungs, ldexp(1, table->lowest + i), accuracy, &table->octaves[i]));
    kernel->table = table;
    return ACEFMM_SUCCESS;
}

/* The exponent of r names the octave, its leading bits the piece, and the rest the place within. */
static void look_up(const radial_table *table, double r, int rungs, double *derivatives) {
    uint64_t word = 0;
    memcpy(&word, &r, sizeof word);
    const int index = (int)(word >> FRACTION) - 1023 - table->lowest;
    const octave *o = &table->octaves[MAX(0, MIN(index, table->octave_count - 1))];
    const uint64_t fraction = word << (64 - FRACTION);
    const double t = (double)(int64_t)(fraction << o->bits >> 1) * 0x1p-62 - 1;
    const double *series = o->series + (fraction >> (64 - o->bits)) * (size_t)table->rungs * TERMS;
    for (int n = 0; n < rungs; n++, series += TERMS) {
        double above = 0, sum = series[TERMS - 1]; /* Clenshaw's recurrence */
        for (int m = TERMS - 2; m > 0; m--) {
            const double next = (series[m] - above) + 2 * t * sum;
            above = sum;
            sum = next;
        }
        derivatives[n] = (series[0] - above) + t * sum;
    }
}

void function_climb(const radial *kernel, const void *squares, int count, int rungs, void *ladder,
                    size_t stride) {
    for (int i = 0; i < count; i++) {
        const double r2 = ((const double *)squares)[i], r = sqrt(r2);
        double g[MOST_RUNGS] = {0}; /* first the derivatives, then the rungs */
        if (r2 > square(kernel->coincidence)) {
            if (kernel->table)
                look_up(kernel->table, r, rungs, g);
            else
                kernel->function(r, rungs - 1, g, kernel->context);
            if (rungs > 1) g[1] /= r;
            if (rungs > 2) g[2] = (g[2] - g[1]) / r2;
            if (rungs > 3) g[3] = (g[3] / r - 3 * g[2]) / r2;
        }
        for (int n = 0; n < rungs; n++) ((double *)ladder)[n * stride + i] = g[n];
    }
}
