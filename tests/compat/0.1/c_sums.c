/* A C host of acefmm/sum.h and acefmm/core.h. */
#include "reference.h"

#include <acefmm.h>
#include <math.h>
#include <regex.h>
#include <string.h>

enum { SOURCES = 300, TARGETS = 50, ALL = SOURCES + TARGETS };
static const double default_tolerance = 1e-3;

/* The sources, then the targets. Real kernels read and write the same arrays as doubles. */
static double points[ALL][3];
static double complex strengths[3 * SOURCES], second[3 * SOURCES], results[3][6 * ALL];
static double complex exact[ALL][DIRECT_ENTRIES];

static double complex entry_of(int kind, const void *array, int i) {
    return kind <= MAXWELL ? ((const double complex *)array)[i] : ((const double *)array)[i];
}

static void sum_directly(int kind, double complex parameter, const void *first, const void *other) {
    static double complex given[2][3 * SOURCES];
    const int components = kind == MAXWELL || kind == STOKESLET ? 3 : 1;
    for (int i = 0; i < components * SOURCES; i++) given[0][i] = entry_of(kind, first, i);
    for (int i = 0; i < 3 * SOURCES; i++) given[1][i] = other ? entry_of(kind, other, i) : 0;
    direct_sum(kind, parameter, SOURCES, *points, given[0], given[1], ALL, *points, exact);
}

/* Whether `result` has the entries from `entry` on of `exact`, for `count` points from `point` on. */
static bool matches(int kind, const void *result, int entry, int entries, int point, int count) {
    static double complex got[6 * ALL], wanted[6 * ALL];
    for (int i = 0; i < entries * count; i++) {
        got[i] = entry_of(kind, result, i);
        wanted[i] = exact[point + i / entries][entry + i % entries];
    }
    return is_close(entries * count, got, wanted, default_tolerance);
}

static void own_kernel(double r, int order, double *derivatives, void *context) {
    EXPECT(order == 0 && context == points);
    derivatives[0] = 1 / (1 + r * r);
}

static void test_kernel(int kind, double complex parameter, acefmm_kernel kernel) {
    acefmm_sum *sum = NULL;
    EXPECT((acefmm_kernel_kind)kernel.kind == (acefmm_kernel_kind)kind && kernel.reserved == 0);
    EXPECT(kernel.parameter == (kind <= MAXWELL ? 0 : creal(parameter)));
    EXPECT(kind != OWN || (kernel.function == own_kernel && kernel.context == points));
    SUCCEEDS(
        acefmm_sum_create(&sum, &kernel, SOURCES, *points, TARGETS, points[SOURCES], NULL, ACEFMM_COMM_NONE));
    SUCCEEDS(acefmm_sum_apply(sum, strengths, results[0]));
    acefmm_sum_destroy(&sum);
    EXPECT(sum == NULL);
    sum_directly(kind, parameter, strengths, NULL);
    EXPECT(matches(kind, results[0], 0, kind == MAXWELL || kind == STOKESLET ? 3 : 1, SOURCES, TARGETS));
}

/* At sources and targets. Rank 0 has all the points, and the others none. */
static void apply_at_both(const acefmm_kernel *kernels, int count, int bits,
                          const acefmm_sum_fields *fields) {
    acefmm_sum_problem problem = ACEFMM_SUM_PROBLEM_INIT;
    problem.kernels = kernels;
    problem.kernel_count = count;
    problem.sources = *points;
    problem.targets = points[SOURCES];
    problem.source_count = acefmm_rank() == 0 ? SOURCES : 0;
    problem.target_count = acefmm_rank() == 0 ? TARGETS : 0;
    problem.at = ACEFMM_AT_BOTH;
    problem.fields = ACEFMM_FIELD_STRENGTHS | ACEFMM_FIELD_VALUES | bits;
    problem.vectors = fields->vectors;
    problem.coincidence = 1e-15;
    acefmm_sum *sum = NULL;
    double error = NAN;
    SUCCEEDS(acefmm_sum_create_problem(&sum, &problem, NULL, ACEFMM_COMM_WORLD));
    SUCCEEDS(acefmm_sum_apply_fields(sum, fields));
    SUCCEEDS(acefmm_sum_estimate_error(sum, fields, 50, &error));
    EXPECT(error >= 0 && error <= 2 * default_tolerance);
    EXPECT(acefmm_sum_refuse(sum, "the host's words") == ACEFMM_ERROR_ARGUMENT);
    EXPECT(strstr(acefmm_error_message(), "the host's words") != NULL);
    acefmm_sum_destroy(&sum);
}

static void test_fields(int kind, double complex parameter) {
    const acefmm_kernel kernel = acefmm_kernel_of(kind, parameter, 0);
    const int count = acefmm_rank() == 0 ? ALL : 0, width = kind == HELMHOLTZ ? 1 : 3;
    acefmm_sum_fields f = ACEFMM_SUM_FIELDS_INIT;
    int bits = 0;
    f.strengths = strengths;
    f.values = results[0];
    if (kind == HELMHOLTZ) {
        f.dipoles = second, f.gradient = results[1], f.hessian = results[2];
        bits = ACEFMM_FIELD_DIPOLES | ACEFMM_FIELD_GRADIENT | ACEFMM_FIELD_HESSIAN;
    } else if (kind == MAXWELL) {
        f.magnetic = second, f.curl = results[1];
        bits = ACEFMM_FIELD_MAGNETIC | ACEFMM_FIELD_CURL;
    } else {
        f.rotlet = results[1], f.stresslet = results[2];
        bits = ACEFMM_FIELD_ROTLET | ACEFMM_FIELD_STRESSLET;
    }
    apply_at_both(&kernel, 1, bits, &f);
    sum_directly(kind, parameter, strengths, second);
    EXPECT(matches(kind, results[0], 0, width, 0, count));
    EXPECT(matches(kind, results[1], width, 3, 0, count));
    EXPECT(kind == MAXWELL || matches(kind, results[2], width + 3, 6, 0, count));
}

/* Two real vectors, interleaved, lie in memory as one complex vector does. */
static void test_several_kernels_and_vectors(void) {
    const acefmm_kernel kernels[2] = {acefmm_laplace(), acefmm_yukawa(2)};
    acefmm_sum_fields f = ACEFMM_SUM_FIELDS_INIT;
    f.vectors = 2;
    f.interleaved = 1;
    f.strengths = strengths;
    f.values = results[0];
    apply_at_both(kernels, 2, 0, &f);
    for (int i = 0; i < 2; i++) {
        sum_directly(HELMHOLTZ, -2 * I * i, strengths, NULL);
        EXPECT(matches(HELMHOLTZ, results[0] + i * ALL, 0, 1, 0, acefmm_rank() == 0 ? ALL : 0));
    }
}

static void test_options(void) {
    const acefmm_kernel kernel = acefmm_helmholtz(2 + 0.1 * I);
    acefmm_options o = ACEFMM_OPTIONS_INIT;
    o.tolerance = 1e-4, o.time_sign = -1, o.threads = 2, o.verbose = 1;
    o.precision = ACEFMM_PRECISION_DOUBLE, o.order = 9, o.buffer_boxes = 2, o.oversampling = 2;
    o.box_size = 0.5, o.leaf_size = 20, o.balance = 1, o.tune = 1, o.reserved = 0;
    acefmm_sum *sum = NULL;
    acefmm_sum_info info = {.size = sizeof info};
    SUCCEEDS(acefmm_sum_create(&sum, &kernel, SOURCES, *points, 0, NULL, &o, ACEFMM_COMM_NONE));
    SUCCEEDS(acefmm_sum_apply(sum, strengths, results[0]));
    SUCCEEDS(acefmm_sum_get_info(sum, &info));
    acefmm_sum_destroy(&sum);
    sum_directly(HELMHOLTZ, -kernel.k, strengths, NULL);
    EXPECT(matches(HELMHOLTZ, results[0], 0, 1, 0, SOURCES));
    EXPECT(info.size == sizeof info && info.source_count == SOURCES && info.result_count == SOURCES);
    EXPECT(info.bytes > 0 && info.near_pairs > 0 && info.applies == 1 && info.depth > 0);
    EXPECT(info.precision == ACEFMM_PRECISION_DOUBLE && info.order == 9 && info.threads == 2);
    EXPECT(info.setup_seconds >= 0 && info.seconds[ACEFMM_PHASE_NEAR] >= 0);
    EXPECT(info.flops[ACEFMM_PHASE_NEAR] > 0 && info.bytes_moved[ACEFMM_PHASE_NEAR] >= 0);

    o.time_sign = 1; /* under which that k grows */
    EXPECT(acefmm_sum_create(&sum, &kernel, SOURCES, *points, 0, NULL, &o, ACEFMM_COMM_NONE) ==
           ACEFMM_ERROR_ARGUMENT);
    EXPECT(sum == NULL && *acefmm_error_message());
}

static void test_core(void) {
    regex_t release;
    EXPECT(regcomp(&release, "^[0-9]+\\.[0-9]+\\.[0-9]+$", REG_EXTENDED) == 0);
    EXPECT(regexec(&release, acefmm_version(), 0, NULL, 0) == 0);
    regfree(&release);
    EXPECT(acefmm_refuse(ACEFMM_COMM_WORLD, ACEFMM_ERROR_LIMIT, "too many") == ACEFMM_ERROR_LIMIT);
    EXPECT(strstr(acefmm_error_message(), "too many") != NULL);
}

int main(void) {
    const double complex k = 3 - 0.2 * I;
    noise(3 * ALL, *points);
    noise(6 * SOURCES, (double *)strengths);
    noise(6 * SOURCES, (double *)second);
    test_kernel(HELMHOLTZ, k, acefmm_helmholtz(k));
    test_kernel(MAXWELL, k, acefmm_maxwell(k));
    test_kernel(LAPLACE, 0, acefmm_laplace());
    test_kernel(YUKAWA, 1.5, acefmm_yukawa(1.5));
    test_kernel(STOKESLET, 0, acefmm_stokeslet());
    test_kernel(POWER, 2.5, acefmm_power(2.5));
    test_kernel(LOG, 0, acefmm_log());
    test_kernel(GAUSSIAN, 0.7, acefmm_gaussian(0.7));
    test_kernel(MULTIQUADRIC, 0.3, acefmm_multiquadric(0.3));
    test_kernel(POLYHARMONIC, 2, acefmm_polyharmonic(2));
    test_kernel(OWN, 0, acefmm_radial(own_kernel, points));
    test_fields(HELMHOLTZ, k);
    test_fields(MAXWELL, k);
    test_fields(STOKESLET, 0);
    test_several_kernels_and_vectors();
    test_options();
    test_core();
    return 0;
}
