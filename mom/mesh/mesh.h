/* A whole triangle mesh on one process, its measures and its RWG table. Nothing in mom/mesh is collective.
   All numbers start at 0. A mesh that is made by hand starts out zeroed. */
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

void mesh_scale(mesh *m, double factor);
mesh_measures mesh_measure(const mesh *m);
double mesh_diagonal(const mesh *m); /* that measure alone, which is much cheaper */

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
