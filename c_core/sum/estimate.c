/* A few rows may make most of a result, and of its error. So a third of the rows are drawn evenly, a third by
   their place in the order of size, a sixth by their share of the results' squares, and a sixth by their
   exposure (sum/exposure.h). Each is weighted to match (importance sampling). */
#include "sum/estimate.h"

#include "sum/exposure.h"
#include "sum/magnitudes.h"

#include <omp.h>

enum { ROWS_AT_ONCE = 32 }; /* for one packing of the sources, which then costs little */

/* A result that errs by this share cannot tell its own norm, so the sampled rows do. */
static const double gross_error = 0.3;

/* Numbers under this have lost digits to underflow, so no error counts in them. */
static const double least_result = 1e-290;

/* Rows are ordered by the binary exponent of their share. Those under the last one cannot hold an error that
   matters at any tolerance. */
enum { OCTAVES = 96 };

static int octave_of(double share) {
    return share > 0 ? MAX(0, MIN(OCTAVES, -ilogb(share))) : OCTAVES;
}

/* Collective. Turns shares into chances that add up to 3/2. Under a decaying kernel the error can lie in a
   few rows that are far smaller than the largest, and yet larger than most. So to half its share, each row
   adds a chance that goes as one over the number of rows that are about as large or larger. */
static acefmm_status add_places_in_order(const plan *p, double *shares) {
    double counts[OCTAVES + 1] = {0}, chances[OCTAVES + 1] = {0}, larger = 0, total = 0;
    for (local_index i = 0; i < p->layout->owned; i++) counts[octave_of(shares[i])]++;
    TRY(team_reduce(&p->setting->team, REDUCE_SUM, counts, OCTAVES));
    for (int octave = 0; octave < OCTAVES; octave++) {
        larger += counts[octave];
        chances[octave] = 1 / fmax(larger, 1);
        total += counts[octave] * chances[octave];
    }
    for (local_index i = 0; i < p->layout->owned && total > 0; i++)
        shares[i] = shares[i] / 2 + chances[octave_of(shares[i])] / total;
    return ACEFMM_SUCCESS;
}

/* Collective. The chance of each owned element to be drawn, up to a factor. Zero unless it is a target. */
static acefmm_status find_chances(const batch *b, size_t width, bool all_alike, double *chances) {
    const plan *p = b->plan;
    const layout *l = p->layout;
    double used = 0;
    for (size_t i = 0; i < result_count(b); i++)
        used += !FIELDS[i % FIELD_COUNT].is_input && p->work.magnitudes[i].norm > 0;
    for (size_t j = 0; j < width && !all_alike; j++) {
        const double norm = p->work.magnitudes[p->work.columns[j].result].norm,
                     *row = p->work.outputs + j * p->stride;
        for (local_index i = 0; norm > least_result && i < l->owned; i++)
            chances[i] += square(row[i] / norm) / used;
    }
    TRY(add_places_in_order(p, chances));
    for (const cell *c = l->cells; c < l->cells + l->owned_cells; c++)
        for (local_index i = c->first + c->count - c->targets; i < c->first + c->count; i++)
            chances[i] += 1 / (double)p->setting->all_results;
    return all_alike || used == 0 ? ACEFMM_SUCCESS : exposure_add(p, 0.5, chances);
}

/* Collective. One row from each of `count` stretches of the curve that have equal chances. A row may come
 * twice. */
static acefmm_status draw_rows(const plan *p, const double *chances, int count, pool *owner, sample *rows) {
    team *t = &p->setting->team;
    double mine = 0, before = 0, total = 0, *sums = NULL, *positions = NULL;
    local_index last = 0;
    for (local_index i = 0; i < p->layout->owned; i++) {
        mine += chances[i];
        last = chances[i] > 0 ? i : last;
    }
    TRY(NEW(owner, sums, t->size));
    TRY(team_gather(t, &mine, sizeof mine, sums));
    for (int rank = 0; rank < t->size; rank++) {
        if (rank == t->rank) before = total;
        total += sums[rank];
    }
    *rows = (sample){0};
    TRY(NEW(owner, positions, 3 * (size_t)count));
    TRY(NEW(owner, rows->index, count));
    TRY(NEW(owner, rows->weights, count));
    uint64_t state = (uint64_t)count;
    double passed = before;
    for (local_index n = 0, i = 0; n < count; n++) {
        const double wanted = (n + random_uniform(&state)) * (total / count);
        if (wanted < before || wanted >= before + mine) continue;
        while (i < last && passed + chances[i] <= wanted) passed += chances[i++];
        for (size_t axis = 0; axis < 3; axis++)
            positions[3 * rows->own + axis] = p->positions[axis * p->stride + i];
        rows->weights[rows->own] = total / count / chances[i];
        rows->index[rows->own++] = i;
    }
    return sample_share(t, owner, positions, rows);
}

/* Over the sources that this rank owns, for one kernel. */
static void sum_rows(const plan *p, const pair_job *job, span targets, void *scratch) {
    const int capacity = PACK_BYTES / sizeof(double);
    pair_block block = {.targets = targets, .run_count = 1};
    for (local_index first = 0; first < p->layout->owned; first += capacity) {
        block.source_count = MIN(capacity, p->layout->owned - first);
        block.runs[0] = (span){first, block.source_count};
        p->near.loops[DOUBLE]->sum(job, &block, scratch);
    }
}

/* `exact` has a row for each column of outputs. Pure targets take part as sources without strength. */
static acefmm_status sum_sample(const batch *b, pool *scratch, const sample *rows, size_t width,
                                double **exact) {
    const plan *p = b->plan;
    setting *s = p->setting;
    const size_t stride = (size_t)rows->count;
    const int at_once = MAX(1, MIN(ROWS_AT_ONCE, rows->count / s->team.threads));
    pair_job job = {
        .form = b->form, .vectors = b->vectors, .sources = plan_points(p), .targets.stride = stride};
    TRY(NEW(scratch, job.targets.positions, 3 * stride));
    TRY(NEW(scratch, *exact, width * stride));
    items_to_rows(rows->positions, 3, (span){0, rows->count}, job.targets.positions, stride, 1);
    for (int k = 0; k < s->kernel_count; k++) {
        job.kernel = &s->kernels[k];
        job.targets.outputs = *exact + k * (width / s->kernel_count) * stride;
#pragma omp parallel for num_threads(s->team.threads) schedule(dynamic) if (!job.kernel->function)
        for (int first = 0; first < rows->count; first += at_once)
            sum_rows(p, &job, (span){first, MIN(at_once, rows->count - first)},
                     p->work.scratch + omp_get_thread_num() * p->work.scratch_bytes);
    }
    return team_reduce(&s->team, REDUCE_SUM, *exact, width * stride);
}

/* Of one result, in a unit that keeps them within range. */
typedef struct result_squares {
    double error, exact;
} result_squares;

static acefmm_status compare_rows(const batch *b, const sample *rows, size_t width, const double *exact,
                                  double *errors) {
    SCRATCH(scratch);
    const plan *p = b->plan;
    const size_t results = result_count(b), count = (size_t)rows->count;
    double *units = NULL;
    result_squares *squares = NULL;
    TRY(NEW(&scratch, units, results));
    TRY(NEW(&scratch, squares, results));
    for (size_t n = 0; n < width * count; n++) {
        const size_t i = p->work.columns[n / count].result;
        units[i] = fmax(units[i], fmax(fabs(exact[n]), p->work.magnitudes[i].largest));
    }
    for (size_t j = 0; j < width; j++) {
        const size_t i = p->work.columns[j].result;
        for (int n = 0; batch_uses(b, p->work.columns[j].field) && units[i] > least_result && n < rows->own;
             n++) {
            const double expected = exact[j * count + rows->first + n] / units[i];
            const double got = p->work.outputs[j * p->stride + rows->index[n]] / units[i];
            squares[i].error += rows->weights[n] * square(got - expected);
            squares[i].exact += rows->weights[n] * square(expected);
        }
    }
    TRY(team_reduce(&p->setting->team, REDUCE_SUM, &squares->error, 2 * results));
    for (size_t i = 0; i < results; i++) {
        if (squares[i].error == 0) continue;
        errors[i] = sqrt(squares[i].error) / (p->work.magnitudes[i].norm / units[i]);
        if (errors[i] > gross_error) errors[i] = fmax(gross_error, sqrt(squares[i].error / squares[i].exact));
        if (isnan(errors[i])) errors[i] = INFINITY;
    }
    return ACEFMM_SUCCESS;
}

acefmm_status estimate_errors(const batch *b, int rows, double *errors) {
    SCRATCH(scratch);
    const plan *p = b->plan;
    const size_t width = batch_columns(b, false);
    const int count = (int)MIN(rows, p->setting->all_results);
    double *chances = NULL, *exact = NULL;
    bool are_finite = true;
    sample drawn;
    for (size_t i = 0; i < result_count(b); i++) {
        errors[i] = isfinite(p->work.magnitudes[i].norm) ? 0 : INFINITY;
        are_finite &= errors[i] == 0;
    }
    if (count == 0 || !are_finite) return ACEFMM_SUCCESS;
    TRY(NEW(&scratch, chances, p->layout->owned));
    TRY(find_chances(b, width, count == p->setting->all_results, chances));
    TRY(draw_rows(p, chances, count, &scratch, &drawn));
    TRY(sum_sample(b, &scratch, &drawn, width, &exact));
    return compare_rows(b, &drawn, width, exact, errors);
}

acefmm_status estimate_stored(batch *b, int rows, double *error) {
    SCRATCH(scratch);
    double *errors = NULL;
    TRY(NEW(&scratch, errors, result_count(b)));
    TRY(batch_load(b));
    batch_load_results(b);
    TRY(magnitudes_measure(b));
    TRY(estimate_errors(b, rows, errors));
    for (size_t i = 0; i < result_count(b); i++) *error = fmax(*error, errors[i]);
    return ACEFMM_SUCCESS;
}
