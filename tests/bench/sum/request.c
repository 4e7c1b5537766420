#include "request.h"

#include "machine.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char HELP[] =
    "workloads: H1 H2 H3 H4 H5 M1 L1 Y1 S1, or all\n"
    "clouds:    sphere cube plate rod cluster deep pair lattice, in place of a workload's own\n"
    "settings:  tolerance vectors points size fields repeats rows (checked; 0 for none)\n"
    "           threads verbose precision order buffer_boxes oversampling box_size leaf_size balance tune\n";

typedef struct workload {
    const char *name;
    int kind;
    cloud shape;
    double size; /* in wavelengths, for a wave */
    int points;
} workload;

static const workload WORKLOADS[WORKLOAD_COUNT] = {{"H1", ACEFMM_KERNEL_HELMHOLTZ, CLOUD_SPHERE, 16, 100000},
                                                   {"H2", ACEFMM_KERNEL_HELMHOLTZ, CLOUD_SPHERE, 32, 400000},
                                                   {"H3", ACEFMM_KERNEL_HELMHOLTZ, CLOUD_SPHERE, 64, 1600000},
                                                   {"H4", ACEFMM_KERNEL_HELMHOLTZ, CLOUD_SPHERE, 0.5, 400000},
                                                   {"H5", ACEFMM_KERNEL_HELMHOLTZ, CLOUD_CUBE, 8, 256000},
                                                   {"M1", ACEFMM_KERNEL_MAXWELL, CLOUD_SPHERE, 16, 100000},
                                                   {"L1", ACEFMM_KERNEL_LAPLACE, CLOUD_CUBE, 1, 1000000},
                                                   {"Y1", ACEFMM_KERNEL_YUKAWA, CLOUD_CUBE, 1, 500000},
                                                   {"S1", ACEFMM_KERNEL_STOKESLET, CLOUD_CUBE, 1, 200000}};

static bool setting_read(const char *argument, request *q) {
    recipe *r = &q->recipe;
    acefmm_options *o = &r->options;
    const struct {
        const char *name;
        int *whole;
        double *real;
    } settings[] = {{"tolerance=", NULL, &o->tolerance},
                    {"vectors=", &r->vectors, NULL},
                    {"points=", &r->sources, NULL},
                    {"size=", NULL, &r->size},
                    {"fields=", &r->fields, NULL},
                    {"repeats=", &q->repeats, NULL},
                    {"rows=", &q->rows, NULL},
                    {"threads=", &o->threads, NULL},
                    {"verbose=", &o->verbose, NULL},
                    {"precision=", &o->precision, NULL},
                    {"order=", &o->order, NULL},
                    {"buffer_boxes=", &o->buffer_boxes, NULL},
                    {"oversampling=", NULL, &o->oversampling},
                    {"box_size=", NULL, &o->box_size},
                    {"leaf_size=", &o->leaf_size, NULL},
                    {"balance=", &o->balance, NULL},
                    {"tune=", &o->tune, NULL}};
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        const size_t length = strlen(settings[i].name);
        if (strncmp(argument, settings[i].name, length) != 0) continue;
        char *end = NULL;
        const double value = strtod(argument + length, &end);
        if (*end || !(value >= 0 && value <= INT32_MAX)) return false;
        if (settings[i].whole) *settings[i].whole = (int)value;
        if (settings[i].real) *settings[i].real = value;
        return true;
    }
    return false;
}

static bool workload_read(const char *argument, request *q) {
    bool known = false;
    for (size_t i = 0; i < COUNT_OF(WORKLOADS); i++)
        if (strcmp(argument, WORKLOADS[i].name) == 0 || strcmp(argument, "all") == 0)
            q->chosen[i] = known = true;
    return known;
}

static bool shape_read(const char *argument, request *q) {
    for (cloud shape = 0; shape < CLOUD_COUNT; shape++)
        if (strcmp(argument, CLOUD_NAMES[shape]) == 0) {
            q->recipe.shape = shape;
            return q->has_shape = true;
        }
    return false;
}

bool request_read(int argc, char **argv, request *q) {
    *q = (request){.recipe.options = ACEFMM_OPTIONS_INIT, .repeats = 3, .rows = 200};
    bool understood = true, any = false;
    for (int i = 1; i < argc; i++) {
        const bool is_workload = workload_read(argv[i], q);
        any |= is_workload;
        understood &= is_workload || shape_read(argv[i], q) || setting_read(argv[i], q);
    }
    if (understood && any) return true;
    (void)fprintf(stderr, "usage: [mpirun -n P] %s WORKLOAD... [CLOUD] [SETTING=VALUE]...\n%s", argv[0],
                  HELP);
    return false;
}

const char *workload_name(int number) {
    return WORKLOADS[number].name;
}

recipe workload_recipe(const request *q, int number) {
    const workload *w = &WORKLOADS[number];
    recipe r = q->recipe;
    r.kernels[0] = acefmm_kernel_of(w->kind, 2 * PI, 1);
    if (!q->has_shape) r.shape = w->shape;
    if (r.size == 0) r.size = w->size;
    if (r.sources == 0) r.sources = w->points;
    return r;
}

void time_in_turn(const trial *first, const trial *second, int repeats, double best[2]) {
    best[0] = best[1] = INFINITY;
    for (int i = 0; i < 2 * repeats; i++) {
        const trial *t = i % 2 ? second : first;
        const double start = processor_seconds();
        REQUIRE(acefmm_sum_apply_fields(t->sum, &t->fields));
        best[i % 2] = fmin(best[i % 2], processor_seconds() - start);
    }
    REQUIRE(team_reduce(test_world(), REDUCE_MAX, best, 2));
}
