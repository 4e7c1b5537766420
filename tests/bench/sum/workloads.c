/* Times point sums on the standard workloads, and checks their error in the same run. */
#include "base/dispatch.h"
#include "machine.h"
#include "request.h"

#include <omp.h>
#include <stdio.h>
#include <sys/resource.h>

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

static void run(const request *q, int workload, machine limits) {
    const recipe r = workload_recipe(q, workload);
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
    if (q->rows > 0) CHECK_BELOW(error, r.options.tolerance);
    acefmm_sum_info info = {.size = sizeof info};
    REQUIRE(acefmm_sum_get_info(t.sum, &info));
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    const double points = (double)r.sources / test_world()->size;
    if (test_world()->rank == 0) {
        printf("%s  %d points, tolerance %.0e, error %.1e, apply %.3f s (wall %.3f), set-up %.2f s (wall "
               "%.2f)\n",
               workload_name(workload), r.sources, r.options.tolerance, error, apply.processor, apply.wall,
               setup.processor, setup.wall);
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
    request q;
    if (!request_read(argc, argv, &q)) return 2;
    const machine limits = machine_measure();
    if (test_world()->rank == 0)
        printf(
            "One core, %s: %.0f Gflop/s in single precision, %.1f GB/s. Processor times of rank 0 of %d.\n",
            isa_name(isa_in_use()), 1e-9 * limits.flops, 1e-9 * limits.bytes, test_world()->size);
    for (int i = 0; i < WORKLOAD_COUNT; i++)
        if (q.chosen[i]) run(&q, i, limits);
    return check_exit_status();
}
