/* What is made of each chunk of solutions: far fields, a record in the checkpoint, and currents. A further
   kind of result is one more function here, called from observe_solutions. */
#include "base/options.h"
#include "scatter/far_field.h"
#include "scatter/frequency.h"

#include <string.h>

typedef double complex received_field[2]; /* along theta and along phi */

/* Collective. Writes fields[column][direction]. In a monostatic run the directions are those of the chunk. */
static acefmm_status radiate(const frequency_job *job, const wave_chunk *chunk, const double complex *x,
                             size_t directions, received_field *fields) {
    const scatter_request *r = &job->run->request;
    const int columns = chunk->count * request_columns(r);
    const far_field_request grid = {.k = job->k,
                                    .tolerance = chunk->request.tolerance,
                                    .threads = chunk->request.threads,
                                    .functions = job->functions.functions,
                                    .count = job->functions.count,
                                    .x = x,
                                    .vectors = columns,
                                    .grid = r->observed};
    if (r->problem.monostatic)
        TRY(waves_radiate(&chunk->request, x, (size_t)job->functions.count, columns, *fields));
    else
        TRY(far_field(&grid, *fields));
    const size_t reals = (size_t)columns * directions * sizeof *fields / sizeof(double);
    TRY(team_reduce(&job->run->team, REDUCE_SUM, (double *)fields, reals));
    for (size_t i = 0; i < reals; i++)
        if (!isfinite(((const double *)fields)[i]))
            return FAIL(ACEFMM_ERROR_CONVERGENCE,
                        "the solution is not finite: look for slivers and overlaps with `check_only`");
    return ACEFMM_SUCCESS;
}

/* Collective. Puts the far fields into rank 0's results. */
static acefmm_status observe_far_fields(const frequency_job *job, const wave_chunk *chunk,
                                        const double complex *x) {
    SCRATCH(scratch);
    const scatter_request *r = &job->run->request;
    const int columns = request_columns(r);
    const size_t kept = request_directions(r), radiated = r->problem.monostatic ? (size_t)chunk->count : kept;
    received_field *fields = NULL;
    TRY(NEW(&scratch, fields, (size_t)chunk->count * (size_t)columns * radiated));
    TRY(radiate(job, chunk, x, radiated, fields));
    for (int w = 0; job->run->results && w < chunk->count; w++) {
        scattering_matrix *to = job->run->results + request_solve(r, job->frequency, chunk->waves[w]) * kept;
        if (columns == 1) memset(to, 0, kept * sizeof *to);
        for (int c = 0; c < columns; c++) {
            received_field *from =
                fields + (size_t)(w * columns + c) * radiated + (r->problem.monostatic ? w : 0);
            for (size_t d = 0; d < kept; d++)
                memcpy(to[d].amplitudes[request_polarisation(r, c)], from[d], sizeof *from);
        }
    }
    return ACEFMM_SUCCESS;
}

/* Collective. */
static acefmm_status observe_currents(const frequency_job *job, const wave_chunk *chunk,
                                      const double complex *x) {
    scatter_run *run = job->run;
    const scatter_request *r = &run->request;
    for (int c = 0; c < chunk->count * request_columns(r); c++) {
        const size_t solve = request_solve(r, job->frequency, chunk->waves[c / request_columns(r)]);
        const solution_share share = {job->functions, job->triangles,
                                      x + (size_t)c * (size_t)job->functions.count};
        if (solve < (size_t)r->problem.kept_currents)
            TRY(currents_observe(&run->team, &run->memory, run->body.facts.triangles, &share,
                                 &run->currents[solve][request_polarisation(r, c)]));
    }
    return ACEFMM_SUCCESS;
}

/* Collective. Solutions that another way of solving would better are not taken. */
static acefmm_status vet_solutions(frequency_job *job, int count, const double complex *x, double residual) {
    scatter_run *run = job->run;
    const scatter_request *r = &run->request;
    double error = 0;
    if (!(residual <= r->problem.residual)) return job->patience > 0 ? STATUS_GIVES_WAY : ACEFMM_SUCCESS;
    TRY(solution_check_measure(&job->check, count, x, &error));
    if (!options_keep_tolerance(&r->options) ||
        !policy_distrusts_solution(error, r->options.tolerance, r->problem.residual, &job->tightening))
        return ACEFMM_SUCCESS;
    if (job->patience > 0 || run->tolerance > OPERATOR_TIGHTEST_TOLERANCE) return STATUS_GIVES_WAY;
    message_warn(&run->messages,
                 "the mesh is so fine that even the tightest product errs by %.1g of the right-hand side, so "
                 "the result may be wrong: use `solver` lu, or a coarser mesh",
                 error);
    return ACEFMM_SUCCESS;
}

acefmm_status observe_solutions(void *context, int first, int count, const double complex *x,
                                double residual) {
    frequency_job *job = context;
    scatter_run *run = job->run;
    wave_chunk chunk;
    TRY(vet_solutions(job, count, x, residual));
    wave_chunk_set(&chunk, job, first, count);
    costs_charge(&run->costs, STEP_SOLVE);

    TRY(observe_far_fields(job, &chunk, x));
    costs_charge(&run->costs, STEP_FAR_FIELD);

    if (fmax(residual, job->least_residual) <= run->request.problem.residual)
        TRY(checkpoint_save(&run->checkpoint, job->frequency, chunk.waves, chunk.count));
    TRY(observe_currents(job, &chunk, x));
    costs_charge(&run->costs, STEP_OUTPUT);

    for (int w = 0; w < chunk.count; w++)
        run->solved[request_solve(&run->request, job->frequency, chunk.waves[w])] = true;
    run->progress.in_flight -= chunk.count;
    run->progress.done += chunk.count;
    progress_tell(&run->progress, ACEFMM_EVENT_WAVES);
    return ACEFMM_SUCCESS;
}
