/* Requested against achieved error, over kernels, clouds, sizes and fields.

   test_sum_sweep            the quick part
   test_sum_sweep WORD...    every case whose line has all the words; "." matches them all

   With VERBOSE in the environment it prints the plans, and with ROWS it checks twenty times as many rows. */
#include "trial.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_CASES = 2048, QUICK_SHARE = 29, ROWS = 100, MANY_ROWS = 2000 };
enum {
    PLAIN = ACEFMM_FIELD_STRENGTHS | ACEFMM_FIELD_VALUES,
    FORCES = PLAIN | ACEFMM_FIELD_DIPOLES | ACEFMM_FIELD_GRADIENT,
    ALL_SCALAR = FORCES | ACEFMM_FIELD_HESSIAN,
    ALL_MAXWELL = PLAIN | ACEFMM_FIELD_MAGNETIC | ACEFMM_FIELD_CURL,
    ALL_STOKES = PLAIN | ACEFMM_FIELD_ROTLET | ACEFMM_FIELD_STRESSLET
};

static const double TOLERANCES[] = {1e-1, 1e-2, 1e-3, 1e-4, 1e-6, 1e-9};

/* Errors over their tolerance. */
typedef struct ratios {
    double of[MOST_CASES];
    int count;
} ratios;

/* The first three hold only sums with a far field. */
enum { RANDOM, SMOOTH, DERIVED, ANY, GROUPS };

typedef struct sweep {
    char **words;
    int word_count, cases;
    bool is_hard; /* the cases bring their own strengths, and all their rows are checked */
    ratios groups[COUNT_OF(TOLERANCES)][GROUPS], random; /* the last is of all tolerances */
} sweep;

static void note(ratios *r, double ratio) {
    r->of[r->count++] = ratio;
}

static void record(sweep *s, const recipe *r, double ratio, int order) {
    size_t row = 0;
    while (TOLERANCES[row] != r->options.tolerance) row++;
    note(&s->groups[row][ANY], ratio);
    global_index highest = order;
    REQUIRE(team_reduce_indices(test_world(), REDUCE_MAX, &highest, 1));
    if (highest == 0 || s->is_hard) return;
    const int group = r->fields != PLAIN ? DERIVED : r->strengths == SMOOTH_STRENGTHS ? SMOOTH : RANDOM;
    note(&s->groups[row][group], ratio);
    if (group == RANDOM) note(&s->random, ratio);
}

static bool is_wanted(const sweep *s, const char *line, double tolerance) {
    if (s->word_count == 0)
        return s->cases % QUICK_SHARE == 0 && tolerance >= (strstr(line, "plain") ? 1e-6 : 1e-3) &&
               !strstr(line, "deep");
    for (int i = 0; i < s->word_count; i++)
        if (!strstr(line, s->words[i])) return false;
    return true;
}

static void run(sweep *s, const char *name, recipe r, double tolerance) {
    char line[160];
    if (hash64((uint64_t)++s->cases) % 3 == 0 && !s->is_hard) r.strengths = SMOOTH_STRENGTHS;
    if (r.sources == 0) r.sources = s->word_count > 0 ? 20000 : 6000;
    r.targets *= r.sources / 2;
    r.options.tolerance = tolerance;
    if (hash64(~(uint64_t)s->cases) % 2)
        r.options.leaf_size = 60; /* deeper trees than so few points would get */
    r.options.verbose = getenv("VERBOSE") != NULL;
    (void)snprintf(line, sizeof line, "#%d. %s %s size=%g %s %s%s%s tolerance=%.0e", s->cases, name,
                   CLOUD_NAMES[r.shape], r.size, r.fields == PLAIN ? "plain" : "derivatives",
                   STRENGTH_NAMES[r.strengths], r.targets ? " targets" : "",
                   r.options.leaf_size ? " small-leaves" : "", tolerance);
    if (!is_wanted(s, line, tolerance)) return;
    trial t;
    trial_open(&t, r);
    acefmm_sum_info info = {.size = sizeof info};
    acefmm_status status = trial_plan(&t);
    if (status == ACEFMM_SUCCESS) status = acefmm_sum_apply_fields(t.sum, &t.fields);
    if (status == ACEFMM_SUCCESS) status = acefmm_sum_get_info(t.sum, &info);
    const double error = status != ACEFMM_SUCCESS ? INFINITY
                         : s->is_hard             ? trial_whole_error(&t, NULL)
                                                  : trial_error(&t, getenv("ROWS") ? MANY_ROWS : ROWS);
    trial_close(&t);
    if (test_world()->rank == 0)
        printf("%-92s error %.1e (%.3f) depth %2d order %2d near %3.0f%% set-up %.2f s %s\n", line, error,
               error / tolerance, info.depth, info.order,
               100.0 * (double)info.near_pairs / r.sources / (r.targets ? r.targets : r.sources),
               info.setup_seconds,
               status != ACEFMM_SUCCESS ? acefmm_error_message()
               : error <= tolerance     ? ""
                                        : "MISSED");
    (void)fflush(stdout);
    CHECK_BELOW(error, tolerance);
    record(s, &r, error / tolerance, info.order);
}

static recipe recipe_of(acefmm_kernel kernel, cloud shape, double size, int fields) {
    return (recipe){
        .kernels = {kernel}, .shape = shape, .size = size, .fields = fields, .options = options_at(1e-3)};
}

/* Sizes are in wavelengths. */
static void sweep_waves(sweep *s) {
    static const cloud shapes[] = {CLOUD_SPHERE,  CLOUD_CUBE, CLOUD_PLATE,  CLOUD_ROD,
                                   CLOUD_CLUSTER, CLOUD_PAIR, CLOUD_LATTICE};
    static const double sizes[] = {1e-6, 1e-2, 1, 4, 16, 100};
    for (size_t i = 0; i < COUNT_OF(shapes); i++)
        for (size_t j = 0; j < COUNT_OF(sizes); j++) {
            recipe r = recipe_of(acefmm_helmholtz(2 * PI), shapes[i], sizes[j], PLAIN);
            for (size_t n = 0; n < COUNT_OF(TOLERANCES); n++) run(s, "helmholtz", r, TOLERANCES[n]);
            const double varied = TOLERANCES[(i + j) % COUNT_OF(TOLERANCES)];
            run(s, "maxwell", recipe_of(acefmm_maxwell(2 * PI), shapes[i], sizes[j], PLAIN), varied);
            r.targets = 1;
            r.fields = FORCES;
            run(s, "helmholtz", r, j % 2 ? 1e-3 : 1e-6);
            r.kernels[0] = acefmm_maxwell(2 * PI);
            r.fields = ALL_MAXWELL;
            run(s, "maxwell", r, j % 2 ? 1e-6 : 1e-3);
        }
}

static void sweep_losses(sweep *s) {
    static const struct {
        const char *name;
        double re, im;
        int time_sign;
    } media[] = {{"lossy", 1, -0.05, 1},
                 {"conducting", 1, -1, 1},
                 {"evanescent", 0, 1, -1},
                 {"time-reversed", 1, 0.01, -1},
                 {"backward", -1, -0.01, 1}};
    for (size_t i = 0; i < COUNT_OF(media); i++)
        for (int n = 0; n < 8; n++) {
            const double complex k = 2 * PI * CMPLX(media[i].re, media[i].im);
            recipe r = recipe_of(n & 1 ? acefmm_maxwell(k) : acefmm_helmholtz(k),
                                 n & 2 ? CLOUD_SPHERE : CLOUD_CUBE, n & 2 ? 12 : 3, PLAIN);
            r.options.time_sign = media[i].time_sign;
            char name[40];
            (void)snprintf(name, sizeof name, "%s-%s", media[i].name, n & 1 ? "maxwell" : "helmholtz");
            run(s, name, r, n & 4 ? 1e-6 : 1e-3);
        }
}

static void sweep_real_kernels(sweep *s) {
    static const cloud shapes[] = {CLOUD_CUBE, CLOUD_SPHERE, CLOUD_DEEP};
    static double scale = 0.05;
    const struct {
        const char *name;
        acefmm_kernel kernel;
        bool goes_tightest;
    } kernels[] = {{"laplace", acefmm_laplace(), true},
                   {"yukawa", acefmm_yukawa(1), true},
                   {"narrow-yukawa", acefmm_yukawa(100), true},
                   {"stokeslet", acefmm_stokeslet(), true},
                   {"power(0.5)", acefmm_power(0.5), false},
                   {"power(6)", acefmm_power(6), false},
                   {"power(-3)", acefmm_power(-3), false},
                   {"log", acefmm_log(), false},
                   {"gaussian", acefmm_gaussian(0.4), false},
                   {"narrow-gaussian", acefmm_gaussian(0.02), false},
                   {"multiquadric", acefmm_multiquadric(0.05), false},
                   {"polyharmonic", acefmm_polyharmonic(2), false},
                   {"radial", acefmm_radial(example_radial, &scale), false}};
    for (size_t i = 0; i < COUNT_OF(kernels); i++)
        for (size_t j = 0; j < COUNT_OF(shapes); j++) {
            recipe r = recipe_of(kernels[i].kernel, shapes[j], 1, PLAIN);
            run(s, kernels[i].name, r, 1e-3);
            run(s, kernels[i].name, r, 1e-6);
            if (kernels[i].goes_tightest) run(s, kernels[i].name, r, 1e-9);
            r.fields = r.kernels[0].kind == ACEFMM_KERNEL_STOKESLET ? ALL_STOKES : ALL_SCALAR;
            r.targets = (int)(i + j) % 2;
            run(s, kernels[i].name, r, 1e-3);
            run(s, kernels[i].name, r, 1e-6);
        }
}

/* Results far smaller than the terms that make them, and results that a few rows dominate. */
static void sweep_hard_results(sweep *s) {
    const acefmm_kernel lossy = acefmm_helmholtz(CMPLX(40, -40)), laplace = acefmm_laplace();
    const struct {
        const char *name;
        recipe recipe;
    } cases[] = {
        {"shielded-helmholtz", {.kernels = {lossy}, .targets = 1, .target_scale = 2}},
        {"shielded-maxwell", {.kernels = {acefmm_maxwell(CMPLX(20, -20))}, .targets = 1, .target_scale = 2}},
        {"shielded-yukawa", {.kernels = {acefmm_yukawa(40)}, .targets = 1, .target_scale = 2}},
        {"shielded-gaussian", {.kernels = {acefmm_gaussian(0.15)}, .targets = 1, .target_scale = 2}},
        {"rock-salt",
         {.kernels = {laplace},
          .shape = CLOUD_LATTICE,
          .sources = 33 * 33 * 33,
          .strengths = ALTERNATING_STRENGTHS}},
        {"neutral",
         {.kernels = {laplace},
          .shape = CLOUD_CUBE,
          .targets = 1,
          .target_shift = 5,
          .strengths = PAIRED_STRENGTHS}},
        {"facing-helmholtz", {.kernels = {lossy}, .targets = 1, .target_shift = 1.5}},
        {"facing-yukawa",
         {.kernels = {acefmm_yukawa(100)}, .shape = CLOUD_CUBE, .targets = 1, .target_shift = 1.7}},
        {"metal", {.kernels = {acefmm_helmholtz(CMPLX(1000, -1000))}}},
        {"one-source",
         {.kernels = {acefmm_yukawa(30)}, .targets = 1, .target_shift = 1.2, .strengths = ONE_STRENGTH}},
    };
    s->is_hard = true;
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        for (int n = 0; n < 3; n++) {
            recipe r = cases[i].recipe;
            r.size = 1;
            r.fields = PLAIN;
            r.options = options_at(1e-3);
            run(s, cases[i].name, r, (const double[]){1e-2, 1e-3, 1e-6}[n]);
        }
}

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double quantile(ratios *r, double share) {
    qsort(r->of, (size_t)r->count, sizeof *r->of, ascending);
    return r->of[MIN((int)(share * r->count), r->count - 1)];
}

static void summarise(sweep *s) {
    puts("\nErrors over the tolerance:\n\n| Tolerance | Cases | Largest | Median, random | Median, smooth | "
         "Median, derivatives |\n|---|---|---|---|---|---|");
    for (size_t i = 0; i < COUNT_OF(TOLERANCES); i++) {
        ratios *groups = s->groups[i];
        if (groups[ANY].count == 0) continue;
        printf("| %.0e | %d | %.2f |", TOLERANCES[i], groups[ANY].count, quantile(&groups[ANY], 1));
        for (int group = RANDOM; group < ANY; group++)
            if (groups[group].count > 0)
                printf(" %.3f |", quantile(&groups[group], 0.5));
            else
                printf(" |");
        puts("");
    }
}

int main(int argc, char **argv) {
    static sweep s;
    s.words = argv + 1;
    s.word_count = argc - 1;
    sweep_waves(&s);
    sweep_losses(&s);
    sweep_real_kernels(&s);
    sweep_hard_results(&s);
    int run_count = 0;
    for (size_t i = 0; i < COUNT_OF(TOLERANCES); i++) run_count += s.groups[i][ANY].count;
    CHECK(run_count > 0);
    if (s.word_count == 0 || run_count == s.cases)
        CHECK(quantile(&s.random, 0.5) > 0.05); /* or effort is wasted */
    if (test_world()->rank == 0) summarise(&s);
    return check_exit_status();
}
