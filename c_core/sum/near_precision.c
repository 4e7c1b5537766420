/* Finds the cells whose near field single precision can carry. Rounding a position to float moves it by a
   fraction of its cell, which spoils a pair that is much closer than that; and values may leave float's
   range.
 */
#include "kernels/table.h"
#include "sum/near.h"

#include <float.h>
#include <omp.h>

/* Of the tolerance, beside the far field's half; they add in the mean square. A table's error is nearly free
   to lower, so it gets little. Error margins (docs/tuning.md). */
static const double ROUNDING_SHARE = 0.35, TABLE_SHARE = 0.05;

/* Values within this factor of 1 leave 13 of float's decades for strengths and sums. */
static const double FLOAT_RANGE = 1e25, FLOAT_FLOOR = 1e-25;

/* Points closer than this share of their cell, a hundred roundings, could come to coincide. */
static const double LEAST_FLOAT_GAP = 1e-5;

/* A cell's half diagonal, and the slack that keeps a rounded distance within a table. Both are rounded up. */
static const double HALF_DIAGONAL = 0.87, RANGE_SLACK = 1.001;

enum { CELLS_PER_TASK = 16 }; /* enough to hide the cost of handing them out */

static const double UNIT_ROUNDING = FLT_EPSILON / 2;
static const double LEAST_GAP = 1e-150; /* whose square is still a normal double */

/* The targets of one block. */
typedef struct surroundings {
    double size, range; /* of their cell, and from it to the farthest near source */
    int count;
    double gaps[MOST_BLOCK_TARGETS]; /* from each target to its nearest source, where it has one */
    double least_gap;
} surroundings;

static bool fits_float(double magnitude) {
    return magnitude >= FLOAT_FLOOR && magnitude <= FLOAT_RANGE;
}

static bool ladder_fits_float(const radial *kernel, form f, const surroundings *around) {
    const double ends[2] = {around->least_gap, around->range};
    const double k2 = f.family == FAMILY_MAXWELL ? squared_modulus(kernel->k) : 1;
    if (!fits_float(square(ends[0])) || !fits_float(square(square(ends[1]))) || !fits_float(k2)) return false;
    if (!fits_float(1 + square(kernel->parameter))) return false;
    for (int rung = 0; rung < form_rungs(f); rung++) {
        double complex g[2];
        radial_values(kernel, rung, 2, ends, g);
        const double largest = cabs(g[0]) + cabs(g[1]);
        if (!fits_float(largest) || !fits_float(largest * k2) || !fits_float(largest / k2)) return false;
    }
    return true;
}

/* The relative error that rounded positions cause. A target's error comes mostly from its closest pair, and
   is set against that pair and against the rest of a typical row. */
static double error_of_positions(const radial *kernel, form f, double row_norm, const surroundings *around) {
    const double shift = UNIT_ROUNDING * around->size / 2, nudge = 0.01; /* the step of a finite difference */
    const int derivatives = form_rungs(f) - 1;
    double nudged[MOST_BLOCK_TARGETS], errors = 0, norms = 0;
    double complex values[MOST_BLOCK_TARGETS], nudged_values[MOST_BLOCK_TARGETS];
    for (int i = 0; i < around->count; i++) nudged[i] = around->gaps[i] * (1 + nudge);
    radial_values(kernel, 0, (size_t)around->count, around->gaps, values);
    radial_values(kernel, 0, (size_t)around->count, nudged, nudged_values);
    for (int i = 0; i < around->count; i++) {
        const double value = squared_modulus(values[i]);
        const double change = squared_modulus(nudged_values[i] - values[i]) / square(nudge);
        double weight = 1;
        for (int n = 0; n < derivatives; n++) weight *= square(around->least_gap / around->gaps[i]);
        errors += weight * 2 * (change + square(derivatives) * value) * square(shift / around->gaps[i]);
        norms += weight * value + (derivatives == 0 ? square(row_norm) : 0);
    }
    return sqrt(errors / norms);
}

/* Kernels that go through a logarithm lose as many digits as it has before the point. */
static double error_of_arithmetic(const radial *kernel, form f, const surroundings *around) {
    const bool has_power = kernel->kind == ACEFMM_KERNEL_POWER || kernel->kind == ACEFMM_KERNEL_POLYHARMONIC;
    const double logarithm = fmax(fabs(log(around->least_gap)), fabs(log(around->range)));
    const double exponent =
        has_power ? fabs(kernel->parameter) * logarithm : cabs(kernel->k) * around->range / 2;
    return UNIT_ROUNDING * (2 * form_rungs(f) + exponent);
}

static bool single_suffices(const near_field *near, int k, form f, const surroundings *around) {
    const setting *s = near->setting;
    const radial *kernel = &s->kernels[k];
    if (kernel->function || s->options.precision == ACEFMM_PRECISION_DOUBLE || around->count == 0)
        return false;
    if (around->least_gap < fmax(LEAST_FLOAT_GAP * around->size, 2 * kernel->coincidence)) return false;
    if (!ladder_fits_float(kernel, f, around)) return false;
    if (s->options.precision == ACEFMM_PRECISION_SINGLE) return true;
    const double allowed = ROUNDING_SHARE * near->aim, error = error_of_arithmetic(kernel, f, around);
    return error < allowed && hypot(error, error_of_positions(kernel, f, s->row_norms[k], around)) < allowed;
}

static double range_of(const layout *l, local_index c) {
    double range = 0, between[3];
    for (size_t i = l->near_first[c]; i < l->near_first[c + 1]; i++) {
        const cell *from = &l->cells[l->near[i]];
        subtract3(l->cells[c].centre, from->centre, between);
        range = MAX(range, norm3(between) + HALF_DIAGONAL * (l->cells[c].size + from->size));
    }
    return range;
}

static void drop_lone_targets(surroundings *around) {
    const int count = around->count;
    around->count = 0;
    around->least_gap = INFINITY;
    for (int i = 0; i < count; i++) {
        around->least_gap = MIN(around->least_gap, around->gaps[i]);
        if (isfinite(around->gaps[i])) around->gaps[around->count++] = around->gaps[i];
    }
}

/* Returns the least gap. */
static double choose_for_cell(const near_field *near, const pair_job *job, local_index c, double range,
                              void *scratch) {
    const layout *l = near->layout;
    block_walk walk = {.layout = l, .cell = c, .mutual = job->mutual, .precision = DOUBLE};
    surroundings around;
    around.size = l->cells[c].size;
    around.range = range;
    double least_gap = INFINITY;
    pair_block block;
    for (bool more = next_block(&walk, &block); more;) {
        const span targets = block.targets;
        around.count = targets.count;
        for (int i = 0; i < targets.count; i++) around.gaps[i] = INFINITY;
        for (; more && block.targets.first == targets.first; more = next_block(&walk, &block))
            near->loops[DOUBLE]->measure(job, &block, scratch, around.gaps);
        drop_lone_targets(&around);
        least_gap = MIN(least_gap, around.least_gap);
        for (int k = 0; k < near->setting->kernel_count; k++)
            if (!single_suffices(near, k, job->form, &around))
                near->precisions[(size_t)k * l->owned_cells + c] = DOUBLE;
    }
    return least_gap;
}

static acefmm_status prepare_kernel(pool *owner, radial *kernel, form f, double tolerance, double nearest,
                                    double farthest) {
    nearest = fmax(nearest, kernel->coincidence);
    if (nearest > farthest) return ACEFMM_SUCCESS;
    if (nearest < LEAST_GAP)
        return FAIL(ACEFMM_ERROR_LIMIT,
                    "two points are only %g apart, under the limit of %g: merge them or rescale the points",
                    nearest, LEAST_GAP);
    if (kernel->function && tolerance > 0)
        return radial_tabulate(owner, kernel, form_rungs(f), nearest, farthest, TABLE_SHARE * tolerance);
    double complex steepest = 0;
    radial_values(kernel, form_rungs(f) - 1, 1, &nearest, &steepest);
    return isfinite(cabs(steepest)) ? ACEFMM_SUCCESS : radial_not_finite(kernel, nearest);
}

acefmm_status near_choose_precisions(near_field *near, pool *owner, form f, const point_rows *points) {
    SCRATCH(scratch);
    const setting *s = near->setting;
    const pair_job job = {.form = f, .mutual = near_is_mutual(s, f), .sources = *points, .targets = *points};
    const size_t bytes = pair_scratch_bytes(f, 0);
    char *spaces = NULL;
    TRY(NEW_BYTES(&scratch, spaces, s->team.threads, bytes));
    TRY(NEW(owner, near->precisions, (size_t)s->kernel_count * near->layout->owned_cells));
    double nearest = INFINITY, farthest = 0;
#pragma omp parallel for num_threads(s->team.threads) schedule(dynamic, CELLS_PER_TASK) reduction(min        \
                                                                                                  : nearest) \
    reduction(max                                                                                            \
              : farthest)
    for (local_index c = 0; c < near->layout->owned_cells; c++) {
        const double range = fmin(range_of(near->layout, c), RANGE_SLACK * s->diameter);
        nearest = fmin(nearest, choose_for_cell(near, &job, c, range, spaces + omp_get_thread_num() * bytes));
        farthest = fmax(farthest, range);
    }
    for (int k = 0; k < s->kernel_count; k++)
        TRY(prepare_kernel(owner, &near->kernels[k], f, near->aim, nearest, farthest));
    return ACEFMM_SUCCESS;
}
