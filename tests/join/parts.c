#include "parts.h"

#include "mesh/common.h"
#include "mesh/growth.h"

#include <stdlib.h>

double random_between(uint64_t *seed, double low, double high) {
    return low + (high - low) * random_uniform(seed);
}

mesh moved(mesh part, double x, double y, double z) {
    const double shift[3] = {x, y, z};
    for (local_index i = 0; i < 3 * part.node_count; i++) part.nodes[i] += shift[i % 3];
    return part;
}

mesh turned(mesh part, int axis, double angle) {
    for (local_index node = 0; node < part.node_count; node++) {
        double *u = mesh_node(&part, node) + (axis + 1) % 3, *v = mesh_node(&part, node) + (axis + 2) % 3;
        const double complex after = CMPLX(*u, *v) * cexp(CMPLX(0, angle));
        *u = creal(after);
        *v = cimag(after);
    }
    return part;
}

mesh tumbled(mesh part, uint64_t *seed) {
    for (int axis = 0; axis < 3; axis++) turned(part, axis, random_between(seed, 0, 2 * PI));
    return part;
}

mesh in_single_precision(mesh part) {
    for (local_index i = 0; i < 3 * part.node_count; i++) part.nodes[i] = (double)(float)part.nodes[i];
    return part;
}

void add_part(mesh *whole, mesh part) {
    mesh_growth growth = growth_begin(whole);
    const local_index first = whole->node_count;
    for (local_index node = 0; node < part.node_count; node++)
        REQUIRE(growth_add_node(&growth, mesh_node(&part, node)));
    for (local_index t = 0; t < part.triangle_count; t++) {
        const local_index *c = mesh_triangle(&part, t);
        REQUIRE(growth_add_triangle(&growth, first + c[0], first + c[1], first + c[2]));
    }
}

mesh both(mesh first, mesh second) {
    mesh whole = {.owner = first.owner};
    add_part(&whole, first);
    add_part(&whole, second);
    return whole;
}

/* The flat end of a duct, or the rest of it. */
static mesh part_of_duct(pool *p, double length, double radius, double edge, bool end) {
    mesh m = shape_duct(p, length, radius, edge);
    local_index kept = 0;
    for (local_index t = 0; t < m.triangle_count; t++) {
        double normal[3];
        mesh_normal(&m, t, normal);
        if ((fabs(normal[2]) > 0.9 * norm3(normal)) == end)
            memmove(mesh_triangle(&m, kept++), mesh_triangle(&m, t), 3 * sizeof *m.triangles);
    }
    m.triangle_count = kept;
    repaired(&m);
    return m;
}

mesh disc(pool *p, double radius, double edge) {
    return moved(part_of_duct(p, 2 * edge, radius, edge, true), 0, 0, edge);
}

mesh tube(pool *p, double length, double radius, double edge) {
    return part_of_duct(p, length, radius, edge, false);
}

mesh cylinder(pool *p, double length, double radius, double edge) {
    const mesh lower = moved(shape_duct(p, length / 2, radius, edge), 0, 0, -length / 4);
    mesh whole = both(lower, lower);
    for (local_index node = lower.node_count; node < whole.node_count; node++)
        mesh_node(&whole, node)[2] *= -1;
    CHECK(repaired(&whole).closed_parts == 1);
    return whole;
}

mesh rolled(mesh plate, double radius) {
    for (local_index node = 0; node < plate.node_count; node++) {
        double *point = mesh_node(&plate, node);
        const double angle = point[0] / radius, distance = radius + point[2];
        point[0] = distance * sin(angle);
        point[2] = distance * cos(angle);
    }
    return plate;
}

outcome joined(mesh *m) {
    outcome o = {.repairs = repaired(m)};
    const mesh_measures measures = mesh_measure(m);
    o.area = measures.area;
    o.smallest_angle = measures.smallest_angle;
    o.volume = enclosed_volume(m);
    for (fault_kind kind = FAULT_SELF_INTERSECTION; kind < FAULT_KINDS; kind++)
        o.faults += o.repairs.faults[kind].count;

    mesh again = {.owner = m->owner};
    add_part(&again, *m);
    CHECK(repaired(&again).joints.count == 0);
    CHECK(again.node_count == m->node_count && again.triangle_count == m->triangle_count &&
          memcmp(again.triangles, m->triangles, 3 * sizeof *m->triangles * (size_t)m->triangle_count) == 0);
    return o;
}

void run_draws(int argc, char **argv, int count, bool (*draw)(pool *p, uint64_t seed)) {
    const long first = argc > 2 ? strtol(argv[1], NULL, 10) : 0;
    for (long seed = first; seed < (argc > 2 ? strtol(argv[2], NULL, 10) : count); seed++) {
        SCRATCH(scratch);
        const bool is_right = draw(&scratch, (uint64_t)seed);
        CHECK(is_right);
        if (!is_right) (void)fprintf(stderr, "  in draw %ld\n", seed);
    }
}
