/* Changing a mesh in small steps that can be undone. Nodes never move and triangles never change: a step
   kills some triangles and appends others, called pieces. So going back is cheap, and anything planned for a
   triangle holds for as long as that lives. Every step keeps all triangles of an edge in step, so a closed
   surface stays closed.

   A piece remembers its origin, the analysed triangle that it came from, and is judged by that one's plane
   and size. A sheet is the analysed triangles that hang together without a rim, and their pieces. */
#ifndef MESH_REPAIR_EDITOR_H
#define MESH_REPAIR_EDITOR_H

#include "mesh/growth.h"
#include "mesh/repair/analysis.h"

/* The most triangles on an edge, and around a node that is merged into another. With more, the work fails. */
enum { WING_LIMIT = 16, MERGED_FAN_LIMIT = 2048 };

typedef struct triangle_state {
    local_index origin;
    local_index next_corners[3]; /* at the same node, or -1 */
    int flips;                   /* in a row that led to it */
    bool is_merged;              /* it stands for two sheets, and is counted to the finer one */
    bool is_dead;
} triangle_state;

typedef struct node_state {
    local_index first_corner; /* 3 t + c of a living triangle, or -1 */
    int zone, pinned_in;      /* the latest zones that it was in, and that it had to stay as it is in */
    bool is_crossing;         /* it was made where a side passes through a triangle */
} node_state;

/* Of an analysed triangle. */
typedef struct facet {
    sagitta sagitta;
    float touching, shortest; /* its touching distance, and its shortest side */
} facet;

typedef struct editor {
    mesh *m;
    const analysis *s;
    pool *scratch;
    mesh_growth growth;
    local_index analysed; /* the triangles from here on are pieces */
    local_index *sheet;   /* [analysed triangle] */
    facet *facets;        /* [analysed triangle], each filled in when first needed */
    triangle_state *triangles;
    node_state *nodes;
    local_index *killed; /* in order */
    size_t triangle_room, node_room, killed_count, killed_room;

    /* The zone is the nodes around which the work in hand goes on. It grows with each piece. */
    int zone;
    local_index *zone_nodes;
    size_t zone_count, zone_room;

    int64_t merges;     /* of two triangles on the same nodes, so far */
    int64_t steps_left; /* below zero, the work in hand has failed */
} editor;

typedef struct editor_mark {
    local_index nodes, triangles;
    size_t killed;
} editor_mark;

acefmm_status editor_create(pool *scratch, mesh *m, const analysis *s, editor *e);
editor_mark editor_now(const editor *e);
void editor_undo(editor *e, editor_mark mark);

void editor_begin_zone(editor *e);
acefmm_status editor_widen_zone(editor *e, local_index triangle);

/* Lists each living triangle at a node of the zone. The charts and reaches are left to the caller. */
acefmm_status editor_list_zone(editor *e, pool *owner, search_item **items, local_index *count);

/* `point` must not lie in the mesh's own array. */
acefmm_status editor_add_node(editor *e, const double point[3], local_index *node);
acefmm_status editor_kill(editor *e, local_index triangle);

/* The piece has the origin and the groups of `parent`. Nothing is added if two corners are one node. If a
   triangle is there already, the two become one in the groups of both. */
acefmm_status editor_add_piece(editor *e, const local_index corners[3], local_index parent);

/* Lists the sides of living triangles between two nodes, and returns their count. */
int editor_edge(editor *e, local_index a, local_index b, local_index sides[WING_LIMIT]);

/* The living triangle on three nodes, or -1. */
local_index editor_find(editor *e, const local_index corners[3]);

/* Whether a triangle of the sheet has both nodes, which may be the same. */
bool editor_on_sheet(editor *e, local_index a, local_index b, local_index sheet);

const facet *editor_facet(const editor *e, local_index triangle);

static inline local_index editor_next_corner(editor *e, local_index corner) {
    e->steps_left--;
    return e->triangles[corner / 3].next_corners[corner % 3];
}

#define FOR_CORNERS_AT(e, node, corner)                                                                      \
    for (local_index corner = (e)->nodes[node].first_corner; (corner) >= 0;                                  \
         (corner) = editor_next_corner(e, corner))

static inline local_index editor_origin(const editor *e, local_index triangle) {
    return e->triangles[triangle].origin;
}

static inline local_index editor_sheet(const editor *e, local_index triangle) {
    return e->sheet[editor_origin(e, triangle)];
}

static inline local_index editor_patch(const editor *e, local_index triangle) {
    return e->s->patch[editor_origin(e, triangle)];
}

/* The steps, in moves.c. */

/* One node, the edge between two, or the triangle on three. */
typedef struct simplex {
    int count;
    local_index nodes[3];
} simplex;

/* The corner or else the side within `radius` of a place on a triangle, or else the triangle. */
simplex snap_place(const mesh *m, local_index triangle, const double weights[3], double radius);

/* Splits an edge or a triangle at the node. Of two nodes one is merged into the other, which *node becomes.
 */
acefmm_status editor_attach(editor *e, simplex place, local_index *node);
acefmm_status editor_merge(editor *e, local_index gone, local_index kept);

/* Whether an edge must keep its course: it is open, a junction or a crease, or it parts two groups. */
bool editor_is_rim(editor *e, local_index a, local_index b);
int editor_count_rims(editor *e, local_index node);

/* The sine of the smallest angle of a would-be piece of `parent`, seen along the origin's normal. It is
   negative for a piece that has been turned over. */
double editor_quality(const editor *e, const local_index corners[3], local_index parent);

/* Exchanging the diagonal of two triangles. */
typedef struct flip {
    local_index parents[2], corners[2][3];
    local_index ends[2];  /* of the new diagonal */
    double before, after; /* the worse quality of the two */
} flip;

/* How far a flip may move the surface at a triangle. */
double editor_leeway(const editor *e, local_index triangle);

/* Returns false if the flip would change the shape. */
bool editor_plan_flip(editor *e, local_index side, flip *plan);
acefmm_status editor_flip(editor *e, const flip *plan);

/* Flips the edges that face a node in the pieces from `first` on, each within its sheet, until they are those
   of Delaunay. */
acefmm_status editor_relax(editor *e, local_index node, local_index first);

#endif
