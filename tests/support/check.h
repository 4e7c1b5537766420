/* Assertions for test programs. A failed one is reported and counted, and the test goes on.

   A result that is NaN must fail its test. Every comparison with NaN is false, so state what must hold, as
   CHECK_BELOW does, and never what must not. Gather errors with worst_of. */
#ifndef SUPPORT_CHECK_H
#define SUPPORT_CHECK_H

#include "base/team.h"

#include <math.h>

enum { EXIT_SKIPPED = 77 };

#define CHECK(condition) check_that(condition, #condition, __FILE__, __LINE__)
#define CHECK_BELOW(value, bound) check_below(value, bound, #value, __FILE__, __LINE__)

/* The call must fail with this status and a message that contains `text`. */
#define CHECK_FAILS(call, status, text) check_failure(call, status, text, __FILE__, __LINE__)

/* The call must succeed, or the program ends. */
#define REQUIRE(call) check_success(call, #call, __FILE__, __LINE__)

void check_that(bool holds, const char *what, const char *file, int line);
void check_below(double value, double bound, const char *what, const char *file, int line);
void check_failure(acefmm_status got, acefmm_status expected, const char *text, const char *file, int line);
void check_success(acefmm_status got, const char *what, const char *file, int line);

/* The larger of two errors, or NaN if either is NaN, which fmax and MAX would drop. */
static inline double worst_of(double a, double b) {
    return isnan(a) || a > b ? a : b;
}

/* What main returns. */
int check_exit_status(void);

/* A team of all ranks, which starts MPI on first use. */
team *test_world(void);

/* |got - expected| / |expected| in the L2 norm over `count` doubles on each rank of `t`, or on this rank
   alone if `t` is null. A complex array is twice as many doubles. */
double relative_error(team *t, const void *got, const void *expected, size_t count);

#endif
