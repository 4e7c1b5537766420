#include "machine.h"

#include "base/rows.h"
#include "support/check.h"

#include <time.h>

enum { TRIES = 3 };

double processor_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static double flop_rate(const row_loops *loops) {
    enum { ROWS = 12, DEPTH = 128, WIDTH = 32, REPEATS = 20000 };
    static _Alignas(64) float left[ROWS][DEPTH], right[DEPTH][WIDTH], product[ROWS][WIDTH];
    const void *from[ROWS];
    void *to[ROWS];
    for (int i = 0; i < ROWS; i++) {
        from[i] = left[i];
        to[i] = product[i];
    }
    const double start = processor_seconds();
    for (int i = 0; i < REPEATS; i++) loops->multiply(to, from, ROWS, right, DEPTH, WIDTH, false);
    return 2.0 * ROWS * DEPTH * WIDTH * REPEATS / (processor_seconds() - start);
}

static double byte_rate(const row_loops *loops) {
    SCRATCH(scratch);
    const size_t count = 1 << 24;
    float *numbers = NULL;
    REQUIRE(NEW(&scratch, numbers, 2 * count));
    for (size_t i = 0; i < 2 * count; i++) numbers[i] = 1;
    const double start = processor_seconds();
    loops->add(numbers, numbers + count, count);
    return 3.0 * sizeof(float) * (double)count / (processor_seconds() - start);
}

machine machine_measure(void) {
    const row_loops *loops = SIMD_SELECT(row_loops, SINGLE);
    machine best = {0};
    for (int i = 0; i < TRIES; i++)
        best = (machine){fmax(best.flops, flop_rate(loops)), fmax(best.bytes, byte_rate(loops))};
    return best;
}
