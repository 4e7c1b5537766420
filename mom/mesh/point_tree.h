/* A k-d tree, for finding the points in a box however unevenly they lie. */
#ifndef MESH_POINT_TREE_H
#define MESH_POINT_TREE_H

#include "base/numbers.h"

typedef struct tree_point {
    double position[3];
    local_index label; /* the caller's */
    int axis;          /* along which this point parts its range of the array */
} tree_point;

typedef void point_visitor(const tree_point *point, void *context);

typedef struct point_search {
    double lower[3], upper[3]; /* both included */
    point_visitor *visit;
    void *context;
} point_search;

static inline tree_point tree_point_at(const double position[3], local_index label) {
    return (tree_point){{position[0], position[1], position[2]}, label, 0};
}

/* Parts the points about number count / 2 along their widest axis, which it returns. */
int point_tree_halve(tree_point *points, local_index count);

/* Reorders the points into a tree. */
void point_tree_build(tree_point *points, local_index count);

void point_tree_search(const tree_point *points, local_index count, const point_search *search);

#endif
