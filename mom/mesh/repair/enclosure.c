/* Which closed bodies lie inside others. Rays leave probes on each body, and a probe is inside another body
   if its ray crosses that one an odd number of times. A body is inside if all its probes are, and overlaps
   the other if only some are. */
#include "mesh/point_tree.h"
#include "mesh/repair/steps.h"

/* One probe would tell what is inside what; the others look for overlaps, and more would find smaller ones.
   The count is chosen, and each takes a bit of an unsigned. */
enum { EXTREME_PROBES = 6, PROBES = 16, ALL_PROBES = (1 << PROBES) - 1 };

typedef struct body_state {
    local_index first_triangle, triangle_count; /* its closed ones, linked through next_triangle */
    local_index crossed_by;                     /* the body whose crossings `odd_probes` counts, plus one */
    local_index next_crossed;
    unsigned odd_probes; /* a bit each */
    bool overlaps;
} body_state;

typedef struct enclosure {
    const mesh *m;
    body_state *bodies;
    local_index *next_triangle;
    tree_point *probes; /* labelled body * PROBES + probe */
    local_index probe_count;

    /* The triangle in hand, its body, and the first of the bodies whose rays that one has crossed. */
    double corners[3][3];
    local_index container, first_crossed;
} enclosure;

/* Any numbers serve that no design would hold. These are (3 - sqrt 5) / 2, sqrt 5 - 2 and pi - 3, and then 1
   / pi and e / 10. */
static const double x_per_z = 0.3819660112501051, y_per_z = 0.2360679774997897, y_per_x = 0.1415926535897932;
static const double toward_second = 0.3183098861837907, toward_third = 0.2718281828459045;

/* Shears space so that rays along the third axis run in no direction that a designed part would favour. */
static void shear(const double point[3], double sheared[3]) {
    sheared[0] = point[0] - x_per_z * point[2];
    sheared[1] = point[1] - y_per_z * point[2] - y_per_x * point[0];
    sheared[2] = point[2];
}

/* A point inside the triangle, away from any line of symmetry. */
static void probe_position(const mesh *m, local_index triangle, double position[3]) {
    const double *a = mesh_corner(m, triangle, 0), *b = mesh_corner(m, triangle, 1);
    const double *c = mesh_corner(m, triangle, 2);
    double point[3];
    for (int axis = 0; axis < 3; axis++)
        point[axis] = a[axis] + toward_second * (b[axis] - a[axis]) + toward_third * (c[axis] - a[axis]);
    shear(point, position);
}

/* The first probes are the outermost along each axis, and the rest are spread through the triangles. */
static void place_probes(enclosure *e, local_index body) {
    const body_state *state = &e->bodies[body];
    tree_point *probes = e->probes + e->probe_count;
    int64_t seen = 0;
    int spread = 0;
    for (local_index t = state->first_triangle; t >= 0; t = e->next_triangle[t], seen++) {
        double position[3];
        probe_position(e->m, t, position);
        for (int p = 0; p < EXTREME_PROBES; p++)
            if (seen == 0 || (position[p / 2] > probes[p].position[p / 2]) == p % 2)
                probes[p] = tree_point_at(position, body * PROBES + p);
        for (; (int64_t)spread * state->triangle_count < (seen + 1) * (PROBES - EXTREME_PROBES); spread++)
            probes[EXTREME_PROBES + spread] =
                tree_point_at(position, body * PROBES + EXTREME_PROBES + spread);
    }
    e->probe_count += PROBES;
}

/* Twice the area of the triangle (point, a, b) seen along the rays. It changes sign exactly when a and b
   change places, so a ray through an edge crosses one of its two triangles. */
static double turn(const double point[3], const double a[3], const double b[3], bool *positive) {
    const bool swapped = a[0] > b[0] || (a[0] == b[0] && a[1] > b[1]);
    const double *p = swapped ? b : a, *q = swapped ? a : b;
    const double area = (p[0] - point[0]) * (q[1] - point[1]) - (p[1] - point[1]) * (q[0] - point[0]);
    *positive = (area > 0) != swapped;
    return swapped ? -area : area;
}

static bool ray_crosses(const enclosure *e, const double probe[3]) {
    bool positive[3];
    double height = 0;
    for (int c = 0; c < 3; c++)
        height += turn(probe, e->corners[(c + 1) % 3], e->corners[(c + 2) % 3], &positive[c]) *
                  (e->corners[c][2] - probe[2]);
    return positive[0] == positive[1] && positive[1] == positive[2] && (positive[0] ? height : -height) > 0;
}

static void count_crossing(const tree_point *probe, void *context) {
    enclosure *e = context;
    const local_index body = probe->label / PROBES;
    if (body == e->container || !ray_crosses(e, probe->position)) return;
    body_state *state = &e->bodies[body];
    if (state->crossed_by != e->container + 1) {
        state->crossed_by = e->container + 1;
        state->odd_probes = 0;
        state->next_crossed = e->first_crossed;
        e->first_crossed = body;
    }
    state->odd_probes ^= 1U << (probe->label % PROBES);
}

static void cross_triangle(enclosure *e, local_index triangle, double floor) {
    point_search search = {.visit = count_crossing, .context = e};
    for (int c = 0; c < 3; c++) shear(mesh_corner(e->m, triangle, c), e->corners[c]);
    for (int axis = 0; axis < 3; axis++) {
        search.lower[axis] = MIN(e->corners[0][axis], MIN(e->corners[1][axis], e->corners[2][axis]));
        search.upper[axis] = MAX(e->corners[0][axis], MAX(e->corners[1][axis], e->corners[2][axis]));
    }
    search.lower[2] = floor;
    point_tree_search(e->probes, e->probe_count, &search);
}

/* Probes below the container are outside it, and are left out. */
static void find_contents(enclosure *e, local_index container, bool *enclosed) {
    const local_index first = e->bodies[container].first_triangle;
    double floor = INFINITY;
    for (local_index t = first; t >= 0; t = e->next_triangle[t])
        for (int c = 0; c < 3; c++) floor = MIN(floor, mesh_corner(e->m, t, c)[2]);
    e->container = container;
    e->first_crossed = -1;
    for (local_index t = first; t >= 0; t = e->next_triangle[t]) cross_triangle(e, t, floor);
    for (local_index body = e->first_crossed; body >= 0; body = e->bodies[body].next_crossed) {
        body_state *state = &e->bodies[body];
        if (state->odd_probes == ALL_PROBES)
            enclosed[body] = !enclosed[body];
        else if (state->odd_probes != 0)
            state->overlaps = true;
    }
}

acefmm_status find_enclosed_bodies(const mesh *m, const local_index *body, local_index body_count,
                                   bool *enclosed, mesh_repairs *repairs) {
    if (body_count > INT32_MAX / PROBES)
        return FAIL(ACEFMM_ERROR_LIMIT, "a mesh can have at most %d separate parts", INT32_MAX / PROBES);
    SCRATCH(scratch);
    enclosure e = {.m = m};
    TRY(NEW(&scratch, e.bodies, body_count));
    TRY(NEW(&scratch, e.next_triangle, m->triangle_count));
    for (local_index b = 0; b < body_count; b++) e.bodies[b].first_triangle = -1;
    size_t closed_bodies = 0;
    for (local_index t = 0; t < m->triangle_count; t++) {
        if (!m->closed[t]) continue;
        body_state *state = &e.bodies[body[t]];
        closed_bodies += state->triangle_count++ == 0;
        e.next_triangle[t] = state->first_triangle;
        state->first_triangle = t;
    }
    TRY(NEW(&scratch, e.probes, closed_bodies * PROBES));
    for (local_index b = 0; b < body_count; b++)
        if (e.bodies[b].triangle_count > 0) place_probes(&e, b);
    point_tree_build(e.probes, e.probe_count);
    for (local_index b = 0; b < body_count; b++) find_contents(&e, b, enclosed);
    for (local_index b = 0; b < body_count; b++) repairs->overlapping_parts += e.bodies[b].overlaps;
    return ACEFMM_SUCCESS;
}
