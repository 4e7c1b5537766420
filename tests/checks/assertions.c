/* The assertions of support/check.h accept what is right, and fail on NaN wherever it stands. */
#include "support/check.h"

#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

/* A failure cannot be taken back, so the assertion runs in a child process. */
static bool passes_below(double value, double bound) {
    const pid_t child = fork();
    if (child == 0) {
        CHECK_BELOW(value, bound);
        _Exit(check_exit_status());
    }
    int status = 0;
    if (child < 0 || waitpid(child, &status, 0) != child || !WIFEXITED(status)) abort();
    return WEXITSTATUS(status) == EXIT_SUCCESS;
}

static void test_check_below(void) {
    CHECK(passes_below(1, 2) && passes_below(2, 2));
    CHECK(!passes_below(3, 2));
    CHECK(!passes_below(INFINITY, 2));
    CHECK(!passes_below(NAN, 2));
    CHECK(!passes_below(NAN, INFINITY));
    CHECK(!passes_below(1, NAN));
}

static void test_worst_of(void) {
    CHECK(worst_of(1, 2) == 2 && worst_of(2, 1) == 2 && worst_of(1, INFINITY) == INFINITY);
    for (int place = 0; place < 3; place++) {
        double worst = 0;
        for (int i = 0; i < 3; i++) worst = worst_of(worst, i == place ? NAN : (double)i);
        CHECK(isnan(worst));
    }
}

static void test_relative_error(void) {
    const double right[2] = {3, 4}, off[2] = {3, 5}, zero[2] = {0, 0}, spoilt[2] = {NAN, 4};
    CHECK(relative_error(NULL, right, right, 2) == 0);
    CHECK_BELOW(fabs(relative_error(NULL, off, right, 2) - 0.2), 1e-15);
    CHECK(isinf(relative_error(NULL, right, zero, 2)));
    CHECK(isnan(relative_error(NULL, spoilt, right, 2)));
    CHECK(isnan(relative_error(NULL, right, spoilt, 2)));
    CHECK(isnan(relative_error(NULL, spoilt, spoilt, 2)));
}

int main(void) {
    test_check_below();
    test_worst_of();
    test_relative_error();
    return check_exit_status();
}
