/* What VTK's legacy and XML files share: a mesh is one or more pieces, each a set of arrays. VTK calls any
   element a cell. */
#ifndef MESH_READ_VTK_H
#define MESH_READ_VTK_H

#include "mesh/read/builder.h"

/* An array of any type. A double holds every index that a mesh can have. */
typedef struct number_list {
    double *values;
    size_t count, room;
} number_list;

static inline acefmm_status number_list_add(pool *owner, number_list *list, double value) {
    if (list->count == list->room) TRY(GROW(owner, list->values, list->room, list->count + 1));
    list->values[list->count++] = value;
    return ACEFMM_SUCCESS;
}

/* Polydata has the first four lists of cells, which are numbered in this order, and a grid has the last. */
typedef enum vtk_list { VTK_VERTICES, VTK_LINES, VTK_POLYGONS, VTK_STRIPS, VTK_GRID, VTK_LISTS } vtk_list;

/* A piece's arrays. A list of cells is two: the nodes of all, and where those of each cell end. */
enum {
    VTK_POINTS,
    VTK_TYPES,
    VTK_GROUPS,
    VTK_NODES,
    VTK_ENDS = VTK_NODES + VTK_LISTS,
    VTK_ARRAYS = VTK_ENDS + VTK_LISTS
};

typedef struct vtk_piece {
    place where;
    number_list arrays[VTK_ARRAYS];
} vtk_piece;

/* Whether the piece should take its groups from the array of cell data with this name. */
bool vtk_names_groups(builder *b, word name);

acefmm_status vtk_add_piece(builder *b, const vtk_piece *piece);

/* How the binary arrays of an XML file are stored. */
typedef struct vtk_encoding {
    bool big_endian, compressed, raw; /* if not raw, they are in base64 */
    value_type header_type;
} vtk_encoding;

/* Reads an array from the next characters. Adds how many it took to *position. */
acefmm_status vtk_decode_array(source *s, vtk_encoding encoding, value_type type, pool *owner,
                               number_list *list, int64_t *position);

#endif
