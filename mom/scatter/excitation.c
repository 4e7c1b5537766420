/* Incident plane waves as right-hand sides. */
#include "scatter/frequency.h"

#include <string.h>

/* The share of the tolerance that the integrals of waves may use, for excitations and far fields alike. At a
   tenth they add little to the product's own error. tests/integrals/waves.c shows that they keep to it. */
static const double wave_tolerance_share = 0.1;

void wave_chunk_set(wave_chunk *chunk, const frequency_job *job, int first_column, int columns) {
    const scatter_request *r = &job->run->request;
    chunk->waves = job->waves + first_column / request_columns(r);
    chunk->count = columns / request_columns(r);
    for (int i = 0; i < chunk->count; i++)
        chunk->directions[i] = angle_grid_direction(&r->waves, (size_t)chunk->waves[i]);
    chunk->request = (wave_request){.k = job->k,
                                    .tolerance = wave_tolerance_share * r->options.tolerance,
                                    .threads = job->run->team.threads,
                                    .functions = job->functions,
                                    .directions = chunk->directions,
                                    .direction_count = chunk->count};
}

acefmm_status excite_waves(void *context, int first, int count, double complex *b) {
    SCRATCH(scratch);
    const frequency_job *job = context;
    const scatter_request *r = &job->run->request;
    const size_t rows = (size_t)job->functions.count;
    wave_chunk chunk;
    TRY(progress_go_on(&job->run->progress));
    wave_chunk_set(&chunk, job, first, count);
    job->run->progress.in_flight += chunk.count;
    if (!b) return ACEFMM_SUCCESS;
    if (request_columns(r) == 2) return waves_excite(&chunk.request, b, rows);
    double complex *both = NULL;
    TRY(NEW(&scratch, both, 2 * (size_t)count * rows));
    TRY(waves_excite(&chunk.request, both, rows));
    for (size_t i = 0; i < (size_t)count; i++)
        memcpy(b + i * rows, both + (2 * i + (size_t)request_polarisation(r, 0)) * rows, rows * sizeof *b);
    return ACEFMM_SUCCESS;
}
