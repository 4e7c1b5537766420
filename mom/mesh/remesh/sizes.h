/* How long the edges of a new mesh are. CAD models and remeshed surfaces follow the same rules. The numbers
   are chosen, not fitted; tests/bench/rcs/remeshing.sh shows what they cost and how accurate they are. */
#ifndef MESH_REMESH_SIZES_H
#define MESH_REMESH_SIZES_H

#include "mesh/mesh.h"

/* A body that is small against the wavelength still needs its shape. So no edge is longer than the root of
   the area over this, which makes at least 330 triangles. */
#define EDGES_ACROSS 12.0

/* Edges around a full circle. With the fewest, a chord lies at most 2% of the radius inside its arc. The RCS
   of a small body goes as the sixth power of its size, and its unknowns cost little. So a body gets the
   second number where EDGES_ACROSS begins to count, and more in proportion as it gets smaller, up to the
   most. */
#define FEWEST_AROUND 16.0
#define SMALL_AROUND 20.0
#define MOST_AROUND 32.0

/* Curvature shortens an edge to no less than this share, so that a small fillet costs a bounded amount. */
#define SHORTEST_SHARE 0.25

/* Gmsh's edges reach about 1.5 times the size asked for. Any that are longer than this share are halved. */
#define LONGEST_SHARE 1.7

/* Of an equilateral triangle with edges of 1. */
#define UNIT_TRIANGLE_AREA 0.4330127

/* Gmsh makes some 25,000 triangles a second on one core, so this takes it half an hour. */
#define MESHED_TRIANGLE_LIMIT 5e7

/* What is asked for. */
typedef struct mesh_target {
    double edge;           /* INFINITY leaves it to the shape */
    double most_triangles; /* for which there is memory */
} mesh_target;

typedef struct mesh_sizes {
    double edge, shortest;
    double around;    /* edges for a full circle */
    double triangles; /* that a flat surface would get */
} mesh_sizes;

/* Fails if the triangles would be too many. Lengths are in metres. */
acefmm_status mesh_sizes_choose(const mesh_target *target, double area, mesh_sizes *sizes);

#endif
