/* Laws that point sums obey whatever their plan. */
#include "acefmm/sum.h"
#include "motion.h"

enum { POINTS = 1500 };

static const double tolerance = 1e-3, wavenumber = 6;

/* Each rank of `comm` passes a stretch of the points, and all get the whole result. */
static double complex *sum_of(pool *owner, double k, const double *points, const double complex *q,
                              int comm) {
    team *t = test_world();
    const bool alone = comm == ACEFMM_COMM_NONE;
    const int64_t first = alone ? 0 : POINTS * t->rank / t->size;
    const int64_t count = alone ? POINTS : POINTS * (t->rank + 1) / t->size - first;
    const acefmm_kernel kernel = acefmm_helmholtz(k);
    acefmm_options options = ACEFMM_OPTIONS_INIT;
    acefmm_sum_info info = {.size = sizeof info};
    acefmm_sum *sum = NULL;
    double complex *u = NULL;
    options.leaf_size = 30;
    REQUIRE(NEW(owner, u, POINTS));
    REQUIRE(acefmm_sum_create(&sum, &kernel, count, points + 3 * first, 0, NULL, &options, comm));
    REQUIRE(acefmm_sum_apply(sum, q + first, u + first));
    REQUIRE(acefmm_sum_get_info(sum, &info));
    CHECK(info.near_pairs < POINTS * POINTS / (alone ? 2 : 2 * t->size));
    acefmm_sum_destroy(&sum);
    if (!alone) REQUIRE(team_reduce(t, REDUCE_SUM, (double *)u, 2 * (size_t)POINTS));
    return u;
}

static double difference(const double complex *got, const double complex *expected) {
    return relative_error(NULL, got, expected, 2 * (size_t)POINTS);
}

/* Points are renumbered, turned, shifted and scaled, and the strengths take a factor. */
static void test_invariance(pool *owner, const double *points, const double complex *q,
                            const double complex *u) {
    static double shuffled[3 * POINTS];
    static double complex strengths[POINTS], expected[POINTS];
    const motion m = {0.9, 3e-7, 1e4};
    const double complex factor = CMPLX(3e20, -4e20);
    const int *place = permutation(owner, 4, POINTS);
    for (int i = 0; i < 3 * POINTS; i++) shuffled[3 * place[i / 3] + i % 3] = points[i];
    for (int i = 0; i < POINTS; i++) {
        strengths[place[i]] = factor * q[i];
        expected[place[i]] = factor * u[i] / m.scale;
    }
    const double *moved = moved_points(owner, m, 6, POINTS, shuffled);
    CHECK_BELOW(
        difference(sum_of(owner, wavenumber / m.scale, moved, strengths, ACEFMM_COMM_WORLD), expected),
        2 * tolerance);
}

/* p . K q = q . K p, against the size of the terms. */
static void test_reciprocity(pool *owner, const double *points, const double complex *q,
                             const double complex *u) {
    const double complex *p = q + POINTS, *v = sum_of(owner, wavenumber, points, p, ACEFMM_COMM_WORLD);
    double complex excess = 0;
    double size = 0;
    for (int i = 0; i < POINTS; i++) {
        excess += p[i] * u[i] - q[i] * v[i];
        size = hypot(size, cabs(p[i] * u[i]));
    }
    CHECK_BELOW(cabs(excess) / size, 2 * tolerance);
}

int main(void) {
    SCRATCH(memory);
    static double points[3 * POINTS];
    static double complex q[2 * POINTS];
    uint64_t seed = 3;
    for (int i = 0; i < 3 * POINTS; i++) points[i] = (i % 3 ? 0.3 : 4) * random_uniform(&seed);
    for (int i = 0; i < 4 * POINTS; i++) ((double *)q)[i] = random_uniform(&seed) - 0.5;
    const double complex *u = sum_of(&memory, wavenumber, points, q, ACEFMM_COMM_WORLD);
    test_invariance(&memory, points, q, u);
    test_reciprocity(&memory, points, q, u);
    CHECK_BELOW(difference(sum_of(&memory, wavenumber, points, q, ACEFMM_COMM_NONE), u), 2 * tolerance);
    return check_exit_status();
}
