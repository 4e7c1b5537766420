#include "process/line.h"

acefmm_status line_create(line *l, const acefmm_kernel *kernel, int comm, int threads) {
    const acefmm_kernel laplace = acefmm_laplace();
    acefmm_options options = ACEFMM_OPTIONS_INIT;
    double points[LINE_POINTS][3] = {{0}};
    options.threads = threads;
    options.leaf_size = 8;
    *l = (line){.rank = comm == ACEFMM_COMM_WORLD ? acefmm_rank() : 0, .ranks = 1};
    if (comm == ACEFMM_COMM_WORLD) MPI_Comm_size(MPI_COMM_WORLD, &l->ranks);
    for (int i = 0; i < LINE_POINTS; i++) points[i][0] = i * l->ranks + l->rank;
    return acefmm_sum_create(&l->sum, kernel ? kernel : &laplace, LINE_POINTS, points[0], 0, NULL, &options,
                             comm);
}

acefmm_status line_apply(const line *l) {
    double charges[LINE_POINTS], values[LINE_POINTS], exact[LINE_POINTS] = {0};
    for (int i = 0; i < LINE_POINTS; i++) {
        charges[i] = 4 * PI;
        for (int j = 0; j < LINE_POINTS * l->ranks; j++)
            if (j != i * l->ranks + l->rank) exact[i] += 1 / fabs((double)(i * l->ranks + l->rank - j));
    }
    TRY(acefmm_sum_apply(l->sum, charges, values));
    CHECK_BELOW(relative_error(NULL, values, exact, LINE_POINTS), 1e-3);
    return ACEFMM_SUCCESS;
}

acefmm_status line_once(int comm, int threads) {
    line l;
    TRY(line_create(&l, NULL, comm, threads));
    const acefmm_status status = line_apply(&l);
    acefmm_sum_destroy(&l.sum);
    return status;
}

int line_threads(const line *l) {
    acefmm_sum_info info = {.size = sizeof info};
    REQUIRE(acefmm_sum_get_info(l->sum, &info));
    return info.threads;
}
