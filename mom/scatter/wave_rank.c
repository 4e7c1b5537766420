#include "scatter/wave_rank.h"

#include "base/lapack.h"
#include "solve/algebra.h"
#include "solve/sweep.h"

/* Rows and columns of the sample: a third more than the greatest rank that a run may have. */
enum { SAMPLE = 128 };

/* zgesvd's work space, ample for its blocked code. */
enum { SVD_WORK = 128 * SAMPLE, SVD_REALS = 6 * SAMPLE };

/* A sweep leaves out of its worst column a tenth of the residual, which is about this share of it from the
   mean one. Chosen; tests/bench/rcs/memory.sh shows the effect on its sweeps. */
static const double left_out_share = 0.03;

typedef struct row_sample {
    local_index indices[SAMPLE]; /* of this rank's functions */
    int first, count;            /* its rows of the sample */
} row_sample;

/* Collective. Rows go by area, or the fine parts of a graded mesh would take them all. */
static acefmm_status sample_rows(team *t, function_list functions, row_sample *rows) {
    SCRATCH(scratch);
    double own = 0, *all = NULL, before = 0, total = 0;
    for (local_index i = 0; i < functions.count; i++) own += square(function_at(functions, i)->scale);
    TRY(NEW(&scratch, all, t->size));
    TRY(team_gather(t, &own, sizeof own, all));
    for (int r = 0; r < t->size; r++) {
        if (r == t->rank) before = total;
        total += all[r];
    }
    *rows = (row_sample){.first = (int)round(SAMPLE * before / total)};
    for (local_index i = 0; i < functions.count; i++) {
        before += square(function_at(functions, i)->scale);
        while (rows->first + rows->count < fmin(round(SAMPLE * before / total), SAMPLE))
            rows->indices[rows->count++] = functions.indices ? functions.indices[i] : i;
    }
    return ACEFMM_SUCCESS;
}

/* Draws from the run in the middle of the sweep. Steps of the golden ratio spread evenly, and unlike equal
   ones cannot fall into step with the rows of a grid. Returns the number of directions. */
static int sample_waves(const scatter_request *r, direction *directions) {
    const int waves = MIN(request_waves(r), SWEEP_RUN_COLUMNS / request_columns(r));
    const int first = (request_waves(r) - waves) / 2, count = MIN(waves, SAMPLE / request_columns(r));
    const double golden = (sqrt(5) - 1) / 2;
    for (int i = 0; i < count; i++) {
        const int wave = count == waves ? i : (int)(waves * fmod(i * golden, 1));
        directions[i] = angle_grid_direction(&r->waves, (size_t)first + (size_t)wave);
    }
    return count;
}

/* Destroys `a`, which has SAMPLE rows. */
static acefmm_status numerical_rank(int columns, double complex *a, double left_out, global_index *rank) {
    SCRATCH(scratch);
    const int rows = SAMPLE, work_size = SVD_WORK, one = 1;
    double complex *work = NULL;
    double *values = NULL, tail = 0, total = 0;
    int info = 0;
    TRY(NEW(&scratch, work, SVD_WORK));
    TRY(NEW(&scratch, values, SVD_REALS));
    zgesvd_("N", "N", &rows, &columns, a, &rows, values, work, &one, work, &one, work, &work_size,
            values + SAMPLE, &info, 1, 1);
    for (int i = 0; i < columns; i++) total += square(values[i]);
    for (*rank = columns; info == 0 && *rank > 1; --*rank) {
        tail += square(values[*rank - 1]);
        if (!(tail <= square(left_out) * total)) break;
    }
    return ACEFMM_SUCCESS;
}

acefmm_status wave_rank(team *t, const scatter_request *r, double k, function_list functions, int *rank) {
    SCRATCH(scratch);
    *rank = request_waves(r) * request_columns(r);
    if (*rank <= SWEEP_FEW_COLUMNS) return ACEFMM_SUCCESS;
    row_sample rows;
    direction directions[SAMPLE];
    double complex *b = NULL; /* both polarisations of each direction */
    TRY(sample_rows(t, functions, &rows));
    const wave_request waves = {.k = k,
                                .tolerance = left_out_share * r->options.tolerance,
                                .threads = 1,
                                .functions = {functions.functions, rows.indices, rows.count},
                                .directions = directions,
                                .direction_count = sample_waves(r, directions)};
    const int columns = waves.direction_count * request_columns(r);
    TRY(NEW(&scratch, b, 2 * SAMPLE * waves.direction_count));
    TRY(waves_excite(&waves, b + rows.first, SAMPLE));
    for (size_t c = 0; c < (size_t)columns; c++) {
        const size_t from = c / (size_t)request_columns(r) * 2 + (size_t)request_polarisation(r, (int)c);
        for (int i = 0; i < rows.count; i++)
            b[c * SAMPLE + rows.first + i] =
                b[from * SAMPLE + rows.first + i] / square(functions.functions[rows.indices[i]].scale);
    }
    TRY(team_reduce(t, REDUCE_SUM, (double *)b, (size_t)2 * SAMPLE * columns));
    global_index found = 0;
    if (t->rank == 0) TRY(numerical_rank(columns, b, left_out_share * r->problem.residual, &found));
    TRY(team_reduce_indices(t, REDUCE_MAX, &found, 1));
    *rank = (int)found;
    return ACEFMM_SUCCESS;
}
