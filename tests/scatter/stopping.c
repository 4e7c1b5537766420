/* A callback on one rank stops the run on all, nothing finished is lost, and the run resumes to the same
 * result. */
#include "problems.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { FREQUENCIES = 3, WAVES = 3, AMPLITUDES = 4 * WAVES };

typedef struct watcher {
    acefmm_scatter *run;
    int event, frequency; /* at which to stop */
    double done;
} watcher;

static int watch(void *context, const acefmm_scatter_progress *p) {
    watcher *w = context;
    CHECK(p->done >= 0 && p->done <= 1 && p->solves_to_do - p->solves_done == info_of(w->run).solves_left);
    CHECK_FAILS(acefmm_scatter_destroy(&w->run), ACEFMM_ERROR_STATE, "callback");
    w->done = p->done;
    return p->event == w->event && p->frequency == w->frequency;
}

static acefmm_status solve(acefmm_scatter_problem p, watcher *w, double complex *s,
                           acefmm_scatter_info *info) {
    if (test_world()->rank == test_world()->size - 1) p.on_progress = watch;
    p.context = w;
    w->run = run_of(&p, NULL);
    for (int i = 0; i < FREQUENCIES * AMPLITUDES; i++) s[i] = NAN;
    const acefmm_status status = acefmm_scatter_solve(w->run, s);
    *info = info_of(w->run);
    REQUIRE(acefmm_scatter_destroy(&w->run));
    return status;
}

/* The first frequency, and no other, is finished by the time of the stop. */
static void test_stop(acefmm_scatter_problem p, const char *checkpoint, watcher stopper, double rounding) {
    double complex whole[FREQUENCIES][AMPLITUDES], s[FREQUENCIES][AMPLITUDES];
    acefmm_scatter_info info;
    watcher bystander = {.event = -1};
    REQUIRE(solve(p, &bystander, *whole, &info));
    const int64_t all_products = info.products;
    p.checkpoint = checkpoint;
    CHECK_FAILS(solve(p, &stopper, *s, &info), ACEFMM_ERROR_CONVERGENCE, "stopped the run after 3 of 9");
    CHECK(info.stopped && info.solves_left == 6);
    CHECK_BELOW(relative_error(NULL, s[0], whole[0], 2 * (size_t)AMPLITUDES), 1e-12);
    for (int i = 0; i < AMPLITUDES; i++) CHECK(s[1][i] == 0 && s[2][i] == 0);

    p.resume = 1;
    REQUIRE(solve(p, &bystander, *s, &info));
    CHECK(!info.stopped && info.solves_left == 0 && (info.products < all_products || all_products == 0));
    CHECK(info.rank < info.ranks - 1 || bystander.done == 1);
    CHECK_BELOW(relative_error(NULL, s, whole, sizeof s / sizeof(double)), rounding);
    p.residual /= 2;
    CHECK_FAILS(solve(p, &bystander, *s, &info), ACEFMM_ERROR_ARGUMENT, "options have changed");
}

/* A checkpoint knows every wave of a bistatic run, and not only the first. */
static void test_other_waves(acefmm_scatter_problem p, const char *checkpoint) {
    const double other[WAVES] = {p.theta[0], p.theta[1], p.theta[2] + 1};
    double complex s[FREQUENCIES * AMPLITUDES];
    acefmm_scatter_info info;
    watcher bystander = {.event = -1};
    p.monostatic = 0;
    p.incident_theta = p.theta;
    p.incident_theta_count = WAVES;
    p.theta_count = 1;
    p.checkpoint = checkpoint;
    REQUIRE(solve(p, &bystander, s, &info));
    p.resume = 1;
    REQUIRE(solve(p, &bystander, s, &info));
    CHECK(info.products == 0 && info.solves_left == 0);
    p.incident_theta = other;
    CHECK_FAILS(solve(p, &bystander, s, &info), ACEFMM_ERROR_ARGUMENT, "options have changed");
}

static void test_unconverged(acefmm_scatter_problem p) {
    double complex s[FREQUENCIES * AMPLITUDES];
    acefmm_scatter_info info;
    p.max_iterations = 1;
    p.preconditioner = ACEFMM_PRECONDITIONER_NONE;
    CHECK_FAILS(solve(p, &(watcher){.event = -1}, s, &info), ACEFMM_ERROR_CONVERGENCE, "not converged");
    CHECK(!info.stopped && info.solves_left == 0 && info.unconverged == FREQUENCIES);
    CHECK(cabs(s[FREQUENCIES * AMPLITUDES - 1]) > 0);
}

int main(void) {
    SCRATCH(scratch);
    const double frequencies[FREQUENCIES] = {2e8, 2.5e8, 3e8}, theta[WAVES] = {0, 30, 60};
    char checkpoint[] = "stopping-XXXXXX";
    acefmm_scatter_problem p = problem_on(shape_plate(&scratch, 1, 0.8, 0.1));
    if (test_world()->rank == 0) CHECK(close(mkstemp(checkpoint)) == 0);
    p.frequencies = frequencies;
    p.frequency_count = FREQUENCIES;
    p.theta = theta;
    p.theta_count = WAVES;
    p.monostatic = 1;
    p.solver = ACEFMM_SOLVER_LU;
    test_stop(p, checkpoint, (watcher){.event = ACEFMM_EVENT_WAVES, .frequency = 0}, 1e-12);
    p.solver = ACEFMM_SOLVER_GMRES;
    test_stop(p, checkpoint, (watcher){.event = ACEFMM_EVENT_FREQUENCY, .frequency = 1}, 1e-12);
    /* GMRES continues from directions that were saved in single precision. */
    test_stop(p, checkpoint, (watcher){.event = ACEFMM_EVENT_ITERATION, .frequency = 1}, 1e-6);
    test_unconverged(p);
    test_other_waves(p, checkpoint);
    if (test_world()->rank == 0) CHECK(remove(checkpoint) == 0);
    return check_exit_status();
}
