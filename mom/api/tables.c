/* RWG functions from the host's tables. Corners are the same when their coordinates are. */
#include "api/problem.h"
#include "integrals/triangle_set.h"
#include "operator/basis/rwg.h"

#include <inttypes.h>

typedef struct triangle {
    local_index position;
    global_index number;
    const double *corners[3];
} triangle;

typedef struct reader {
    const problem *problem;
    const unknown_set *unknowns;
    rwg_function *functions;
} reader;

static const char *const side_names[] = {"plus", "minus"};

/* The position of an item that another one, the user, names. */
static acefmm_status look_up(const labels *l, global_index number, const char *user, global_index user_number,
                             local_index *position) {
    *position = labels_find(l, number);
    if (*position >= 0) return ACEFMM_SUCCESS;
    if (l->listed.count)
        return FAIL(ACEFMM_ERROR_MESH, "%s %" PRId64 " uses %s %" PRId64 ", which its rank has not passed",
                    user, user_number, l->noun, number);
    return FAIL(ACEFMM_ERROR_MESH,
                "%s %" PRId64 " uses %s %" PRId64 ", which is out of range: %ss run from %" PRId64
                " to %" PRId64,
                user, user_number, l->noun, number, l->noun, l->first, l->first + l->count - 1);
}

static acefmm_status find_node(const problem *p, global_index number, const char *user,
                               global_index user_number, const double **coordinates) {
    local_index position = 0;
    TRY(look_up(&p->nodes, number, user, user_number, &position));
    *coordinates = p->given.nodes + 3 * (size_t)position;
    return ACEFMM_SUCCESS;
}

static acefmm_status triangle_at(const problem *p, local_index position, triangle *t) {
    *t = (triangle){.position = position, .number = label_of(&p->triangles, position)};
    for (int c = 0; c < 3; c++) {
        const global_index node =
            integer_at(p->given.triangles, p->given.index_bytes, 3 * (size_t)position + c);
        TRY(find_node(p, node, "triangle", t->number, &t->corners[c]));
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status find_triangle(const problem *p, global_index number, global_index unknown, triangle *t) {
    local_index position = 0;
    TRY(look_up(&p->triangles, number, "unknown", unknown, &position));
    return triangle_at(p, position, t);
}

/* The corner opposite the edge from a to b, or -1 if the triangle has no such edge. */
static int tip_of(const triangle *t, const double a[3], const double b[3]) {
    for (int tip = 0; tip < 3; tip++) {
        const double *next = t->corners[(tip + 1) % 3], *last = t->corners[(tip + 2) % 3];
        if ((same_point(next, a) && same_point(last, b)) || (same_point(next, b) && same_point(last, a)))
            return tip;
    }
    return -1;
}

static acefmm_status check_area(const triangle *t) {
    const double flattest = 1e-14; /* of the height over the length: any less is lost in rounding */
    double u[3], v[3], normal[3];
    subtract3(t->corners[1], t->corners[0], u);
    subtract3(t->corners[2], t->corners[0], v);
    cross3(u, v, normal);
    if (norm3(normal) > flattest * fmax(dot3(u, u), dot3(v, v))) return ACEFMM_SUCCESS;
    return FAIL(ACEFMM_ERROR_MESH, "triangle %" PRId64 " has no area: its corners coincide or lie on a line",
                t->number);
}

static acefmm_status no_common_edge(global_index unknown, global_index plus, global_index minus) {
    return FAIL(ACEFMM_ERROR_MESH,
                "the triangles %" PRId64 " and %" PRId64 " of unknown %" PRId64 " have no common edge", plus,
                minus, unknown);
}

static acefmm_status add_half(const reader *r, local_index i, int side, const triangle *t, int tip) {
    const acefmm_rwg_problem *g = &r->problem->given;
    rwg_function *f = &r->functions[i];
    unknown_tag *tag = &r->unknowns->tags[i];
    TRY(check_area(t));
    if (f->winding[side])
        return FAIL(ACEFMM_ERROR_MESH, "unknown %" PRId64 " has two %s triangles, %" PRId64 " and %" PRId64,
                    tag->number, side_names[side], tag->triangles[side], t->number);
    tag->triangles[side] = t->number;
    tag->sides[side] = (int8_t)(g->basis_kind == ACEFMM_BASIS_FOLLOWING_SIDES ? (tip + 1) % 3 : tip);
    if (f->winding[1 - side] && tip_of(t, f->ends[0], f->ends[1]) != tip)
        return no_common_edge(tag->number, tag->triangles[0], tag->triangles[1]);
    if (f->winding[1 - side] && same_point(t->corners[tip], f->tips[1 - side]))
        return FAIL(ACEFMM_ERROR_MESH,
                    "the triangles %" PRId64 " and %" PRId64 " of unknown %" PRId64 " are the same",
                    tag->triangles[0], tag->triangles[1], tag->number);
    const local_index weighted = g->weights_per_triangle ? t->position : r->unknowns->first + i;
    function_set_half(f, side, t->corners, tip, problem_weights(r->problem, weighted));
    return ACEFMM_SUCCESS;
}

static acefmm_status read_pair(const reader *r, local_index i) {
    const global_index unknown = r->unknowns->tags[i].number;
    triangle t[2];
    for (int side = 0; side < 2; side++) {
        TRY(find_triangle(r->problem, basis_at(r->problem, 2 * (size_t)(r->unknowns->first + i) + side),
                          unknown, &t[side]));
        TRY(check_area(&t[side]));
    }
    for (int tip = 0; tip < 3; tip++) {
        const int other_tip = tip_of(&t[1], t[0].corners[(tip + 1) % 3], t[0].corners[(tip + 2) % 3]);
        if (other_tip < 0) continue;
        TRY(add_half(r, i, 0, &t[0], tip));
        return add_half(r, i, 1, &t[1], other_tip);
    }
    return no_common_edge(unknown, t[0].number, t[1].number);
}

static acefmm_status read_edge(const reader *r, local_index i) {
    const problem *p = r->problem;
    const global_index unknown = r->unknowns->tags[i].number;
    const size_t row = 4 * (size_t)(r->unknowns->first + i);
    const double *ends[2];
    for (int end = 0; end < 2; end++)
        TRY(find_node(p, basis_at(p, row + end), "unknown", unknown, &ends[end]));
    for (int side = 0; side < 2; side++) {
        const global_index number = basis_at(p, row + 2 + side);
        triangle t;
        if (number < p->given.index_base) continue;
        TRY(find_triangle(p, number, unknown, &t));
        const int tip = tip_of(&t, ends[0], ends[1]);
        if (tip < 0)
            return FAIL(ACEFMM_ERROR_MESH,
                        "unknown %" PRId64 " joins the nodes %" PRId64 " and %" PRId64
                        ", which is no edge of its %s triangle %" PRId64,
                        unknown, basis_at(p, row), basis_at(p, row + 1), side_names[side], number);
        TRY(add_half(r, i, side, &t, tip));
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status read_sides(const reader *r, const triangle *t) {
    const problem *p = r->problem;
    for (int s = 0; s < 3; s++) {
        const global_index entry = basis_at(p, 3 * (size_t)t->position + s);
        const global_index number =
            (entry < 0 ? -(entry + 1) : entry - 1) + (entry > INT64_MIN ? p->given.index_base : 0);
        local_index position = labels_find(&p->unknowns, number);
        if (entry == 0 || (position < 0 && p->given.distributed)) continue;
        TRY(look_up(&p->unknowns, number, "triangle", t->number, &position));
        const local_index i = position - r->unknowns->first;
        const int tip = p->given.basis_kind == ACEFMM_BASIS_FOLLOWING_SIDES ? (s + 2) % 3 : s;
        if (i >= 0 && i < r->unknowns->functions.count) TRY(add_half(r, i, entry < 0, t, tip));
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status read_tables(const problem *p, const unknown_set *unknowns, void *records) {
    rwg_function *functions = records;
    const reader r = {p, unknowns, functions};
    const int kind = p->given.basis_kind;
    const bool by_sides = kind != ACEFMM_BASIS_PAIRS && kind != ACEFMM_BASIS_EDGES && p->unknowns.count > 0;
    for (local_index position = 0; position < p->triangles.count; position++) {
        triangle t;
        TRY(triangle_at(p, position, &t));
        if (by_sides) TRY(read_sides(&r, &t));
    }
    for (local_index i = 0; i < unknowns->functions.count; i++) {
        rwg_function *f = &functions[i];
        if (!by_sides) TRY(kind == ACEFMM_BASIS_PAIRS ? read_pair(&r, i) : read_edge(&r, i));
        if (!f->winding[0] && !f->winding[1])
            return FAIL(ACEFMM_ERROR_MESH, "unknown %" PRId64 " lies on no triangle",
                        unknowns->tags[i].number);
        f->scale = unknowns->tags[i].scale * (p->given.without_length ? 1 : f->scale);
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status measure(problem *p) {
    p->record_bytes = sizeof(rwg_function);
    return ACEFMM_SUCCESS;
}

static void restate(void *record, test_weights weights, const double *bare_scale) {
    rwg_function *f = record;
    f->weights[0] = f->weights[1] = weights;
    if (bare_scale) f->scale = *bare_scale;
}

static void mirror(void *record, int axis) {
    rwg_function *f = record;
    for (int i = 0; i < 2; i++) {
        f->ends[i][axis] = -f->ends[i][axis];
        f->tips[i][axis] = -f->tips[i][axis];
    }
}

static double edge_length(const void *record) {
    const rwg_function *f = record;
    double edge[3];
    subtract3(f->ends[1], f->ends[0], edge);
    return norm3(edge);
}

const basis_reader table_reader = {&rwg_basis, true, measure, read_tables, restate, mirror, edge_length};
