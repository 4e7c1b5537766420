/* Completes the surface of a volume mesh. The walls of the cells are laid over the file's own triangles, and
   those that the file lacks are appended: the skin, and the walls between different volumes. */
#include "mesh/edges.h"
#include "mesh/read/cells.h"

#include <inttypes.h>
#include <string.h>

typedef struct overlay {
    builder *b;
    local_index *first_there; /* [node]: the first node at the same point */
    wall_triangle *triangles;
    size_t room;
    index_set by_corners;
} overlay;

static item_key point_key(const void *items, local_index node) {
    const double *point = mesh_node(items, node);
    const double without_minus_zero[3] = {point[0] + 0.0, point[1] + 0.0, point[2] + 0.0};
    item_key key;
    memcpy(key.words, without_minus_zero, sizeof key.words);
    return key;
}

/* Partitions and parts each have their own copy of the nodes that they share. */
static acefmm_status unite_nodes(overlay *o) {
    SCRATCH(scratch);
    const builder *b = o->b;
    const mesh *m = b->growth.m;
    index_set points = {.owner = &scratch, .key_of = point_key, .items = m};
    TRY(index_set_reserve(&points, (size_t)m->node_count));
    TRY(NEW(o->by_corners.owner, o->first_there, m->node_count));
    for (local_index node = 0; node < m->node_count; node++)
        TRY(index_set_add(&points, node, &o->first_there[node]));
    for (size_t i = 0; i < b->cell_corner_count; i++) b->cell_corners[i] = o->first_there[b->cell_corners[i]];
    return ACEFMM_SUCCESS;
}

static item_key overlay_key(const void *items, local_index position) {
    const local_index *corners = ((const overlay *)items)->triangles[position].corners;
    return corners_key(corners[0], corners[1], corners[2]);
}

/* Adds the triangle, or gives its cells to the one that is there. Of the file's repeated triangles the first
   counts, since repair merges their groups. */
static acefmm_status lay(overlay *o, wall_triangle laid) {
    const size_t count = o->by_corners.count;
    local_index position = 0;
    if (count == MESH_COUNT_LIMIT)
        return FAIL(ACEFMM_ERROR_LIMIT, "the solids have more than %d walls", MESH_COUNT_LIMIT);
    for (int c = 0; c < 3; c++) laid.corners[c] = o->first_there[laid.corners[c]];
    TRY(GROW(o->by_corners.owner, o->triangles, o->room, count + 1));
    o->triangles[count] = laid;
    TRY(index_set_add(&o->by_corners, (local_index)count, &position));
    wall_cells *cells = &o->triangles[position].cells;
    for (int i = 0; (size_t)position < count && i < laid.cells.count && cells->count < 2; i++)
        cells->groups[cells->count++] = laid.cells.groups[i];
    return ACEFMM_SUCCESS;
}

/* A quadrilateral of the file may cover two tetrahedra that meet on its other diagonal. Its first triangle is
   an ear, with the tip in the middle. */
static acefmm_status lay_other_diagonal(overlay *o, local_index first) {
    const local_index *ear = mesh_triangle(o->b->growth.m, first), *rest = ear + 3;
    for (int c = 0; c < 3; c++) {
        if (rest[c] == ear[0] || rest[c] == ear[2]) continue;
        TRY(lay(o, (wall_triangle){.corners = {ear[0], ear[1], rest[c]}, .triangle = first}));
        TRY(lay(o, (wall_triangle){.corners = {ear[1], ear[2], rest[c]}, .triangle = first + 1}));
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status lay_faces(overlay *o, bool *on_surface) {
    const builder *b = o->b;
    for (local_index t = 0; t < b->growth.m->triangle_count; t++) {
        const local_index *corners = mesh_triangle(b->growth.m, t);
        for (int c = 0; c < 3; c++) on_surface[o->first_there[corners[c]]] = true;
        TRY(lay(o, (wall_triangle){.corners = {corners[0], corners[1], corners[2]}, .triangle = t}));
    }
    return ACEFMM_SUCCESS;
}

static wall_triangle wall_ear(const wall *w, int tip) {
    const int n = w->corner_count;
    return (wall_triangle){
        {w->corners[(tip + n - 1) % n], w->corners[tip], w->corners[(tip + 1) % n]}, -1, w->cells};
}

/* It is cut as the earliest triangle on three of its corners is, or else like a face. */
static acefmm_status lay_quadrilateral(overlay *o, wall *w) {
    local_index earliest = INT32_MAX;
    int tip = -1;
    for (int c = 0; c < 4; c++) {
        const wall_triangle ear = wall_ear(w, c);
        const local_index position =
            index_set_find(&o->by_corners, corners_key(ear.corners[0], ear.corners[1], ear.corners[2]));
        if (position < 0 || position > earliest) continue;
        earliest = position;
        tip = c;
    }
    if (tip < 0) tip = quadrilateral_find_ear(o->b->growth.m, w->corners);
    TRY(lay(o, wall_ear(w, tip)));
    return lay(o, wall_ear(w, (tip + 2) % 4));
}

static acefmm_status lay_all(overlay *o) {
    SCRATCH(scratch);
    builder *b = o->b;
    wall_list list = {.owner = &scratch};
    bool *on_surface = NULL;
    TRY(NEW(&scratch, on_surface, b->growth.m->node_count));
    TRY(lay_faces(o, on_surface));
    for (size_t i = 0; i < b->quadrilateral_count; i++) TRY(lay_other_diagonal(o, b->quadrilaterals[i]));
    TRY(cells_find_walls(b, on_surface, &list));
    for (size_t i = 0; i < list.count; i++)
        if (list.walls[i].corner_count == 3) TRY(lay(o, wall_ear(&list.walls[i], 1)));
    for (size_t i = 0; i < list.count; i++)
        if (list.walls[i].corner_count == 4) TRY(lay_quadrilateral(o, &list.walls[i]));
    return ACEFMM_SUCCESS;
}

static bool parts_volumes(const mesh *m, wall_cells cells) {
    return cells.count == 1 || (cells.count == 2 && !volumes_are_same(m, cells));
}

static acefmm_status append_missing(const overlay *o) {
    builder *b = o->b;
    for (wall_triangle *w = o->triangles; w < o->triangles + o->by_corners.count; w++) {
        if (w->triangle >= 0 || !parts_volumes(b->growth.m, w->cells)) continue;
        w->triangle = b->growth.m->triangle_count;
        TRY(growth_add_triangle(&b->growth, w->corners[0], w->corners[1], w->corners[2]));
        b->origin.skin++;
    }
    return ACEFMM_SUCCESS;
}

/* Marks the triangles that lie inside a volume and have its tags, and takes them off their walls. */
static int64_t mark_cuts(const overlay *o, bool *is_cut) {
    const mesh *m = o->b->growth.m;
    int64_t count = 0;
    for (wall_triangle *w = o->triangles; w < o->triangles + o->by_corners.count; w++) {
        if (w->triangle < 0 || w->cells.count < 2 || !volumes_are_same(m, w->cells) ||
            !volumes_tag_triangle(m, w->cells.groups[0], w->triangle))
            continue;
        is_cut[w->triangle] = true;
        w->triangle = -1;
        count++;
    }
    return count;
}

static acefmm_status drop_cuts(mesh *m, const bool *is_cut) {
    local_index kept = 0;
    for (local_index t = 0; t < m->triangle_count; t++) {
        if (is_cut[t]) continue;
        memmove(mesh_triangle(m, kept), mesh_triangle(m, t), 3 * sizeof *m->triangles);
        TRY(mesh_set_membership(m, (size_t)kept++, 1, mesh_membership(m, t)));
    }
    m->triangle_count = kept;
    return ACEFMM_SUCCESS;
}

acefmm_status builder_add_skin(builder *b, place file) {
    SCRATCH(scratch);
    mesh *m = b->growth.m;
    overlay o = {.b = b, .by_corners = {.owner = &scratch, .key_of = overlay_key, .items = &o}};
    bool *is_cut = NULL;
    TRY(GROW(&scratch, o.triangles, o.room, m->triangle_count));
    TRY(unite_nodes(&o));
    TRY(lay_all(&o));
    TRY(append_missing(&o));
    if (!m->groups) return ACEFMM_SUCCESS;
    TRY(NEW(&scratch, is_cut, m->triangle_count));
    const int64_t cuts = b->cuts_have_volume_tags && b->origin.skin > 0 ? mark_cuts(&o, is_cut) : 0;
    TRY(builder_tolerate(b,
                         builder_locate_fault(file, volumes_take_walls(m, o.triangles, o.by_corners.count))));
    if (cuts == 0) return ACEFMM_SUCCESS;
    WARN_AT(b, file,
            "%" PRId64
            " triangles inside a volume have its own tag, as Gmsh writes the cuts between partitions, "
            "and are left out; if they are meant, give them another tag",
            cuts);
    return drop_cuts(m, is_cut);
}
