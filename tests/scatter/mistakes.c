/* Bad input and calls out of order fail alike on every rank, even if only the last rank is at fault. */
#include "problems.h"

#include <string.h>

static acefmm_scatter_problem good;

static acefmm_status create(const acefmm_scatter_problem *p) {
    acefmm_scatter *run = NULL;
    const acefmm_status status = acefmm_scatter_create(&run, p, NULL, ACEFMM_COMM_WORLD);
    CHECK((run != NULL) == (status == ACEFMM_SUCCESS));
    REQUIRE(acefmm_scatter_destroy(&run));
    return status;
}

#define REFUSED_IF(condition, status, text, ...)                                                             \
    do {                                                                                                     \
        acefmm_scatter_problem p = good;                                                                     \
        if (condition) __VA_ARGS__;                                                                          \
        CHECK_FAILS(create(&p), ACEFMM_ERROR_##status, text);                                                \
    } while (0)
#define REFUSED(...) REFUSED_IF(true, __VA_ARGS__)

static void test_values(void) {
    static const double not_a_number = NAN, two[] = {0, 90}, vast = 1e15, zeros[5000];
    const bool is_last = test_world()->rank == test_world()->size - 1;
    CHECK_FAILS(create(NULL), ACEFMM_ERROR_ARGUMENT, "null pointer");
    REFUSED_IF(is_last, ARGUMENT, "initializer", p.size = 0);
    REFUSED_IF(is_last, ARGUMENT, "`unit` is 0", p.unit = 0);
    REFUSED_IF(is_last, ARGUMENT, "`residual` is", p.residual = NAN);
    REFUSED_IF(is_last, ARGUMENT, "`solver` is 3", p.solver = 3);
    REFUSED_IF(is_last, ARGUMENT, "`frequencies` is", p.frequencies = &not_a_number);
    REFUSED(ARGUMENT, "no frequency", p.frequency_count = 0);
    REFUSED(ARGUMENT, "`theta` is a null pointer", p.theta_count = 2);
    REFUSED(ARGUMENT, "set its count", p.theta = two);
    REFUSED(ARGUMENT, "no meaning", p.alpha = 0.5, p.formulation = ACEFMM_FORMULATION_EFIE);
    REFUSED(ARGUMENT, "leave out", p.monostatic = 1, p.incident_phi = two, p.incident_phi_count = 1);
    REFUSED(ARGUMENT, "`kept_currents` is 2", p.kept_currents = 2);
    REFUSED(ARGUMENT, "`checkpoint`", p.resume = 1);
    REFUSED(LIMIT, "split the sweep", p.theta = p.incident_phi = zeros,
            p.theta_count = p.incident_phi_count = 5000);
    REFUSED(LIMIT, "split the sweep", p.theta = p.phi = zeros, p.theta_count = p.phi_count = 5000);
    REFUSED(LIMIT, "wavelengths across", p.frequencies = &vast);
    if (test_world()->size == 1) return;
    REFUSED_IF(is_last, ARGUMENT, "disagree", p.solver = ACEFMM_SOLVER_LU);
    REFUSED(ARGUMENT, "disagree on phi", p.phi = two + is_last, p.phi_count = 1);
}

static void test_meshes(void) {
    static const double nodes[] = {0, 0, 0, 0.1, 0, 0, 0, 0.1, 0, 0, 0, NAN};
    static const int32_t corners[] = {0, 1, 2};
    const acefmm_scatter_problem plate = good;
    REFUSED(ARGUMENT, "one mesh", p.nodes = NULL);
    REFUSED(ARGUMENT, "one mesh", p.path = "absent.msh");
    REFUSED(FILE, "absent.msh", p.path = "absent.msh", p.nodes = NULL, p.triangles = NULL);
    REFUSED(ARGUMENT, "closed surface", p.formulation = ACEFMM_FORMULATION_CFIE);
    good.nodes = nodes;
    good.triangles = corners;
    good.node_count = 3;
    good.triangle_count = 1;
    REFUSED(MESH, "no current can flow", p.index_base = 0);
    REFUSED(MESH, "triangle 1 uses node 0", p.index_base = 1);
    REFUSED(MESH, "node 3 is not finite", p.node_count = 4);
    REFUSED(ARGUMENT, "`triangle_count` is 0", p.triangle_count = 0);
    REFUSED(LIMIT, "`node_count`", p.node_count = INT64_MAX);
    good = plate;
}

static void test_order(void) {
    const int v = ACEFMM_POLARISATION_V, h = ACEFMM_POLARISATION_H;
    double complex s[4];
    acefmm_scatter_problem p = good;
    acefmm_scatter_report report = {.size = sizeof report};
    p.polarisation = v;
    p.kept_currents = 1;
    acefmm_scatter *run = run_of(&p, NULL), *copy = run;
    CHECK_FAILS(acefmm_scatter_get_currents(run, 0, 0, v, 0, 1, s), ACEFMM_ERROR_STATE, "not been solved");
    CHECK_FAILS(acefmm_scatter_solve(run, NULL), ACEFMM_ERROR_ARGUMENT, "null pointer");
    if (test_world()->size > 1)
        CHECK_FAILS(test_world()->rank == 1 ? acefmm_scatter_refuse(run, ACEFMM_ERROR_MEMORY, "no room")
                                            : acefmm_scatter_solve(run, s),
                    ACEFMM_ERROR_MEMORY, "no room");
    REQUIRE(acefmm_scatter_solve(run, s));
    CHECK_FAILS(acefmm_scatter_solve(run, s), ACEFMM_ERROR_STATE, "solved once");
    CHECK_FAILS(acefmm_scatter_get_mesh(run, NULL, NULL), ACEFMM_ERROR_STATE, "before it");
    CHECK_FAILS(acefmm_scatter_get_currents(run, 0, 0, h, 0, 1, s), ACEFMM_ERROR_STATE, "polarisation");
    CHECK_FAILS(acefmm_scatter_get_currents(run, 0, 1, v, 0, 1, s), ACEFMM_ERROR_ARGUMENT, "no such");
    CHECK_FAILS(acefmm_scatter_get_currents(run, 0, 0, v, 1, INT64_MAX, s), ACEFMM_ERROR_ARGUMENT,
                "not among");
    CHECK_FAILS(acefmm_scatter_get_report(run, 1, &report), ACEFMM_ERROR_ARGUMENT, "no such frequency");
    REQUIRE(acefmm_scatter_destroy(&run));
    CHECK_FAILS(acefmm_scatter_solve(copy, s), ACEFMM_ERROR_STATE, "destroyed");
}

static void count_coarse(void *context, int kind, const char *text) {
    *(int *)context += kind == ACEFMM_MESSAGE_WARNING && strstr(text, "edges are too long") != NULL;
}

static void test_check_only(void) {
    const double high = 100 * ONE_METRE;
    int warned = 0;
    acefmm_scatter_problem p = good;
    p.check_only = 1;
    p.frequencies = &high;
    p.on_message = count_coarse;
    p.context = &warned;
    acefmm_scatter *run = run_of(&p, NULL);
    CHECK(warned == (test_world()->rank == 0) && info_of(run).warnings >= warned);
    CHECK_FAILS(acefmm_scatter_solve(run, NULL), ACEFMM_ERROR_STATE, "`check_only`");
    REQUIRE(acefmm_scatter_destroy(&run));
}

int main(void) {
    SCRATCH(scratch);
    good = problem_on(shape_plate(&scratch, 0.4, 0.4, 0.1));
    test_values();
    test_meshes();
    test_order();
    test_check_only();
    return check_exit_status();
}
