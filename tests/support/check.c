#include "support/check.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int failures;

void check_that(bool holds, const char *what, const char *file, int line) {
    if (holds) return;
    (void)fprintf(stderr, "%s:%d: failed: %s\n", file, line, what);
    failures++;
}

void check_below(double value, double bound, const char *what, const char *file, int line) {
    if (value <= bound) return;
    (void)fprintf(stderr, "%s:%d: %s is %.3g, above %.3g\n", file, line, what, value, bound);
    failures++;
}

void check_failure(acefmm_status got, acefmm_status expected, const char *text, const char *file, int line) {
    if (got == expected && strstr(acefmm_error_message(), text)) return;
    (void)fprintf(stderr, "%s:%d: expected status %d with \"%s\", got %d with \"%s\"\n", file, line,
                  (int)expected, text, (int)got, acefmm_error_message());
    failures++;
}

void check_success(acefmm_status got, const char *what, const char *file, int line) {
    if (got == ACEFMM_SUCCESS) return;
    (void)fprintf(stderr, "%s:%d: %s: %s\n", file, line, what, acefmm_error_message());
    _Exit(EXIT_FAILURE); /* MPI_Finalize would wait for the other ranks */
}

int check_exit_status(void) {
    return failures == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

team *test_world(void) {
    static team world;
    if (world.size == 0) REQUIRE(team_open(&world, ACEFMM_COMM_WORLD, 0));
    return &world;
}

double relative_error(team *t, const void *got, const void *expected, size_t count) {
    const double *a = got, *b = expected;
    double sums[2] = {0, 0};
    for (size_t i = 0; i < count; i++) {
        sums[0] += square(a[i] - b[i]);
        sums[1] += square(b[i]);
    }
    if (t) REQUIRE(team_reduce(t, REDUCE_SUM, sums, 2));
    return sums[0] == 0 ? 0 : sqrt(sums[0] / sums[1]);
}
