/* From the cells of a volume mesh to the triangles that bound them. A side is a face of one cell, and a wall
   is a place where one or two sides lie. */
#ifndef MESH_READ_CELLS_H
#define MESH_READ_CELLS_H

#include "mesh/read/builder.h"

/* The cells at a wall: one on the skin, and two inside. */
typedef struct wall_cells {
    int count;
    membership groups[2];
} wall_cells;

typedef struct wall {
    local_index corners[4];
    int corner_count;
    wall_cells cells;
} wall;

typedef struct wall_list {
    pool *owner;
    wall *walls;
    size_t count, room;
} wall_list;

/* Lists the walls that can matter: those of one cell, those between cells of different memberships, and those
   whose corners are all `on_surface`. A cell that is given again counts once, with the groups of both. */
acefmm_status cells_find_walls(builder *b, const bool *on_surface, wall_list *found);

/* A triangle of a wall, or of the file's faces, or of both. */
typedef struct wall_triangle {
    local_index corners[3];
    local_index triangle; /* in the mesh, or -1 */
    wall_cells cells;
} wall_triangle;

/* Whether both cells are in the same volumes, though perhaps in different solids of them. */
bool volumes_are_same(const mesh *m, wall_cells cells);

/* Whether each of these volumes, of which there must be one, shares its number or else its name with a
   surface group of the triangle. */
bool volumes_tag_triangle(const mesh *m, membership volumes, local_index triangle);

/* Puts the triangles that are in the mesh in the groups of the solids that they bound. Solids of one volume
   with no triangle between them become one group, so that its walls are closed. */
acefmm_status volumes_take_walls(mesh *m, const wall_triangle *walls, size_t count);

#endif
