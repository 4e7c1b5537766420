/* From a mesh as it was given to one on which current can flow. */
#ifndef MESH_REPAIR_REPAIR_H
#define MESH_REPAIR_REPAIR_H

#include "mesh/mesh.h"
#include "mesh/messages.h"

/* What repair did, step by step, and what it found. */
typedef struct mesh_repairs {
    local_index unused_nodes, welded_nodes;
    local_index degenerate_triangles, duplicate_triangles; /* dropped */

    /* The mesh as read and welded, at this point. */
    local_index triangles;
    double area;
    bool closed; /* it has no edge with only one triangle */

    local_index hanging_nodes; /* lay inside a neighbour's edge, which was split there */
    local_index flipped_triangles;
    local_index closed_parts, open_parts;       /* connected surfaces; a body with a fin is one of each */
    local_index cavities;                       /* closed parts that face into a hollow */
    local_index overlapping_parts;              /* closed parts seen to cut into another: worth a warning */
    local_index boundary_edges, junction_edges; /* with one triangle, and with three or more */
} mesh_repairs;

/* Welds, drops what is degenerate or repeated, winds the triangles and sets `closed`. What needs no repair
   keeps its order. A repeated triangle leaves its groups to the one that stays. `repairs` may be null. */
acefmm_status mesh_repair(mesh *m, mesh_repairs *repairs);

/* Gives a note for each step that changed something, and for each kind of part that was found. */
void mesh_repairs_tell(const mesh_repairs *repairs, message_sink *messages);

#endif
