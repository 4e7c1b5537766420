#include "integrals/waves.h"

#include "integrals/fourier.h"

#include <float.h>
#include <omp.h>
#include <string.h>

direction direction_at(double theta, double phi) {
    const double up = cos(theta), out = sin(theta), x = cos(phi), y = sin(phi);
    return (direction){{out * x, out * y, up}, {{up * x, up * y, -out}, {-y, x, 0}}};
}

typedef struct wave_plan {
    const wave_request *request;
    const fourier_loops *loops;
    triangle_rule rule;
    local_index chunks;
    double *points; /* for each thread */
    size_t point_reals;
} wave_plan;

/* Single precision must hold the phases, and leave what loops of current radiate: |k| edge of their terms. It
   is taken to err by so many roundings, and loss may change a wave by at most exp(most_single_decay), well
   within its range of exp(88). Both are chosen. */
static const double single_roundings = 10, most_single_decay = 20;

static acefmm_status plan_waves(pool *owner, const wave_request *request, wave_plan *plan) {
    double longest = 0, farthest = 0;
#pragma omp parallel for num_threads(request->threads) reduction(max : longest, farthest)
    for (local_index i = 0; i < request->functions.count; i++) {
        const rwg_function *f = function_at(request->functions, i);
        longest = fmax(longest, function_longest_edge(f));
        farthest = fmax(farthest, norm3(f->ends[0]));
    }
    const double k = cabs(request->k), allowed = request->tolerance / (single_roundings * FLT_EPSILON);
    const bool single = 1 + k * farthest < allowed * fmin(1, square(k * longest)) &&
                        -cimag(request->k) * (farthest + longest) < most_single_decay;
    *plan = (wave_plan){
        .request = request,
        .loops = SIMD_SELECT(fourier_loops, single ? SINGLE : DOUBLE),
        .chunks = (local_index)(round_up(request->functions.count, CHUNK_FUNCTIONS) / CHUNK_FUNCTIONS)};
    TRY(triangle_rule_create(owner, triangle_degree_for_wave(k * longest, request->tolerance), &plan->rule));
    plan->point_reals = (size_t)plan->rule.count * 2 * CHUNK_FUNCTIONS * CHUNK_POINT_REALS;
    return NEW(owner, plan->points, plan->point_reals * request->threads);
}

static wave_chunk chunk_of(const wave_plan *plan, local_index chunk) {
    const local_index first = chunk * CHUNK_FUNCTIONS;
    return (wave_chunk){plan->request, &plan->rule, first,
                        MIN(CHUNK_FUNCTIONS, plan->request->functions.count - first),
                        plan->points + plan->point_reals * omp_get_thread_num()};
}

/* The chunks that a thread takes at a time; for far fields, more, since each run ends in a turn at the sum.
   Costs (docs/tuning.md), chosen. RADIATING_RUN sets the order of that sum, and so its last bits. */
enum { EXCITING_RUN = 8, RADIATING_RUN = 16 };

acefmm_status waves_excite(const wave_request *request, double complex *b, size_t leading) {
    SCRATCH(scratch);
    wave_plan plan;
    TRY(plan_waves(&scratch, request, &plan));
#pragma omp parallel for num_threads(request->threads) schedule(dynamic, EXCITING_RUN)
    for (local_index c = 0; c < plan.chunks; c++) {
        const wave_chunk chunk = chunk_of(&plan, c);
        plan.loops->excite(&chunk, b, leading);
    }
    return ACEFMM_SUCCESS;
}

/* Runs of chunks are summed apart and then added in order, whichever thread had them. */
acefmm_status waves_radiate(const wave_request *request, const double complex *x, size_t leading, int vectors,
                            double complex *amplitudes) {
    SCRATCH(scratch);
    wave_plan plan;
    const size_t size = 2 * (size_t)request->direction_count * vectors;
    double complex *partial = NULL;
    TRY(plan_waves(&scratch, request, &plan));
    TRY(NEW(&scratch, partial, size * request->threads));
    for (size_t i = 0; i < size; i++) amplitudes[i] = 0;
#pragma omp parallel for num_threads(request->threads) schedule(dynamic) ordered
    for (local_index first = 0; first < plan.chunks; first += RADIATING_RUN) {
        double complex *own = partial + size * omp_get_thread_num();
        memset(own, 0, size * sizeof *own);
        for (local_index c = first; c < MIN(first + RADIATING_RUN, plan.chunks); c++) {
            const wave_chunk chunk = chunk_of(&plan, c);
            plan.loops->radiate(&chunk, x, leading, vectors, own);
        }
#pragma omp ordered
        for (size_t i = 0; i < size; i++) amplitudes[i] += own[i];
    }
    return ACEFMM_SUCCESS;
}
