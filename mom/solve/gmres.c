#include "solve/block_gmres.h"

#include "base/memory_limit.h"
#include "solve/algebra.h"

#include <string.h>

/* As gmres.h documents it. */
static const double default_residual = 1e-3;

/* The Krylov basis may take this share of a rank's memory for one right-hand side. The share grows as the
   root of their number, up to the second. Chosen to leave the most to the operator. */
static const double share_for_one = 0.05, largest_share = 0.25;

/* Whatever the memory, longer restarts spend their time in Gram-Schmidt. Chosen, not fitted; to fit it, vary
   the restart on the bodies of tests/bench/rcs/hard_bodies.sh. */
enum { MOST_VECTORS = 3200 };

static acefmm_status settings_read(team *t, const solve_settings *given, int columns, solve_settings *s) {
    *s = *given;
    const double same[] = {s->residual, s->max_iterations, s->restart, s->use_guess, columns};
    TRY(team_require_same(t, same, sizeof same, "the settings of the solve or its number of vectors"));
    if (!(s->residual == 0 || (s->residual >= DBL_EPSILON && s->residual < 1)))
        return FAIL(ACEFMM_ERROR_ARGUMENT, "the residual is %g: it must be at least %.1e and less than 1",
                    s->residual, DBL_EPSILON);
    if (s->max_iterations < 0 || s->restart < 0)
        return FAIL(ACEFMM_ERROR_ARGUMENT,
                    "the limit of iterations is %d and the restart length %d: neither may be negative",
                    s->max_iterations, s->restart);
    if (columns < 0) return FAIL(ACEFMM_ERROR_ARGUMENT, "the number of right-hand sides is %d", columns);
    if (s->residual == 0) s->residual = default_residual;
    if (s->max_iterations == 0) s->max_iterations = GMRES_DEFAULT_ITERATIONS;
    return ACEFMM_SUCCESS;
}

int gmres_vectors_that_fit(double memory, double rows, int columns) {
    const double share = MIN(largest_share, share_for_one * sqrt(columns));
    const double fitting = share * memory / (MAX(rows, 1) * sizeof(float complex));
    return (int)MAX(GMRES_LEAST_VECTORS, MIN(fitting, MOST_VECTORS));
}

int gmres_widest_block(const solve_settings *settings, int most_vectors) {
    const int each = settings->restart > 0 ? settings->restart : GMRES_LEAST_VECTORS;
    return MAX(1, MIN(most_vectors / each, GMRES_WIDEST_BLOCK));
}

acefmm_status gmres_job_create(const linear_map *matrix, const linear_map *preconditioner,
                               const solve_settings *settings, int columns, solve_result *totals,
                               gmres_job *job) {
    *totals = (solve_result){0};
    *job = (gmres_job){.matrix = matrix, .preconditioner = preconditioner, .totals = totals};
    TRY(settings_read(matrix->team, settings, columns, &job->settings));
    job->most_vectors = settings->most_vectors;
    if (job->most_vectors == 0) {
        double memory = 0, rows = matrix->rows;
        TRY(memory_per_rank(matrix->team, &memory));
        TRY(team_reduce(matrix->team, REDUCE_MAX, &rows, 1));
        job->most_vectors = gmres_vectors_that_fit(memory, rows, columns);
    }
    if (settings->most_kept == 0) job->settings.most_kept = job->most_vectors;
    job->widest_block = gmres_widest_block(settings, job->most_vectors);
    return ACEFMM_SUCCESS;
}

static const char *advice_on(shortfall cause) {
    if (cause == SHORTFALL_STAGNATION)
        return "it had stopped improving, so use a longer restart, or check that the matrix is not singular";
    if (cause == SHORTFALL_ROUNDING)
        return "the product is rounded by about that much, so ask for a tighter tolerance or for double "
               "precision";
    return "allow more, or use a stronger preconditioner or a direct solver";
}

acefmm_status gmres_job_verdict(const gmres_job *job) {
    const solve_result *r = job->totals;
    if (r->residual <= job->settings.residual) return ACEFMM_SUCCESS;
    return FAIL(ACEFMM_ERROR_CONVERGENCE, "GMRES reached a residual of %.2e, not %.2e, in %d iterations: %s",
                r->residual, job->settings.residual, r->iterations, advice_on(job->cause));
}

static acefmm_status column_norms(const linear_map *matrix, int columns, const double complex *b,
                                  double *norms) {
    for (int j = 0; j < columns; j++)
        norms[j] = square(complex_norm(matrix->rows, b + (size_t)j * matrix->rows));
    TRY(team_reduce(matrix->team, REDUCE_SUM, norms, columns));
    for (int j = 0; j < columns; j++) {
        if (!isfinite(norms[j]))
            return FAIL(ACEFMM_ERROR_ARGUMENT, "right-hand side %d is not finite", j + 1);
        norms[j] = sqrt(norms[j]);
    }
    return ACEFMM_SUCCESS;
}

bool gmres_next_block(gmres_job *job, bool is_solved) {
    batch *b = job->batch;
    if (is_solved) b->done += b->band;
    const int left = b->size - b->done;
    if (left > 0 && !b->has_saved_block) b->band = gmres_even_block(left, job->widest_block);
    return left > 0;
}

static acefmm_status solve_block(gmres_job *job, int band, const double *b_norms, const double complex *b,
                                 double complex *x) {
    SCRATCH(scratch);
    const local_index rows = job->matrix->rows;
    double complex *weights = NULL;
    double limits[GMRES_WIDEST_BLOCK], reached[GMRES_WIDEST_BLOCK];
    TRY(NEW(&scratch, weights, band * band));
    for (int j = 0; j < band; j++) {
        limits[j] = job->settings.residual;
        if (b_norms[j] > 0)
            weights[j + j * band] = 1 / b_norms[j];
        else if (rows > 0)
            memset(x + (size_t)j * rows, 0, rows * sizeof *x);
    }
    const goal_set goals = {
        .band = band, .count = band, .weights = weights, .leading = band, .limits = limits, .norms = reached};
    TRY(block_gmres(job, goals, b, x, job->settings.use_guess));
    memcpy(job->batch->residuals + job->batch->done, reached, band * sizeof *reached);
    return ACEFMM_SUCCESS;
}

acefmm_status gmres_solve_batch(gmres_job *job, const double complex *b) {
    SCRATCH(scratch);
    const batch *plain = job->batch;
    double *norms = NULL;
    TRY(NEW(&scratch, norms, plain->count));
    TRY(column_norms(job->matrix, plain->count, b, norms));
    for (bool is_solved = false; gmres_next_block(job, is_solved); is_solved = true) {
        const size_t offset = plain->done * plain->rows;
        TRY(solve_block(job, plain->band, norms + plain->done, b + offset, plain->x + offset));
    }
    for (int j = 0; j < plain->count; j++)
        job->totals->residual = MAX(job->totals->residual, plain->residuals[j]);
    return ACEFMM_SUCCESS;
}

acefmm_status gmres_solve(const linear_map *matrix, const linear_map *preconditioner,
                          const solve_settings *settings, int columns, const double complex *b,
                          double complex *x, solve_result *result) {
    SCRATCH(scratch);
    gmres_job job;
    batch plain = {.count = columns, .size = columns, .rows = (size_t)matrix->rows};
    plain.x = x;
    TRY(gmres_job_create(matrix, preconditioner, settings, columns, result, &job));
    TRY(NEW(&scratch, plain.residuals, columns));
    job.batch = &plain;
    TRY(gmres_solve_batch(&job, b));
    return gmres_job_verdict(&job);
}
