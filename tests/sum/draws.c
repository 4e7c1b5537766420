/* Sums drawn at random must keep their tolerance. Kernel, loss, sources, targets, fields, strengths and
   tolerance are drawn independently, so this reaches combinations that nobody thought of. Each plan takes two
   kinds of strengths.

   test_sum_draws               two dozen draws on one rank, or a dozen others on several
   test_sum_draws FIRST COUNT   so many from a seed on

   A few rows can make all of a result, so every row is compared, with the library's own direct sum in double
   precision. That in turn is compared with reference.h on some rows. VERBOSE in the environment prints the
   plans. */
#include "trial.h"

#include <stdio.h>
#include <stdlib.h>

enum { USUAL_DRAWS = 24 };

/* Nearly all error is in one target, an outlier of a cluster; and in a few targets of middling size. */
enum { OUTLIER_DRAW = 1072, MIDDLING_DRAW = 316 };

static double log_uniform(uint64_t *state, double low, double high) {
    return low * pow(high / low, random_uniform(state));
}

static int one_of(uint64_t *state, int count) {
    return (int)(random_uniform(state) * count);
}

/* For a cloud of this size. Half of the kernels decay, by up to a thousand nepers across it. */
static acefmm_kernel draw_kernel(uint64_t *state, double size, double *radial_scale) {
    const double wavenumber = log_uniform(state, 1e-2, 200) / size,
                 decay = log_uniform(state, 0.1, 1000) / size;
    const double exponent = random_uniform(state), width = log_uniform(state, 0.01, 2) * size;
    const double complex k = CMPLX(wavenumber, one_of(state, 3) ? -decay : 0);
    *radial_scale = width;
    const acefmm_kernel kernels[] = {acefmm_helmholtz(k),
                                     acefmm_helmholtz(k),
                                     acefmm_helmholtz(k),
                                     acefmm_helmholtz(k),
                                     acefmm_maxwell(k),
                                     acefmm_maxwell(k),
                                     acefmm_yukawa(decay),
                                     acefmm_yukawa(decay),
                                     acefmm_gaussian(width),
                                     acefmm_gaussian(width),
                                     acefmm_laplace(),
                                     acefmm_laplace(),
                                     acefmm_stokeslet(),
                                     acefmm_power(9 * exponent - 3),
                                     acefmm_log(),
                                     acefmm_multiquadric(width),
                                     acefmm_polyharmonic(4 * exponent),
                                     acefmm_radial(example_radial, radial_scale)};
    return kernels[one_of(state, COUNT_OF(kernels))];
}

/* Some inputs and some results, of those that the kernel has. */
static int draw_fields(uint64_t *state, int kind) {
    const bool is_maxwell = kind == ACEFMM_KERNEL_MAXWELL, is_stokes = kind == ACEFMM_KERNEL_STOKESLET;
    const int inputs = ACEFMM_FIELD_STRENGTHS | (is_maxwell  ? ACEFMM_FIELD_MAGNETIC
                                                 : is_stokes ? 0
                                                             : ACEFMM_FIELD_DIPOLES);
    const int results = ACEFMM_FIELD_VALUES | (is_maxwell  ? ACEFMM_FIELD_CURL
                                               : is_stokes ? ACEFMM_FIELD_ROTLET | ACEFMM_FIELD_STRESSLET
                                                           : ACEFMM_FIELD_GRADIENT | ACEFMM_FIELD_HESSIAN);
    const int drawn = one_of(state, 3) ? 0 : one_of(state, 1 << ARRAYS);
    return (drawn & inputs ? drawn & inputs : ACEFMM_FIELD_STRENGTHS) |
           (drawn & results ? drawn & results : ACEFMM_FIELD_VALUES);
}

typedef struct draw {
    recipe recipe;
    strength_kind strengths[2];
    cloud target_shape;
    double radial_scale;
} draw;

static void make_draw(uint64_t seed, draw *d) {
    static const int places[] = {ACEFMM_AT_SOURCES, ACEFMM_AT_SOURCES, ACEFMM_AT_TARGETS, ACEFMM_AT_TARGETS,
                                 ACEFMM_AT_BOTH};
    uint64_t state = hash64(seed);
    recipe *r = &d->recipe;
    *r = (recipe){.seed = seed, .target_shape = &d->target_shape};
    r->size = log_uniform(&state, 1e-3, 1e3);
    r->kernels[0] = draw_kernel(&state, r->size, &d->radial_scale);
    r->fields = draw_fields(&state, r->kernels[0].kind);
    r->shape = (cloud)one_of(&state, CLOUD_COUNT);
    r->sources = (int)log_uniform(&state, 1000, 10000);
    if (r->shape == CLOUD_LATTICE && one_of(&state, 2)) r->sources = 17 * 17 * 17;
    r->at = places[one_of(&state, COUNT_OF(places))];
    d->target_shape = (cloud)one_of(&state, CLOUD_COUNT);
    r->targets = r->at == ACEFMM_AT_SOURCES ? 0 : (int)log_uniform(&state, 300, 10000);
    r->target_scale = log_uniform(&state, 0.2, 5);
    r->target_shift = one_of(&state, 2) ? log_uniform(&state, 0.3, 10) : 0;
    for (int i = 0; i < 2; i++) d->strengths[i] = (strength_kind)one_of(&state, STRENGTH_KINDS);
    r->options = options_at(log_uniform(&state, ACEFMM_SUM_TIGHTEST, 0.1));
    /* Deeper trees than so few points would get, where their set-up is quick. */
    if (one_of(&state, 3) && r->options.tolerance > 1e-7)
        r->options.leaf_size = (int)log_uniform(&state, 20, 200);
}

static void describe(const draw *d) {
    const recipe *r = &d->recipe;
    const acefmm_kernel *kernel = r->kernels;
    printf("#%llu kernel %d (%.2g%+.2gj, %.2g) fields %d, %d %s", (unsigned long long)r->seed, kernel->kind,
           creal(kernel->k) * r->size, cimag(kernel->k) * r->size, kernel->parameter, r->fields, r->sources,
           CLOUD_NAMES[r->shape]);
    if (r->targets > 0)
        printf(" %s %d %s x%.1f +%.1f", r->at == ACEFMM_AT_BOTH ? "and" : "to", r->targets,
               CLOUD_NAMES[d->target_shape], r->target_scale, r->target_shift);
    printf(", size %.1g, leaf %d, tolerance %.1e:", r->size, r->options.leaf_size, r->options.tolerance);
}

typedef struct tally {
    int sums, with_far_field, beyond_double;
    double worst; /* error over the tolerance */
} tally;

/* Where the terms cancel down to their rounding, two direct sums disagree, and nothing can be told. */
static void compare(trial *fast, strength_kind kind, tally *all) {
    const double tolerance = fast->recipe.options.tolerance;
    trial_set_strengths(fast, kind);
    REQUIRE(acefmm_sum_apply_fields(fast->sum, &fast->fields));
    double doubt = 0;
    const double ratio = trial_whole_error(fast, &doubt) / tolerance;
    doubt /= tolerance;
    CHECK(!isnan(ratio) && !isnan(doubt));
    const bool can_tell = doubt < 0.2 || ratio <= 1;
    if (test_world()->rank == 0)
        printf(" %s %.2f%s", STRENGTH_NAMES[kind], ratio,
               !can_tell    ? " (beyond double precision)"
               : ratio <= 1 ? ""
                            : " MISSED");
    all->sums++;
    all->beyond_double += !(doubt < 0.2);
    if (!can_tell) return;
    CHECK_BELOW(ratio, 1);
    all->worst = worst_of(all->worst, ratio);
}

static void run(uint64_t seed, tally *all) {
    draw d;
    trial fast;
    make_draw(seed, &d);
    if (test_world()->rank == 0) describe(&d);
    d.recipe.options.verbose = getenv("VERBOSE") != NULL;
    trial_open(&fast, d.recipe);
    REQUIRE(trial_plan(&fast));
    acefmm_sum_info first = {.size = sizeof first}, last = first;
    REQUIRE(acefmm_sum_get_info(fast.sum, &first));
    for (int i = 0; i < 2; i++) compare(&fast, d.strengths[i], all);
    REQUIRE(acefmm_sum_get_info(fast.sum, &last));
    global_index order = first.order;
    REQUIRE(team_reduce_indices(test_world(), REDUCE_MAX, &order, 1));
    all->with_far_field += order > 0;
    if (test_world()->rank == 0)
        printf("; order %d, set-up %.1f s%s\n", (int)order, last.setup_seconds,
               last.setup_seconds > first.setup_seconds ? ", planned again" : "");
    (void)fflush(stdout);
    trial_close(&fast);
}

int main(int argc, char **argv) {
    const uint64_t first =
        argc > 2 ? strtoull(argv[1], NULL, 10) : (uint64_t)USUAL_DRAWS * test_world()->size;
    const uint64_t count = argc > 2                  ? strtoull(argv[2], NULL, 10)
                           : test_world()->size == 1 ? USUAL_DRAWS
                                                     : USUAL_DRAWS / 2;
    tally all = {0};
    for (uint64_t seed = first; seed < first + count; seed++) run(seed, &all);
    if (argc <= 2) run(OUTLIER_DRAW, &(tally){0});
    if (argc <= 2 && test_world()->size == 1) run(MIDDLING_DRAW, &(tally){0});
    if (test_world()->rank == 0)
        printf("%llu draws, %d with a far field; %d sums, %d of them beyond double precision; largest error "
               "%.2f of the tolerance\n",
               (unsigned long long)count, all.with_far_field, all.sums, all.beyond_double, all.worst);
    CHECK(count < USUAL_DRAWS ||
          (3 * (uint64_t)all.with_far_field > count && 10 * all.beyond_double < all.sums));
    return check_exit_status();
}
