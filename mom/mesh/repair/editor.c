/* The editor's books: which triangles live, which meet at each node, and how to go back. */
#include "mesh/repair/editor.h"

#include "mesh/disjoint_sets.h"
#include "mesh/groups.h"

static void link_triangle(editor *e, local_index triangle) {
    e->triangles[triangle].is_dead = false;
    for (int c = 0; c < 3; c++) {
        node_state *node = &e->nodes[mesh_triangle(e->m, triangle)[c]];
        e->triangles[triangle].next_corners[c] = node->first_corner;
        node->first_corner = 3 * triangle + c;
    }
}

static void unlink_triangle(editor *e, local_index triangle) {
    e->triangles[triangle].is_dead = true;
    for (int c = 0; c < 3; c++) {
        local_index *link = &e->nodes[mesh_triangle(e->m, triangle)[c]].first_corner;
        while (*link != 3 * triangle + c) link = &e->triangles[*link / 3].next_corners[*link % 3];
        *link = e->triangles[triangle].next_corners[c];
    }
}

static acefmm_status find_sheets(editor *e) {
    TRY(sets_create(e->scratch, e->analysed, &e->sheet));
    for (local_index side = 0; side < 3 * e->analysed; side++)
        if (e->s->ring[side] > side && !side_is_rim(e->s, side))
            sets_join(e->sheet, side / 3, e->s->ring[side] / 3);
    for (local_index t = 0; t < e->analysed; t++) e->sheet[t] = set_of(e->sheet, t);
    return ACEFMM_SUCCESS;
}

acefmm_status editor_create(pool *scratch, mesh *m, const analysis *s, editor *e) {
    *e = (editor){m, s, scratch, growth_begin(m), .analysed = m->triangle_count};
    TRY(find_sheets(e));
    TRY(NEW(scratch, e->facets, m->triangle_count));
    TRY(GROW(scratch, e->triangles, e->triangle_room, m->triangle_count));
    TRY(GROW(scratch, e->nodes, e->node_room, m->node_count));
    for (local_index node = 0; node < m->node_count; node++)
        e->nodes[node] = (node_state){.first_corner = -1};
    for (local_index t = 0; t < m->triangle_count; t++) {
        e->triangles[t] = (triangle_state){.origin = t};
        link_triangle(e, t);
    }
    return ACEFMM_SUCCESS;
}

editor_mark editor_now(const editor *e) {
    return (editor_mark){e->m->node_count, e->m->triangle_count, e->killed_count};
}

void editor_undo(editor *e, editor_mark mark) {
    for (mesh *m = e->m; m->triangle_count > mark.triangles; m->triangle_count--)
        if (!e->triangles[m->triangle_count - 1].is_dead) unlink_triangle(e, m->triangle_count - 1);
    while (e->killed_count > mark.killed)
        if (e->killed[--e->killed_count] < mark.triangles) link_triangle(e, e->killed[e->killed_count]);
    e->m->node_count = mark.nodes;
    size_t kept = 0;
    for (size_t i = 0; i < e->zone_count; i++)
        if (e->zone_nodes[i] < mark.nodes) e->zone_nodes[kept++] = e->zone_nodes[i];
    e->zone_count = kept;
}

void editor_begin_zone(editor *e) {
    e->zone++;
    e->zone_count = 0;
}

acefmm_status editor_widen_zone(editor *e, local_index triangle) {
    TRY(GROW(e->scratch, e->zone_nodes, e->zone_room, e->zone_count + 3));
    for (int c = 0; c < 3; c++) {
        const local_index node = mesh_triangle(e->m, triangle)[c];
        if (e->nodes[node].zone != e->zone) e->zone_nodes[e->zone_count++] = node;
        e->nodes[node].zone = e->zone;
    }
    return ACEFMM_SUCCESS;
}

static bool is_first_in_zone(const editor *e, local_index corner) {
    for (local_index before = corner - corner % 3; before < corner; before++)
        if (e->nodes[e->m->triangles[before]].zone == e->zone) return false;
    return true;
}

acefmm_status editor_list_zone(editor *e, pool *owner, search_item **items, local_index *count) {
    size_t room = 0;
    *items = NULL;
    *count = 0;
    for (size_t i = 0; i < e->zone_count; i++) FOR_CORNERS_AT(e, e->zone_nodes[i], corner) {
            if (!is_first_in_zone(e, corner)) continue;
            if ((size_t)*count == room) TRY(GROW(owner, *items, room, *count + 1));
            (*items)[(*count)++] = (search_item){.triangle = corner / 3};
        }
    return ACEFMM_SUCCESS;
}

acefmm_status editor_add_node(editor *e, const double point[3], local_index *node) {
    *node = e->m->node_count;
    TRY(GROW(e->scratch, e->nodes, e->node_room, *node + 1));
    e->nodes[*node] = (node_state){.first_corner = -1};
    return growth_add_node(&e->growth, point);
}

acefmm_status editor_kill(editor *e, local_index triangle) {
    TRY(GROW(e->scratch, e->killed, e->killed_room, e->killed_count + 1));
    e->killed[e->killed_count++] = triangle;
    unlink_triangle(e, triangle);
    return ACEFMM_SUCCESS;
}

static acefmm_status pass_on_groups(mesh *m, local_index piece, local_index parent, local_index twin) {
    membership set = mesh_membership(m, parent);
    if (twin >= 0) TRY(membership_merge(m->groups, &set, mesh_membership(m, twin)));
    return mesh_set_membership(m, (size_t)piece, 1, set);
}

acefmm_status editor_add_piece(editor *e, const local_index corners[3], local_index parent) {
    if (corners[0] == corners[1] || corners[1] == corners[2] || corners[2] == corners[0])
        return ACEFMM_SUCCESS;
    mesh *m = e->m;
    const local_index piece = m->triangle_count, twin = editor_find(e, corners);
    local_index model = parent;
    if (twin >= 0) {
        TRY(editor_kill(e, twin));
        e->merges++;
        if (editor_facet(e, twin)->shortest < editor_facet(e, parent)->shortest) {
            model = twin;
            corners = mesh_triangle(m, twin);
        }
    }
    TRY(GROW(e->scratch, e->triangles, e->triangle_room, piece + 1));
    TRY(growth_add_triangle(&e->growth, corners[0], corners[1], corners[2]));
    e->triangles[piece] = (triangle_state){.origin = editor_origin(e, model),
                                           .is_merged = twin >= 0 || e->triangles[parent].is_merged};
    link_triangle(e, piece);
    if (m->groups) TRY(mesh_drop_faulty_groups(m, pass_on_groups(m, piece, parent, twin)));
    return editor_widen_zone(e, piece);
}

/* The one of two nodes with fewer triangles, so that the hub of a fan is not walked around for each spoke. */
static local_index quieter_node(editor *e, local_index a, local_index b) {
    local_index at_a = e->nodes[a].first_corner, at_b = e->nodes[b].first_corner;
    for (; at_a >= 0 && at_b >= 0; at_b = editor_next_corner(e, at_b)) at_a = editor_next_corner(e, at_a);
    return at_a < 0 ? a : b;
}

int editor_edge(editor *e, local_index a, local_index b, local_index sides[WING_LIMIT]) {
    const local_index near = quieter_node(e, a, b), far = a + b - near;
    int count = 0;
    FOR_CORNERS_AT(e, near, corner) {
        if (!triangle_has_node(e->m, corner / 3, far)) continue;
        if (count == WING_LIMIT) {
            e->steps_left = -1;
            break;
        }
        sides[count++] = side_end(e->m, corner) == far ? corner : side_after(side_after(corner));
    }
    return count;
}

local_index editor_find(editor *e, const local_index corners[3]) {
    local_index sides[WING_LIMIT];
    for (int i = editor_edge(e, corners[0], corners[1], sides); i > 0; i--)
        if (side_opposite_node(e->m, sides[i - 1]) == corners[2]) return sides[i - 1] / 3;
    return -1;
}

bool editor_on_sheet(editor *e, local_index a, local_index b, local_index sheet) {
    const local_index near = a == b ? a : quieter_node(e, a, b), far = a + b - near;
    FOR_CORNERS_AT(e, near, corner) {
        if (editor_sheet(e, corner / 3) == sheet && triangle_has_node(e->m, corner / 3, far)) return true;
    }
    return false;
}

const facet *editor_facet(const editor *e, local_index triangle) {
    const local_index origin = editor_origin(e, triangle), side = 3 * origin;
    facet *f = &e->facets[origin];
    if (f->shortest > 0) return f;
    f->sagitta = triangle_sagitta(e->s, origin);
    f->touching = (float)touching_distance(e->s, origin, origin);
    f->shortest =
        (float)fmin(side_length(e->m, side), fmin(side_length(e->m, side + 1), side_length(e->m, side + 2)));
    return f;
}
