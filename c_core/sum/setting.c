#include "sum/setting.h"

#include "base/memory_limit.h"
#include "base/options.h"

#include <float.h>
#include <string.h>

enum { MOST_KERNELS = 256, MOST_ELEMENTS = INT32_MAX / 2 };
static const double LARGEST_COORDINATE = 1e100, WIDEST_COINCIDENCE = 1e-14;

/* A lossy wave counts until it has decayed by so many nepers, which is the tightest tolerance. */
static const double NEGLIGIBLE_DECAY = 20;

static acefmm_status kernels_read(setting *s, pool *owner, const acefmm_sum_problem *problem) {
    if (!problem->kernels || problem->kernel_count < 1 || problem->kernel_count > MOST_KERNELS)
        return FAIL(ACEFMM_ERROR_ARGUMENT, "a sum needs from 1 to %d kernels, but has %d", MOST_KERNELS,
                    problem->kernels ? problem->kernel_count : 0);
    const int shared[] = {problem->kernel_count, problem->at, problem->fields, problem->vectors};
    TRY(team_require_same(&s->team, shared, sizeof shared,
                          "the kernel count, at, fields or vectors of the sum"));
    TRY(NEW(owner, s->kernels, problem->kernel_count));
    TRY(NEW(owner, s->row_norms, problem->kernel_count));
    TRY(NEW(owner, s->result_norms, problem->kernel_count));
    s->kernel_count = problem->kernel_count;
    for (int i = 0; i < s->kernel_count; i++) {
        radial *kernel = &s->kernels[i];
        const char *given = (const char *)problem->kernels + i * problem->kernels->size;
        TRY(radial_read((const acefmm_kernel *)given, s->options.time_sign, kernel));
        kernel->coincidence = problem->coincidence;
        if (s->kernel_count > 1 && (radial_is_wave(kernel) || kernel->kind == ACEFMM_KERNEL_STOKESLET))
            return FAIL(
                ACEFMM_ERROR_ARGUMENT,
                "the %s kernel cannot share a sum, which only real scalar kernels can: give it its own",
                radial_rule(kernel, DOUBLE)->name);
        /* Adding zero makes the two zeros one. */
        const double numbers[] = {kernel->kind, creal(kernel->k) + 0.0, cimag(kernel->k) + 0.0,
                                  kernel->parameter + 0.0, kernel->coincidence + 0.0};
        TRY(team_require_same(&s->team, numbers, sizeof numbers, "the kernel (its kind, k or parameter)"));
    }
    return ACEFMM_SUCCESS;
}

/* Raises `bounds` to the largest of each coordinate and of its negative. */
static acefmm_status points_check(const setting *s, const char *name, const double *points, int64_t count,
                                  double bounds[6]) {
    if (count < 0)
        return FAIL(ACEFMM_ERROR_ARGUMENT, "the number of %ss is %lld, but cannot be negative", name,
                    (long long)count);
    if (count > MOST_ELEMENTS)
        return FAIL(ACEFMM_ERROR_LIMIT, "%lld %ss on one rank are more than its limit of %d: use more ranks",
                    (long long)count, name, MOST_ELEMENTS);
    if (count > 0 && !points)
        return FAIL(ACEFMM_ERROR_ARGUMENT, "there are %lld %ss, but their array is null", (long long)count,
                    name);
    for (int64_t i = 0; i < count; i++)
        for (int axis = 0; axis < 3; axis++) {
            const double x = points[3 * i + axis];
            if (!(fabs(x) <= LARGEST_COORDINATE))
                return FAIL(
                    ACEFMM_ERROR_ARGUMENT, "%s %lld (counting from 1) of rank %d has the coordinate %g, %s",
                    name, (long long)i + 1, s->team.rank, x,
                    isfinite(x) ? "beyond the limit of 1e100" : "which is not finite (NaN or infinite)");
            bounds[axis] = MAX(bounds[axis], x);
            bounds[3 + axis] = MAX(bounds[3 + axis], -x);
        }
    return ACEFMM_SUCCESS;
}

static acefmm_status points_read(setting *s, const acefmm_sum_problem *problem) {
    const int64_t targets = s->at & ACEFMM_AT_TARGETS ? problem->target_count : 0;
    double bounds[6] = {-INFINITY, -INFINITY, -INFINITY, -INFINITY, -INFINITY, -INFINITY}, edges[3];
    TRY(points_check(s, "source", problem->sources, problem->source_count, bounds));
    TRY(points_check(s, "target", problem->targets, targets, bounds));
    s->sources = (local_index)problem->source_count;
    s->elements = s->sources + (local_index)targets;
    s->results.first = s->at & ACEFMM_AT_SOURCES ? 0 : s->sources;
    s->results.count = s->elements - s->results.first;

    global_index totals[2] = {s->sources, s->results.count};
    TRY(team_reduce_indices(&s->team, REDUCE_SUM, totals, COUNT_OF(totals)));
    TRY(team_reduce(&s->team, REDUCE_MAX, bounds, COUNT_OF(bounds)));
    for (int axis = 0; axis < 3; axis++) edges[axis] = fmax(bounds[axis] + bounds[3 + axis], 0);
    s->all_sources = totals[0];
    s->all_results = totals[1];
    s->diameter = hypot(edges[0], hypot(edges[1], edges[2]));
    if (problem->coincidence >= 0 && problem->coincidence <= WIDEST_COINCIDENCE * s->diameter)
        return ACEFMM_SUCCESS;
    return FAIL(ACEFMM_ERROR_ARGUMENT, "coincidence is %g, but for these points must lie between 0 and %g",
                problem->coincidence, WIDEST_COINCIDENCE * s->diameter);
}

static acefmm_status join_points(const setting *s, pool *scratch, const acefmm_sum_problem *problem,
                                 const double **centres) {
    const size_t sources = 3 * (size_t)s->sources, targets = 3 * (size_t)(s->elements - s->sources);
    *centres = targets == 0 ? problem->sources : problem->targets;
    if (sources == 0 || targets == 0) return ACEFMM_SUCCESS;
    double *joined = NULL;
    TRY(NEW(scratch, joined, sources + targets));
    memcpy(joined, problem->sources, sources * sizeof *joined);
    memcpy(joined + sources, problem->targets, targets * sizeof *joined);
    *centres = joined;
    return ACEFMM_SUCCESS;
}

/* The phase k r of a pair is rounded in proportion to r. That counts for all pairs within the range of a
   wave, but not for more than their share of a typical row. */
static acefmm_status check_phases(const setting *s) {
    const double complex k = s->kernels[0].k;
    const double range = cimag(k) < 0 ? fmin(s->diameter, -NEGLIGIBLE_DECAY / cimag(k)) : s->diameter;
    const double typical = fmin(range, sqrt((double)s->all_sources) / (4 * PI * s->row_norms[0]));
    const double error = DBL_EPSILON * fabs(creal(k)) * typical;
    if (!radial_is_wave(&s->kernels[0]) || s->row_norms[0] == 0 || error <= s->options.tolerance)
        return ACEFMM_SUCCESS;
    return FAIL(
        ACEFMM_ERROR_LIMIT,
        "the points span %.3g wavelengths, where rounding their phases makes an error of %.1g: check k and "
        "the unit of the points, or loosen the tolerance",
        s->diameter * fabs(creal(k)) / (2 * PI), fmin(error, 1));
}

acefmm_status setting_read(setting *s, pool *owner, pool *scratch, const acefmm_sum_problem *problem,
                           const acefmm_options *options, const double **centres) {
    TRY(options_read(&s->team, options, ACEFMM_SUM_TIGHTEST, &s->options));
    if (problem->at < ACEFMM_AT_SOURCES || problem->at > ACEFMM_AT_BOTH)
        return FAIL(ACEFMM_ERROR_ARGUMENT, "at is %d, but must be one of the ACEFMM_AT_* values",
                    problem->at);
    if (problem->vectors < 0)
        return FAIL(ACEFMM_ERROR_ARGUMENT, "vectors is %d, but cannot be negative", problem->vectors);
    s->at = problem->at;
    s->usual_vectors = MAX(problem->vectors, 1);
    TRY(memory_per_rank(&s->team, &s->memory));
    TRY(kernels_read(s, owner, problem));
    TRY(points_read(s, problem));
    TRY(join_points(s, scratch, problem, centres));
    TRY(measure_rows(s, *centres));
    return check_phases(s);
}
