/* A run of right-hand sides is held as B = V C, with V orthonormal and the columns of C of unit norm. Only
   A X = V is solved, to goals on the combinations C, and X then takes the place of V. */
#include "solve/sweep.h"

#include "solve/algebra.h"
#include "solve/block_gmres.h"
#include "solve/orthonormal.h"

#include <string.h>

/* A run ends when its rank would fill the widest block. */
enum { MOST_RANK = GMRES_WIDEST_BLOCK };

/* The shares of the residual that compression may use: as each chunk arrives, and on the whole run. Larger
   ones lower the rank, and leave GMRES a tighter goal. They are chosen, not fitted; to fit them, minimise
   `products` in the report of a monostatic sweep. tests/solve/sweep.c checks that every column still meets
   the residual. */
static const double chunk_share = 0.05, run_share = 0.1;

/* Keeps the sum of the blocks' residuals under the one asked for, in spite of rounding. */
static const double rounding_margin = 1e-9;

/* zgesvd's work space: complex numbers for each row and column, ample for its blocked code, and reals for
   each singular value, the value itself included. */
enum { SVD_WORK = 64, SVD_REALS = 6 };

typedef struct sweep_run {
    gmres_job *job;
    const sweep_client *client;
    int first, count; /* of the client's columns */
    subspace v;
    double complex *weights; /* C, whose columns are MOST_RANK apart */
    double *norms;           /* of the right-hand sides */
    double *residuals;       /* bounds on what compression and the solves so far have left, relative */
} sweep_run;

static double complex *weights_of(const sweep_run *run, int column) {
    return run->weights + (size_t)column * MOST_RANK;
}

/* Overwrites c (rows by columns) with u^H c, where u holds its left singular vectors. */
static acefmm_status align_rows(team *t, int rows, int columns, double complex *c, double complex *u) {
    SCRATCH(scratch);
    const int work_size = SVD_WORK * (rows + columns), one = 1;
    double complex *copy = NULL, *work = NULL;
    double *values = NULL;
    TRY(NEW(&scratch, copy, rows * columns));
    TRY(NEW(&scratch, work, work_size));
    TRY(NEW(&scratch, values, SVD_REALS * rows));
    int info = 0;
    complex_copy(DOUBLE, rows, columns, copy, rows, c, MOST_RANK);
    if (t->rank == 0)
        zgesvd_("A", "N", &rows, &columns, copy, &rows, values, u, &rows, work, &one, work, &work_size,
                values + rows, &info, 1, 1);
    if (info != 0) return FAIL(ACEFMM_ERROR_LIBRARY, "LAPACK's zgesvd failed with code %d", info);
    TRY(team_broadcast(t, 0, u, sizeof *u * rows * rows));
    complex_copy(DOUBLE, rows, columns, copy, rows, c, MOST_RANK);
    complex_product(DOUBLE, "CN", rows, columns, rows, 1, u, rows, copy, rows, 0, c, MOST_RANK);
    return ACEFMM_SUCCESS;
}

/* Shrinks the last `rows` columns of V, which only the last `columns` of C use, as far as it can without
   changing any of those by more than `allowed`. */
static acefmm_status truncate_last(sweep_run *run, int rows, int columns, double allowed) {
    if (rows == 0) return ACEFMM_SUCCESS;
    SCRATCH(scratch);
    const int first = run->count - columns;
    double complex *u = NULL, *c = weights_of(run, first) + run->v.size - rows;
    TRY(NEW(&scratch, u, rows * rows));
    TRY(align_rows(run->v.team, rows, columns, c, u));
    int kept = 0;
    for (int j = 0; j < columns; j++)
        while (complex_norm(rows - kept, c + j * MOST_RANK + kept) > allowed) kept++;
    for (int j = 0; j < columns; j++) {
        run->residuals[first + j] += complex_norm(rows - kept, c + j * MOST_RANK + kept);
        memset(c + j * MOST_RANK + kept, 0, (rows - kept) * sizeof *c);
    }
    return subspace_transform(&run->v, rows, u, rows, kept);
}

static acefmm_status take_chunk(sweep_run *run, double complex *b) {
    const sweep_client *client = run->client;
    const int first = run->first + run->count, count = MIN(SWEEP_CHUNK, client->columns - first);
    TRY(client->excite(client->context, first, count, b));
    TRY(orthonormal_extend(&run->v, count, b, "a right-hand side", weights_of(run, run->count), MOST_RANK));
    for (int j = run->count; j < run->count + count; j++) {
        run->norms[j] = complex_norm(run->v.size, weights_of(run, j));
        for (int i = 0; i < run->v.size && run->norms[j] > 0; i++) weights_of(run, j)[i] /= run->norms[j];
    }
    run->count += count;
    return truncate_last(run, count, count, chunk_share * run->job->settings.residual);
}

precision sweep_precision(const solve_settings *settings) {
    return settings->is_rounded && gmres_has_short_basis(settings->residual) ? SINGLE : DOUBLE;
}

/* A column of V takes the room of two Krylov vectors, and V may take half as much room as they do. */
int sweep_most_rank(int most_vectors) {
    return MIN(MOST_RANK, SWEEP_CHUNK + most_vectors / 4);
}

static acefmm_status compress(sweep_run *run, int most_columns) {
    SCRATCH(scratch);
    double complex *b = NULL;
    TRY(NEW(&scratch, b, (size_t)run->v.rows * MIN(SWEEP_CHUNK, most_columns)));
    const int most_rank = sweep_most_rank(run->job->most_vectors);
    while (run->count < most_columns && run->v.size + SWEEP_CHUNK <= most_rank) TRY(take_chunk(run, b));
    if (run->count <= SWEEP_CHUNK) return ACEFMM_SUCCESS;
    return truncate_last(run, run->v.size, run->count, run_share * run->job->settings.residual);
}

/* Replaces `band` columns of V by their solutions. The residuals of blocks add up, so each takes its share of
   what the earlier ones left. */
static acefmm_status solve_block(sweep_run *run, int first, int band) {
    SCRATCH(scratch);
    const size_t rows = run->v.rows;
    const double share = (double)band / (run->v.size - first), asked = run->job->settings.residual;
    double complex *x = NULL;
    double *limits = NULL, *reached = NULL;
    TRY(NEW(&scratch, x, rows * band));
    TRY(NEW(&scratch, limits, run->count));
    TRY(NEW(&scratch, reached, run->count));
    for (int j = 0; j < run->count; j++) {
        const double left = asked - run->residuals[j];
        limits[j] = share * (left > 0 ? (1 - rounding_margin) * left : asked);
    }
    const goal_set goals = {.band = band,
                            .count = run->count,
                            .weights = run->weights + first,
                            .leading = MOST_RANK,
                            .limits = limits,
                            .norms = reached};
    TRY(block_gmres(run->job, goals, NULL, x, false));
    for (int j = 0; j < band; j++) subspace_write(&run->v, first + j, 1, x + j * rows);
    for (int j = 0; j < run->count; j++) run->residuals[j] += reached[j];
    return ACEFMM_SUCCESS;
}

static acefmm_status deliver(sweep_run *run) {
    SCRATCH(scratch);
    double complex *x = NULL;
    TRY(NEW(&scratch, x, (size_t)run->v.rows * MIN(SWEEP_CHUNK, run->count)));
    for (int first = 0; first < run->count; first += SWEEP_CHUNK) {
        const int count = MIN(SWEEP_CHUNK, run->count - first);
        double residual = 0;
        for (int j = first; j < first + count; j++) {
            residual = MAX(residual, run->residuals[j]);
            for (int i = 0; i < run->v.size; i++) weights_of(run, j)[i] *= run->norms[j];
        }
        run->job->totals->residual = MAX(run->job->totals->residual, residual);
        TRY(subspace_combine(&run->v, run->v.size, weights_of(run, first), MOST_RANK, count, x));
        TRY(run->client->collect(run->client->context, run->first + first, count, x, residual));
    }
    return ACEFMM_SUCCESS;
}

/* The client counts the columns that it has excited, though a restored run needs none of them. */
static acefmm_status restore(sweep_run *run, batch *saved) {
    const sweep_client *client = run->client;
    for (int first = 0; first < saved->count; first += SWEEP_CHUNK)
        TRY(client->excite(client->context, first, MIN(SWEEP_CHUNK, saved->count - first), NULL));
    run->count = saved->count;
    return batch_restore(saved);
}

/* Solves the batch that was saved, or else as many columns from its first on as one run holds. */
static acefmm_status solve_run(gmres_job *job, const sweep_client *client, batch *b) {
    SCRATCH(scratch);
    const int most_columns = b->is_saved ? b->count : MIN(SWEEP_RUN_COLUMNS, client->columns - b->first);
    sweep_run *run = NULL;
    TRY(NEW(&scratch, run, 1));
    *run = (sweep_run){.job = job, .client = client, .first = b->first};
    TRY(subspace_create(job->matrix->team, &scratch, job->matrix->rows, sweep_precision(&job->settings),
                        MIN(MOST_RANK, most_columns), &run->v));
    TRY(NEW(&scratch, run->weights, MOST_RANK * most_columns));
    TRY(NEW(&scratch, run->norms, most_columns));
    TRY(NEW(&scratch, run->residuals, most_columns));
    b->v = &run->v;
    b->weights = run->weights;
    b->norms = run->norms;
    b->residuals = run->residuals;
    TRY(b->is_saved ? restore(run, b) : compress(run, most_columns));
    b->count = run->count;
    b->size = run->v.size;
    for (bool is_solved = false; gmres_next_block(job, is_solved); is_solved = true)
        TRY(solve_block(run, b->done, b->band));
    return deliver(run);
}

/* One chunk, without compression. */
static acefmm_status solve_plain(gmres_job *job, const sweep_client *client, batch *plain) {
    SCRATCH(scratch);
    double complex *b = NULL;
    double residual = 0;
    plain->rows = (size_t)job->matrix->rows;
    plain->size = plain->count;
    TRY(NEW(&scratch, b, plain->rows * plain->count));
    TRY(NEW(&scratch, plain->x, plain->rows * plain->count));
    TRY(NEW(&scratch, plain->residuals, plain->count));
    TRY(client->excite(client->context, plain->first, plain->count, b));
    if (plain->is_saved) TRY(batch_restore(plain));
    TRY(gmres_solve_batch(job, b));
    pool_drop(&scratch, b);
    for (int j = 0; j < plain->count; j++) residual = MAX(residual, plain->residuals[j]);
    return client->collect(client->context, plain->first, plain->count, plain->x, residual);
}

/* Batch after batch: plain ones of `width` columns, or compressed ones if that is zero. One that an earlier
   run left comes first, and keeps its own kind. */
static acefmm_status solve_batches(gmres_job job, const sweep_client *client, int width, shortfall *cause) {
    const solve_journal *journal = job.settings.journal;
    batch b = {0};
    job.batch = &b;
    job.settings.use_guess = false;
    for (int next = 0; next < client->columns; next += b.count) {
        b = (batch){.journal = journal,
                    .first = next,
                    .count = MIN(width, client->columns - next),
                    .is_compressed = width == 0};
        if (next == 0 && journal && journal->saved_columns > 0) TRY(batch_find(journal, &b));
        TRY(b.is_compressed ? solve_run(&job, client, &b) : solve_plain(&job, client, &b));
        TRY(batch_end(&b));
    }
    *cause = job.cause;
    return ACEFMM_SUCCESS;
}

acefmm_status sweep_by_gmres(const linear_map *matrix, const linear_map *preconditioner,
                             const solve_settings *settings, const sweep_client *client,
                             solve_result *result) {
    gmres_job job;
    TRY(gmres_job_create(matrix, preconditioner, settings, client->columns, result, &job));
    TRY(solve_batches(job, client, client->columns <= SWEEP_FEW_COLUMNS ? client->columns : 0, &job.cause));
    return gmres_job_verdict(&job);
}

acefmm_status sweep_separately(const linear_map *matrix, const linear_map *preconditioner,
                               const solve_settings *settings, const sweep_client *client, int width,
                               solve_result *result) {
    gmres_job job;
    TRY(gmres_job_create(matrix, preconditioner, settings, 1, result, &job));
    job.widest_block = 1;
    return solve_batches(job, client, width, &job.cause);
}

acefmm_status sweep_by_inverse(const linear_map *inverse, const sweep_client *client) {
    SCRATCH(scratch);
    const size_t rows = inverse->rows;
    double complex *b = NULL, *x = NULL;
    TRY(NEW(&scratch, b, rows * MIN(SWEEP_DIRECT_COLUMNS, client->columns)));
    TRY(NEW(&scratch, x, rows * MIN(SWEEP_DIRECT_COLUMNS, client->columns)));
    for (int first = 0; first < client->columns; first += SWEEP_DIRECT_COLUMNS) {
        const int count = MIN(SWEEP_DIRECT_COLUMNS, client->columns - first);
        for (int j = 0; j < count; j += SWEEP_CHUNK)
            TRY(client->excite(client->context, first + j, MIN(SWEEP_CHUNK, count - j), b + j * rows));
        TRY(inverse->apply(inverse->context, count, b, x));
        for (int j = 0; j < count; j += SWEEP_CHUNK)
            TRY(client->collect(client->context, first + j, MIN(SWEEP_CHUNK, count - j), x + j * rows, 0));
    }
    return ACEFMM_SUCCESS;
}
