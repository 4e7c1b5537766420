/* Time and memory of the RWG operator on a sphere, for each unknown of a rank. Times are the best of several.

   usage: bench_operator_speed [DIAMETER IN WAVELENGTHS [VECTORS [graded]]] */
#include "body.h"
#include "operator/basis/rwg.h"
#include "operator/operator.h"

#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

enum { REPEATS = 15 };

static void report(const char *what, double value, const char *unit) {
    if (test_world()->rank == 0) printf("%-12s %8.3f %s\n", what, value, unit);
}

static void time_products(const body *b, mom_operator *op, int vectors) {
    const double complex *x = random_vectors(b, vectors);
    double complex *y = new_vectors(b, vectors);
    double best[ACEFMM_PHASE_SLOTS + 1];
    REQUIRE(operator_reserve(op, vectors));
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        const engine_profile before = operator_profile_of(op);
        const double started = omp_get_wtime();
        operator_apply(op, vectors, x, y);
        const double whole = omp_get_wtime() - started;
        for (int phase = 0; phase <= ACEFMM_PHASE_SLOTS; phase++) {
            const double took = phase < ACEFMM_PHASE_SLOTS
                                    ? operator_profile_of(op).seconds[phase] - before.seconds[phase]
                                    : whole;
            best[phase] = repeat ? fmin(best[phase], took) : took;
        }
    }
    for (int phase = 0; phase <= ACEFMM_PHASE_SLOTS; phase++)
        if (phase == ACEFMM_PHASE_SLOTS || engine_phase_name(phase))
            report(phase < ACEFMM_PHASE_SLOTS ? engine_phase_name(phase) : "product",
                   1e6 * best[phase] / vectors / operator_layout(op)->owned, "microseconds a vector");
}

int main(int argc, char **argv) {
    SCRATCH(memory);
    team *t = test_world();
    const double radius = argc > 1 ? strtod(argv[1], NULL) / 2 : 4;
    const int vectors = argc > 2 ? (int)strtol(argv[2], NULL, 10) : 1;
    body b = body_of(argc > 3 ? shape_graded_sphere(&memory, radius, 0.1, 1e-4, GRADED_SPHERE_RATE)
                              : shape_sphere(&memory, radius, 0.1),
                     WAVENUMBER, 0.5);
    const function_set share = rwg_function_set(b.functions, t->rank == 0 ? b.count : 0);
    b.options.verbose = 1;
    const size_t before = memory_in_use();
    const double started = omp_get_wtime();
    mom_operator *op = NULL;
    REQUIRE(operator_create(t, &memory, WAVENUMBER, &b.options, share, &op));
    const double created = omp_get_wtime(), owned = operator_layout(op)->owned;
    report("unknowns", b.count * 1e-3, "thousand");
    report("create", 1e6 * (created - started) / owned, "microseconds");
    report("far memory", 1e-3 * (double)(memory_in_use() - before) / owned, "kB");
    REQUIRE(operator_fill_near(op));
    report("fill", 1e6 * (omp_get_wtime() - created) / owned, "microseconds");
    report("all memory", 1e-3 * (double)(memory_in_use() - before) / owned, "kB");
    report("near entries", operator_counts_of(op).near_entries / owned, "");
    time_products(&b, op, vectors);
    return check_exit_status();
}
