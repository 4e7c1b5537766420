/* A basis given by quadrature points. */
#include "api/problem.h"
#include "operator/basis/points.h"

#include <inttypes.h>

/* Every record has room for the longest function, and an entry costs the square of its points. Chosen. */
enum { MOST_POINTS = 4096 };

static acefmm_status measure(problem *p) {
    const acefmm_rwg_problem *g = &p->given;
    if (p->unknowns.count > 0 && (!g->currents || !g->charges))
        return FAIL(ACEFMM_ERROR_ARGUMENT, "a basis given by points needs their currents and charges");
    for (local_index i = 0; i < p->unknowns.count; i++) {
        const global_index first = basis_at(p, i), end = basis_at(p, i + (size_t)1);
        if (first < g->index_base || end <= first || end - g->index_base > g->node_count)
            return FAIL(ACEFMM_ERROR_MESH,
                        "the points of unknown %" PRId64 " run from %" PRId64 " to before %" PRId64
                        ", which is no stretch of the %" PRId64 " points",
                        label_of(&p->unknowns, i), first, end, g->node_count);
        if (end - first > MOST_POINTS)
            return FAIL(ACEFMM_ERROR_LIMIT, "unknown %" PRId64 " has %" PRId64 " points, and the limit is %d",
                        label_of(&p->unknowns, i), end - first, MOST_POINTS);
        p->record_bytes = MAX(p->record_bytes, point_function_bytes((int)(end - first)));
    }
    return ACEFMM_SUCCESS;
}

static function_point point_at(const acefmm_rwg_problem *g, size_t node, double scale) {
    function_point point = {.charge = scale * g->charges[node]};
    for (int axis = 0; axis < 3; axis++) {
        point.position[axis] = g->nodes[3 * node + axis];
        point.current[axis] = scale * g->currents[3 * node + axis];
    }
    if (g->normals) cross3(point.current, g->normals + 3 * node, point.rotated);
    return point;
}

static acefmm_status read_points(const problem *p, const unknown_set *unknowns, void *functions) {
    for (local_index i = 0; i < unknowns->functions.count; i++) {
        const size_t row = unknowns->first + i, first = basis_at(p, row) - p->given.index_base;
        point_function *f = (point_function *)((char *)functions + i * p->record_bytes);
        f->weights = problem_weights(p, (local_index)row);
        f->count = basis_at(p, row + 1) - basis_at(p, row);
        if (f->weights.m != 0 && !p->given.normals)
            return FAIL(ACEFMM_ERROR_ARGUMENT,
                        "M needs the normals at the points: give them, or m_weight = 0");
        for (int64_t j = 0; j < f->count; j++)
            f->points[j] = point_at(&p->given, first + j, unknowns->tags[i].scale);
    }
    return ACEFMM_SUCCESS;
}

static void restate(void *record, test_weights weights, const double *bare_scale) {
    (void)bare_scale;
    ((point_function *)record)->weights = weights;
}

static void mirror(void *record, int axis) {
    point_function *f = record;
    for (function_point *p = f->points; p < f->points + f->count; p++) {
        p->position[axis] = -p->position[axis];
        p->current[axis] = -p->current[axis];
    }
}

static double no_length(const void *record) {
    (void)record;
    return 1;
}

const basis_reader point_reader = {&point_basis, false, measure, read_points, restate, mirror, no_length};
