/* Matching the sides of cells. Sides are dealt out to their lowest corners, so that each is compared only
   with the few dozen others there. */
#include "mesh/read/cells.h"

#include <stdlib.h>

/* Side s of cell c has the number MOST_SIDES c + s. */
enum { MOST_SIDES = 6 };

/* By the count of corners. A triangle repeats its last one. Normals point outward in Gmsh's order of corners.
 */
static const struct {
    int count;
    uint8_t corners[MOST_SIDES][4];
} shapes[MOST_CELL_CORNERS + 1] = {
    [4] = {4, {{0, 2, 1, 1}, {0, 1, 3, 3}, {1, 2, 3, 3}, {0, 3, 2, 2}}},
    [5] = {5, {{0, 3, 2, 1}, {0, 1, 4, 4}, {1, 2, 4, 4}, {2, 3, 4, 4}, {3, 0, 4, 4}}},
    [6] = {5, {{0, 2, 1, 1}, {3, 4, 5, 5}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}}},
    [8] = {6, {{0, 3, 2, 1}, {4, 5, 6, 7}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}}}};

/* Returns the count of corners, which is 0 if the side has no area. Structural codes write a prism or a
   tetrahedron as a hexahedron that repeats corners. */
static int side_corners(const builder *b, local_index side, local_index corners[4]) {
    const cell *c = &b->cells[side / MOST_SIDES];
    const local_index *nodes = b->cell_corners + c->first_corner;
    const uint8_t *order = shapes[c->corner_count].corners[side % MOST_SIDES];
    int count = 0;
    for (int i = 0; i < 4; i++)
        if (nodes[order[i]] != nodes[order[(i + 1) % 4]]) corners[count++] = nodes[order[i]];
    const bool folded = count == 4 && (corners[0] == corners[2] || corners[1] == corners[3]);
    return count < 3 || folded ? 0 : count;
}

/* Without `sides`, counts each node's sides in starts[node + 2]. With them, fills them in from starts[node +
   1], which leaves those of a node from starts[node] on. */
static void deal_sides(const builder *b, local_index *starts, local_index *sides) {
    for (local_index c = 0; c < b->cell_count; c++)
        for (int s = 0; s < shapes[b->cells[c].corner_count].count; s++) {
            local_index corners[4];
            const int count = side_corners(b, MOST_SIDES * c + s, corners);
            if (count == 0) continue;
            const local_index lowest = MIN(MIN(corners[0], corners[1]), MIN(corners[2], corners[count - 1]));
            if (sides)
                sides[starts[lowest + 1]++] = MOST_SIDES * c + s;
            else
                starts[lowest + 2]++;
        }
}

/* A set of nodes is known by the sum of their hashes. Two of the sets at one node agree by chance once in
   2^64 times. */
typedef struct hashed_side {
    uint64_t corners, cell_corners;
    local_index side;
} hashed_side;

static uint64_t hash_of_nodes(const local_index *nodes, int count) {
    uint64_t sum = 0;
    for (int i = 0; i < count; i++) sum += hash64((uint64_t)nodes[i] + 1);
    return sum;
}

static hashed_side hash_side(const builder *b, local_index side) {
    const cell *c = &b->cells[side / MOST_SIDES];
    local_index corners[4];
    const int count = side_corners(b, side, corners);
    return (hashed_side){hash_of_nodes(corners, count),
                         hash_of_nodes(b->cell_corners + c->first_corner, c->corner_count), side};
}

static int compare_sides(const void *left, const void *right) {
    const hashed_side *a = left, *b = right;
    if (a->corners != b->corners) return a->corners < b->corners ? -1 : 1;
    if (a->cell_corners != b->cell_corners) return a->cell_corners < b->cell_corners ? -1 : 1;
    return a->side - b->side;
}

/* Of sides on the same corners. A cell of no thickness has two of them, and parts nothing. */
static acefmm_status gather_cells(builder *b, const hashed_side *sides, size_t count, wall_cells *cells) {
    for (size_t i = 0; i < count; i++) {
        const local_index c = sides[i].side / MOST_SIDES;
        if (i + 1 < count && sides[i + 1].side / MOST_SIDES == c) {
            i++;
        } else if (cells->count > 0 && sides[i].cell_corners == sides[i - 1].cell_corners) {
            mesh_groups *groups = b->growth.m->groups;
            if (!groups) continue;
            TRY(builder_tolerate(
                b, membership_merge(groups, &cells->groups[cells->count - 1], b->cells[c].groups)));
        } else if (cells->count < 2) {
            cells->groups[cells->count++] = b->cells[c].groups;
        }
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status list_wall(builder *b, const hashed_side *sides, size_t count, const bool *on_surface,
                               wall_list *found) {
    wall w = {0};
    TRY(gather_cells(b, sides, count, &w.cells));
    w.corner_count = side_corners(b, sides[0].side, w.corners);
    bool covered = true;
    for (int i = 0; i < w.corner_count; i++) covered &= on_surface[w.corners[i]];
    if (w.cells.count == 0 || (w.cells.count == 2 && w.cells.groups[0] == w.cells.groups[1] && !covered))
        return ACEFMM_SUCCESS;
    TRY(GROW(found->owner, found->walls, found->room, found->count + 1));
    found->walls[found->count++] = w;
    return ACEFMM_SUCCESS;
}

acefmm_status cells_find_walls(builder *b, const bool *on_surface, wall_list *found) {
    SCRATCH(scratch);
    const local_index node_count = b->growth.m->node_count;
    local_index *starts = NULL, *sides = NULL;
    TRY(NEW(&scratch, starts, node_count + 2));
    deal_sides(b, starts, NULL);
    for (local_index node = 0; node < node_count; node++) starts[node + 2] += starts[node + 1];
    TRY(NEW(&scratch, sides, starts[node_count + 1]));
    deal_sides(b, starts, sides);

    hashed_side *hashed = NULL;
    size_t room = 0;
    for (local_index node = 0; node < node_count; node++) {
        const size_t count = (size_t)(starts[node + 1] - starts[node]);
        TRY(GROW(&scratch, hashed, room, count));
        for (size_t i = 0; i < count; i++) hashed[i] = hash_side(b, sides[(size_t)starts[node] + i]);
        qsort(hashed, count, sizeof *hashed, compare_sides);
        for (size_t first = 0, end = 0; first < count; first = end) {
            while (end < count && hashed[end].corners == hashed[first].corners) end++;
            TRY(list_wall(b, hashed + first, end - first, on_surface, found));
        }
    }
    return ACEFMM_SUCCESS;
}
