#include "trial.h"

#include <string.h>

const char *const STRENGTH_NAMES[STRENGTH_KINDS] = {"random", "smooth", "equal", "alternating",
                                                    "paired", "uneven", "one"};

acefmm_options options_at(double tolerance) {
    acefmm_options options = ACEFMM_OPTIONS_INIT;
    options.tolerance = tolerance;
    return options;
}

static recipe with_defaults(recipe r) {
    if (r.size == 0) r.size = 1;
    if (r.target_scale == 0) r.target_scale = 1.1;
    if (r.at == 0) r.at = r.targets > 0 ? ACEFMM_AT_TARGETS : ACEFMM_AT_SOURCES;
    if (r.fields == 0) r.fields = ACEFMM_FIELD_STRENGTHS | ACEFMM_FIELD_VALUES;
    if (r.vectors == 0) r.vectors = 1;
    if (r.strength == 0) r.strength = 1;
    if (r.options.size == 0) r.options = options_at(1e-3);
    return r;
}

/* Where the share of a rank begins. Later ranks get more. */
static size_t share_start(const recipe *r, int count, int rank) {
    const int ranks = test_world()->size;
    if (r->empty_rank && rank == 1 && ranks > 2) rank = 2;
    return (size_t)((double)count * rank * (rank + 1) / (ranks * (ranks + 1)));
}

/* The place of a number, in doubles. */
static size_t place_of(const trial *t, int array, int kernel, size_t vector, size_t point, size_t entry) {
    const size_t entries = (size_t)reference_entries(t->recipe.kernels, array),
                 vectors = (size_t)t->recipe.vectors;
    const size_t points = array < VALUES ? t->own_sources : t->own_results;
    return t->parts * (t->recipe.interleaved
                           ? ((kernel * points + point) * entries + entry) * vectors + vector
                           : ((kernel * vectors + vector) * points + point) * entries + entry);
}

size_t trial_length(const trial *t, int array) {
    return place_of(t, array, array < VALUES ? 1 : t->kernel_count, 0, 0, 0);
}

/* A source's data are this factor times random numbers, which depend on `*key` alone. */
static double complex strength_factor(const recipe *r, size_t source, double phase, uint64_t *key) {
    uint64_t state = hash64(r->seed) + source;
    const double sign = source % 2 ? -1 : 1;
    *key = r->strengths == RANDOM_STRENGTHS || r->strengths == UNEVEN_STRENGTHS ? source
           : r->strengths == PAIRED_STRENGTHS                                   ? source / 2
                                                                                : 0;
    switch (r->strengths) {
    case SMOOTH_STRENGTHS:
        return cexp(CMPLX(0, phase));
    case ALTERNATING_STRENGTHS:
    case PAIRED_STRENGTHS:
        return sign;
    case UNEVEN_STRENGTHS:
        return pow(1e-8, cbrt(random_uniform(&state)));
    case ONE_STRENGTH:
        return source == hash64(r->seed + 1) % (uint64_t)r->sources;
    default:
        return 1;
    }
}

/* Dipoles are as strong as charges a tenth of the cloud, or of a wavelength, apart. */
static void source_data(const trial *t, size_t source, int vector, point_data *data) {
    const recipe *r = &t->recipe;
    const double wavenumber = fmax(fabs(creal(r->kernels[0].k)), 3 / r->size);
    const double phase = wavenumber * dot3(t->sources + 3 * source, (const double[]){0.36, 0.48, 0.8});
    uint64_t key = 0;
    const double complex factor = strength_factor(r, source, phase, &key);
    uint64_t state = hash64(hash64(~(uint64_t)vector) + r->seed + key);
    for (int array = 0; array < VALUES; array++) {
        if (!(r->fields & 1 << array)) continue;
        for (int entry = 0; entry < reference_entries(r->kernels, array); entry++) {
            const double re = 2 * random_uniform(&state) - 1, im = 2 * random_uniform(&state) - 1;
            const double complex z = CMPLX(re, im) * factor;
            data->of[array][entry] =
                (t->parts == 2 ? z : creal(z)) * r->strength * (array == STRENGTHS ? 1 : 0.5 / wavenumber);
        }
    }
}

void trial_set_strengths(trial *t, strength_kind kind) {
    point_data data = {0};
    t->recipe.strengths = kind;
    for (int vector = 0; vector < t->recipe.vectors; vector++)
        for (size_t i = 0; i < t->own_sources; i++) {
            source_data(t, t->first_source + i, vector, &data);
            for (int array = 0; array < VALUES; array++)
                for (int entry = 0; t->arrays[array] && entry < reference_entries(t->recipe.kernels, array);
                     entry++)
                    memcpy(t->arrays[array] + place_of(t, array, 0, vector, i, entry), &data.of[array][entry],
                           t->parts * sizeof(double));
        }
}

void trial_open(trial *t, recipe r) {
    const int rank = test_world()->rank;
    r = with_defaults(r);
    *t = (trial){.recipe = r, .parts = r.kernels[0].kind <= ACEFMM_KERNEL_MAXWELL ? 2 : 1};
    while (t->kernel_count < MOST_TRIAL_KERNELS && r.kernels[t->kernel_count].size > 0) t->kernel_count++;
    REQUIRE(NEW(&t->memory, t->sources, 3 * (size_t)r.sources));
    REQUIRE(NEW(&t->memory, t->targets, 3 * (size_t)r.targets));
    cloud_fill(r.shape, r.size, 2 * r.seed + 1, (size_t)r.sources, t->sources);
    cloud_fill(r.target_shape ? *r.target_shape : r.shape, r.target_scale * r.size, 2 * r.seed + 2,
               (size_t)r.targets, t->targets);
    for (size_t i = 0; i < 3 * (size_t)r.targets; i++)
        t->targets[i] += r.target_shift * r.size * (const double[]){0.8, -0.36, 0.48}[i % 3];
    t->first_source = share_start(&r, r.sources, rank);
    t->own_sources = share_start(&r, r.sources, rank + 1) - t->first_source;
    t->first_target = share_start(&r, r.targets, rank);
    t->own_targets = share_start(&r, r.targets, rank + 1) - t->first_target;
    t->own_results = (r.at & ACEFMM_AT_SOURCES ? t->own_sources : 0) + t->own_targets;
    double **a = t->arrays;
    for (int array = 0; array < ARRAYS; array++)
        if (r.fields & 1 << array && trial_length(t, array) > 0)
            REQUIRE(NEW(&t->memory, a[array], trial_length(t, array)));
    t->fields = (acefmm_sum_fields){sizeof t->fields, r.vectors,   r.interleaved, a[STRENGTHS],
                                    a[DIPOLES],       a[MAGNETIC], a[VALUES],     a[GRADIENT],
                                    a[HESSIAN],       a[CURL],     a[ROTLET],     a[STRESSLET]};
    trial_set_strengths(t, r.strengths);
}

acefmm_status trial_plan(trial *t) {
    const recipe *r = &t->recipe;
    acefmm_sum_problem problem = ACEFMM_SUM_PROBLEM_INIT;
    problem.kernels = r->kernels;
    problem.kernel_count = t->kernel_count;
    problem.sources = t->sources + 3 * t->first_source;
    problem.source_count = (int64_t)t->own_sources;
    problem.targets = t->targets + 3 * t->first_target;
    problem.target_count = (int64_t)t->own_targets;
    problem.at = r->at;
    problem.fields = r->unannounced ? 0 : r->fields;
    problem.vectors = r->unannounced ? 0 : r->vectors;
    return acefmm_sum_create_problem(&t->sum, &problem, &r->options, ACEFMM_COMM_WORLD);
}

void trial_close(trial *t) {
    acefmm_sum_destroy(&t->sum);
    pool_release(&t->memory);
}

static const double *result_place(const trial *t, size_t result) {
    const size_t at_sources = t->own_results - t->own_targets;
    return result < at_sources ? t->sources + 3 * (t->first_source + result)
                               : t->targets + 3 * (t->first_target + result - at_sources);
}

/* One row from each of `count` equal stretches of this rank's results. */
static size_t row_of(const trial *t, size_t i, size_t count) {
    const size_t first = i * t->own_results / count, end = (i + 1) * t->own_results / count;
    return first + hash64(i + 1) % (end - first);
}

static void add_squares(const trial *t, int kernel, int vector, size_t row, const point_data *exact,
                        double squares[ARRAYS][2]) {
    for (int array = VALUES; array < ARRAYS; array++)
        for (int entry = 0; t->arrays[array] && entry < reference_entries(t->recipe.kernels, array);
             entry++) {
            const double *got = t->arrays[array] + place_of(t, array, kernel, vector, row, entry);
            const double complex expected = exact->of[array][entry],
                                 value = CMPLX(got[0], t->parts == 2 ? got[1] : 0);
            squares[array][0] += squared_modulus((value - expected) / t->recipe.strength);
            squares[array][1] += squared_modulus(expected / t->recipe.strength);
        }
}

static double error_of(const trial *t, int kernel, int vector, size_t rows) {
    SCRATCH(scratch);
    const recipe *r = &t->recipe;
    point_data source = {0}, *exact = NULL;
    double *places = NULL, between[3], squares[ARRAYS][2] = {{0}}, error = 0;
    REQUIRE(NEW(&scratch, exact, rows));
    REQUIRE(NEW(&scratch, places, 3 * rows));
    for (size_t i = 0; i < rows; i++)
        memcpy(places + 3 * i, result_place(t, row_of(t, i, rows)), sizeof between);
    for (size_t j = 0; j < (size_t)r->sources; j++) {
        source_data(t, j, vector, &source);
        for (size_t i = 0; i < rows; i++) {
            subtract3(places + 3 * i, t->sources + 3 * j, between);
            reference_add(&r->kernels[kernel], r->options.time_sign, r->fields, between, &source, &exact[i]);
        }
    }
    for (size_t i = 0; i < rows; i++) add_squares(t, kernel, vector, row_of(t, i, rows), &exact[i], squares);
    REQUIRE(team_reduce(test_world(), REDUCE_SUM, (double *)squares, sizeof squares / sizeof(double)));
    for (int array = VALUES; array < ARRAYS; array++) {
        const double ratio = squares[array][0] == 0 ? 0 : sqrt(squares[array][0] / squares[array][1]);
        error = worst_of(error, ratio);
    }
    return error;
}

double trial_error(const trial *t, int rows) {
    const double all = t->recipe.targets + (t->recipe.at & ACEFMM_AT_SOURCES ? t->recipe.sources : 0);
    const size_t own_rows = (size_t)ceil((double)t->own_results * fmin(1, rows / fmax(all, 1)));
    double error = 0;
    for (int kernel = 0; kernel < t->kernel_count; kernel++)
        for (int vector = 0; vector < t->recipe.vectors; vector++)
            error = worst_of(error, error_of(t, kernel, vector, own_rows));
    return error;
}

/* Each result is scaled by its largest number, and counts unless that has lost digits to underflow. */
static double result_difference(const trial *t, const trial *exact, int array, int kernel, int vector) {
    const size_t entries = (size_t)reference_entries(t->recipe.kernels, array), parts = (size_t)t->parts;
    double largest = 0, squares[2] = {0, 0};
    for (int pass = 0; pass < 2; pass++) {
        for (size_t n = 0; n < t->own_results * entries * parts; n++) {
            const size_t at =
                place_of(t, array, kernel, vector, n / parts / entries, n / parts % entries) + n % parts;
            const double expected = exact->arrays[array][at];
            if (pass == 0) {
                largest = worst_of(largest, fabs(expected));
                continue;
            }
            squares[0] += square((t->arrays[array][at] - expected) / largest);
            squares[1] += square(expected / largest);
        }
        if (pass == 0) REQUIRE(team_reduce(test_world(), REDUCE_MAX, &largest, 1));
        largest = worst_of(largest, 1e-280);
    }
    REQUIRE(team_reduce(test_world(), REDUCE_SUM, squares, 2));
    return sqrt(squares[0] / worst_of(squares[1], 1));
}

double trial_whole_error(const trial *t, double *doubt) {
    enum { REFERENCE_ROWS = 12 };
    recipe r = t->recipe;
    r.options = options_at(ACEFMM_SUM_TIGHTEST);
    r.options.time_sign = t->recipe.options.time_sign;
    r.options.box_size = 1e30;
    r.options.precision = ACEFMM_PRECISION_DOUBLE;
    r.options.quiet = 1;
    trial direct;
    trial_open(&direct, r);
    REQUIRE(trial_plan(&direct));
    REQUIRE(acefmm_sum_apply_fields(direct.sum, &direct.fields));
    if (doubt) *doubt = trial_error(&direct, REFERENCE_ROWS);
    double error = 0;
    for (int array = VALUES; array < ARRAYS; array++)
        for (int n = 0; t->recipe.fields & 1 << array && n < t->kernel_count * t->recipe.vectors; n++)
            error = worst_of(
                error, result_difference(t, &direct, array, n / t->recipe.vectors, n % t->recipe.vectors));
    trial_close(&direct);
    return error;
}

double trial_run(recipe r, int rows) {
    trial t;
    trial_open(&t, r);
    REQUIRE(trial_plan(&t));
    REQUIRE(acefmm_sum_apply_fields(t.sum, &t.fields));
    const double error = trial_error(&t, rows);
    trial_close(&t);
    return error;
}
