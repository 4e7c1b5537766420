/* The smooth surfaces and curves behind the facets. Nodes lie on them, and facets cut across, so two meshes
   of one curved surface are apart by as much as it bulges between nodes. The bulge follows from the angles
   between neighbours. Where those show a plane or a straight line there is none, and no gap is excused. */
#include "mesh/repair/analysis.h"

/* The likely error of a bulge, as a share of it. That of a surface comes from three angles, which scatter on
   an irregular mesh. That of a rim is exact on a circle, and its two ends show how the curvature changes;
   their difference adds to the doubt, up to the last share. Chosen; tests/join/gaps.c checks both that curved
   seams close and that curved slots stay. */
static const double surface_doubt = 0.5, rim_doubt = 0.15, most_rim_doubt = 0.75;

/* A rim that turns by over 65 degrees has a corner, so a hexagon still passes for a circle. */
#define CORNER_COSINE 0.42

/* A neighbour shows the curvature only on its own scale: a fillet says nothing of the long flat beside it.
   Chosen, as the most by which neighbours on one curve differ. */
#define NEIGHBOUR_RATIO 3.0

static double height_over(const mesh *m, local_index side) {
    return 2 * triangle_area(m, side / 3) / side_length(m, side);
}

/* The angle at a side that is no rim; positive if the neighbour bends away from the triangle's normal. */
static double bend_at(const analysis *s, local_index side) {
    const local_index other = s->ring[side];
    double normal[3], offset[3];
    unit_normal(s->m, side / 3, normal);
    subtract3(mesh_node(s->m, side_start(s->m, side)), mesh_node(s->m, side_opposite_node(s->m, other)),
              offset);
    return asin(fmax(-1, fmin(1, dot3(offset, normal) / height_over(s->m, other))));
}

/* The bends around the corner opposite a side. */
typedef struct far_bends {
    double largest; /* in size; negative if the corner has only rims */
    double
        parallel;  /* at the spoke that runs most nearly as the side does, with the sign that it has there */
    double height; /* the lesser of those over that spoke */
} far_bends;

static far_bends bends_beyond(const analysis *s, local_index side) {
    const mesh *m = s->m;
    const local_index node = side_opposite_node(m, side);
    far_bends found = {.largest = -1};
    double course[3], direction[3], best_cosine = CREASE_COSINE;
    side_vector(m, side, course);
    normalize3(course);
    for (int way = 0; way < 2; way++) {
        local_index spoke = way ? side_after(side) : side_after(side_after(side));
        for (int step = 0, sign = 1; step < FAN_LIMIT && !side_is_rim(s, spoke); step++) {
            const local_index other = s->ring[spoke];
            const double bend = sign * bend_at(s, spoke);
            side_vector(m, spoke, direction);
            const double cosine = fabs(dot3(direction, course)) / norm3(direction);
            found.largest = fmax(found.largest, fabs(bend));
            if (cosine > best_cosine) {
                best_cosine = cosine;
                found.parallel = bend;
                found.height = fmin(height_over(m, spoke), height_over(m, other));
            }
            if (other / 3 == side / 3) return found;
            if (side_start(m, other) == side_start(m, spoke)) sign = -sign;
            spoke = side_beside(m, other, node);
        }
    }
    return found;
}

/* A bend of angle a at a side of height h stands for a parabola across the triangle, a h / 8 high. A bend
   that does not go on beyond the triangle is a shallow crease between planes. A rim has no bend of its own,
   and takes the next. */
static double arch_over(const analysis *s, local_index side) {
    const far_bends beyond = bends_beyond(s, side);
    const double height = height_over(s->m, side);
    if (side_is_rim(s, side)) return beyond.parallel * fmin(height, NEIGHBOUR_RATIO * beyond.height) / 8;
    const double bend = bend_at(s, side);
    const double angle = beyond.largest < 0 ? fabs(bend) : fmin(fabs(bend), NEIGHBOUR_RATIO * beyond.largest);
    return copysign(angle, bend) * fmin(height, NEIGHBOUR_RATIO * height_over(s->m, s->ring[side])) / 8;
}

static const double *arches_of(const analysis *s, local_index triangle) {
    arches *kept = &s->kept_arches[triangle % KEPT_ARCHES];
    for (int c = 0; c < 3 && kept->triangle != triangle + 1; c++)
        kept->heights[c] = arch_over(s, 3 * triangle + c);
    kept->triangle = triangle + 1;
    return kept->heights;
}

true_point true_surface_point(const analysis *s, local_index triangle, const double weights[3]) {
    true_point p = {0};
    double normal[3];
    unit_normal(s->m, triangle, normal);
    triangle_point(s->m, triangle, weights, p.position);
    for (int c = 0; c < 3; c++) {
        const double across = weights[(c + 2) % 3], shape = 4 * across * (1 - across);
        const double rise = shape * arches_of(s, triangle)[c];
        add_scaled3(p.position, rise, normal);
        p.doubt += surface_doubt * fabs(rise);
    }
    return p;
}

/* The bulge in the middle of a rim's side, by the circle through it and the next node beyond one end. Returns
   false if the rim does not go on smoothly there. */
static bool bulge_from_end(const analysis *s, local_index side, local_index end, double bulge[3]) {
    const mesh *m = s->m;
    local_index next = side_beside(m, side, end);
    for (int step = 0; !side_is_rim(s, next); step++) {
        if (step == FAN_LIMIT) return false;
        next = side_beside(m, s->ring[next], end);
    }
    double in[3], out[3];
    subtract3(mesh_node(m, end), mesh_node(m, side_start(m, side) + side_end(m, side) - end), in);
    subtract3(mesh_node(m, side_start(m, next) + side_end(m, next) - end), mesh_node(m, end), out);
    const double length = normalize3(in), next_length = normalize3(out), cosine = dot3(in, out);
    if (cosine < CORNER_COSINE || NEIGHBOUR_RATIO * next_length < length) return false;
    const double curvature = 2 * point_distance(in, out) / (length + next_length);
    add_scaled3(out, -cosine, in);
    normalize3(out);
    for (int axis = 0; axis < 3; axis++) bulge[axis] = -out[axis] * curvature * square(length) / 8;
    return true;
}

/* The lesser of the bulges that the two ends give, so that a straight side before a bend has none. Returns
   its doubt. */
static double rim_bulge(const analysis *s, local_index side, double bulge[3]) {
    double ends[2][3] = {{0}};
    int count = bulge_from_end(s, side, side_start(s->m, side), ends[0]);
    count += bulge_from_end(s, side, side_end(s->m, side), ends[count]);
    const double *lesser = ends[count == 2 && norm3(ends[1]) < norm3(ends[0])], size = norm3(lesser);
    const double change = count == 2 ? point_distance(ends[0], ends[1]) : rim_doubt * size;
    for (int axis = 0; axis < 3; axis++) bulge[axis] = lesser[axis];
    return fmin(rim_doubt * size + change, most_rim_doubt * size);
}

true_point true_rim_point(const analysis *s, local_index side, double along) {
    double weights[3], bulge[3];
    const double shape = 4 * along * (1 - along);
    true_point p = {.doubt = shape * rim_bulge(s, side, bulge)};
    side_weights(side, along, weights);
    triangle_point(s->m, side / 3, weights, p.position);
    add_scaled3(p.position, shape, bulge);
    return p;
}

sagitta triangle_sagitta(const analysis *s, local_index triangle) {
    double surface = 0, rim = 0, bulge[3];
    for (local_index side = 3 * triangle; side < 3 * triangle + 3; side++) {
        surface += fabs(arches_of(s, triangle)[side % 3]);
        if (!side_is_rim(s, side)) continue;
        rim_bulge(s, side, bulge);
        rim = fmax(rim, norm3(bulge));
    }
    return (sagitta){(float)surface, (float)rim};
}
