#include "mesh/repair/proximity.h"

/* Sides at a smaller angle, in radians, are parallel: where they cross is lost in the rounding of doubles. If
   they touch, a corner of one lies on the other. */
#define PARALLEL_ANGLE 1e-7

void triangle_point(const mesh *m, local_index triangle, const double weights[3], double point[3]) {
    point[0] = point[1] = point[2] = 0;
    for (int c = 0; c < 3; c++) add_scaled3(point, weights[c], mesh_corner(m, triangle, c));
}

void side_weights(local_index side, double along, double weights[3]) {
    weights[side % 3] = 1 - along;
    weights[(side + 1) % 3] = along;
    weights[(side + 2) % 3] = 0;
}

double nearest_on_segment(const double point[3], const double start[3], const double end[3], double *along) {
    double direction[3], offset[3];
    subtract3(end, start, direction);
    subtract3(point, start, offset);
    const double ahead = dot3(offset, direction), whole = dot3(direction, direction);
    const double share = ahead <= 0 ? 0 : ahead < whole ? ahead / whole : 1;
    add_scaled3(offset, -share, direction);
    if (along) *along = share;
    return norm3(offset);
}

double nearest_on_side(const mesh *m, local_index side, const double point[3], double *along) {
    return nearest_on_segment(point, mesh_node(m, side_start(m, side)), mesh_node(m, side_end(m, side)),
                              along);
}

/* Sets the weights of the point's foot in the triangle's plane, and says whether that is in the triangle. */
static bool project(const mesh *m, local_index triangle, const double point[3], double weights[3]) {
    double normal[3], arms[3][3], turn[3];
    mesh_normal(m, triangle, normal);
    for (int c = 0; c < 3; c++) subtract3(mesh_corner(m, triangle, c), point, arms[c]);
    for (int c = 0; c < 3; c++) {
        cross3(arms[(c + 1) % 3], arms[(c + 2) % 3], turn);
        weights[c] = dot3(turn, normal);
    }
    const double sum = weights[0] + weights[1] + weights[2];
    if (!(sum > 0 && weights[0] >= 0 && weights[1] >= 0 && weights[2] >= 0)) return false;
    for (int c = 0; c < 3; c++) weights[c] /= sum;
    return true;
}

double nearest_on_triangle(const mesh *m, local_index triangle, const double point[3], double weights[3]) {
    if (project(m, triangle, point, weights)) {
        double foot[3];
        triangle_point(m, triangle, weights, foot);
        return point_distance(point, foot);
    }
    double least = INFINITY, along = 0;
    for (local_index side = 3 * triangle; side < 3 * triangle + 3; side++) {
        const double distance = nearest_on_side(m, side, point, &along);
        if (distance >= least) continue;
        least = distance;
        side_weights(side, along, weights);
    }
    return least;
}

bool sides_cross(const mesh *m, local_index first, local_index second, const double view[3], meeting *found) {
    if (side_has_node(m, first, side_start(m, second)) || side_has_node(m, first, side_end(m, second)))
        return false;
    double u[3], v[3], offset[3], normal[3], turn[3];
    side_vector(m, first, u);
    side_vector(m, second, v);
    subtract3(mesh_node(m, side_start(m, second)), mesh_node(m, side_start(m, first)), offset);
    cross3(u, v, normal);
    if (!view) view = normal;
    const double whole = dot3(normal, view);
    if (!(square(whole) > square(PARALLEL_ANGLE) * dot3(u, u) * dot3(v, v) * dot3(view, view))) return false;
    cross3(offset, v, turn);
    const double s = dot3(turn, view) / whole;
    cross3(offset, u, turn);
    const double t = dot3(turn, view) / whole;
    if (!(s > 0 && s < 1 && t > 0 && t < 1)) return false;
    add_scaled3(offset, t, v);
    add_scaled3(offset, -s, u);
    *found = (meeting){SIDE_ON_SIDE, {first / 3, second / 3}, {first, second}, .gap = norm3(offset)};
    side_weights(first, s, found->weights[0]);
    side_weights(second, t, found->weights[1]);
    return true;
}

/* One triangle as seen from the plane of another. */
typedef struct elevation {
    local_index triangle, base;
    double heights[3];
    bool is_common[3];
} elevation;

/* Returns false if the corners that are not common all lie to one side, beyond the tolerance. */
static bool reaches_plane(const mesh *m, elevation *e, double tolerance) {
    double normal[3], offset[3];
    bool above = true, below = true;
    unit_normal(m, e->base, normal);
    for (int c = 0; c < 3; c++) {
        e->is_common[c] = triangle_has_node(m, e->base, mesh_triangle(m, e->triangle)[c]);
        if (e->is_common[c]) continue;
        subtract3(mesh_corner(m, e->triangle, c), mesh_corner(m, e->base, 0), offset);
        e->heights[c] = dot3(offset, normal);
        above &= e->heights[c] > tolerance;
        below &= e->heights[c] < -tolerance;
    }
    return !above && !below;
}

static bool corner_touches(const mesh *m, const elevation *e, int c, double tolerance, meeting *found) {
    if (e->is_common[c] || fabs(e->heights[c]) > tolerance) return false;
    *found = (meeting){CORNER_ON_TRIANGLE, {e->triangle, e->base}, .sides = {3 * e->triangle + c, -1}};
    found->weights[0][c] = 1;
    found->gap = nearest_on_triangle(m, e->base, mesh_corner(m, e->triangle, c), found->weights[1]);
    return found->gap <= tolerance;
}

static bool side_pierces(const mesh *m, const elevation *e, int c, double tolerance, meeting *found) {
    const double start = e->heights[c], end = e->heights[(c + 1) % 3];
    if (!(start * end < 0) || MAX(fabs(start), fabs(end)) <= tolerance) return false;
    double point[3];
    *found = (meeting){SIDE_THROUGH_TRIANGLE, {e->triangle, e->base}, .sides = {3 * e->triangle + c, -1}};
    side_weights(c, start / (start - end), found->weights[0]);
    triangle_point(m, e->triangle, found->weights[0], point);
    return project(m, e->base, point, found->weights[1]);
}

int find_meetings(const mesh *m, local_index a, local_index b, double tolerance,
                  meeting found[MEETING_LIMIT]) {
    elevation views[2] = {{.triangle = a, .base = b}, {.triangle = b, .base = a}};
    if (!reaches_plane(m, &views[0], tolerance) || !reaches_plane(m, &views[1], tolerance)) return 0;
    int count = 0;
    for (int i = 0; i < 6; i++) count += corner_touches(m, &views[i / 3], i % 3, tolerance, &found[count]);
    for (int i = 0; i < 9; i++)
        if (sides_cross(m, 3 * a + i / 3, 3 * b + i % 3, NULL, &found[count]))
            count += found[count].gap <= tolerance;
    for (int i = 0; i < 6; i++) count += side_pierces(m, &views[i / 3], i % 3, tolerance, &found[count]);
    return count;
}
