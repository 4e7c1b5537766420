/* From a mesh as it was given to one on which current can flow. */
#ifndef MESH_REPAIR_REPAIR_H
#define MESH_REPAIR_REPAIR_H

#include "mesh/mesh.h"
#include "mesh/messages.h"

/* What is, or may be, wrong with a repaired mesh. */
typedef enum fault_kind {
    FAULT_OPEN_EDGE,         /* of one triangle: a fault only if the part is meant to be closed */
    FAULT_JUNCTION,          /* an edge of three triangles or more, which may be meant too */
    FAULT_SLIVER,            /* a triangle far longer than it is wide */
    FAULT_SELF_INTERSECTION, /* a surface passes through itself */
    FAULT_CONTACT,           /* parts touch or cross, and are not joined */
    FAULT_GAP,               /* so narrow that it may not be meant; it is left open */
    FAULT_KINDS
} fault_kind;

/* A faulty edge or triangle. It holds coordinates, those of the mesh, and so outlasts a change of nodes. */
typedef struct mesh_fault {
    fault_kind kind;
    int corner_count; /* 2 or 3 */
    double corners[3][3];
} mesh_fault;

/* Set the owner and zero the rest. */
typedef struct mesh_faults {
    pool *owner;
    mesh_fault *list;
    size_t count, room;
} mesh_faults;

enum { LISTED_PLACES = 3 };

/* The faults of one kind. Edges and slivers count singly, and the others once for each connected place. */
typedef struct fault_places {
    local_index count;
    double positions[LISTED_PLACES][3]; /* of the first few, in the file's coordinates */
} fault_places;

/* What repair did, step by step, and what it found. It holds no pointer, so it can be sent as bytes. */
typedef struct mesh_repairs {
    local_index unused_nodes, welded_nodes;
    local_index degenerate_triangles, duplicate_triangles; /* dropped */

    /* The mesh as read and welded, at this point. */
    local_index triangles;
    double area;
    bool closed; /* it has no edge with only one triangle */

    local_index hanging_nodes;    /* lay inside a neighbour's edge, which was split there */
    fault_places joints;          /* where parts were joined */
    local_index buried_triangles; /* dropped, since joining hid them */
    local_index flipped_triangles;
    local_index closed_parts, open_parts;       /* connected surfaces; a body with a fin is one of each */
    local_index cavities;                       /* closed parts that face into a hollow */
    local_index overlapping_parts;              /* closed parts seen to cut into another: worth a warning */
    local_index boundary_edges, junction_edges; /* with one triangle, and with three or more */

    fault_places faults[FAULT_KINDS]; /* that are left */
    bool joining_was_off;
    bool search_was_cut_short; /* the triangles are too tangled to find every contact */
} mesh_repairs;

/* Zeroed options are those of mesh_repair. */
typedef struct repair_options {
    bool no_join;     /* parts that touch or overlap stay as they are, and count as faults */
    bool keep_buried; /* joining keeps the walls that it hides, for a caller that gives them a material */

    /* If the mesh has been scaled or turned since it was read, the matrix that takes a node back to the
       file's coordinates; otherwise zero. Positions are told in those, and their digits show how coarsely the
       file was rounded. */
    double to_file[3][3];

    mesh_faults *faults; /* if not null, every faulty edge and triangle is appended */
} repair_options;

/* Welds, drops what is degenerate or repeated, joins parts that touch, winds the triangles and sets `closed`.
   What needs no repair keeps its order. A repeated triangle leaves its groups to the one that stays.
   `repairs` may be null. */
acefmm_status mesh_repair(mesh *m, mesh_repairs *repairs);
acefmm_status mesh_repair_with(mesh *m, const repair_options *options, mesh_repairs *repairs);

/* Gives a note for each step that changed something and for each kind of part that was found, and warns of
   self-intersections, contacts and gaps. Slivers matter only in a mesh that is solved as it is, so they are
   left to the caller. */
void mesh_repairs_tell(const mesh_repairs *repairs, message_sink *messages);

/* Such as "(0, 1, 0.5), (2, 1, 0.5), (4, 1, 0.5) and 7 more places". */
typedef struct places_text {
    char text[256];
} places_text;

places_text fault_places_text(const fault_places *places);

/* A short name, such as "open edge". */
const char *fault_kind_name(fault_kind kind);

#endif
