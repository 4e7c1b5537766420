#include "system/formulation.h"

#include "mesh/edges.h"
#include "mesh/point_tree.h"

/* The rim of a thin wall is a strip of slivers, and carries the current of a whole edge. The MFIE's identity
   grows there as the inverse of their height, and so does its error, while the EFIE hardly changes. The
   trust therefore falls as the cube of a triangle's height over its longest side, from the first number on.
   The second keeps enough of the MFIE to hold the currents that run opposite on a wall's two faces. Fitted
   with tests/bench/rcs/formulations.sh. */
static const double sound_aspect = 0.3, least_trust = 1e-3;

/* A body is thin at a node if, within half a sliver's length, the mean of its normals is shorter than this. A
   right angle gives 0.7, and a wire or the rim of a wall nearly 0. Slivers that only tile a thick body, as in
   a CAD program's STL, keep the MFIE: it errs less there, and GMRES would not converge on their EFIE. */
static const double thin_mean = 0.6;

/* Nodes that the searches may visit: so many for each, and so many more. Chosen; only slivers that span the
   body need more, and the rest of those count as thin. */
enum { VISITS_PER_NODE = 200, FURTHER_VISITS = 20000000 };

/* Of the triangles at a node or near it. */
typedef struct surroundings {
    double normal[3], area; /* the first weighted by the second */
    double longest_sliver;
} surroundings;

typedef struct normal_search {
    const surroundings *nodes;
    surroundings sum;
    int64_t visits_left;
} normal_search;

static void add_surroundings(surroundings *sum, const double normal[3], double area) {
    for (int axis = 0; axis < 3; axis++) sum->normal[axis] += normal[axis];
    sum->area += area;
}

static void visit_node(const tree_point *point, void *context) {
    normal_search *s = context;
    add_surroundings(&s->sum, s->nodes[point->label].normal, s->nodes[point->label].area);
    s->visits_left--;
}

static float trust_in_triangle(const mesh *m, local_index t, double *length) {
    *length = side_length(m, triangle_longest_side(m, t));
    const double aspect = 2 * triangle_area(m, t) / square(*length);
    return m->closed[t] && aspect < sound_aspect ? (float)fmax(least_trust, pow(aspect / sound_aspect, 3))
                                                 : 1;
}

static acefmm_status trust_thick_places(const mesh *m, float *at_nodes) {
    SCRATCH(scratch);
    surroundings *nodes = NULL;
    tree_point *points = NULL;
    TRY(NEW(&scratch, nodes, m->node_count));
    TRY(NEW(&scratch, points, m->node_count));
    for (local_index t = 0; t < m->triangle_count; t++) {
        double normal[3], length = 0;
        const bool is_sliver = trust_in_triangle(m, t, &length) < 1;
        mesh_normal(m, t, normal);
        for (const local_index *n = mesh_triangle(m, t); m->closed[t] && n < mesh_triangle(m, t) + 3; n++) {
            add_surroundings(&nodes[*n], normal, norm3(normal));
            if (is_sliver) nodes[*n].longest_sliver = fmax(nodes[*n].longest_sliver, length);
        }
    }
    for (local_index n = 0; n < m->node_count; n++) points[n] = tree_point_at(mesh_node(m, n), n);
    point_tree_build(points, m->node_count);
    normal_search s = {nodes, .visits_left = FURTHER_VISITS + (int64_t)VISITS_PER_NODE * m->node_count};
    for (local_index n = 0; n < m->node_count && s.visits_left > 0; n++) {
        if (at_nodes[n] == 1) continue;
        const double *p = mesh_node(m, n), r = nodes[n].longest_sliver / 2;
        s.sum = (surroundings){0};
        point_tree_search(
            points, m->node_count,
            &(point_search){{p[0] - r, p[1] - r, p[2] - r}, {p[0] + r, p[1] + r, p[2] + r}, visit_node, &s});
        if (norm3(s.sum.normal) > thin_mean * s.sum.area) at_nodes[n] = 1;
    }
    return ACEFMM_SUCCESS;
}

/* Both faces of a wall must get like weights, or their rows no longer cancel as they should. That is why a
   sliver lowers the trust at its nodes, and not only on itself. */
acefmm_status mfie_trust_at_nodes(pool *owner, const mesh *m, float **at_nodes) {
    bool has_slivers = false;
    TRY(NEW(owner, *at_nodes, m->node_count));
    for (local_index n = 0; n < m->node_count; n++) (*at_nodes)[n] = 1;
    for (local_index t = 0; t < m->triangle_count; t++) {
        double length = 0;
        const float trust = trust_in_triangle(m, t, &length);
        has_slivers |= trust < 1;
        for (const local_index *n = mesh_triangle(m, t); n < mesh_triangle(m, t) + 3; n++)
            (*at_nodes)[*n] = fminf((*at_nodes)[*n], trust);
    }
    return has_slivers ? trust_thick_places(m, *at_nodes) : ACEFMM_SUCCESS;
}

float mfie_trust_of(const mesh *m, const float *at_nodes, const local_index triangles[2]) {
    float trust = m->closed[triangles[0]] && m->closed[triangles[1]];
    for (int side = 0; side < 2; side++)
        for (int c = 0; c < 3; c++) trust = fminf(trust, at_nodes[mesh_triangle(m, triangles[side])[c]]);
    return trust;
}

/* The trust multiplies the weight of the MFIE over that of the EFIE. */
static double share_of_efie(formulation f, double trust) {
    if (trust == 0) return 1;
    return f.is_corrected ? f.alpha / (f.alpha + trust * (1 - f.alpha)) : f.alpha;
}

void formulation_weigh_conductor(double k, formulation f, local_index count, const float *trust,
                                 rwg_function *functions) {
    for (local_index i = 0; i < count; i++) {
        const double share = share_of_efie(f, trust[i]);
        const test_weights weights = {.l = (float complex)CMPLX(0, share * k), .m = (float)(1 - share)};
        functions[i].weights[0] = functions[i].weights[1] = weights;
    }
}
