/* The edges of a mesh that must survive remeshing, and the curvature between them. Both are judged along a
   path across each edge, so that they depend on the shape and not on how it was cut into triangles. */
#include "mesh/remesh/atlas.h"

#include "mesh/groups.h"

#include <string.h>

/* A path ends after so many triangles, which keeps the time linear in a mesh that is far too fine. */
enum { MOST_STEPS = 64 };

/* An edge that turns by less is flat but for the rounding of a file in single precision. */
static const double least_turn = 1e-3;

/* A bend is left to the seams of the patches, and gets long thin triangles, if even the shortest edges would
   go around it in fewer steps than this. So a wire or a small fillet costs little. Chosen. */
static const double fewest_steps_around = 8;

/* In edges. On a larger radius a chord sags by under 1e-4 of its length, and refining would gain nothing. */
static const double flat_radius = 1000;

typedef struct path {
    double length;
    double turn;  /* of the normal, positive where the surface is convex; the last edge counts half */
    double bends; /* the sum of the sizes of the turns within reach */
} path;

static void side_direction(const mesh *m, local_index side, double direction[3]) {
    side_vector(m, side, direction);
    (void)normalize3(direction);
}

/* From the triangle of a side to its neighbour, about an axis that runs along the side more or less. */
static double turn_about(const atlas *a, local_index side, const double axis[3]) {
    const double *from = a->facets[side / 3].normal, *to = a->facets[a->ring[side] / 3].normal;
    double across[3];
    cross3(from, to, across);
    return atan2(dot3(across, axis), dot3(from, to) - dot3(from, axis) * dot3(to, axis));
}

static double turn_at(const atlas *a, local_index side) {
    double axis[3];
    side_direction(a->m, side, axis);
    return turn_about(a, side, axis);
}

/* Follows the plane that halves a side, into the side's triangle and on, until it has gone `reach` or meets
   an edge of the kind `barrier` or higher. */
static path walk(const atlas *a, local_index side, double reach, edge_kind barrier) {
    const mesh *m = a->m;
    double axis[3], at[3], next[3];
    side_direction(m, a->ring[side], axis);
    interpolate3(mesh_node(m, side_start(m, side)), mesh_node(m, side_end(m, side)), 0.5, at);
    const double level = dot3(at, axis);
    path p = {0};
    for (int step = 0; step < MOST_STEPS && p.length < reach; step++, side = a->ring[side]) {
        const bool is_apex_above = dot3(mesh_node(m, side_opposite_node(m, side)), axis) > level;
        side = is_apex_above ? side_after(side) : side_after(side_after(side));
        const double *from = mesh_node(m, side_start(m, side)), *to = mesh_node(m, side_end(m, side));
        const double share = (level - dot3(from, axis)) / (dot3(to, axis) - dot3(from, axis));
        interpolate3(from, to, fmin(fmax(share, 0), 1), next);
        p.length += point_distance(at, next);
        memcpy(at, next, sizeof at);
        if (a->kinds[side] >= barrier) break;
        const double turn = turn_about(a, side, axis);
        p.turn += p.length < reach ? turn : turn / 2;
        if (p.length < reach) p.bends += fabs(turn);
    }
    return p;
}

static bool is_feature(const atlas *a, local_index side) {
    const local_index other = a->ring[side];
    return other == side || edge_is_junction(a->ring, side) ||
           side_start(a->m, side) == side_start(a->m, other) ||
           mesh_membership(a->m, side / 3) != mesh_membership(a->m, other / 3) ||
           angle_between(a->facets[side / 3].normal, a->facets[other / 3].normal) >= SHARP_ANGLE;
}

static void mark_crease(atlas *a, local_index side) {
    const double turn = fabs(turn_at(a, side));
    if (turn < CREASE_ANGLE) return;
    const double others = walk(a, side, a->sizes.edge, EDGE_FEATURE).bends +
                          walk(a, a->ring[side], a->sizes.edge, EDGE_FEATURE).bends;
    if (turn > 2 * others) a->kinds[side] = a->kinds[a->ring[side]] = EDGE_CREASE;
}

static void measure_radius(atlas *a, local_index side) {
    const double turn = turn_at(a, side), reach = a->sizes.shortest / 2;
    if (fabs(turn) < least_turn) return;
    const path left = walk(a, side, reach, EDGE_CREASE), right = walk(a, a->ring[side], reach, EDGE_CREASE);
    const double radius = (left.length + right.length) / fabs(left.turn + turn + right.turn);

    /* A wide flat triangle beside a bend takes no part in it. */
    for (int i = 0; i < 2; i++, side = a->ring[side]) {
        facet *f = &a->facets[side / 3];
        const double width = 2 * f->area / side_length(a->m, side);
        f->radius = fmin(f->radius, fmax(radius, width / fabs(turn) / 2));
    }
}

acefmm_status atlas_create(pool *owner, const mesh *m, const mesh_sizes *sizes, atlas *a) {
    const local_index sides = 3 * m->triangle_count;
    *a = (atlas){.owner = owner, .m = m, .sizes = *sizes};
    TRY(edge_rings_create(owner, m, &a->ring));
    TRY(NEW(owner, a->kinds, sides));
    TRY(NEW(owner, a->facets, m->triangle_count));
    TRY(NEW(owner, a->members, m->triangle_count));
    for (local_index t = 0; t < m->triangle_count; t++) {
        a->facets[t] = (facet){.area = triangle_area(m, t), .radius = INFINITY, .patch = -1};
        (void)unit_normal(m, t, a->facets[t].normal);
    }
    for (local_index side = 0; side < sides; side++)
        a->kinds[side] = is_feature(a, side) ? EDGE_FEATURE : EDGE_SMOOTH;
    for (local_index side = 0; side < sides; side++)
        if (a->kinds[side] == EDGE_SMOOTH && a->ring[side] < side) mark_crease(a, side);
    for (local_index side = 0; side < sides; side++)
        if (a->kinds[side] == EDGE_SMOOTH && a->ring[side] < side) measure_radius(a, side);
    return ACEFMM_SUCCESS;
}

double atlas_size_at(const atlas *a, local_index triangle) {
    const facet *f = &a->facets[triangle];
    const mesh_sizes *s = &a->sizes;
    if (f->cuts == MOST_CUTS || f->radius > flat_radius * s->edge) return s->edge;
    const double around = 2 * PI * f->radius, factor = pow(REFINEMENT, -f->refinements);
    if (around < fewest_steps_around * s->shortest) return factor * s->edge;
    return factor * fmin(fmax(around / s->around, s->shortest), s->edge);
}
