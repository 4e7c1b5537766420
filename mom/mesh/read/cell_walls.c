/* Matching the sides of cells. Sides are dealt out to their lowest corners, and the few dozen at each node
   are matched in a hash table that is small enough to stay in the cache. */
#include "mesh/read/cells.h"

#include <string.h>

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
static uint64_t hash_of_nodes(const local_index *nodes, int count) {
    uint64_t sum = 0;
    for (int i = 0; i < count; i++) sum += hash64((uint64_t)nodes[i] + 1);
    return sum;
}

/* A wall at the node in hand. */
typedef struct match {
    wall wall;
    uint64_t hash, cell_hashes[2];
    local_index latest_cell;
} match;

typedef struct match_table {
    pool *owner;
    match *matches;
    local_index *slots; /* a match's position plus one, or zero */
    size_t count, room, slot_count, slot_room;
} match_table;

static acefmm_status clear_table(match_table *table, size_t sides) {
    for (table->slot_count = 1; table->slot_count <= 2 * sides;) table->slot_count *= 2;
    TRY(GROW(table->owner, table->slots, table->slot_room, table->slot_count));
    memset(table->slots, 0, table->slot_count * sizeof *table->slots);
    table->count = 0;
    return GROW(table->owner, table->matches, table->room, sides);
}

/* It is added if need be. */
static match *find_match(match_table *table, const wall *w) {
    const uint64_t hash = hash_of_nodes(w->corners, w->corner_count);
    for (size_t at = (size_t)hash;; at++) {
        local_index *slot = &table->slots[at & (table->slot_count - 1)];
        if (*slot == 0) {
            table->matches[table->count++] = (match){.wall = *w, .hash = hash, .latest_cell = -1};
            *slot = (local_index)table->count;
        }
        if (table->matches[*slot - 1].hash == hash) return &table->matches[*slot - 1];
    }
}

/* A cell of no thickness has two sides on one wall, and parts nothing. */
static acefmm_status match_side(builder *b, match_table *table, local_index side) {
    const local_index number = side / MOST_SIDES;
    const cell *c = &b->cells[number];
    wall w = {0};
    w.corner_count = side_corners(b, side, w.corners);
    match *found = find_match(table, &w);
    wall_cells *cells = &found->wall.cells;
    if (found->latest_cell == number) {
        cells->groups[--cells->count] = 0;
        found->latest_cell = -1;
        return ACEFMM_SUCCESS;
    }
    const uint64_t hash = hash_of_nodes(b->cell_corners + c->first_corner, c->corner_count);
    mesh_groups *groups = b->growth.m->groups;
    for (int i = 0; i < cells->count; i++)
        if (found->cell_hashes[i] == hash)
            return groups ? builder_tolerate(b, membership_merge(groups, &cells->groups[i], c->groups))
                          : ACEFMM_SUCCESS;
    if (cells->count == 2) return ACEFMM_SUCCESS;
    found->latest_cell = number;
    found->cell_hashes[cells->count] = hash;
    cells->groups[cells->count++] = c->groups;
    return ACEFMM_SUCCESS;
}

static bool can_matter(const wall *w, const bool *on_surface) {
    if (w->cells.count < 2) return w->cells.count == 1;
    bool covered = true;
    for (int i = 0; i < w->corner_count; i++) covered &= on_surface[w->corners[i]];
    return covered || w->cells.groups[0] != w->cells.groups[1];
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

    match_table table = {.owner = &scratch};
    for (local_index node = 0; node < node_count; node++) {
        TRY(clear_table(&table, (size_t)(starts[node + 1] - starts[node])));
        for (local_index i = starts[node]; i < starts[node + 1]; i++) TRY(match_side(b, &table, sides[i]));
        for (const match *m = table.matches; m < table.matches + table.count; m++) {
            if (!can_matter(&m->wall, on_surface)) continue;
            TRY(GROW(found->owner, found->walls, found->room, found->count + 1));
            found->walls[found->count++] = m->wall;
        }
    }
    return ACEFMM_SUCCESS;
}
