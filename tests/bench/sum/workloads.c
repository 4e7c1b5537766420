/* Times point sums on the standard workloads, and checks their error in the same run. */
#include "base/dispatch.h"
#include "machine.h"
#include "trial.h"

#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

static const char USAGE[] =
    "usage: [mpirun -n P] bench_sum WORKLOAD... [SETTING=VALUE]...\n"
    "workloads: H1 H2 H3 H4 H5 M1 L1 Y1 S1, or all\n"
    "settings:  tolerance vectors points size fields repeats rows (checked; 0 for none)\n"
    "           threads verbose precision order buffer_boxes oversampling box_size leaf_size balance tune\n";

typedef struct workload {
    const char *name;
    int kind;
    cloud shape;
    double size; /* in wavelengths, for a wave */
    int points;
} workload;

static const workload WORKLOADS[] = {{"H1", ACEFMM_KERNEL_HELMHOLTZ, CLOUD_SPHERE, 16, 100000},
                                     {"H2", ACEFMM_KERNEL_HELMHOLTZ, CLOUD_SPHERE, 32, 400000},
                                     {"H3", ACEFMM_KERNEL_HELMHOLTZ, CLOUD_SPHERE, 64, 1600000},
                                     {"H4", ACEFMM_KERNEL_HELMHOLTZ, CLOUD_SPHERE, 0.5, 400000},
                                     {"H5", ACEFMM_KERNEL_HELMHOLTZ, CLOUD_CUBE, 8, 256000},
                                     {"M1", ACEFMM_KERNEL_MAXWELL, CLOUD_SPHERE, 16, 100000},
                                     {"L1", ACEFMM_KERNEL_LAPLACE, CLOUD_CUBE, 1, 1000000},
                                     {"Y1", ACEFMM_KERNEL_YUKAWA, CLOUD_CUBE, 1, 500000},
                                     {"S1", ACEFMM_KERNEL_STOKESLET, CLOUD_CUBE, 1, 200000}};

typedef struct request {
    recipe recipe;
    int repeats, rows;
    bool chosen[COUNT_OF(WORKLOADS)];
} request;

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

typedef struct timing {
    double processor, wall;
} timing;

static timing since(timing start) {
    return (timing){processor_seconds() - start.processor, omp_get_wtime() - start.wall};
}

/* The phases' shares of the wall time are applied to the processor time of the best apply. */
static void print_phases(const acefmm_sum_info *info, double seconds, machine limits) {
    static const char *const names[] = {"leaves", "shifts", "cartesian", "plane waves", "exchange", "near"};
    double all = 0;
    for (size_t i = 0; i < COUNT_OF(names); i++) all += info->seconds[i];
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const double share = info->seconds[i] / all, time = share * seconds * (double)info->applies;
        if (share < 1e-3) continue;
        printf("    %-12s %4.1f%% %7.3f s %6.1f Gflop/s (%3.0f%%) %5.1f GB/s (%3.0f%%)\n", names[i],
               100 * share, share * seconds, 1e-9 * info->flops[i] / time,
               100 * info->flops[i] / time / limits.flops, 1e-9 * info->bytes_moved[i] / time,
               100 * info->bytes_moved[i] / time / limits.bytes);
    }
}

static void run(const workload *w, const request *q, machine limits) {
    recipe r = q->recipe;
    r.kernels[0] = acefmm_kernel_of(w->kind, 2 * PI, 1);
    r.shape = w->shape;
    if (r.size == 0) r.size = w->size;
    if (r.sources == 0) r.sources = w->points;
    trial t;
    trial_open(&t, r);
    timing start = since((timing){0}), apply = {INFINITY, INFINITY};
    REQUIRE(trial_plan(&t));
    const timing setup = since(start);
    for (int i = 0; i < MAX(q->repeats, 1); i++) {
        start = since((timing){0});
        REQUIRE(acefmm_sum_apply_fields(t.sum, &t.fields));
        const timing once = since(start);
        apply = (timing){fmin(apply.processor, once.processor), fmin(apply.wall, once.wall)};
    }
    const double error = q->rows > 0 ? trial_error(&t, q->rows) : NAN;
    CHECK(!(error > r.options.tolerance));
    acefmm_sum_info info = {.size = sizeof info};
    REQUIRE(acefmm_sum_get_info(t.sum, &info));
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    const double points = (double)r.sources / test_world()->size;
    if (test_world()->rank == 0) {
        printf("%s  %d points, tolerance %.0e, error %.1e, apply %.3f s (wall %.3f), set-up %.2f s (wall "
               "%.2f)\n",
               w->name, r.sources, r.options.tolerance, error, apply.processor, apply.wall, setup.processor,
               setup.wall);
        printf("    a point and vector: %.3f us; a point: %.0f bytes, %.0f near pairs; peak of the process "
               "so far %.0f MB\n",
               1e6 * apply.processor / points / t.recipe.vectors, (double)info.bytes / points,
               (double)info.near_pairs / points, 1.024e-3 * (double)usage.ru_maxrss);
        printf("    depth %d, leaf order %d, %s precision, %d threads\n", info.depth, info.order,
               info.precision == ACEFMM_PRECISION_SINGLE ? "single" : "double", info.threads);
        print_phases(&info, apply.processor, limits);
        (void)fflush(stdout);
    }
    trial_close(&t);
}

int main(int argc, char **argv) {
    request q = {.recipe.options = ACEFMM_OPTIONS_INIT, .repeats = 3, .rows = 200};
    bool understood = true, any = false;
    for (int i = 1; i < argc; i++) {
        const bool is_workload = workload_read(argv[i], &q);
        any |= is_workload;
        understood &= is_workload || setting_read(argv[i], &q);
    }
    if (!understood || !any) {
        (void)fputs(USAGE, stderr);
        return 2;
    }
    const machine limits = machine_measure();
    if (test_world()->rank == 0)
        printf(
            "One core, %s: %.0f Gflop/s in single precision, %.1f GB/s. Processor times of rank 0 of %d.\n",
            isa_name(isa_in_use()), 1e-9 * limits.flops, 1e-9 * limits.bytes, test_world()->size);
    for (size_t i = 0; i < COUNT_OF(WORKLOADS); i++)
        if (q.chosen[i]) run(&WORKLOADS[i], &q, limits);
    return check_exit_status();
}
