/* Where points, sides and triangles come close. A place on a triangle is given by the weights of its corners,
   which are exactly zero for the corners that it does not depend on. */
#ifndef MESH_REPAIR_PROXIMITY_H
#define MESH_REPAIR_PROXIMITY_H

#include "mesh/edges.h"

static inline void add_scaled3(double sum[3], double factor, const double a[3]) {
    for (int axis = 0; axis < 3; axis++) sum[axis] += factor * a[axis];
}

/* Returns the length that the vector had. A zero vector stays zero. */
static inline double normalize3(double a[3]) {
    const double length = norm3(a), factor = length > 0 ? 1 / length : 0;
    for (int axis = 0; axis < 3; axis++) a[axis] *= factor;
    return length;
}

/* Returns twice the area. */
static inline double unit_normal(const mesh *m, local_index triangle, double normal[3]) {
    mesh_normal(m, triangle, normal);
    return normalize3(normal);
}

static inline void side_vector(const mesh *m, local_index side, double vector[3]) {
    subtract3(mesh_node(m, side_end(m, side)), mesh_node(m, side_start(m, side)), vector);
}

static inline bool triangle_has_node(const mesh *m, local_index triangle, local_index node) {
    const local_index *corners = mesh_triangle(m, triangle);
    return corners[0] == node || corners[1] == node || corners[2] == node;
}

static inline bool side_has_node(const mesh *m, local_index side, local_index node) {
    return side_start(m, side) == node || side_end(m, side) == node;
}

/* Its longest side. */
static inline double triangle_length(const mesh *m, local_index triangle) {
    return side_length(m, triangle_longest_side(m, triangle));
}

/* Its least height. */
static inline double triangle_width(const mesh *m, local_index triangle) {
    return 2 * triangle_area(m, triangle) / triangle_length(m, triangle);
}

void triangle_point(const mesh *m, local_index triangle, const double weights[3], double point[3]);

/* The place at a share of the way along a side. */
void side_weights(local_index side, double along, double weights[3]);

/* These return the distance to the nearest place. `along` may be null. */
double nearest_on_segment(const double point[3], const double start[3], const double end[3], double *along);
double nearest_on_side(const mesh *m, local_index side, const double point[3], double *along);
double nearest_on_triangle(const mesh *m, local_index triangle, const double point[3], double weights[3]);

/* A place on each of two triangles. */
typedef enum meeting_kind { CORNER_ON_TRIANGLE, SIDE_ON_SIDE, SIDE_THROUGH_TRIANGLE } meeting_kind;

typedef struct meeting {
    meeting_kind kind;
    local_index triangles[2]; /* the first has the corner or the side */
    local_index sides[2];     /* that start at the corner, or that meet; -1 for a whole triangle */
    double weights[2][3];
    double gap;
} meeting;

/* Whether two sides with no common node cross when seen along `view`, or along their common normal if that is
   null. */
bool sides_cross(const mesh *m, local_index first, local_index second, const double view[3], meeting *found);

enum { MEETING_LIMIT = 6 + 9 + 6 };

/* Lists where two triangles cross or come within the tolerance, other than at their common nodes, in the
   order of the kinds. Returns the count. */
int find_meetings(const mesh *m, local_index a, local_index b, double tolerance,
                  meeting found[MEETING_LIMIT]);

#endif
