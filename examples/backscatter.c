/* The monostatic RCS of the body in a mesh file, all round the horizon, with a line of progress. */
#include <acefmm.h>
#include <stdio.h>

enum { ANGLES = 24 };

static int show_progress(void *context, const acefmm_scatter_progress *progress) {
    if (progress->event == ACEFMM_EVENT_WAVES) (void)fprintf(context, "%.0f%% done\n", 100 * progress->done);
    return 0;
}

int main(int argc, char **argv) {
    const double frequency = 150e6, horizon = 90;
    double phi[ANGLES];
    for (int i = 0; i < ANGLES; i++) phi[i] = 360.0 * i / ANGLES;

    acefmm_scatter_problem problem = ACEFMM_SCATTER_PROBLEM_INIT;
    problem.path = argc > 1 ? argv[1] : NULL;
    problem.max_edge = 0.2;
    problem.frequencies = &frequency;
    problem.theta = &horizon;
    problem.frequency_count = problem.theta_count = 1;
    problem.phi = phi;
    problem.phi_count = ANGLES;
    problem.monostatic = 1;
    problem.on_progress = acefmm_rank() == 0 ? show_progress : NULL;
    problem.context = stderr;

    acefmm_scatter *run = NULL;
    acefmm_complex s[ANGLES][2][2];
    acefmm_status status = acefmm_scatter_create(&run, &problem, NULL, ACEFMM_COMM_WORLD);
    if (status == ACEFMM_SUCCESS) status = acefmm_scatter_solve(run, &s[0][0][0]);
    if (status != ACEFMM_SUCCESS) (void)fprintf(stderr, "%s\n", acefmm_error_message());
    for (int i = 0; status == ACEFMM_SUCCESS && acefmm_rank() == 0 && i < ANGLES; i++)
        printf("%6.1f %8.2f %8.2f\n", phi[i], acefmm_dbsm(s[i][0][0]), acefmm_dbsm(s[i][1][1]));
    (void)acefmm_scatter_destroy(&run);
    return status != ACEFMM_SUCCESS;
}
