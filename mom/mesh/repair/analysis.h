/* What a mesh shows of the surfaces that it stands for: how they hang together, how they curve, and how
   coarsely their coordinates were rounded. It describes the triangles that there were when it was made, and
   stays true while others are appended.

   A patch is the triangles that hang together across edges of exactly two, unless those lie folded flat onto
   each other. A rim is an edge where a smooth surface ends: an open edge, a crease or a junction. */
#ifndef MESH_REPAIR_ANALYSIS_H
#define MESH_REPAIR_ANALYSIS_H

#include "mesh/repair/pair_search.h"
#include "mesh/repair/proximity.h"
#include "mesh/repair/repair.h"

/* Facets that turn by more than 40 degrees meet at a crease. It is the usual angle in meshers, and takes a
   cylinder of ten sides for round. */
#define CREASE_COSINE 0.766

typedef struct patch_facts {
    bool is_open; /* it has an open edge or a flat fold */
    bool has_junction, has_fold;
} patch_facts;

/* How high the true surface arches across a triangle from each side. The latest are kept, since a search asks
   for the same few many times. */
enum { KEPT_ARCHES = 1024 };

typedef struct arches {
    local_index triangle; /* plus one */
    double heights[3];
} arches;

typedef struct analysis {
    const mesh *m;
    local_index *ring;
    local_index *patch;   /* [triangle]; the numbers have gaps */
    patch_facts *patches; /* [patch] */
    bool *is_open;        /* [node]: it lies on an open edge */
    arches *kept_arches;  /* [triangle % KEPT_ARCHES] */
    double diagonal;
    double rounding; /* how far apart the file's digits can have put two points that were one */
} analysis;

/* Also lists the triangles with their charts, for a search. The caller may drop `items` from the pool. */
acefmm_status analysis_create(pool *owner, const mesh *m, const repair_options *options, analysis *s,
                              search_item **items);

/* The distance within which two triangles touch, for all that the file can tell. */
double touching_distance(const analysis *s, local_index a, local_index b);

/* Of the angle by which the surface turns from one side of an edge to another, however the two are wound. */
double turn_cosine(const mesh *m, local_index side, local_index other, const double normal[3],
                   const double other_normal[3]);

bool side_is_rim(const analysis *s, local_index side);

/* A walk around a node gives up after so many triangles, which keeps the hub of a fan from taking long. */
enum { FAN_LIMIT = 64 };

/* The other side of the same triangle at this node. */
static inline local_index side_beside(const mesh *m, local_index side, local_index node) {
    return side_end(m, side) == node ? side_after(side) : side_after(side_after(side));
}

/* Whether the side is open, and the node lies on the same loop of open edges, which has at most so many. */
bool on_short_loop(const analysis *s, local_index side, local_index node, int most_edges);

/* In rounding.c. */
void file_position(const repair_options *options, const double point[3], double position[3]);
double file_rounding(const mesh *m, const repair_options *options);

/* In curvature.c. A point of the smooth surface or rim that the facets stand for. */
typedef struct true_point {
    double position[3];
    double doubt; /* how far off that is likely to be; zero where the mesh is flat or straight */
} true_point;

true_point true_surface_point(const analysis *s, local_index triangle, const double weights[3]);
true_point true_rim_point(const analysis *s, local_index side, double along);

/* How far the true surface may be from a triangle, and its true rims from its sides. */
typedef struct sagitta {
    float surface, rim;
} sagitta;

sagitta triangle_sagitta(const analysis *s, local_index triangle);

#endif
