/* Landing nodes on the surfaces that they touch. The node stays where it is and the surface comes to it,
   since on a curved body the node is right and the facet is not. */
#include "mesh/repair/join.h"

#include <stdlib.h>

/* A landing node snaps to a corner or a side from further than the cuts will: from so many touching
   distances, and on a curved surface from a further sagitta, up to the second share of the shortest edge. So
   the cuts meet few places that are neither on a side nor clear of it. To keep from merging with its
   neighbours, it never snaps by more than the last share of its own shortest edge. All are chosen. */
static const double snapped_touchings = 4, curved_snap = 0.02, most_snap = 0.2;

typedef struct landing {
    const contact *contact;
    int wave;
} landing;

/* Rims come first, since they move the borders of the faces. Then come random waves of doubling size, each in
   the order of the nodes: randomness keeps the flips few, and the order keeps the walks short (Amenta, Choi
   and Rote's biased randomized insertion). */
static int compare_landings(const void *left, const void *right) {
    const landing *a = left, *b = right;
    if ((a->contact->rim < 0) != (b->contact->rim < 0)) return a->contact->rim < 0 ? 1 : -1;
    if (a->wave != b->wave) return b->wave - a->wave;
    return (a->contact > b->contact) - (a->contact < b->contact);
}

/* The nearest piece so far of the sheet on which a node lands. */
typedef struct approach {
    local_index node, sheet, triangle;
    double distance, weights[3];
} approach;

static bool can_bear(const editor *e, local_index triangle, const approach *a) {
    return (editor_sheet(e, triangle) == a->sheet || e->triangles[triangle].is_merged) &&
           !triangle_has_node(e->m, triangle, a->node);
}

static void look_around(editor *e, local_index node, approach *best) {
    FOR_CORNERS_AT(e, node, corner) {
        const local_index t = corner / 3;
        if (!can_bear(e, t, best)) continue;
        approach next = {best->node, best->sheet, .triangle = t};
        next.distance = nearest_on_triangle(e->m, t, mesh_node(e->m, best->node), next.weights);
        if (next.distance < best->distance) *best = next;
    }
}

static approach walk_from(editor *e, const contact *c, local_index hint) {
    approach best = {c->node, e->sheet[c->triangles[1]], .triangle = -1, .distance = INFINITY};
    if (hint >= 0) look_around(e, hint, &best);
    for (local_index at = c->triangles[1];; at = best.triangle) {
        for (int k = 0; k < 3; k++) look_around(e, mesh_triangle(e->m, at)[k], &best);
        if (best.triangle == at || best.triangle < 0) return best;
    }
}

/* Moves the approach to the nearest rim around its triangle. */
static void turn_to_rim(editor *e, approach *best) {
    const mesh *m = e->m;
    const local_index *corners = mesh_triangle(m, best->triangle);
    best->triangle = -1;
    best->distance = INFINITY;
    for (int k = 0; k < 3; k++) FOR_CORNERS_AT(e, corners[k], corner) {
            const local_index t = corner / 3;
            if (!can_bear(e, t, best)) continue;
            for (local_index side = 3 * t; side < 3 * t + 3; side++) {
                double along = 0;
                const double distance = nearest_on_side(m, side, mesh_node(m, best->node), &along);
                if (distance >= best->distance || !editor_is_rim(e, side_start(m, side), side_end(m, side)))
                    continue;
                best->triangle = t;
                best->distance = distance;
                side_weights(side, along, best->weights);
            }
        }
}

/* How far the node was from the triangle or rim on which it was found. */
static double first_distance(const mesh *m, const contact *c) {
    double weights[3];
    return c->rim >= 0 ? nearest_on_side(m, c->rim, mesh_node(m, c->node), NULL)
                       : nearest_on_triangle(m, c->triangles[1], mesh_node(m, c->node), weights);
}

static bool has_landed(editor *e, const contact *c) {
    bool is_open = false;
    FOR_CORNERS_AT(e, c->node, corner) {
        local_index sides[WING_LIMIT];
        if (c->patches[0] != c->patches[1] && editor_patch(e, corner / 3) == c->patches[1]) return true;
        is_open |= editor_edge(e, c->node, side_end(e->m, corner), sides) == 1 ||
                   editor_edge(e, c->node, side_opposite_node(e->m, corner), sides) == 1;
    }
    return c->patches[0] == c->patches[1] ? !is_open : e->nodes[c->node].first_corner < 0;
}

/* *hint is a node near which the last landing was. A node nearer to a side than to the plane goes onto that
   side, or the piece between them would stand on end. */
static acefmm_status land(editor *e, const contact *c, local_index *hint) {
    if (has_landed(e, c)) return ACEFMM_SUCCESS;
    const facet *own = editor_facet(e, c->triangles[0]), *host = editor_facet(e, c->triangles[1]);
    const double touching = (double)MIN(own->touching, host->touching);
    const double furthest =
        first_distance(e->m, c) + 2 * touching + (double)(host->sagitta.surface + host->sagitta.rim);
    approach best = walk_from(e, c, c->patches[0] != c->patches[1] ? *hint : -1);
    if (best.distance > furthest) best = walk_from(e, c, -1);
    if (best.triangle >= 0 && c->rim >= 0) turn_to_rim(e, &best);
    if (best.distance > furthest) return ACEFMM_SUCCESS;
    const double curved = fmin((double)MIN(own->sagitta.surface, host->sagitta.surface),
                               curved_snap * (double)MIN(own->shortest, host->shortest));
    const double radius = fmax(touching, fmin(snapped_touchings * touching + fmax(best.distance, curved),
                                              most_snap * (double)own->shortest));
    const local_index first = e->m->triangle_count;
    *hint = c->node;
    TRY(editor_attach(e, snap_place(e->m, best.triangle, best.weights, radius), hint));
    return editor_relax(e, *hint, first);
}

acefmm_status land_nodes(editor *e, const contact_site *site, const join_style *style) {
    SCRATCH(scratch);
    landing *landings = NULL;
    size_t count = 0;
    TRY(NEW(&scratch, landings, site->count));
    for (const contact *c = site->contacts; c < site->contacts + site->count; c++) {
        const bool is_wanted =
            c->kind == CONTACT_EXACT || (c->kind == CONTACT_CURVED && (c->rim >= 0 || style->follows_curves));
        const uint64_t bits = hash64(style->seed + (uint64_t)c->node) | UINT64_C(1) << 63;
        if (c->node >= 0 && is_wanted) landings[count++] = (landing){c, __builtin_ctzll(bits)};
    }
    qsort(landings, count, sizeof *landings, compare_landings);
    local_index hint = -1;
    for (size_t i = 0; i < count && e->steps_left >= 0; i++) TRY(land(e, landings[i].contact, &hint));
    return ACEFMM_SUCCESS;
}
