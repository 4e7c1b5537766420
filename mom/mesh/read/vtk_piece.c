/* From the arrays of a VTK file to nodes, faces and cells. */
#include "mesh/read/vtk.h"

#include <inttypes.h>

enum {
    EMPTY = 0,
    POLY_VERTEX = 2,
    POLY_LINE = 4,
    STRIP = 6,
    POLYGON = 7,
    PIXEL = 8,
    VOXEL = 11,
    QUADRATIC_POLYGON = 36
};

/* Corners come first. ANY is the count of nodes of a type that has no fixed one, and an unknown type has
 * none. */
enum { ANY = -1 };

static const element_shape shapes[] = {
    /* points and lines */
    [EMPTY] = {ANY, 0, false},
    [1] = {1, 0, false},
    [POLY_VERTEX] = {ANY, 0, false},
    [3] = {2, 0, false},
    [POLY_LINE] = {ANY, 0, false},
    [21] = {3, 0, false},
    [35] = {4, 0, false},
    [68] = {ANY, 0, false},
    [75] = {ANY, 0, false},
    /* triangles */
    [5] = {3, 3, false},
    [22] = {6, 3, false},
    [34] = {7, 3, false},
    [69] = {ANY, 3, false},
    [76] = {ANY, 3, false},
    /* quadrilaterals */
    [PIXEL] = {4, 4, false},
    [9] = {4, 4, false},
    [23] = {8, 4, false},
    [28] = {9, 4, false},
    [30] = {6, 4, false},
    [70] = {ANY, 4, false},
    [77] = {ANY, 4, false},
    /* tetrahedra */
    [10] = {4, 4, true},
    [24] = {10, 4, true},
    [71] = {ANY, 4, true},
    [78] = {ANY, 4, true},
    /* pyramids */
    [14] = {5, 5, true},
    [27] = {13, 5, true},
    [37] = {19, 5, true},
    [74] = {ANY, 5, true},
    [81] = {ANY, 5, true},
    /* prisms */
    [13] = {6, 6, true},
    [26] = {15, 6, true},
    [31] = {12, 6, true},
    [32] = {18, 6, true},
    [73] = {ANY, 6, true},
    [80] = {ANY, 6, true},
    /* hexahedra */
    [VOXEL] = {8, 8, true},
    [12] = {8, 8, true},
    [25] = {20, 8, true},
    [29] = {27, 8, true},
    [33] = {24, 8, true},
    [72] = {ANY, 8, true},
    [79] = {ANY, 8, true}};

typedef struct vtk_cell {
    file_element element;
    int64_t type, node_count, group;
    const double *nodes;
} vtk_cell;

/* VTK has no groups, but these are the names under which Gmsh, meshio and solvers store theirs. */
bool vtk_names_groups(builder *b, word name) {
    b->cuts_have_volume_tags |= word_is(name, "CellEntityIds");
    return builder_wants_groups(b) &&
           word_is_one_of(name,
                          "CellEntityIds gmsh:physical medit:ref nastran:ref MaterialId MaterialIds material "
                          "mat_id RegionId region group");
}

static acefmm_status to_integer(place where, double value, const char *what, int64_t *integer) {
    if (!(fabs(value) < 0x1p53) || value != floor(value))
        return DAMAGE_AT(where, "expected %s but found %g", what, value);
    *integer = (int64_t)value;
    return ACEFMM_SUCCESS;
}

static acefmm_status set_corner(builder *b, const vtk_cell *c, int corner, int64_t node) {
    return to_integer(c->element.where, c->nodes[node], "a point's number", &b->corners[corner]);
}

static acefmm_status add_strip(builder *b, vtk_cell c) {
    c.element.corner_count = 3;
    for (int64_t first = 0; first + 2 < c.node_count; first++) {
        TRY(set_corner(b, &c, 0, first + first % 2));
        TRY(set_corner(b, &c, 1, first + 1 - first % 2));
        TRY(set_corner(b, &c, 2, first + 2));
        TRY(builder_add_face(b, c.element));
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status add_polygon(builder *b, vtk_cell c) {
    const int64_t corners = c.type == POLYGON ? c.node_count : c.node_count / 2;
    TRY(builder_check_corner_count(c.element.where, corners));
    c.element.corner_count = (int)corners;
    for (int i = 0; i < corners; i++) TRY(set_corner(b, &c, i, i));
    b->origin.curved += c.type != POLYGON;
    b->origin.skipped += corners < 3;
    return corners < 3 ? ACEFMM_SUCCESS : builder_add_face(b, c.element);
}

/* Gmsh gives the orders that it has no type for a linear one. Pixels and voxels list their corners in rows.
 */
static acefmm_status add_cell(builder *b, vtk_cell c) {
    const place where = c.element.where;
    element_shape shape =
        c.type >= 0 && c.type < (int64_t)COUNT_OF(shapes) ? shapes[c.type] : (element_shape){0};
    TRY(shape.is_cell ? builder_enter_volume(b, where, c.group, 0) : builder_enter_group(b, where, c.group));
    if (c.type == STRIP) return add_strip(b, c);
    if (c.type == POLYGON || c.type == QUADRATIC_POLYGON) return add_polygon(b, c);
    if (shape.nodes == 0)
        return DAMAGE_AT(where,
                         "cell %" PRId64 " has type %" PRId64 ", which is not read; apply Extract Surface in "
                         "ParaView and save that",
                         c.element.number, c.type);
    if (c.node_count < MAX(shape.nodes, shape.corners) || (shape.nodes == 1 && c.node_count > 1))
        return DAMAGE_AT(where, "cell %" PRId64 " of type %" PRId64 " cannot have %" PRId64 " points",
                         c.element.number, c.type, c.node_count);
    shape.nodes = (int16_t)MIN(c.node_count, INT16_MAX);
    const bool in_rows = c.type == PIXEL || c.type == VOXEL;
    for (int i = 0; i < shape.corners; i++) TRY(set_corner(b, &c, i, in_rows && i % 4 >= 2 ? i ^ 1 : i));
    return builder_add_element(b, c.element, shape);
}

/* A negative number is no group. */
static acefmm_status find_group(builder *b, const vtk_piece *piece, vtk_cell *c) {
    const number_list *groups = &piece->arrays[VTK_GROUPS];
    c->group = -1;
    if (groups->count > 0 && builder_wants_groups(b))
        TRY(builder_tolerate(
            b, to_integer(piece->where, groups->values[c->element.number], "a group", &c->group)));
    if (c->group < 0) c->group = NO_GROUP_NUMBER;
    return ACEFMM_SUCCESS;
}

/* *number counts the cells of all lists. */
static acefmm_status add_list(builder *b, const vtk_piece *piece, vtk_list list, int64_t *number) {
    static const int64_t types[VTK_LISTS] = {POLY_VERTEX, POLY_LINE, POLYGON, STRIP};
    const number_list *nodes = &piece->arrays[VTK_NODES + list], *ends = &piece->arrays[VTK_ENDS + list];
    int64_t start = 0, end = 0;
    for (size_t i = 0; i < ends->count; i++, start = end) {
        TRY(to_integer(piece->where, ends->values[i], "an offset", &end));
        if (end < start || end > (int64_t)nodes->count)
            return DAMAGE_AT(piece->where, "the offset of cell %" PRId64 " is out of range", *number);
        vtk_cell c = {{piece->where, "cell", (*number)++, 0}, types[list], end - start, 0, NULL};
        if (end == start) continue;
        c.nodes = nodes->values + start;
        if (list == VTK_GRID)
            TRY(to_integer(piece->where, piece->arrays[VTK_TYPES].values[i], "a type", &c.type));
        TRY(find_group(b, piece, &c));
        TRY(add_cell(b, c));
    }
    if (end == (int64_t)nodes->count) return ACEFMM_SUCCESS;
    return DAMAGE_AT(piece->where, "the cells use %" PRId64 " of their %zu point numbers", end, nodes->count);
}

acefmm_status vtk_add_piece(builder *b, const vtk_piece *piece) {
    const number_list *arrays = piece->arrays;
    size_t cells = 0;
    for (int list = 0; list < VTK_LISTS; list++) cells += arrays[VTK_ENDS + list].count;
    if (arrays[VTK_TYPES].count != arrays[VTK_ENDS + VTK_GRID].count)
        return DAMAGE_AT(piece->where, "there are %zu cells but %zu types; is the file cut short?",
                         arrays[VTK_ENDS + VTK_GRID].count, arrays[VTK_TYPES].count);
    if (arrays[VTK_GROUPS].count > 0 && arrays[VTK_GROUPS].count != cells)
        TRY(builder_tolerate(b, DAMAGE_AT(piece->where, "there are %zu cells, but groups for %zu", cells,
                                          arrays[VTK_GROUPS].count)));
    b->node_kind = "point";
    for (size_t i = 0; i < arrays[VTK_POINTS].count / 3; i++)
        TRY(builder_add_node(b, piece->where, (int64_t)i, arrays[VTK_POINTS].values + 3 * i));
    int64_t number = 0;
    for (vtk_list list = 0; list < VTK_LISTS; list++) TRY(add_list(b, piece, list, &number));
    return builder_end_part(b);
}
