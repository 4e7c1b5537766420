/* Cutting leaves short edges and thin pieces along each seam. Short edges are collapsed, others are flipped,
   and coarse triangles beside a fine seam are halved. Flat faces, straight rims and corners stay exactly
   where they are, and curved ones move by no more than their facets were off. */
#include "mesh/repair/join.h"

/* An edge is short under this share of the shortest side of the origins around it, and tiny under the second.
   A collapse may stretch a piece to the third number times its origin's length. */
static const double short_share = 0.55, tiny_share = 0.1, most_stretch = 1.25;

/* A piece is poor if its smallest angle is under 22 degrees, and also well under that of its origin. A step
   that is taken only for the sake of a poor piece must gain the last factor. */
static const double fair_quality = 0.375, share_of_origin = 0.7, least_gain = 1.05;

/* A collapse may move the surface by so many sagittas, but by no more than this share of the edges there. */
static const double moved_sagittas = 2, most_move = 0.2;

/* A poor piece is halved if its origin's edges are so many times as long as those that it meets at the seam.

   All these numbers are chosen. tests/join checks the angles that they give, and
   tests/bench/rcs/assemblies.sh the errors. */
static const double coarser_ratio = 2;

/* Sweeps end when nothing changes, or at the first number. A node with more triangles than the second is left
   alone. */
enum { SWEEP_LIMIT = 12, BUSIEST_NODE = 64 };

static bool is_pinned(const editor *e, local_index a, local_index b) {
    return e->nodes[a].pinned_in == e->zone || e->nodes[b].pinned_in == e->zone;
}

static double quality_of(const editor *e, local_index triangle) {
    return editor_quality(e, mesh_triangle(e->m, triangle), triangle);
}

static bool is_poor(const editor *e, local_index triangle) {
    return quality_of(e, triangle) <
           fmin(fair_quality, share_of_origin * quality_of(e, editor_origin(e, triangle)));
}

/* What the origins around a node say. */
typedef struct surroundings {
    double size, leeway;
    int triangles;
} surroundings;

static surroundings surroundings_of(editor *e, local_index node) {
    float size = INFINITY, touching = INFINITY, bulge = 0;
    int count = 0;
    FOR_CORNERS_AT(e, node, corner) {
        const facet *f = editor_facet(e, corner / 3);
        size = MIN(size, f->shortest);
        touching = MIN(touching, f->touching);
        bulge = fmaxf(bulge, MAX(f->sagitta.surface, f->sagitta.rim));
        if (++count > BUSIEST_NODE) break;
    }
    const double curved = fmin(moved_sagittas * (double)bulge, most_move * (double)size);
    return (surroundings){(double)size, 2 * (double)touching + curved, count};
}

typedef struct collapse {
    local_index gone, kept;
    double leeway;
    double before, after; /* the worst quality around the node that goes */
} collapse;

/* A node on a rim can only slide along it, and a corner cannot move, unless the step is within the leeway. */
static bool keeps_rims(editor *e, const collapse *c) {
    const mesh *m = e->m;
    const int rims = editor_count_rims(e, c->gone);
    if (rims == 0) return true;
    if (rims != 2 || !editor_is_rim(e, c->gone, c->kept))
        return point_distance(mesh_node(m, c->gone), mesh_node(m, c->kept)) <= c->leeway &&
               rims <= editor_count_rims(e, c->kept);
    FOR_CORNERS_AT(e, c->gone, corner) {
        for (local_index other = side_after(corner); other != corner; other = side_after(other)) {
            const local_index node = m->triangles[other];
            if (node != c->kept && editor_is_rim(e, c->gone, node))
                return nearest_on_segment(mesh_node(m, c->gone), mesh_node(m, node), mesh_node(m, c->kept),
                                          NULL) <= c->leeway;
        }
    }
    return false;
}

/* No two edges or triangles may become one, but for those of the triangles that vanish. */
static bool keeps_topology(editor *e, const collapse *c) {
    local_index sides[WING_LIMIT];
    FOR_CORNERS_AT(e, c->gone, corner) {
        if (triangle_has_node(e->m, corner / 3, c->kept)) continue;
        const local_index moved[3] = {side_end(e->m, corner), side_opposite_node(e->m, corner), c->kept};
        if (editor_find(e, moved) >= 0) return false;
        for (int i = 0; i < 2; i++)
            if (editor_edge(e, moved[i], c->kept, sides) > 0 &&
                editor_find(e, (local_index[3]){c->gone, c->kept, moved[i]}) < 0)
                return false;
    }
    return true;
}

/* Sets the qualities. Returns false if a piece would be too long, or pass too far from the node that goes. */
static bool weigh_collapse(editor *e, collapse *c) {
    const mesh *m = e->m;
    double step[3], arms[2][3], normal[3];
    subtract3(mesh_node(m, c->gone), mesh_node(m, c->kept), step);
    c->before = c->after = 1;
    FOR_CORNERS_AT(e, c->gone, corner) {
        const local_index t = corner / 3;
        c->before = fmin(c->before, quality_of(e, t));
        if (triangle_has_node(m, t, c->kept)) continue;
        const local_index moved[3] = {c->kept, side_end(m, corner), side_opposite_node(m, corner)};
        c->after = fmin(c->after, editor_quality(e, moved, t));
        for (int i = 0; i < 2; i++) subtract3(mesh_node(m, moved[i + 1]), mesh_node(m, c->kept), arms[i]);
        cross3(arms[0], arms[1], normal);
        const double longest = most_stretch * triangle_length(m, editor_origin(e, t));
        if (fabs(dot3(step, normal)) > 2 * c->leeway * norm3(normal) ||
            fmax(norm3(arms[0]), norm3(arms[1])) > fmax(longest, triangle_length(m, t) + c->leeway))
            return false;
    }
    return true;
}

/* Collapses the side toward the better end, if it is short or if that helps a poor piece. */
static acefmm_status collapse_side(editor *e, local_index side, bool for_poor_piece) {
    const local_index ends[2] = {side_start(e->m, side), side_end(e->m, side)};
    if (is_pinned(e, ends[0], ends[1])) return ACEFMM_SUCCESS;
    const surroundings around[2] = {surroundings_of(e, ends[0]), surroundings_of(e, ends[1])};
    const double share = side_length(e->m, side) / fmin(around[0].size, around[1].size);
    if (share >= short_share && !for_poor_piece) return ACEFMM_SUCCESS;
    collapse best = {.after = 0};
    for (int i = 0; i < 2; i++) {
        collapse c = {ends[i], ends[1 - i], .leeway = around[i].leeway};
        if (around[i].triangles > BUSIEST_NODE || !weigh_collapse(e, &c) || c.after <= best.after) continue;
        const double needed = share < tiny_share    ? fmin(c.before, fair_quality) / 2
                              : share < short_share ? fmin(c.before, fair_quality)
                                                    : least_gain * c.before;
        if (c.after >= needed && keeps_rims(e, &c) && keeps_topology(e, &c)) best = c;
    }
    return best.after > 0 ? editor_merge(e, best.gone, best.kept) : ACEFMM_SUCCESS;
}

static acefmm_status flip_side(editor *e, local_index side) {
    flip plan;
    local_index sides[WING_LIMIT];
    if (!editor_plan_flip(e, side, &plan) || plan.after < least_gain * plan.before ||
        is_pinned(e, plan.ends[0], plan.ends[1]) || editor_edge(e, plan.ends[0], plan.ends[1], sides) > 0)
        return ACEFMM_SUCCESS;
    return editor_flip(e, &plan);
}

static acefmm_status split_side(editor *e, local_index side, double along, local_index *node) {
    double weights[3], point[3];
    side_weights(side, along, weights);
    triangle_point(e->m, side / 3, weights, point);
    TRY(editor_add_node(e, point, node));
    return editor_attach(e, (simplex){2, {side_start(e->m, side), side_end(e->m, side)}}, node);
}

/* Removes a poor piece whose apex lies close beside a rim, by moving the apex onto the rim. */
static acefmm_status flatten(editor *e, local_index triangle) {
    const mesh *m = e->m;
    const local_index side = triangle_longest_side(m, triangle), apex = side_opposite_node(m, side);
    if (is_pinned(e, apex, apex) || !editor_is_rim(e, side_start(m, side), side_end(m, side)))
        return ACEFMM_SUCCESS;
    const editor_mark before = editor_now(e);
    const double quality = quality_of(e, triangle);
    double along = 0, worst = 1;
    local_index foot = 0, sides[WING_LIMIT];
    nearest_on_side(m, side, mesh_node(m, apex), &along);
    TRY(split_side(e, side, along, &foot));
    if (editor_edge(e, apex, foot, sides) > 0) TRY(collapse_side(e, sides[0], true));
    for (local_index t = before.triangles; t < m->triangle_count; t++)
        if (!e->triangles[t].is_dead) worst = fmin(worst, quality_of(e, t));
    if (worst <= least_gain * fabs(quality)) editor_undo(e, before);
    return ACEFMM_SUCCESS;
}

/* Halves the longest side of a poor piece that reaches from a finely meshed part into a coarse one. */
static acefmm_status grade(editor *e, local_index triangle) {
    const mesh *m = e->m;
    const local_index side = triangle_longest_side(m, triangle), first = m->triangle_count;
    const local_index a = side_start(m, side), b = side_end(m, side);
    const double shortest =
        fmin(side_length(m, side_after(side)), side_length(m, side_after(side_after(side))));
    double finest = INFINITY;
    for (int c = 0; c < 3; c++) finest = fmin(finest, surroundings_of(e, mesh_triangle(m, triangle)[c]).size);
    if (is_pinned(e, a, b) || shortest < short_share * finest ||
        side_length(m, side) < coarser_ratio * shortest)
        return ACEFMM_SUCCESS;
    local_index sides[WING_LIMIT], node = 0;
    for (int i = editor_edge(e, a, b, sides); i > 0; i--)
        if ((double)editor_facet(e, sides[i - 1] / 3)->shortest < coarser_ratio * shortest)
            return ACEFMM_SUCCESS;
    TRY(split_side(e, side, 0.5, &node));
    return editor_relax(e, node, first);
}

/* In the order in which they are tried, each over all pieces. */
typedef enum remedy { COLLAPSE_SHORT, FLIP, COLLAPSE_POOR, FLATTEN, GRADE, REMEDIES } remedy;

static acefmm_status improve(editor *e, local_index piece, remedy how) {
    if (e->triangles[piece].is_dead || (how >= COLLAPSE_POOR && !is_poor(e, piece))) return ACEFMM_SUCCESS;
    if (how == FLATTEN) return flatten(e, piece);
    if (how == GRADE) return grade(e, piece);
    for (local_index side = 3 * piece; side < 3 * piece + 3 && !e->triangles[piece].is_dead; side++)
        TRY(how == FLIP ? flip_side(e, side) : collapse_side(e, side, how == COLLAPSE_POOR));
    return ACEFMM_SUCCESS;
}

/* Tries a remedy on the pieces from `fresh` on and on their neighbours, and then on those that it makes.
   Those that add a node wait for the others before they are tried again. */
static acefmm_status sweep(editor *e, remedy how, local_index fresh) {
    SCRATCH(scratch);
    search_item *items = NULL;
    local_index count = 0;
    const local_index first = e->m->triangle_count;
    TRY(editor_list_zone(e, &scratch, &items, &count));
    for (local_index i = 0; i < count && e->steps_left >= 0; i++) {
        const local_index t = items[i].triangle;
        bool has_news = false;
        for (int c = 0; c < 3; c++) has_news |= e->nodes[mesh_triangle(e->m, t)[c]].first_corner / 3 >= fresh;
        if (t >= e->analysed && has_news) TRY(improve(e, t, how));
    }
    for (local_index t = first; how < FLATTEN && t < e->m->triangle_count && e->steps_left >= 0; t++)
        TRY(improve(e, t, how));
    return ACEFMM_SUCCESS;
}

acefmm_status tidy_pieces(editor *e) {
    local_index fresh = 0;
    for (int round = 0; round < SWEEP_LIMIT && fresh < e->m->triangle_count; round++) {
        const local_index before = e->m->triangle_count;
        for (remedy how = COLLAPSE_SHORT; how < REMEDIES; how++) TRY(sweep(e, how, fresh));
        fresh = before;
    }
    return ACEFMM_SUCCESS;
}
