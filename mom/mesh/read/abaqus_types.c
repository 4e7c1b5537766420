/* Abaqus names an element by its family, its count of nodes and letters for its formulation, as in C3D20R. */
#include "mesh/read/abaqus.h"

static const char solid_families[] = "C3D DC3D DCC3D AC3D EC3D EMC3D Q3D QEC3D FC3D COH3D GK3D SC CSS";
static const char surface_families[] = "S STRI DS US M3D R3D SFM3D CPS CPE CPEG DC2D DCC2D AC2D EMC2D COH2D";
static const char axisymmetric_families[] = "CAX CGAX DCAX ACAX";

/* Beams, trusses, connectors, masses and the like, which need no count. */
static const char line_families[] =
    "B T2D T3D PIPE ELBOW FRAME CONN SPRING DASHPOT MASS ROTARYI HEATCAP GAP DGAP "
    "DCOUP JOINT ITS ITT RB R2D DC1D DCC1D AC1D";

/* What follows the family that the name starts with. It has length -1 if there is none. */
static word after_family(word name, const char *families, bool needs_count) {
    for (word family = word_take(&families); family.length > 0; family = word_take(&families)) {
        int i = 0;
        while (i < MIN(family.length, name.length) && lower_case(name.text[i]) == lower_case(family.text[i]))
            i++;
        if (i == family.length && (!needs_count || (i < name.length && is_digit(name.text[i]))))
            return (word){name.text + i, name.length - i};
    }
    return (word){"", -1};
}

/* STRI65 has six nodes, and five unknowns at each. */
static int node_count(word rest, bool is_cell) {
    const bool two_digits = is_cell && rest.length > 1 && is_digit(rest.text[1]);
    return two_digits ? 10 * (rest.text[0] - '0') + rest.text[1] - '0' : rest.text[0] - '0';
}

static int corner_count(int nodes, bool is_cell) {
    static const uint8_t of_faces[] = {[3] = 3, [6] = 3, [4] = 4, [8] = 4, [9] = 4};
    static const uint8_t of_cells[] = {[4] = 4,  [10] = 4, [5] = 5, [13] = 5, [14] = 5, [6] = 6,
                                       [15] = 6, [18] = 6, [8] = 8, [20] = 8, [27] = 8};
    return is_cell ? (nodes < (int)COUNT_OF(of_cells) ? of_cells[nodes] : 0) : of_faces[nodes];
}

abaqus_type abaqus_type_named(word name) {
    const word solid = after_family(name, solid_families, true);
    const word axisymmetric = after_family(name, axisymmetric_families, true);
    const bool is_cell = solid.length > 0;
    const word rest = is_cell                   ? solid
                      : axisymmetric.length > 0 ? axisymmetric
                                                : after_family(name, surface_families, true);
    if (rest.length < 0)
        return (abaqus_type){.is_known = after_family(name, line_families, false).length >= 0};
    const int nodes = node_count(rest, is_cell), corners = corner_count(nodes, is_cell);
    return (abaqus_type){{(int16_t)nodes, (uint8_t)corners, is_cell}, corners > 0, axisymmetric.length > 0};
}
