/* The curves of a new mesh. The old edges that are not smooth are chained from corner to corner, and each
   chain is divided into pieces of equal cost, where a whole edge of the local size costs 1. */
#include "mesh/remesh/atlas.h"

#include "mesh/growth.h"

#include <stdlib.h>

/* However small a hole or a rounded corner is, one piece turns by no more than this. */
static const double most_turn = PI / 4;

/* A chain is divided into one more piece once its cost exceeds a whole number by this. */
static const double spare_cost = 0.25;

/* A new node moves to an old one within this share of a piece, since that lies on the true curve. */
static const double snap_share = 0.15;

/* Nodes that turn by less lie on a straight line, but for rounding. */
static const double least_turn = 1e-4;

/* A chain is followed over no more nodes than this to judge a corner. */
enum { MOST_STEPS = 64 };

/* The edges that are not smooth at a node of the old mesh. */
typedef struct joint {
    local_index sides[2]; /* the last of its ring, for each of the first two edges */
    local_index count;
    local_index corner; /* its node in the new mesh plus 1, or 0 */
} joint;

/* A node of a chain, and the edge that leads to it. */
typedef struct station {
    local_index node, side;
    double cost; /* from the chain's start */
} station;

typedef struct tracing {
    const atlas *a;
    outlines *o;
    pool *owner, *scratch;
    mesh_growth points;
    joint *joints;   /* [node] */
    bool *is_traced; /* [side] */
    station *links;  /* of the chain in hand */
    size_t link_room, curve_room, chain_room, chain_length;
} tracing;

static bool is_line(const atlas *a, local_index side) {
    return a->kinds[side] != EDGE_SMOOTH && a->ring[side] <= side;
}

static local_index other_end(const mesh *m, local_index side, local_index node) {
    return side_start(m, side) == node ? side_end(m, side) : side_start(m, side);
}

static local_index other_side(const joint *j, local_index side) {
    return j->sides[j->sides[0] == side];
}

/* At a node with two edges. */
static double turn_at(const tracing *t, local_index node) {
    const mesh *m = t->a->m;
    double in[3], out[3];
    subtract3(mesh_node(m, node), mesh_node(m, other_end(m, t->joints[node].sides[0], node)), in);
    subtract3(mesh_node(m, other_end(m, t->joints[node].sides[1], node)), mesh_node(m, node), out);
    return angle_between(in, out);
}

/* The sum of the turns within one new edge's length of a node, along a side. */
static double turns_beyond(const tracing *t, local_index node, local_index side) {
    double sum = 0, length = 0;
    for (int step = 0; step < MOST_STEPS; step++, side = other_side(&t->joints[node], side)) {
        length += side_length(t->a->m, side);
        node = other_end(t->a->m, side, node);
        if (length >= t->a->sizes.edge || t->joints[node].count != 2) break;
        const double turn = turn_at(t, node);
        if (turn >= SHARP_ANGLE && t->a->kinds[side] != EDGE_SEAM) break;
        sum += turn;
    }
    return sum;
}

/* What the triangles around an edge have in common, or ask for at most. */
typedef struct surroundings {
    uint64_t patches; /* a hash of them, in any order */
    int cuts;
    double size;
} surroundings;

static surroundings surroundings_of(const atlas *a, local_index first) {
    surroundings s = {.size = INFINITY};
    local_index side = first;
    do {
        s.patches += hash64((uint64_t)a->facets[side / 3].patch + 1);
        s.cuts = MAX(s.cuts, a->facets[side / 3].cuts);
        s.size = fmin(s.size, atlas_size_at(a, side / 3));
        side = a->ring[side];
    } while (side != first);
    return s;
}

/* A seam zigzags along the old edges, so its turns are no corners unless they stand alone. */
static bool is_corner(const tracing *t, local_index node) {
    const joint *j = &t->joints[node];
    if (j->count != 2) return j->count > 0;
    const surroundings one = surroundings_of(t->a, j->sides[0]), other = surroundings_of(t->a, j->sides[1]);
    const bool is_seam = t->a->kinds[j->sides[0]] == EDGE_SEAM;
    if (one.patches != other.patches || is_seam != (t->a->kinds[j->sides[1]] == EDGE_SEAM)) return true;
    const double turn = turn_at(t, node);
    if (one.cuts >= PINNING_CUTS) return turn >= least_turn;
    if (turn >= SHARP_ANGLE && !is_seam) return true;
    return turn >= CREASE_ANGLE &&
           turn > 2 * (turns_beyond(t, node, j->sides[0]) + turns_beyond(t, node, j->sides[1]));
}

static acefmm_status add_corner(tracing *t, local_index node) {
    TRY(growth_add_node(&t->points, mesh_node(t->a->m, node)));
    t->joints[node].corner = ++t->o->corner_count;
    return ACEFMM_SUCCESS;
}

/* Puts the chain that leaves a node along a side in t->links, and sets the count of its edges. */
static acefmm_status follow(tracing *t, local_index node, local_index side, local_index *count) {
    TRY(GROW(t->scratch, t->links, t->link_room, 1));
    t->links[0] = (station){node, -1, 0};
    for (*count = 1;; ++*count, side = other_side(&t->joints[node], side)) {
        node = other_end(t->a->m, side, node);
        t->is_traced[side] = true;
        TRY(GROW(t->scratch, t->links, t->link_room, *count + 1));
        t->links[*count] = (station){node, side, 0};
        if (t->joints[node].corner) return ACEFMM_SUCCESS;
    }
}

/* The part of a node's turn that falls to one of its edges. The shorter edge takes more, so that a long
   straight edge beside an arc stays straight. */
static double share_of_turn(const tracing *t, local_index node, local_index side) {
    if (t->joints[node].corner || t->a->kinds[side] == EDGE_SEAM) return 0;
    const double own = side_length(t->a->m, side);
    const double other = side_length(t->a->m, other_side(&t->joints[node], side));
    return turn_at(t, node) * other / (own + other);
}

static double cost_of(const tracing *t, local_index side) {
    const atlas *a = t->a;
    const surroundings s = surroundings_of(a, side);
    const double length = side_length(a->m, side), finer = pow(REFINEMENT, s.cuts);
    const double turn =
        share_of_turn(t, side_start(a->m, side), side) + share_of_turn(t, side_end(a->m, side), side);
    const double by_curvature = fmin(turn * a->sizes.around / (2 * PI), length / a->sizes.shortest);
    return fmax(length / s.size, finer * fmax(by_curvature, turn / most_turn));
}

static acefmm_status extend_chain(tracing *t, local_index point) {
    TRY(GROW(t->owner, t->o->chain, t->chain_room, t->chain_length + 1));
    t->o->chain[t->chain_length++] = point;
    return ACEFMM_SUCCESS;
}

static acefmm_status add_inner_points(tracing *t, local_index edges, local_index pieces) {
    const double piece = t->links[edges].cost / pieces;
    const station *to = t->links + 1;
    for (local_index i = 1; i < pieces; i++) {
        while (to->cost < i * piece) to++;
        const double behind = i * piece - to[-1].cost, ahead = to->cost - i * piece;
        const double share =
            fmin(behind, ahead) < snap_share * piece ? behind > ahead : behind / (behind + ahead);
        double point[3];
        interpolate3(mesh_node(t->a->m, to[-1].node), mesh_node(t->a->m, to->node), share, point);
        TRY(extend_chain(t, t->o->points.node_count));
        TRY(growth_add_node(&t->points, point));
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status add_curve(tracing *t, local_index node, local_index side) {
    outlines *o = t->o;
    local_index edges = 0;
    TRY(follow(t, node, side, &edges));
    for (local_index i = 1; i <= edges; i++)
        t->links[i].cost = t->links[i - 1].cost + cost_of(t, t->links[i].side);
    const local_index end = t->links[edges].node;
    const local_index pieces =
        (local_index)fmax(ceil(t->links[edges].cost - spare_cost), end == node ? 3 : 1);
    TRY(GROW(t->owner, o->curves, t->curve_room, o->curve_count + 1));
    o->curves[o->curve_count++] =
        (curve){(local_index)t->chain_length, pieces + 1, side, side_start(t->a->m, side) != node};
    TRY(extend_chain(t, t->joints[node].corner - 1));
    TRY(add_inner_points(t, edges, pieces));
    return extend_chain(t, t->joints[end].corner - 1);
}

/* Has `take` follow each chain that leaves a corner, once. */
static acefmm_status trace_from_corners(tracing *t,
                                        acefmm_status (*take)(tracing *, local_index, local_index)) {
    const mesh *m = t->a->m;
    for (local_index side = 0; side < 3 * m->triangle_count; side++) t->is_traced[side] = false;
    for (local_index side = 0; side < 3 * m->triangle_count; side++) {
        if (!is_line(t->a, side) || t->is_traced[side]) continue;
        const local_index node =
            t->joints[side_start(m, side)].corner ? side_start(m, side) : side_end(m, side);
        if (t->joints[node].corner) TRY(take(t, node, side));
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status skip_chain(tracing *t, local_index node, local_index side) {
    local_index edges = 0;
    return follow(t, node, side, &edges);
}

/* A loop without a corner gets one anywhere. */
static acefmm_status find_corners(tracing *t) {
    const mesh *m = t->a->m;
    for (local_index side = 0; side < 3 * m->triangle_count; side++)
        for (int end = 0; end < 2 && is_line(t->a, side); end++) {
            joint *j = &t->joints[end ? side_end(m, side) : side_start(m, side)];
            if (j->count < 2) j->sides[j->count] = side;
            j->count++;
        }
    for (local_index node = 0; node < m->node_count; node++)
        if (is_corner(t, node)) TRY(add_corner(t, node));
    TRY(trace_from_corners(t, skip_chain));
    for (local_index side = 0; side < 3 * m->triangle_count; side++) {
        if (!is_line(t->a, side) || t->is_traced[side]) continue;
        TRY(add_corner(t, side_start(m, side)));
        TRY(skip_chain(t, side_start(m, side), side));
    }
    return ACEFMM_SUCCESS;
}

static int compare_borders(const void *left, const void *right) {
    const border *a = left, *b = right;
    return a->patch != b->patch ? a->patch - b->patch : a->curve - b->curve;
}

static acefmm_status list_borders(pool *owner, const atlas *a, outlines *o) {
    size_t count = 0, room = 0, kept = 0;
    for (local_index c = 0; c < o->curve_count; c++) {
        local_index side = o->curves[c].side;
        const local_index start = o->curves[c].is_reversed ? side_end(a->m, side) : side_start(a->m, side);
        do {
            TRY(GROW(owner, o->borders, room, count + 1));
            o->borders[count++] =
                (border){a->facets[side / 3].patch, c, side_start(a->m, side) == start ? 1 : -1};
            side = a->ring[side];
        } while (side != o->curves[c].side);
    }
    if (o->borders) qsort(o->borders, count, sizeof *o->borders, compare_borders);
    TRY(NEW(owner, o->first_border, a->patch_count + 1));
    for (size_t i = 0; i < count; i++) {
        if (kept > 0 && compare_borders(&o->borders[kept - 1], &o->borders[i]) == 0)
            o->borders[kept - 1].sense += o->borders[i].sense;
        else
            o->borders[kept++] = o->borders[i];
        o->first_border[o->borders[i].patch + 1] = (local_index)kept;
    }
    return ACEFMM_SUCCESS;
}

acefmm_status outlines_create(pool *owner, const atlas *a, outlines *o) {
    SCRATCH(scratch);
    *o = (outlines){.points = {.owner = owner}};
    tracing t = {.a = a, .o = o, .owner = owner, .scratch = &scratch, .points = growth_begin(&o->points)};
    TRY(NEW(&scratch, t.joints, a->m->node_count));
    TRY(NEW(&scratch, t.is_traced, 3 * (size_t)a->m->triangle_count));
    TRY(find_corners(&t));
    TRY(trace_from_corners(&t, add_curve));
    return list_borders(owner, a, o);
}
