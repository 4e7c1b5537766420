/* What the tests of acefmm/scatter.h share. */
#ifndef TESTS_SCATTER_PROBLEMS_H
#define TESTS_SCATTER_PROBLEMS_H

#include "acefmm/scatter.h"
#include "support/check.h"
#include "support/shapes.h"

/* In Hz: a wavelength is one metre. */
#define ONE_METRE 299792458.0

/* Only rank 0 gives the mesh. */
static inline acefmm_scatter_problem problem_on(mesh m) {
    static const double frequency = ONE_METRE;
    acefmm_scatter_problem p = ACEFMM_SCATTER_PROBLEM_INIT;
    p.frequencies = &frequency;
    p.frequency_count = 1;
    if (test_world()->rank > 0) return p;
    p.nodes = m.nodes;
    p.triangles = m.triangles;
    p.node_count = m.node_count;
    p.triangle_count = m.triangle_count;
    return p;
}

static inline acefmm_scatter *run_of(const acefmm_scatter_problem *p, const acefmm_options *options) {
    acefmm_scatter *run = NULL;
    REQUIRE(acefmm_scatter_create(&run, p, options, ACEFMM_COMM_WORLD));
    return run;
}

static inline acefmm_scatter_info info_of(const acefmm_scatter *run) {
    acefmm_scatter_info info = {.size = sizeof info};
    REQUIRE(acefmm_scatter_get_info(run, &info));
    return info;
}

#endif
