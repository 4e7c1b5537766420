/* Cutting triangles where they meet, in rounds. A round finds one meeting for each pair of triangles, and
   gives the two a common node there, unless an earlier step of the round has replaced one of them. Pairs with
   a new piece are looked at again in the next round. Places within rounding of a corner or a side are taken
   to be on it, so there are no special cases: overlapping sheets come to have the same nodes, then the same
   edges, and then their triangles merge. */
#include "mesh/repair/join.h"

#include <stdlib.h>

/* Chosen: most sites take under 10 rounds, and the count grows only as the logarithm of their size. */
enum { ROUND_LIMIT = 150 };

/* Cuts that snap can undo each other where two nodes are a few tolerances apart, and so can those between
   curved sheets. Exact cuts cannot. So after the first count of rounds the tolerance shrinks by the factor in
   each, down to the last share, and after the second only true meetings are cut. Rounds that only attach
   corners do not count. All are chosen. */
enum { SNAPPING_ROUNDS = 6, CURVED_ROUNDS = 20 };
static const double shrinking = 0.5, least_tolerance = 1e-4;

/* A site may gain so many nodes for each that it had, and a few more. A seam gains about one, and only a
   tangle, in which nearly all triangles cross, more. */
enum { GROWTH_LIMIT = 8, GROWTH_ALLOWANCE = 500 };

/* Most cuts turn out to be needless once the corners are attached. So they wait while that replaces a
   triangle for every so many of them. Chosen. */
enum { WAITING_RATIO = 2 };

/* After so many flips in a row a triangle is split instead, since flips can go round in a circle. Chosen. */
enum { FLIP_LIMIT = 24 };

/* A flip that clears the way for another edge may not make a piece worse than this, unless it was so before.
   Chosen to be far from flat, and to forbid little. */
#define POOREST_FLIP 0.01

/* A side whose ends lie on a curved sheet lies along it if it passes its sides within so many sagittas, and
   within this share of their length. Chosen, to cover an estimate that is too low by half. */
static const double lying_sagittas = 2, lying_share = 0.25;

typedef struct cut {
    meeting at;
    uint64_t order;
} cut;

typedef struct cutter {
    editor *e;
    uint64_t seed;
    bool follows_curves;
    double tolerance; /* as a share of the touching distance */
    pool *scratch;
    cut *cuts;
    size_t count, room;
} cutter;

static double touching_of(const editor *e, const local_index triangles[2]) {
    return (double)fminf(editor_facet(e, triangles[0])->touching, editor_facet(e, triangles[1])->touching);
}

static bool side_on_sheet_of(editor *e, local_index side, local_index triangle) {
    return editor_on_sheet(e, side_start(e->m, side), side_end(e->m, side), editor_sheet(e, triangle));
}

/* What already belongs to the other sheet is close to it only because that has thin pieces. */
static bool is_new(editor *e, const meeting *at) {
    const local_index node = side_start(e->m, at->sides[0]);
    if (at->kind == CORNER_ON_TRIANGLE)
        return !editor_on_sheet(e, node, node, editor_sheet(e, at->triangles[1]));
    return !side_on_sheet_of(e, at->sides[0], at->triangles[1]) &&
           (at->kind != SIDE_ON_SIDE || !side_on_sheet_of(e, at->sides[1], at->triangles[0]));
}

static int wing_count(editor *e, local_index side) {
    local_index sides[WING_LIMIT];
    return editor_edge(e, side_start(e->m, side), side_end(e->m, side), sides);
}

static bool is_rim(editor *e, local_index side) {
    return editor_is_rim(e, side_start(e->m, side), side_end(e->m, side));
}

/* A side that flips have made longer than its origin sags more, by the square of the ratio. */
static double sagitta_at(editor *e, local_index side) {
    const sagitta own = editor_facet(e, side / 3)->sagitta;
    const double stretch = side_length(e->m, side) / triangle_length(e->m, editor_origin(e, side / 3));
    return square(fmax(1, stretch)) *
           (double)(own.rim > 0 && is_rim(e, side) ? own.surface + own.rim : own.surface);
}

static int ends_lying_on(editor *e, local_index side, local_index triangle) {
    const local_index ends[2] = {side_start(e->m, side), side_end(e->m, side)};
    int count = 0;
    for (int i = 0; i < 2; i++)
        count +=
            !e->nodes[ends[i]].is_crossing && editor_on_sheet(e, ends[i], ends[i], editor_sheet(e, triangle));
    return count;
}

static bool are_parallel(const editor *e, local_index a, local_index b) {
    double normals[2][3];
    unit_normal(e->m, editor_origin(e, a), normals[0]);
    unit_normal(e->m, editor_origin(e, b), normals[1]);
    return fabs(dot3(normals[0], normals[1])) >= CREASE_COSINE;
}

/* Finds where a side that lies along the host's curved sheet passes over a side of the host. Such a side has
   both ends on the sheet, or it is a rim with one end there and leaves the sheet over a rim like it. */
static bool lies_across(editor *e, local_index side, local_index host, meeting *at) {
    const int ends = ends_lying_on(e, side, host);
    if (ends == 0 || (ends == 1 && !(are_parallel(e, side / 3, host) && is_rim(e, side))) ||
        (editor_patch(e, side / 3) == editor_patch(e, host) && wing_count(e, side) > 1))
        return false;
    double view[3];
    unit_normal(e->m, editor_origin(e, host), view);
    for (local_index other = 3 * host; other < 3 * host + 3; other++) {
        if (!sides_cross(e->m, side, other, view, at)) continue;
        const double allowed = lying_sagittas * (sagitta_at(e, side) + sagitta_at(e, other));
        if (at->gap <= 2 * touching_of(e, at->triangles) + allowed &&
            at->gap <= lying_share * fmax(side_length(e->m, side), side_length(e->m, other)) &&
            is_new(e, at) && (ends == 2 || (is_rim(e, other) && ends_lying_on(e, other, side / 3) > 0)))
            return true;
    }
    return false;
}

static bool borders_overlap(editor *e, local_index node) {
    FOR_CORNERS_AT(e, node, corner) {
        if (e->triangles[corner / 3].is_merged) return true;
    }
    return false;
}

/* Where curved sheets have begun to merge, a node next to the overlap joins it if it lies as close as facets
   do. This takes in the nodes at which the estimate of the true surface was poor. */
static bool lies_beside_overlap(editor *e, local_index corner, local_index host, meeting *at) {
    const mesh *m = e->m;
    const local_index own = corner / 3, base = side_after(corner);
    const double allowed = lying_sagittas * (double)fmaxf(editor_facet(e, own)->sagitta.surface,
                                                          editor_facet(e, host)->sagitta.surface);
    if (allowed == 0 || editor_patch(e, own) == editor_patch(e, host) || !are_parallel(e, own, host))
        return false;
    *at = (meeting){CORNER_ON_TRIANGLE, {own, host}, .sides = {corner, -1}};
    at->weights[0][corner % 3] = 1;
    at->gap = nearest_on_triangle(m, host, mesh_node(m, side_start(m, corner)), at->weights[1]);
    return at->gap <= allowed && at->gap <= lying_share * triangle_length(m, own) &&
           at->weights[1][0] * at->weights[1][1] * at->weights[1][2] > 0 && is_new(e, at) &&
           ends_lying_on(e, base, host) > 0 &&
           (borders_overlap(e, side_start(m, base)) || borders_overlap(e, side_end(m, base)));
}

static bool find_cut(const cutter *c, const local_index pair[2], meeting *at) {
    editor *e = c->e;
    meeting found[MEETING_LIMIT];
    const int count = find_meetings(e->m, pair[0], pair[1], c->tolerance * touching_of(e, pair), found);
    int first = 0;
    while (first < count && !is_new(e, &found[first])) first++;
    const meeting_kind kind = first < count ? found[first].kind : SIDE_THROUGH_TRIANGLE;
    for (int i = 0; i < 6 && c->follows_curves && kind > CORNER_ON_TRIANGLE; i++)
        if (lies_beside_overlap(e, 3 * pair[i / 3] + i % 3, pair[1 - i / 3], at)) return true;
    for (int i = 0; i < 6 && c->follows_curves && kind > SIDE_ON_SIDE; i++)
        if (lies_across(e, 3 * pair[i / 3] + i % 3, pair[1 - i / 3], at)) return true;
    if (first < count) *at = found[first];
    return first < count;
}

static acefmm_status plan_cut(void *context, local_index a, local_index b) {
    cutter *c = context;
    const editor *e = c->e;
    const local_index patch = editor_patch(e, a), pair[2] = {a, b};
    if (editor_sheet(e, a) == editor_sheet(e, b) ||
        (patch == editor_patch(e, b) && !e->s->patches[patch].is_open))
        return ACEFMM_SUCCESS;
    cut next = {.order = hash64(c->seed + ((uint64_t)a << 32) + (uint64_t)b)};
    if (!find_cut(c, pair, &next.at)) return ACEFMM_SUCCESS;
    TRY(GROW(c->scratch, c->cuts, c->room, c->count + 1));
    c->cuts[c->count++] = next;
    return ACEFMM_SUCCESS;
}

/* The order is random, so that a large triangle is not nibbled from one end. */
static int compare_cuts(const void *left, const void *right) {
    const cut *a = left, *b = right;
    return (a->order > b->order) - (a->order < b->order);
}

/* Whether flipping `side` takes it out of the way of the side that it crosses. So that two sheets agree, a
   side gives way only to a rim or a shorter side. */
static bool gives_way(editor *e, local_index side, local_index crossed, double gap, flip *plan) {
    const mesh *m = e->m;
    if (e->triangles[side / 3].flips >= FLIP_LIMIT || gap > 2 * editor_leeway(e, side / 3) ||
        !editor_plan_flip(e, side, plan) || plan->after < fmin(plan->before, POOREST_FLIP) ||
        editor_sheet(e, plan->parents[0]) != editor_sheet(e, plan->parents[1]))
        return false;
    const int common = side_has_node(m, crossed, plan->ends[0]) + side_has_node(m, crossed, plan->ends[1]);
    return common == 2 ||
           (common == 1 && (side_length(m, crossed) <= side_length(m, side) || is_rim(e, crossed)));
}

static acefmm_status flip_apart(const cutter *c, const meeting *at) {
    editor *e = c->e;
    const int longer = side_length(e->m, at->sides[1]) > side_length(e->m, at->sides[0]);
    flip plan;
    if (gives_way(e, at->sides[longer], at->sides[!longer], at->gap, &plan) ||
        gives_way(e, at->sides[!longer], at->sides[longer], at->gap, &plan))
        return editor_flip(e, &plan);
    return ACEFMM_SUCCESS;
}

/* A new node goes on the side that is nearer to its true curve. */
static acefmm_status add_node_at(editor *e, const meeting *at, local_index *node) {
    const int truer = at->kind == SIDE_ON_SIDE && sagitta_at(e, at->sides[1]) < sagitta_at(e, at->sides[0]);
    double point[3];
    triangle_point(e->m, at->triangles[truer], at->weights[truer], point);
    TRY(editor_add_node(e, point, node));
    e->nodes[*node].is_crossing = at->kind == SIDE_THROUGH_TRIANGLE;
    return ACEFMM_SUCCESS;
}

static acefmm_status split_at(const cutter *c, const meeting *at) {
    editor *e = c->e;
    const double radius = c->tolerance * touching_of(e, at->triangles) + at->gap;
    const local_index first = e->m->triangle_count;
    simplex places[2];
    for (int i = 0; i < 2; i++) places[i] = snap_place(e->m, at->triangles[i], at->weights[i], radius);
    const int lower = places[1].count < places[0].count;
    local_index node = places[lower].nodes[0];
    if (places[lower].count > 1) TRY(add_node_at(e, at, &node));
    for (int i = 0; i < 2; i++) TRY(editor_attach(e, places[i], &node));
    return editor_relax(e, node, first);
}

static acefmm_status for_living_cuts(const cutter *c, meeting_kind kind,
                                     acefmm_status (*step)(const cutter *, const meeting *)) {
    for (size_t i = 0; i < c->count && c->e->steps_left >= 0; i++) {
        const meeting *at = &c->cuts[i].at;
        if (at->kind == kind && !c->e->triangles[at->triangles[0]].is_dead &&
            !c->e->triangles[at->triangles[1]].is_dead)
            TRY(step(c, at));
    }
    return ACEFMM_SUCCESS;
}

/* Looks at the pairs with a triangle from `fresh` on. While there are corners to attach, the other cuts wait:
   most of them then turn out to be needless. */
static acefmm_status cut_once(cutter c, local_index fresh, bool *has_waited) {
    SCRATCH(scratch);
    editor *e = c.e;
    c.scratch = &scratch;
    pair_search search = {e->m, .visit = plan_cut, .context = &c, .steps_left = &e->steps_left};
    TRY(editor_list_zone(e, &scratch, &search.items, &search.count));
    for (search_item *item = search.items; item < search.items + search.count; item++) {
        const facet *f = editor_facet(e, item->triangle);
        item->chart = item->triangle < fresh ? 0 : 1 + editor_sheet(e, item->triangle);
        item->reach = f->touching + (float)lying_sagittas * (f->sagitta.surface + f->sagitta.rim);
    }
    TRY(search_pairs(&search));
    if (c.count > 0) qsort(c.cuts, c.count, sizeof *c.cuts, compare_cuts);
    const size_t killed = e->killed_count;
    TRY(for_living_cuts(&c, CORNER_ON_TRIANGLE, split_at));
    *has_waited = (e->killed_count - killed) * WAITING_RATIO > c.count;
    if (*has_waited) return ACEFMM_SUCCESS;
    TRY(for_living_cuts(&c, SIDE_ON_SIDE, flip_apart));
    TRY(for_living_cuts(&c, SIDE_ON_SIDE, split_at));
    return for_living_cuts(&c, SIDE_THROUGH_TRIANGLE, split_at);
}

/* The last round looks at all pairs, since a step can bring triangles into the zone, or a node onto a sheet,
   without replacing them. */
acefmm_status cut_triangles(editor *e, const join_style *style) {
    local_index fresh = 0;
    const size_t most_nodes = GROWTH_ALLOWANCE + (1 + GROWTH_LIMIT) * e->zone_count;
    cutter c = {e, style->seed, style->follows_curves, .tolerance = 1};
    int full_rounds = 0;
    for (int round = 0; round < ROUND_LIMIT && e->steps_left >= 0 && e->zone_count <= most_nodes; round++) {
        const editor_mark before = editor_now(e);
        bool has_waited = false;
        TRY(cut_once(c, fresh, &has_waited));
        if (has_waited) continue;
        const bool has_changed = e->killed_count > before.killed;
        if (!has_changed && fresh == 0) return ACEFMM_SUCCESS;
        if (++full_rounds > SNAPPING_ROUNDS) c.tolerance = fmax(shrinking * c.tolerance, least_tolerance);
        c.follows_curves &= full_rounds < CURVED_ROUNDS;
        fresh = has_changed ? before.triangles : 0;
    }
    e->steps_left = -1;
    return ACEFMM_SUCCESS;
}
