/* The editor's steps: splitting at a node, merging two nodes, and flipping an edge. */
#include "mesh/groups.h"
#include "mesh/repair/editor.h"

/* A flip may move a curved surface by so many sagittas. Chosen: the two diagonals of a square of facets on a
   cylinder or a saddle are about that far apart. */
#define LEEWAY_SAGITTAS 1.5

/* A flip must gain this much in quality, so that rounding cannot flip an edge back and forth. */
#define LEAST_GAIN 1e-9

simplex snap_place(const mesh *m, local_index triangle, const double weights[3], double radius) {
    const local_index *corners = mesh_triangle(m, triangle);
    simplex place = {3, {corners[0], corners[1], corners[2]}};
    double point[3];
    triangle_point(m, triangle, weights, point);
    for (int count = 1; count <= 2 && place.count == 3; count++)
        for (local_index side = 3 * triangle; side < 3 * triangle + 3; side++) {
            const double distance = count == 1 ? point_distance(point, mesh_node(m, side_start(m, side)))
                                               : nearest_on_side(m, side, point, NULL);
            if (distance > radius) continue;
            radius = distance;
            place = (simplex){count, {side_start(m, side), side_end(m, side)}};
        }
    return place;
}

/* Adds a piece that is the parent with one node in place of another. */
static acefmm_status add_with(editor *e, local_index parent, local_index old_node, local_index node) {
    local_index corners[3];
    for (int c = 0; c < 3; c++) {
        corners[c] = mesh_triangle(e->m, parent)[c];
        if (corners[c] == old_node) corners[c] = node;
    }
    return editor_add_piece(e, corners, parent);
}

/* Replaces each triangle by its pieces with `node` in place of each node of the simplex. */
static acefmm_status replace(editor *e, const local_index *sides, int count, simplex place,
                             local_index node) {
    for (int i = 0; i < count; i++) TRY(editor_kill(e, sides[i] / 3));
    for (int i = 0; i < count; i++)
        for (int k = 0; k < place.count; k++) TRY(add_with(e, sides[i] / 3, place.nodes[k], node));
    return ACEFMM_SUCCESS;
}

acefmm_status editor_merge(editor *e, local_index gone, local_index kept) {
    local_index fan[MERGED_FAN_LIMIT];
    int count = 0;
    FOR_CORNERS_AT(e, gone, corner) {
        if (count == MERGED_FAN_LIMIT) {
            e->steps_left = -1;
            return ACEFMM_SUCCESS;
        }
        fan[count++] = corner;
    }
    return replace(e, fan, count, (simplex){1, {gone}}, kept);
}

acefmm_status editor_attach(editor *e, simplex place, local_index *node) {
    for (int k = 0; k < place.count; k++)
        if (place.nodes[k] == *node) return ACEFMM_SUCCESS;
    local_index sides[WING_LIMIT];
    if (place.count == 3) {
        sides[0] = 3 * editor_find(e, place.nodes);
        return replace(e, sides, sides[0] >= 0, place, *node);
    }
    if (place.count == 2)
        return replace(e, sides, editor_edge(e, place.nodes[0], place.nodes[1], sides), place, *node);
    local_index gone = place.nodes[0];
    if (editor_count_rims(e, gone) > editor_count_rims(e, *node)) {
        gone = *node;
        *node = place.nodes[0];
    }
    return editor_merge(e, gone, *node);
}

static bool sides_are_rim(const editor *e, const local_index *sides, int count) {
    if (count != 2 || mesh_membership(e->m, sides[0] / 3) != mesh_membership(e->m, sides[1] / 3)) return true;
    double normals[2][3];
    for (int i = 0; i < 2; i++) unit_normal(e->m, editor_origin(e, sides[i] / 3), normals[i]);
    return turn_cosine(e->m, sides[0], sides[1], normals[0], normals[1]) < CREASE_COSINE;
}

bool editor_is_rim(editor *e, local_index a, local_index b) {
    local_index sides[WING_LIMIT];
    return sides_are_rim(e, sides, editor_edge(e, a, b, sides));
}

int editor_count_rims(editor *e, local_index node) {
    int rims = 0;
    FOR_CORNERS_AT(e, node, corner) {
        for (local_index other = side_after(corner); other != corner; other = side_after(other)) {
            local_index sides[WING_LIMIT];
            const int count = editor_edge(e, node, e->m->triangles[other], sides);
            rims += count > 0 && sides[0] / 3 == corner / 3 && sides_are_rim(e, sides, count);
        }
    }
    return rims;
}

double editor_quality(const editor *e, const local_index corners[3], local_index parent) {
    double sides[3][3], squares[3], normal[3], facing[3];
    for (int c = 0; c < 3; c++) {
        subtract3(mesh_node(e->m, corners[(c + 1) % 3]), mesh_node(e->m, corners[c]), sides[c]);
        squares[c] = dot3(sides[c], sides[c]);
    }
    cross3(sides[0], sides[1], normal);
    unit_normal(e->m, editor_origin(e, parent), facing);
    const double longer = fmax(squares[0] * squares[1], squares[2] * MAX(squares[0], squares[1]));
    return longer > 0 ? dot3(normal, facing) / sqrt(longer) : 0;
}

double editor_leeway(const editor *e, local_index triangle) {
    const facet *f = editor_facet(e, triangle);
    return (double)f->touching + LEEWAY_SAGITTAS * (double)f->sagitta.surface;
}

static double distance_of_diagonals(const mesh *m, local_index side, const local_index ends[2]) {
    double old_way[3], new_way[3], normal[3], offset[3];
    side_vector(m, side, old_way);
    subtract3(mesh_node(m, ends[1]), mesh_node(m, ends[0]), new_way);
    subtract3(mesh_node(m, side_start(m, side)), mesh_node(m, ends[0]), offset);
    cross3(old_way, new_way, normal);
    normalize3(normal);
    return fabs(dot3(offset, normal));
}

/* Each triangle gives up one end of the old diagonal for the other's apex, and so keeps its winding. */
bool editor_plan_flip(editor *e, local_index side, flip *plan) {
    const mesh *m = e->m;
    const local_index old_ends[2] = {side_start(m, side), side_end(m, side)};
    local_index sides[WING_LIMIT];
    if (sides_are_rim(e, sides, editor_edge(e, old_ends[0], old_ends[1], sides))) return false;
    *plan = (flip){.before = 1, .after = 1};
    for (int i = 0; i < 2; i++) plan->ends[i] = side_opposite_node(m, sides[i]);
    for (int i = 0; i < 2; i++) {
        const local_index parent = plan->parents[i] = sides[i] / 3, *corners = mesh_triangle(m, parent);
        for (int c = 0; c < 3; c++)
            plan->corners[i][c] = corners[c] == old_ends[i] ? plan->ends[1 - i] : corners[c];
        plan->before = fmin(plan->before, editor_quality(e, corners, parent));
        plan->after = fmin(plan->after, editor_quality(e, plan->corners[i], parent));
    }
    return plan->after > 0 &&
           !editor_on_sheet(e, plan->ends[0], plan->ends[1], editor_sheet(e, plan->parents[0])) &&
           distance_of_diagonals(m, side, plan->ends) <=
               fmax(editor_leeway(e, plan->parents[0]), editor_leeway(e, plan->parents[1]));
}

acefmm_status editor_flip(editor *e, const flip *plan) {
    const int flips = 1 + MAX(e->triangles[plan->parents[0]].flips, e->triangles[plan->parents[1]].flips);
    for (int i = 0; i < 2; i++) TRY(editor_kill(e, plan->parents[i]));
    for (int i = 0; i < 2; i++) {
        TRY(editor_add_piece(e, plan->corners[i], plan->parents[i]));
        e->triangles[e->m->triangle_count - 1].flips = flips;
    }
    return ACEFMM_SUCCESS;
}

/* The pieces made while relaxing all have the node, so looking at each of them once is enough. */
acefmm_status editor_relax(editor *e, local_index node, local_index first) {
    for (local_index corner = 3 * first; corner < 3 * e->m->triangle_count && e->steps_left >= 0; corner++) {
        flip plan;
        if (e->m->triangles[corner] == node && !e->triangles[corner / 3].is_dead &&
            editor_plan_flip(e, side_after(corner), &plan) && plan.after > plan.before + LEAST_GAIN &&
            editor_sheet(e, plan.parents[0]) == editor_sheet(e, plan.parents[1]))
            TRY(editor_flip(e, &plan));
    }
    return ACEFMM_SUCCESS;
}
