/* A solve that is stopped or cut off continues from its checkpoint, on other ranks too, to the result of LU.
 */
#include "api/scatter_handle.h"
#include "problems.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_AMPLITUDES = 4 * 2 * 19 };

static char checkpoint_name[] = "resuming-XXXXXX";

typedef struct attempt {
    bool is_alone; /* on rank 0, without the others */
    double share;  /* of the time for saving: 0 saves only at a stop, and INFINITY all along */
    int stop_step; /* of GMRES, counted from 1 */
    void (*at_set_up)(const acefmm_scatter_problem *p);

    acefmm_scatter_problem problem;
    acefmm_scatter *run;
    int steps;
    acefmm_scatter_info info;
    double complex s[MOST_AMPLITUDES];
} attempt;

static int follow(void *context, const acefmm_scatter_progress *p) {
    attempt *a = context;
    if (p->event == ACEFMM_EVENT_START) a->run->run.keeper.share = a->share;
    if (p->event == ACEFMM_EVENT_SET_UP && a->at_set_up && test_world()->rank == 0) a->at_set_up(&a->problem);
    return p->event == ACEFMM_EVENT_ITERATION && ++a->steps == a->stop_step;
}

static attempt make(acefmm_scatter_problem p, attempt a) {
    if (a.is_alone && test_world()->rank > 0) return a;
    a.problem = p;
    p.on_progress = follow;
    p.context = &a;
    REQUIRE(acefmm_scatter_create(&a.run, &p, NULL, a.is_alone ? ACEFMM_COMM_NONE : ACEFMM_COMM_WORLD));
    if (a.stop_step > 0)
        CHECK_FAILS(acefmm_scatter_solve(a.run, a.s), ACEFMM_ERROR_CONVERGENCE, "stopped");
    else
        REQUIRE(acefmm_scatter_solve(a.run, a.s));
    a.info = info_of(a.run);
    REQUIRE(acefmm_scatter_destroy(&a.run));
    return a;
}

/* A problem with its answer, and the cost of solving it in one go. */
typedef struct trial {
    acefmm_scatter_problem problem;
    attempt by_lu, whole;
} trial;

static trial trial_of(acefmm_scatter_problem p) {
    trial t = {.problem = p, .whole = make(p, (attempt){0})};
    p.solver = ACEFMM_SOLVER_LU;
    t.by_lu = make(p, (attempt){0});
    t.problem.checkpoint = checkpoint_name;
    return t;
}

static void stop(const trial *t, double done, attempt a) {
    a.stop_step = (int)ceil(done * t->whole.steps);
    (void)make(t->problem, a);
}

/* Returns its products, as a share of the whole run's. */
static double resume(const trial *t, attempt a) {
    acefmm_scatter_problem p = t->problem;
    p.resume = 1;
    a = make(p, a);
    if (a.is_alone && test_world()->rank > 0) return 0;
    CHECK_BELOW(relative_error(NULL, a.s, t->by_lu.s, 2 * (size_t)MOST_AMPLITUDES), 5 * p.residual);
    return (double)a.info.products / (double)t->whole.info.products;
}

static void test_stops(const char *name, const trial *t) {
    stop(t, 0.7, (attempt){.share = 0});
    const double on_one = resume(t, (attempt){.is_alone = true});
    stop(t, 0.7, (attempt){.share = INFINITY, .is_alone = true});
    const double on_all = resume(t, (attempt){.share = INFINITY});
    if (test_world()->rank == 0)
        printf("%s: %.2f and %.2f of %lld products\n", name, on_one, on_all,
               (long long)t->whole.info.products);
    CHECK_BELOW(worst_of(on_one, on_all), 0.6);
}

/* Later runs have another preconditioner, or no room for the basis, or are stopped in their turn. */
static void test_changes(trial t) {
    stop(&t, 0.3, (attempt){.share = 0});
    t.problem.resume = 1;
    t.problem.preconditioner = ACEFMM_PRECONDITIONER_NONE;
    stop(&t, 0.1, (attempt){.share = INFINITY});
    t.problem.preconditioner = ACEFMM_PRECONDITIONER_SPARSE_INVERSE;
    t.problem.no_compression = 1;
    CHECK_BELOW(resume(&t, (attempt){0}), 1);
    t.problem.resume = t.problem.no_compression = 0;
    stop(&t, 0.2, (attempt){.share = 0});
    t.problem.restart = 2;
    (void)resume(&t, (attempt){0});
}

static off_t file_length(void) {
    struct stat found = {0};
    CHECK(stat(checkpoint_name, &found) == 0);
    return found.st_size;
}

/* A kill leaves the beginning of what would have been written. A crash of the machine may leave damage. */
static void damage(double place, bool cuts) {
    if (test_world()->rank > 0) return;
    const off_t offset = (off_t)(place * (double)(file_length() - 1));
    FILE *file = fopen(checkpoint_name, "r+b");
    CHECK(file && fseeko(file, offset, SEEK_SET) == 0 && fputs("damage", file) >= 0);
    CHECK(file && fclose(file) == 0 && (!cuts || truncate(checkpoint_name, offset) == 0));
}

static void test_damage(const trial *t) {
    stop(t, 0.9, (attempt){.share = 0});
    damage(1, true); /* leaves the solution, without the basis */
    CHECK_BELOW(resume(t, (attempt){0}), 0.8);
    for (int i = 1; i <= 3; i++) {
        stop(t, 0.9, (attempt){.share = INFINITY});
        damage(i / 3.0, i != 2);
        (void)resume(t, (attempt){0});
    }
}

static void start_rival(const acefmm_scatter_problem *p) {
    acefmm_scatter *rival = NULL;
    double complex s[MOST_AMPLITUDES];
    REQUIRE(acefmm_scatter_create(&rival, p, NULL, ACEFMM_COMM_NONE));
    CHECK_FAILS(acefmm_scatter_solve(rival, s), ACEFMM_ERROR_ARGUMENT, "another run is writing");
    REQUIRE(acefmm_scatter_destroy(&rival));
}

static void limit_files(rlim_t bytes) {
    struct rlimit limit;
    CHECK(getrlimit(RLIMIT_FSIZE, &limit) == 0 && signal(SIGXFSZ, SIG_IGN) != SIG_ERR);
    limit.rlim_cur = MIN(bytes, limit.rlim_max);
    CHECK(setrlimit(RLIMIT_FSIZE, &limit) == 0);
}

static void shrink_disk(const acefmm_scatter_problem *p) {
    (void)p;
    limit_files(100000);
}

/* Neither a rival nor a full disk spoils a run. */
static void test_hindrances(const trial *t) {
    (void)make(t->problem, (attempt){.share = INFINITY, .at_set_up = start_rival});
    const attempt cramped = make(t->problem, (attempt){.share = INFINITY, .at_set_up = shrink_disk});
    limit_files(RLIM_INFINITY);
    CHECK(test_world()->rank > 0 || cramped.info.warnings == t->whole.info.warnings + 2);
    CHECK(relative_error(NULL, cramped.s, t->whole.s, 2 * (size_t)MOST_AMPLITUDES) == 0);
    CHECK(resume(t, (attempt){0}) == 0);
}

int main(void) {
    SCRATCH(scratch);
    const double band[] = {0.9 * ONE_METRE, ONE_METRE};
    double theta[19];
    for (size_t i = 0; i < COUNT_OF(theta); i++) theta[i] = 20 + 5.0 * (double)i;
    if (test_world()->rank == 0) CHECK(close(mkstemp(checkpoint_name)) == 0);
    acefmm_scatter_problem p = problem_on(shape_duct(&scratch, 0.6, 0.2, 0.12));
    p.solver = ACEFMM_SOLVER_GMRES;
    p.preconditioner = ACEFMM_PRECONDITIONER_BLOCK;
    p.theta = theta;
    p.theta_count = 1;
    p.monostatic = 1;
    trial t = trial_of(p);
    test_stops("one wave", &t);
    test_damage(&t);
    test_hindrances(&t);

    p.theta_count = COUNT_OF(theta);
    t = trial_of(p);
    test_stops("a sweep", &t);
    test_changes(t);

    /* Long restarts make narrow blocks. */
    p.restart = 800;
    t = trial_of(p);
    test_stops("a sweep in several blocks", &t);

    /* The first solve is done again for its currents, and must not displace the unfinished one. */
    p.restart = 20;
    p.residual = 1e-4;
    p.theta_count = 5;
    p.frequencies = band;
    p.frequency_count = COUNT_OF(band);
    p.no_compression = p.kept_currents = 1;
    p.preconditioner = ACEFMM_PRECONDITIONER_SPARSE_INVERSE;
    t = trial_of(p);
    test_stops("separate waves", &t);
    if (test_world()->rank == 0) CHECK(remove(checkpoint_name) == 0);
    return check_exit_status();
}
