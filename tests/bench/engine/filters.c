/* Filters by matrices against filters by FFT, as the grids grow. Exits with 1 if the engine's switch between
   them leaves a filter more than 15% slower than the other kind. */
#include "mlfma/filter.h"
#include "support/check.h"

#include <omp.h>
#include <stdio.h>

enum { REPEATS = 7 };

typedef struct bench {
    wave_grid child, parent;
    wave_filter filter;
    void *coarse, *fine, *work;
    double seconds;
} bench;

static void bench_open(pool *owner, precision p, int side, bool uniform, bench *b) {
    const int parent_side = 19 * side / 10;
    *b = (bench){.seconds = INFINITY};
    REQUIRE(wave_grid_create(owner, uniform ? fft_side(side) : side, uniform, &b->child));
    REQUIRE(wave_grid_create(owner, uniform ? fft_side(parent_side) : parent_side, uniform, &b->parent));
    REQUIRE(wave_filter_create(owner, &(wave_format){&b->parent, p, false, 1, side}, &b->child, &b->filter));
    REQUIRE(NEW_BYTES(owner, b->coarse, b->child.samples, SAMPLE_REALS * real_bytes(p)));
    REQUIRE(NEW_BYTES(owner, b->fine, b->parent.samples, SAMPLE_REALS * real_bytes(p)));
    REQUIRE(NEW_BYTES(owner, b->work, wave_filter_work_bytes(&b->filter), 1));
}

static void time_both_ways(bench *b) {
    const ring_range rings = {0, b->parent.side};
    const double start = omp_get_wtime();
    wave_filter_m2m(&b->filter, 0, rings, b->coarse, b->fine, 1, b->work);
    wave_filter_l2l(&b->filter, 0, rings, b->fine, b->coarse, 1, b->work);
    b->seconds = fmin(b->seconds, omp_get_wtime() - start);
}

int main(void) {
    static const int sides[] = {16, 24, 32, 48, 64, 80, 96, 128, 160, 200, 256, 400};
    puts("| Precision | Side | By matrices | By FFT | Chosen over best |\n|---|---|---|---|---|");
    for (precision p = SINGLE; p <= DOUBLE; p++)
        for (size_t i = 0; i < COUNT_OF(sides); i++) {
            SCRATCH(memory);
            bench kinds[2];
            for (int uniform = 0; uniform < 2; uniform++)
                bench_open(&memory, p, sides[i], uniform, &kinds[uniform]);
            for (int repeat = 0; repeat < 2 * REPEATS; repeat++) time_both_ways(&kinds[repeat % 2]);
            const double ratio =
                kinds[sides[i] >= least_fft_side(p)].seconds / fmin(kinds[0].seconds, kinds[1].seconds);
            printf("| %s | %d | %.2f ms | %.2f ms | %.2f |\n", p == SINGLE ? "single" : "double", sides[i],
                   1e3 * kinds[0].seconds, 1e3 * kinds[1].seconds, ratio);
            CHECK_BELOW(ratio, 1.15);
        }
    return check_exit_status();
}
