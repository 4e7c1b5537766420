/* The walls of a file's volumes. A volume comes as parts (cells, or the pieces that partitioning leaves), and
   its walls are the faces that bound exactly one of them. */
#include "mesh/read/builder.h"

#include "mesh/edges.h"

#include <stdlib.h>

acefmm_status walls_add(pool *owner, wall_list *list, wall found) {
    TRY(GROW(owner, list->walls, list->room, list->count + 1));
    list->walls[list->count++] = found;
    return ACEFMM_SUCCESS;
}

static int compare_walls(const void *left, const void *right) {
    const wall *a = left, *b = right;
    return a->face != b->face ? a->face - b->face : a->group - b->group;
}

void walls_drop_inner(wall_list *list) {
    size_t kept = 0;
    if (list->count > 1) qsort(list->walls, list->count, sizeof *list->walls, compare_walls);
    for (size_t i = 0; i < list->count; i++) {
        if (kept > 0 && compare_walls(&list->walls[kept - 1], &list->walls[i]) == 0)
            kept--;
        else
            list->walls[kept++] = list->walls[i];
    }
    list->count = kept;
}

/* A cell is stored as a head, which holds its group and its count of corners, and then their labels. */
enum { CELL_HEAD_BASE = MOST_CELL_CORNERS + 1 };

acefmm_status builder_add_cell(builder *b, place where, local_index group, int corner_count) {
    if (!b->cells) b->cells_place = where;
    TRY(GROW(b->scratch, b->cells, b->cell_room, b->cell_words + 1 + MOST_CELL_CORNERS));
    b->cells[b->cell_words++] = group * CELL_HEAD_BASE + corner_count;
    for (int c = 0; c < corner_count; c++) {
        if (llabs(b->corners[c]) > INT32_MAX)
            return DAMAGE_AT(where, "a volume element has a node number over %d; renumber the nodes",
                             INT32_MAX);
        b->cells[b->cell_words++] = (int32_t)b->corners[c];
    }
    return ACEFMM_SUCCESS;
}

typedef struct wall_search {
    index_set triangles; /* by their corners; of repeated ones the first, as repair merges their groups */
    bool *on_surface;    /* [node] */
    wall_list found;
} wall_search;

/* Any triangle on three corners of a cell lies in its rim, whichever way a quadrilateral was cut. */
static acefmm_status match_cell(const builder *b, wall_search *search, const int32_t *cell) {
    local_index nodes[MOST_CELL_CORNERS];
    int count = 0;
    for (int c = 1; c <= cell[0] % CELL_HEAD_BASE; c++) {
        const local_index node = builder_find_node(b, cell[c]);
        if (node < 0)
            return DAMAGE_AT(b->cells_place,
                             "this or a later volume element uses node %d, which is not defined", cell[c]);
        bool wanted = search->on_surface[node];
        for (int i = 0; i < count; i++) wanted &= nodes[i] != node; /* a collapsed cell repeats corners */
        if (wanted) nodes[count++] = node;
    }
    for (int i = 0; i < count; i++)
        for (int j = i + 1; j < count; j++)
            for (int k = j + 1; k < count; k++) {
                const local_index t =
                    index_set_find(&search->triangles, corners_key(nodes[i], nodes[j], nodes[k]));
                if (t >= 0)
                    TRY(walls_add(search->triangles.owner, &search->found,
                                  (wall){t, cell[0] / CELL_HEAD_BASE}));
            }
    return ACEFMM_SUCCESS;
}

acefmm_status builder_find_cell_walls(const builder *b) {
    SCRATCH(scratch);
    mesh *m = b->growth.m;
    wall_search search = {.triangles = {.owner = &scratch, .key_of = triangle_key, .items = m}};
    TRY(NEW(&scratch, search.on_surface, m->node_count));
    for (local_index side = 0; side < 3 * m->triangle_count; side++)
        search.on_surface[m->triangles[side]] = true;
    for (local_index t = 0, first = 0; t < m->triangle_count; t++)
        TRY(index_set_add(&search.triangles, t, &first));
    for (size_t at = 0; at < b->cell_words; at += 1 + (size_t)(b->cells[at] % CELL_HEAD_BASE))
        TRY(match_cell(b, &search, b->cells + at));
    walls_drop_inner(&search.found);
    for (size_t i = 0; i < search.found.count; i++) {
        const wall w = search.found.walls[i];
        membership set = mesh_membership(m, w.face);
        TRY(builder_locate_fault(b->cells_place, membership_add(m->groups, &set, w.group)));
        TRY(mesh_set_membership(m, (size_t)w.face, 1, set));
    }
    return ACEFMM_SUCCESS;
}
