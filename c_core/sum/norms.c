/* What a few rows of the matrix tell of the size of a result, against which errors count. */
#include "base/lapack.h"
#include "sum/setting.h"

#include <stdlib.h>
#include <string.h>

/* So many rows give a median and the few largest eigenvalues, at the cost of as many near pairs for each
   source. Chosen. */
enum { ROWS = 15, LINES = 2 * ROWS /* real and imaginary */, BATCH = 256, BLOCK = 16 * BATCH };

/* What an unlucky draw leaves of the random squares on the largest eigenvalues: for one alone, a draw in a
   hundred. Error margins (docs/tuning.md), as are the next. */
static const double unlucky_squares[] = {1e-4, 0.03, 0.15, 0.4, 0.7};

/* The usual margins allow for the unlucky share of 1 / r in a cube. Below it the aim falls a little faster
   than the share, since errors that come from few numbers scatter too. */
static const double usual_share = 0.4, aim_power = 1.25;

/* The norm of the rows is their median. That of derivatives, which scatters far more, is the lower quartile.
 */
static const double median = 0.5, lower_quartile = 0.25;

/* Where the largest sampled row is this many times the median, a few rows may make all of a result. The
   search for them steps so often to the nearest source and on to its nearest target. Chosen. */
static const double uneven_rows = 10;
enum { APPROACHES = 3 };

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* The root of the square that a `share` of them stay under. Any that is not finite counts as zero. */
static double ranked_norm(double *squares, int count, double share) {
    for (int i = 0; i < count; i++) squares[i] = isfinite(squares[i]) ? squares[i] : 0;
    qsort(squares, (size_t)count, sizeof *squares, ascending);
    return sqrt(squares[(int)(share * (count - 1))]);
}

/* From `at` to the batch of this rank's sources that begins at `first`. Returns their number. */
static size_t find_distances(const setting *s, const double *centres, local_index first, const double at[3],
                             double distances[BATCH]) {
    const size_t count = (size_t)MIN(BATCH, s->sources - first);
    for (size_t j = 0; j < count; j++) {
        double r[3];
        subtract3(at, centres + 3 * ((size_t)first + j), r);
        distances[j] = norm3(r);
    }
    return count;
}

/* Collective. The products of the sampled rows of K with each other; only gram[i][j] with j <= i. */
static acefmm_status find_gram(setting *s, const radial *kernel, const double *centres, const sample *rows,
                               double gram[LINES][LINES]) {
    SCRATCH(scratch);
    const int parts = 1 + radial_is_wave(kernel), lines = parts * rows->count, leading = LINES, block = BLOCK;
    const double one = 1;
    double(*entries)[BLOCK] = NULL;
    TRY(NEW(&scratch, entries, LINES));
    for (local_index first = 0; first < s->sources; first += BLOCK) {
        const int count = MIN(BLOCK, s->sources - first);
#pragma omp parallel for num_threads(s->team.threads) if (!kernel->function)
        for (int i = 0; i < rows->count; i++)
            for (int done = 0; done < count; done += BATCH) {
                double distances[BATCH];
                double complex values[BATCH];
                const size_t batch =
                    find_distances(s, centres, first + done, rows->positions + 3 * i, distances);
                radial_values(kernel, 0, batch, distances, values);
                for (size_t j = 0; j < batch; j++) {
                    entries[i][done + j] = creal(values[j]);
                    if (parts == 2) entries[rows->count + i][done + j] = cimag(values[j]);
                }
            }
        dsyrk_("U", "T", &lines, &count, &one, entries[0], &block, &one, gram[0], &leading, 1, 1);
    }
    return team_reduce(&s->team, REDUCE_SUM, gram[0], (size_t)LINES * LINES);
}

/* With random strengths, a result's square is a sum of the eigenvalues of the rows' correlations, each times
   a random square. If a few outweigh the rest, as the total charge does for a smooth kernel or distant
   targets, an unlucky draw makes the result small but not its error. Returns the share of the usual norm that
   such a draw leaves. */
static double unlucky_share(double gram[LINES][LINES], int lines, const double *squares, int rows) {
    const int leading = LINES, work_count = 3 * LINES;
    double values[LINES], work[3 * LINES], left = 0, all = 0;
    int info = 0;
    for (int i = 0; i < lines; i++)
        for (int j = 0; j <= i; j++) {
            const double correlation = gram[i][j] / sqrt(squares[i % rows]) / sqrt(squares[j % rows]);
            gram[i][j] = isfinite(correlation) ? correlation : i == j;
        }
    dsyev_("N", "U", &lines, gram[0], &leading, values, work, &work_count, &info, 1, 1);
    for (int i = 0; i < lines; i++) {
        all += fmax(values[lines - 1 - i], 0);
        left +=
            fmax(values[lines - 1 - i], 0) * (i < (int)COUNT_OF(unlucky_squares) ? unlucky_squares[i] : 1);
    }
    return info == 0 && all > 0 ? sqrt(left / all) : 1;
}

/* Collective. Moves `at` to the nearest of all ranks' elements `among` that does not coincide with it. */
static acefmm_status move_to_nearest(setting *s, const double *centres, span among, double at[3]) {
    SCRATCH(scratch);
    struct candidate {
        double distance, at[3];
    } best = {INFINITY, {at[0], at[1], at[2]}}, *all = NULL;
    for (const double *x = centres + 3 * (size_t)among.first; among.count-- > 0; x += 3) {
        double r[3];
        subtract3(x, at, r);
        if (dot3(r, r) > 0 && dot3(r, r) < best.distance)
            best = (struct candidate){dot3(r, r), {x[0], x[1], x[2]}};
    }
    TRY(NEW(&scratch, all, s->team.size));
    TRY(team_gather(&s->team, &best, sizeof best, all));
    best = all[0];
    for (int rank = 1; rank < s->team.size; rank++)
        if (all[rank].distance < best.distance) best = all[rank];
    memcpy(at, best.at, sizeof best.at);
    return ACEFMM_SUCCESS;
}

/* Collective. Raises *norm to that of the row where sources and targets come closest, found from `start`. */
static acefmm_status find_closest_row(setting *s, const radial *kernel, const double *centres,
                                      const double start[3], double *norm) {
    double at[3] = {start[0], start[1], start[2]}, gram[LINES][LINES] = {{0}};
    for (int step = 0; step < APPROACHES; step++) {
        TRY(move_to_nearest(s, centres, (span){0, s->sources}, at));
        TRY(move_to_nearest(s, centres, s->results, at));
    }
    TRY(find_gram(s, kernel, centres, &(sample){.count = 1, .positions = at}, gram));
    *norm = fmax(*norm, ranked_norm(&(double){gram[0][0] + gram[1][1]}, 1, 1));
    return ACEFMM_SUCCESS;
}

/* Collective. One row alone gives a least root mean square of them all. */
static acefmm_status set_norms(setting *s, int k, const double *centres, const sample *rows,
                               double *squares) {
    int top = 0;
    for (int i = 1; i < rows->count; i++)
        if (squares[i] > squares[top]) top = i;
    s->row_norms[k] = ranked_norm(squares, rows->count, median);
    double largest = ranked_norm(squares, rows->count, 1);
    if (s->at == ACEFMM_AT_TARGETS && s->all_sources > 0 && largest >= uneven_rows * s->row_norms[k])
        TRY(find_closest_row(s, &s->kernels[k], centres, rows->positions + 3 * top, &largest));
    s->result_norms[k] = fmax(s->row_norms[k], largest / sqrt((double)s->all_results));
    return ACEFMM_SUCCESS;
}

acefmm_status measure_rows(setting *s, const double *centres) {
    SCRATCH(scratch);
    sample rows;
    double share = usual_share;
    TRY(sample_results(s, &scratch, centres, s->results, ROWS, &rows));
    for (int k = 0; k < s->kernel_count && rows.count > 0; k++) {
        const int n = rows.count;
        double gram[LINES][LINES] = {{0}}, squares[ROWS];
        TRY(find_gram(s, &s->kernels[k], centres, &rows, gram));
        for (int i = 0; i < n; i++) squares[i] = gram[i][i] + gram[n + i][n + i];
        share = fmin(share, unlucky_share(gram, radial_is_wave(&s->kernels[k]) ? 2 * n : n, squares, n));
        TRY(set_norms(s, k, centres, &rows, squares));
    }
    TRY(team_broadcast(&s->team, 0, &share, sizeof share));
    s->aim = fmax(s->options.tolerance * pow(share / usual_share, aim_power), ACEFMM_SUM_TIGHTEST);
    return ACEFMM_SUCCESS;
}

/* Over this rank's sources, for two or three derivatives along random directions. */
static double squared_derivatives(const setting *s, const radial *kernel, int derivatives,
                                  const double *centres, const double at[3]) {
    double sum = 0, r[BATCH];
    double complex lower[BATCH], upper[BATCH];
    for (local_index first = 0; first < s->sources; first += BATCH) {
        const size_t count = find_distances(s, centres, first, at, r);
        radial_values(kernel, derivatives - 1, count, r, lower);
        radial_values(kernel, derivatives, count, r, upper);
        for (size_t j = 0; j < count; j++) {
            const double across = squared_modulus(lower[j]), r2 = square(r[j]);
            sum += derivatives == 2 ? (2 * across + squared_modulus(lower[j] + r2 * upper[j])) / 9
                                    : r2 * (6 * across + squared_modulus(3 * lower[j] + r2 * upper[j])) / 27;
        }
    }
    return sum;
}

acefmm_status measure_derivative_norm(setting *s, const double *centres, int kernel, int derivatives,
                                      double *norm) {
    SCRATCH(scratch);
    const span sets[] = {{0, s->at & ACEFMM_AT_SOURCES ? s->sources : 0},
                         {s->sources, s->elements - s->sources}};
    *norm = INFINITY;
    for (size_t g = 0; g < COUNT_OF(sets); g++) {
        sample rows;
        double squares[ROWS];
        TRY(sample_results(s, &scratch, centres, sets[g], ROWS, &rows));
#pragma omp parallel for num_threads(s->team.threads) if (!s->kernels[kernel].function)
        for (int i = 0; i < rows.count; i++)
            squares[i] =
                squared_derivatives(s, &s->kernels[kernel], derivatives, centres, rows.positions + 3 * i);
        TRY(team_reduce(&s->team, REDUCE_SUM, squares, (size_t)rows.count));
        if (rows.count > 0) *norm = fmin(*norm, ranked_norm(squares, rows.count, lower_quartile));
    }
    return ACEFMM_SUCCESS;
}
