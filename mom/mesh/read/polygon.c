/* Cutting polygons into triangles by clipping ears (Meisters, "Polygons have ears"). */
#include "mesh/edges.h"
#include "mesh/read/builder.h"

#include <string.h>

/* An angle whose sine is smaller is straight, and lengths that differ by a smaller share are equal. It is
   chosen to cover coordinates written in single precision. */
#define ROUNDING 1e-6

typedef struct polygon {
    const mesh *m;
    local_index *corners;
    int count;
    double normal[3];
} polygon;

static const double *corner_at(const polygon *p, int corner) {
    return mesh_node(p->m, p->corners[(corner + p->count) % p->count]);
}

/* +1 if the path from a over b to c turns as the polygon does, -1 if against it, 0 if it is straight. */
static int turn(const polygon *p, const double a[3], const double b[3], const double c[3]) {
    double first[3], second[3], product[3];
    subtract3(b, a, first);
    subtract3(c, b, second);
    cross3(first, second, product);
    const double along = dot3(product, p->normal);
    if (square(along) <= square(ROUNDING) * dot3(first, first) * dot3(second, second)) return 0;
    return along > 0 ? 1 : -1;
}

static void set_normal(polygon *p) {
    double sum[3] = {0}, first[3], second[3], product[3];
    for (int i = 1; i + 1 < p->count; i++) {
        subtract3(corner_at(p, i), corner_at(p, 0), first);
        subtract3(corner_at(p, i + 1), corner_at(p, 0), second);
        cross3(first, second, product);
        for (int axis = 0; axis < 3; axis++) sum[axis] += product[axis];
    }
    const double length = norm3(sum);
    for (int axis = 0; axis < 3; axis++) p->normal[axis] = length > 0 ? sum[axis] / length : 0;
}

/* A corner may come twice, where a slit leads to a hole. */
static bool is_ear(const polygon *p, int corner) {
    const double *a = corner_at(p, corner - 1), *b = corner_at(p, corner), *c = corner_at(p, corner + 1);
    if (turn(p, a, b, c) <= 0) return false;
    for (int i = 2; i + 1 < p->count; i++) {
        const double *other = corner_at(p, corner + i);
        if (turn(p, c, a, other) >= 0 && turn(p, a, b, other) >= 0 && turn(p, b, c, other) >= 0 &&
            point_distance(other, a) > 0 && point_distance(other, b) > 0 && point_distance(other, c) > 0)
            return false;
    }
    return true;
}

/* The first ear from `start` on, or -1 if the polygon is flat or crosses itself. */
static int find_ear(const polygon *p, int start) {
    for (int i = 0; i < p->count; i++)
        if (is_ear(p, (start + i) % p->count)) return (start + i) % p->count;
    return -1;
}

/* The shorter diagonal that lies inside. The choice does not depend on where the list of corners starts, so a
   quadrilateral given twice makes the same two triangles. */
static int quadrilateral_ear(const polygon *p) {
    const bool even_inside = is_ear(p, 1) && is_ear(p, 3), odd_inside = is_ear(p, 0) && is_ear(p, 2);
    if (!even_inside || !odd_inside) return odd_inside ? 0 : 1;
    const double even = point_distance(corner_at(p, 0), corner_at(p, 2));
    const double odd = point_distance(corner_at(p, 1), corner_at(p, 3));
    if (fabs(even - odd) > ROUNDING * (even + odd)) return even < odd;
    return MIN(p->corners[0], p->corners[2]) < MIN(p->corners[1], p->corners[3]);
}

int quadrilateral_find_ear(const mesh *m, local_index corners[4]) {
    polygon p = {.m = m, .count = 4};
    p.corners = corners;
    set_normal(&p);
    return quadrilateral_ear(&p);
}

acefmm_status polygon_add(mesh_growth *growth, local_index *corners, int count) {
    polygon p = {.m = growth->m, .corners = corners, .count = count};
    if (count > 3) set_normal(&p);
    for (int ear = 0; p.count > 3; p.count--) {
        ear = p.count == 4 ? quadrilateral_ear(&p) : find_ear(&p, ear + 1);
        if (ear < 0) break;
        TRY(growth_add_triangle(growth, corners[(ear + p.count - 1) % p.count], corners[ear],
                                corners[(ear + 1) % p.count]));
        memmove(corners + ear, corners + ear + 1, (size_t)(p.count - ear - 1) * sizeof *corners);
    }
    for (int i = 1; i + 1 < p.count; i++)
        TRY(growth_add_triangle(growth, corners[0], corners[i], corners[i + 1]));
    return ACEFMM_SUCCESS;
}
