/* The cost of a vector in a block, against that of one alone. Each has the plan that suits it. */
#include "request.h"

#include <stdio.h>

enum { BLOCK = 8 };

static void run(const request *q, int workload) {
    recipe r = workload_recipe(q, workload);
    const int vectors = r.vectors > 0 ? r.vectors : BLOCK;
    trial trials[2];
    for (int i = 0; i < 2; i++) {
        r.vectors = i == 0 ? 1 : vectors;
        trial_open(&trials[i], r);
        REQUIRE(trial_plan(&trials[i]));
    }
    double best[2];
    time_in_turn(&trials[0], &trials[1], MAX(q->repeats, 1), best);
    const double error = trial_error(&trials[1], q->rows);
    CHECK_BELOW(error, r.options.tolerance);
    if (test_world()->rank == 0)
        printf("%s  one vector %.3f s, %d vectors %.3f s: %.2f each; error %.1e\n", workload_name(workload),
               best[0], vectors, best[1], best[1] / vectors / best[0], error);
    (void)fflush(stdout);
    for (int i = 0; i < 2; i++) trial_close(&trials[i]);
}

int main(int argc, char **argv) {
    request q;
    if (!request_read(argc, argv, &q)) return 2;
    for (int i = 0; i < WORKLOAD_COUNT; i++)
        if (q.chosen[i]) run(&q, i);
    return check_exit_status();
}
