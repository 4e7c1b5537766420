/* Bodies made of rings about the z axis, from the bottom up. */
#include "support/shapes.h"

#include "mesh/edges.h"
#include "mesh/growth.h"
#include "support/check.h"

#define ROW_HEIGHT 0.8660254037844386 /* of equilateral triangles of side 1 */

enum { CURVE_SAMPLES = 2048 };

typedef struct lathe {
    mesh_growth growth;
    int rings;
    local_index first, count; /* the nodes of the latest ring */
} lathe;

/* Joins the nodes added since the latest ring to it, always by the shorter diagonal. */
static void close_ring(lathe *l) {
    const mesh *m = l->growth.m;
    const local_index first = l->first + l->count, count = m->node_count - first;
    const local_index low_steps = l->count > 1 ? l->count : 0, high_steps = count > 1 ? count : 0;
    for (local_index i = 0, j = 0; l->rings > 0 && (i < low_steps || j < high_steps);) {
        const local_index low = l->first + i % l->count, next_low = l->first + (i + 1) % l->count;
        const local_index high = first + j % count, next_high = first + (j + 1) % count;
        const bool low_is_shorter = point_distance(mesh_node(m, next_low), mesh_node(m, high)) <
                                    point_distance(mesh_node(m, low), mesh_node(m, next_high));
        const bool step_low = j == high_steps || (i < low_steps && low_is_shorter);
        REQUIRE(growth_add_triangle(&l->growth, low, step_low ? next_low : next_high, high));
        i += step_low;
        j += !step_low;
    }
    l->first = first;
    l->count = count;
    l->rings++;
}

/* Every other circle is turned by half a step. One much smaller than `edge` is a pole. */
static void add_circle(lathe *l, double radius, double z, double edge) {
    const int count = radius < 1e-6 * edge ? 1 : (int)MAX(5, lround(2 * PI * radius / edge));
    for (int i = 0; i < count; i++) {
        const double angle = 2 * PI * (i + 0.5 * (l->rings % 2)) / count, r = count > 1 ? radius : 0;
        REQUIRE(growth_add_node(&l->growth, (double[]){r * cos(angle), r * sin(angle), z}));
    }
    close_ring(l);
}

static int rows_along(double length, double edge) {
    return (int)MAX(1, lround(length / (ROW_HEIGHT * edge)));
}

/* The circles after the first along a straight line of (radius, z). */
static void add_cone(lathe *l, const double from[2], const double to[2], double edge) {
    const int rows = rows_along(hypot(to[0] - from[0], to[1] - from[1]), edge);
    for (int i = 1; i <= rows; i++)
        add_circle(l, from[0] + (to[0] - from[0]) * i / rows, from[1] + (to[1] - from[1]) * i / rows, edge);
}

/* The circles after the first over a quarter turn from `latitude`. */
static void add_hemisphere(lathe *l, double radius, double z, double latitude, double edge) {
    const int rows = MAX(2, rows_along(PI / 2 * radius, edge));
    for (int i = 1; i <= rows; i++) {
        const double angle = latitude + PI / 2 * i / rows;
        add_circle(l, radius * cos(angle), z + radius * sin(angle), edge);
    }
}

mesh shape_rod(pool *owner, double length, double radius, double edge) {
    mesh m = {.owner = owner};
    lathe l = {.growth = growth_begin(&m)};
    const double z = length / 2 - radius;
    add_circle(&l, 0, -length / 2, edge);
    add_hemisphere(&l, radius, -z, -PI / 2, edge);
    if (z > 0) add_cone(&l, (double[]){radius, -z}, (double[]){radius, z}, edge);
    add_hemisphere(&l, radius, z, 0, edge);
    return shape_marked(m, true);
}

mesh shape_duct(pool *owner, double length, double radius, double edge) {
    mesh m = {.owner = owner};
    lathe l = {.growth = growth_begin(&m)};
    add_circle(&l, 0, -length / 2, edge);
    add_cone(&l, (double[]){0, -length / 2}, (double[]){radius, -length / 2}, edge);
    add_cone(&l, (double[]){radius, -length / 2}, (double[]){radius, length / 2}, edge);
    return shape_marked(m, false);
}

/* At a distance s from the pole edges are h = min(edge, pole_edge + rate s), and circles lie at equal steps
   of the integral of ds / h. */
mesh shape_graded_sphere(pool *owner, double radius, double edge, double pole_edge, double rate) {
    mesh m = {.owner = owner};
    lathe l = {.growth = growth_begin(&m)};
    const double graded_length = MIN(PI * radius, (edge - pole_edge) / rate);
    const double graded = log1p(rate * graded_length / pole_edge) / rate;
    const double whole = graded + (PI * radius - graded_length) / edge;
    const int rows = MAX(2, rows_along(whole, 1));
    for (int i = rows; i >= 0; i--) {
        const double steps = whole * i / rows;
        const double s =
            steps < graded ? pole_edge * expm1(rate * steps) / rate : graded_length + (steps - graded) * edge;
        add_circle(&l, radius * sin(s / radius), radius * cos(s / radius), MIN(edge, pole_edge + rate * s));
    }
    return shape_marked(m, true);
}

/* A plane curve of a parameter from 0 to 1, and its length up to each sample. */
typedef void curve_function(double parameter, double point[2]);
typedef struct curve {
    curve_function *at;
    double length[CURVE_SAMPLES + 1];
} curve;

static void curve_measure(curve *c) {
    double before[2], point[2];
    c->at(0, before);
    for (int i = 1; i <= CURVE_SAMPLES; i++) {
        c->at((double)i / CURVE_SAMPLES, point);
        c->length[i] = c->length[i - 1] + hypot(point[0] - before[0], point[1] - before[1]);
        before[0] = point[0];
        before[1] = point[1];
    }
}

static void curve_point(const curve *c, double share_of_length, double point[2]) {
    const double length = share_of_length * c->length[CURVE_SAMPLES];
    int i = 0;
    for (int step = CURVE_SAMPLES / 2; step > 0; step /= 2)
        if (c->length[i + step] <= length) i += step;
    c->at((i + (length - c->length[i]) / (c->length[i + 1] - c->length[i])) / CURVE_SAMPLES, point);
}

/* Half width and position along an almond of length 1. Squaring the parameter resolves the blunt end. */
static void almond_outline(double parameter, double point[2]) {
    const double t = square(parameter) - 0.416667;
    point[0] = t < 0 ? 0.193333 * sqrt(MAX(0, 1 - square(t / 0.416667)))
                     : 4.83345 * (sqrt(1 - square(t / 2.08335)) - 0.96);
    point[1] = t;
}

static void almond_section(double parameter, double point[2]) {
    point[0] = cos(2 * PI * parameter);
    point[1] = sin(2 * PI * parameter) / 3;
}

/* Every section has an even number of nodes and starts on the sharp rim, so that edges follow the rim. That
   makes right triangles, whose legs are 0.88 of their mean side. */
mesh shape_almond(pool *owner, double length, double edge) {
    mesh m = {.owner = owner};
    lathe l = {.growth = growth_begin(&m)};
    curve outline = {.at = almond_outline}, section = {.at = almond_section};
    curve_measure(&outline);
    curve_measure(&section);
    const double leg = 0.88 * edge / length;
    const int rows = (int)MAX(3, lround(outline.length[CURVE_SAMPLES] / leg));
    for (int row = 0; row <= rows; row++) {
        double rim[2], across[2];
        curve_point(&outline, (double)row / rows, rim);
        const bool end = row == 0 || row == rows;
        const double width = end ? 0 : rim[0];
        const int count = end ? 1 : 2 * (int)MAX(2, lround(width * section.length[CURVE_SAMPLES] / leg / 2));
        for (int i = 0; i < count; i++) {
            curve_point(&section, (double)i / count, across);
            REQUIRE(growth_add_node(&l.growth, (double[]){rim[1], width * across[0], width * across[1]}));
        }
        close_ring(&l);
    }
    mesh_scale(&m, length);
    return shape_marked(m, true);
}
