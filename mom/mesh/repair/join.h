/* The stages of joining one site. Each works in the editor's zone, and has failed if the editor's steps run
   out. */
#ifndef MESH_REPAIR_JOIN_H
#define MESH_REPAIR_JOIN_H

#include "mesh/repair/contacts.h"
#include "mesh/repair/editor.h"

/* One way to go about it. */
typedef struct join_style {
    uint64_t seed;       /* of the order of the steps */
    bool follows_curves; /* it closes the gaps between the facets of one curved surface */
} join_style;

/* Makes each node that lies on another surface a node of that surface too. */
acefmm_status land_nodes(editor *e, const contact_site *site, const join_style *style);

/* Splits and flips until triangles meet only at common nodes and edges, and those that coincide are one. */
acefmm_status cut_triangles(editor *e, const join_style *style);

/* Improves the shapes of the pieces without changing that of the body. Pinned nodes stay as they are. */
acefmm_status tidy_pieces(editor *e);

/* Whether the pieces from `first` on are fit to keep. Pins the nodes of those that are not. */
acefmm_status verify_pieces(editor *e, local_index first, bool *sound);

#endif
