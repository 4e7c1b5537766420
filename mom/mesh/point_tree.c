#include "mesh/point_tree.h"

/* So few points are searched one by one. A cost (docs/tuning.md), chosen; time another with
   tests/bench/rcs/reading.sh. */
enum { LEAF_POINTS = 8 };

static int widest_axis(const tree_point *points, local_index count) {
    double lower[3] = {INFINITY, INFINITY, INFINITY}, upper[3] = {-INFINITY, -INFINITY, -INFINITY}, width[3];
    for (local_index i = 0; i < count; i++)
        for (int axis = 0; axis < 3; axis++) {
            lower[axis] = MIN(lower[axis], points[i].position[axis]);
            upper[axis] = MAX(upper[axis], points[i].position[axis]);
        }
    subtract3(upper, lower, width);
    return width[0] >= MAX(width[1], width[2]) ? 0 : width[1] >= width[2] ? 1 : 2;
}

/* Hoare's selection, with scrambled pivots since mesh nodes come in every regular order. */
static void select_median(tree_point *points, local_index count, int axis) {
    const local_index middle = count / 2;
    uint64_t state = (uint64_t)count;
    for (local_index first = 0, last = count - 1; first < last;) {
        const local_index chosen = first + (local_index)(random_uniform(&state) * (last - first));
        const double pivot = points[chosen].position[axis];
        local_index low = first, high = last;
        while (low <= high) {
            while (points[low].position[axis] < pivot) low++;
            while (points[high].position[axis] > pivot) high--;
            if (low > high) break;
            const tree_point swapped = points[low];
            points[low++] = points[high];
            points[high--] = swapped;
        }
        if (high < middle) first = low;
        if (middle < low) last = high;
    }
}

int point_tree_halve(tree_point *points, local_index count) {
    const int axis = widest_axis(points, count);
    select_median(points, count, axis);
    return axis;
}

void point_tree_build(tree_point *points, local_index count) {
    if (count <= LEAF_POINTS) return;
    const local_index middle = count / 2;
    const int axis = point_tree_halve(points, count);
    points[middle].axis = axis;
    point_tree_build(points, middle);
    point_tree_build(points + middle + 1, count - middle - 1);
}

static void visit_if_inside(const tree_point *point, const point_search *search) {
    for (int axis = 0; axis < 3; axis++)
        if (point->position[axis] < search->lower[axis] || point->position[axis] > search->upper[axis])
            return;
    search->visit(point, search->context);
}

void point_tree_search(const tree_point *points, local_index count, const point_search *search) {
    while (count > LEAF_POINTS) {
        const local_index middle = count / 2;
        const int axis = points[middle].axis;
        const double split = points[middle].position[axis];
        if (search->upper[axis] < split) {
            count = middle;
            continue;
        }
        if (search->lower[axis] <= split) {
            point_tree_search(points, middle, search);
            visit_if_inside(&points[middle], search);
        }
        points += middle + 1;
        count -= middle + 1;
    }
    for (local_index i = 0; i < count; i++) visit_if_inside(&points[i], search);
}
