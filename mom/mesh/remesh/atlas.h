/* A triangle mesh as a geometry that Gmsh can mesh anew.

   The surface is cut into patches, each of which faces one way closely enough to be projected on a plane.
   That projection is the patch's parametrization. It needs no solve, and slivers do not spoil it. The edges
   that must survive, and the seams between patches, are chained into curves and divided to the new size. Gmsh
   then fills each patch. One that comes out badly is cut further and tried again; in the end its pieces are
   flat and keep all their corners, which is exact. */
#ifndef MESH_REMESH_ATLAS_H
#define MESH_REMESH_ATLAS_H

#include "mesh/remesh/sizes.h"
#include "mesh/repair/proximity.h"

/* A line of edges turns sharply, or the surface does across an edge, from this angle on. An octagon keeps its
   corners, and a polygon of ten sides is taken for a circle. */
#define SHARP_ANGLE (40 * PI / 180)

/* A smaller turn, from this angle on, is kept if it is over twice all the others within an edge's length. */
#define CREASE_ANGLE (10 * PI / 180)

/* After so many cuts a patch keeps every corner of its outline, and after the last it is flat. */
enum { PINNING_CUTS = 3, MOST_CUTS = 4 };

/* Each refinement of a patch divides the edges on its curved parts by this, which halves their sag. */
#define REFINEMENT 1.5

typedef enum edge_kind {
    EDGE_SMOOTH,
    EDGE_SEAM,   /* between two patches, on a smooth surface */
    EDGE_CREASE, /* see CREASE_ANGLE */
    EDGE_FEATURE /* sharp, a rim, a junction, or the border of a group */
} edge_kind;

/* In rising order of what is done about it. */
typedef enum remedy { REMEDY_NONE, REMEDY_CUT, REMEDY_CUT_AND_REFINE } remedy;

typedef struct facet {
    double normal[3], area;
    double radius;    /* the least radius of curvature around it */
    double flat_area; /* of the flat stretch that it lies in */
    local_index patch;
    uint8_t cuts, refinements;
} facet;

typedef struct patch {
    double axes[3][3];        /* right-handed; it faces along the last */
    local_index first, count; /* its triangles in the atlas's `members` */
    remedy needs;
} patch;

typedef struct atlas {
    pool *owner;
    const mesh *m;
    mesh_sizes sizes;
    local_index *ring; /* as in mesh/edges.h */
    uint8_t *kinds;    /* [side]: an edge_kind */
    facet *facets;     /* [triangle] */
    patch *patches;
    local_index patch_count, *members;
    size_t patch_room;
} atlas;

/* A curve of the new mesh. Its first and last nodes are corners, and may be the same. */
typedef struct curve {
    local_index first, count; /* its nodes in the outlines' `chain` */
    local_index side;         /* of the old mesh, along which it starts */
    bool is_reversed;         /* against that side */
} curve;

/* A patch lies along a curve. */
typedef struct border {
    local_index patch, curve;
    int sense; /* 1 if the patch is to the left, -1 to the right, and 0 on both sides */
} border;

typedef struct outlines {
    mesh points; /* has only nodes, of which the corners come first */
    local_index corner_count, curve_count, *chain;
    curve *curves;
    border *borders;           /* sorted by patch */
    local_index *first_border; /* [patch + 1] */
} outlines;

/* Finds the edges that must survive and the curvature between them. The mesh must be repaired, and outlive
   the atlas, which has no patches yet. */
acefmm_status atlas_create(pool *owner, const mesh *m, const mesh_sizes *sizes, atlas *a);

/* Makes the first patches, or replaces those that need a remedy by smaller ones. */
acefmm_status atlas_cut(atlas *a);

/* The length of new edges on a triangle of the old mesh. */
double atlas_size_at(const atlas *a, local_index triangle);

acefmm_status outlines_create(pool *owner, const atlas *a, outlines *o);

/* Asks for a cut of each patch whose outline crosses itself in its plane. */
acefmm_status outlines_check(atlas *a, const outlines *o);

/* The area within a patch's outline, in its plane. */
double outline_area(const atlas *a, const outlines *o, local_index patch_number);

/* `fresh` is what Gmsh made, and patch_of[triangle] says where. Asks for a remedy for each patch that is not
   filled exactly or strays from the old surface. */
acefmm_status atlas_verify(atlas *a, const outlines *o, const mesh *fresh, const local_index *patch_of);

static inline void patch_ask(patch *p, remedy needs) {
    p->needs = MAX(p->needs, needs);
}

/* Then it can be cut no further. */
static inline bool patch_is_flat(const atlas *a, const patch *p) {
    return a->facets[a->members[p->first]].cuts == MOST_CUTS;
}

/* A point's coordinates in the plane of a patch, from one of its nodes. */
static inline void patch_project(const atlas *a, const patch *p, const double point[3], double flat[2]) {
    double offset[3];
    subtract3(point, mesh_corner(a->m, a->members[p->first], 0), offset);
    flat[0] = dot3(offset, p->axes[0]);
    flat[1] = dot3(offset, p->axes[1]);
}

static inline void interpolate3(const double a[3], const double b[3], double share, double point[3]) {
    for (int axis = 0; axis < 3; axis++) point[axis] = a[axis] + share * (b[axis] - a[axis]);
}

static inline double angle_between(const double a[3], const double b[3]) {
    double across[3];
    cross3(a, b, across);
    return atan2(norm3(across), dot3(a, b));
}

#endif
