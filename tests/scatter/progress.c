/* The share done never falls, and follows the share of the products that have been made. */
#include "problems.h"

#include "api/scatter_handle.h"

enum { WAVES = 91, MOST_EVENTS = 2000 };

typedef struct history {
    acefmm_scatter *run;
    int count;
    double done[MOST_EVENTS], products[MOST_EVENTS];
} history;

static int record(void *context, const acefmm_scatter_progress *p) {
    history *h = context;
    const scatter_run *run = &h->run->run;
    const int64_t in_hand = run->plan.op ? operator_counts_of(run->plan.op).products : 0;
    h->products[h->count] = (double)(run->costs.products.products + in_hand);
    h->done[h->count++] = p->done;
    return h->count == MOST_EVENTS;
}

static void test_run(acefmm_scatter_problem p) {
    static history h;
    static double complex s[4 * WAVES];
    p.on_progress = record;
    p.context = &h;
    h = (history){.run = run_of(&p, NULL)};
    REQUIRE(acefmm_scatter_solve(h.run, s));
    double worst = 0;
    for (int i = 1; i < h.count; i++) {
        CHECK(h.done[i] >= h.done[i - 1]);
        worst = worst_of(worst, fabs(h.done[i] - h.products[i] / h.products[h.count - 1]));
    }
    CHECK(h.done[0] == 0 && h.done[h.count - 1] == 1);
    CHECK_BELOW(worst, 0.3);
    REQUIRE(acefmm_scatter_destroy(&h.run));
}

int main(void) {
    SCRATCH(scratch);
    double theta[WAVES];
    for (int i = 0; i < WAVES; i++) theta[i] = 180.0 * (i + 0.5) / WAVES;
    acefmm_scatter_problem p = problem_on(shape_duct(&scratch, 1.5, 0.4, 0.12));
    p.solver = ACEFMM_SOLVER_GMRES;
    p.monostatic = 1;
    p.theta = theta;
    p.theta_count = WAVES;
    test_run(p);
    p.restart = 250; /* cuts the sweep into several blocks */
    test_run(p);
    p.restart = 0;
    p.theta_count = 1;
    test_run(p);
    p.no_compression = 1;
    test_run(p);
    return check_exit_status();
}
