/* A whole triangle mesh on one process: reading, repair, refinement and the RWG table. Nothing here is
   collective. All numbers start at 0. A mesh that is made by hand starts out zeroed. */
#ifndef MESH_MESH_H
#define MESH_MESH_H

#include "base/numbers.h"
#include "base/pool.h"

/* Of nodes, and of triangles: the corners of all triangles can be counted in a local_index. */
enum { MESH_COUNT_LIMIT = 700000000 };

typedef struct mesh_groups mesh_groups; /* see mesh/groups.h */

typedef struct mesh {
    pool *owner; /* holds the arrays; calls that change the mesh replace them there */
    local_index node_count, triangle_count;
    double *nodes;          /* [node][3] */
    local_index *triangles; /* [triangle][3]; the normal follows the corners by the right-hand rule */
    bool *closed; /* [triangle]: it bounds a solid, and its normal points out of it; null until repaired */
    mesh_groups *groups; /* null if it has none */
    char *groups_fault;  /* why the file's groups were dropped, for whoever asks for one; or null */
} mesh;

/* What a file held besides the mesh. */
typedef struct mesh_origin {
    const char *format; /* static text, such as "binary STL" */
    int64_t polygons;   /* faces of four or more corners, cut into triangles */
    int64_t curved;     /* higher-order faces, reduced to their corners */
    int64_t skipped;    /* points, lines and volumes */
} mesh_origin;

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

typedef struct mesh_measures {
    double area, lower[3], upper[3], diagonal;     /* of the bounding box */
    double shortest_edge, mean_edge, longest_edge; /* the mean is over the sides of all triangles */
    double smallest_angle;                         /* degrees */
} mesh_measures;

/* The RWG unknowns. An edge of n triangles carries n - 1 of them; at a junction, those between two closed
   triangles are as many as can be. */
typedef struct mesh_basis {
    local_index count;
    local_index *triangles; /* [unknown][2]: plus, minus */
} mesh_basis;

/* Reads a file of any supported format, which is told from its content. `origin` may be null. */
acefmm_status mesh_read(pool *owner, const char *path, mesh *m, mesh_origin *origin);

/* The same for content in memory, which can include no other file. `name` is for messages. */
acefmm_status mesh_parse(pool *owner, const char *name, const void *bytes, size_t size, mesh *m,
                         mesh_origin *origin);

/* Welds, drops what is degenerate or repeated, winds the triangles and sets `closed`. What needs no repair
   keeps its order. A repeated triangle leaves its groups to the one that stays. `repairs` may be null. */
acefmm_status mesh_repair(mesh *m, mesh_repairs *repairs);

/* Writes a line, ended by a newline, for each step that changed something, and one on the parts found. */
void mesh_repairs_describe(const mesh_repairs *repairs, char text[MESSAGE_BYTES]);

/* Splits triangles until no edge is longer than `max_edge`. The surface, its winding, its groups and `closed`
   are kept, and no node hangs. */
acefmm_status mesh_subdivide(mesh *m, double max_edge);

/* The fewest triangles that it could leave. Fails as it would, if the length is bad or they are too many. */
acefmm_status mesh_subdivision_size(const mesh *m, double max_edge, double *fewest);

void mesh_scale(mesh *m, double factor);
mesh_measures mesh_measure(const mesh *m);

/* The mesh must be welded. The table is allocated in `owner`. */
acefmm_status mesh_basis_create(pool *owner, const mesh *m, mesh_basis *basis);

static inline double *mesh_node(const mesh *m, local_index node) {
    return m->nodes + 3 * (size_t)node;
}

static inline local_index *mesh_triangle(const mesh *m, local_index triangle) {
    return m->triangles + 3 * (size_t)triangle;
}

static inline const double *mesh_corner(const mesh *m, local_index triangle, int corner) {
    return mesh_node(m, mesh_triangle(m, triangle)[corner]);
}

/* The normal of a triangle, with twice its area as length. */
void mesh_normal(const mesh *m, local_index triangle, double normal[3]);

#endif
