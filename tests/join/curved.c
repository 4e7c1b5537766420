/* Curved parts with random sizes of mesh, turned at random, against the areas and volumes of the true bodies.
   `test_join_curved FIRST END` runs other draws. */
#include "parts.h"

#include <stdio.h>

/* An assembly, and what it must become. */
typedef struct design {
    const char *name;
    mesh m;
    double area, volume;
    local_index closed_parts, open_parts;
    double rim; /* the length of its open edges */
} design;

typedef struct draw {
    pool *p;
    uint64_t *seed;
} draw;

/* For a part of radius 1. */
static double edge(draw d) {
    return random_between(d.seed, 0.14, 0.32);
}

static mesh spun(draw d, mesh part) {
    return turned(part, 2, random_between(d.seed, 0, 2 * PI));
}

static mesh ball(draw d, double z) {
    return moved(tumbled(shape_sphere(d.p, 1, edge(d)), d.seed), 0, 0, z);
}

static mesh drum(draw d, double length, double radius, double z) {
    return moved(spun(d, cylinder(d.p, length, radius, radius * edge(d))), 0, 0, z);
}

static design two_balls(draw d) {
    const double apart = random_between(d.seed, 0.3, 1.8), cap = 1 - apart / 2;
    const mesh first = ball(d, 0);
    return (design){"two balls", both(first, ball(d, apart)), 8 * PI - 4 * PI * cap,
                    8 * PI / 3 - 2 * PI * square(cap) * (1 - cap / 3), .closed_parts = 1};
}

static design can(draw d) {
    mesh m = {.owner = d.p};
    add_part(&m, spun(d, tube(d.p, 1, 1, edge(d))));
    for (int end = 0; end < 2; end++) add_part(&m, moved(spun(d, disc(d.p, 1, edge(d))), 0, 0, end - 0.5));
    return (design){"can", m, 4 * PI, PI, .closed_parts = 1};
}

static design bulkhead(draw d) {
    const mesh hull = tube(d.p, 2, 1, edge(d)), wall = spun(d, disc(d.p, 1, edge(d)));
    return (design){"bulkhead", both(hull, moved(wall, 0, 0, random_between(d.seed, -0.5, 0.5))), 5 * PI,
                    .open_parts = 1, .rim = 4 * PI};
}

static design stack(draw d) {
    const mesh first = drum(d, 1, 1, 0);
    return (design){"stack", both(first, drum(d, 1, 1, 1)), 6 * PI, 2 * PI, .closed_parts = 1};
}

static design telescope(draw d) {
    const double shift = random_between(d.seed, 0.3, 1.1);
    const mesh first = drum(d, 1.5, 1, 0);
    return (design){"telescope", both(first, drum(d, 1.5, 1, shift)), (5 + 2 * shift) * PI,
                    (1.5 + shift) * PI, .closed_parts = 1};
}

static design sleeve(draw d) {
    const double shift = random_between(d.seed, 0.3, 1.1);
    const mesh first = tube(d.p, 1.5, 1, edge(d)), second = spun(d, tube(d.p, 1.5, 1, edge(d)));
    return (design){"sleeve", both(first, moved(second, 0, 0, shift)), (3 + 2 * shift) * PI, .open_parts = 1,
                    .rim = 4 * PI};
}

static design capsule(draw d) {
    const mesh first = drum(d, 1.5, 1, 0);
    return (design){"capsule", both(first, ball(d, 0.75)), 6 * PI, (1.5 + 2.0 / 3) * PI, .closed_parts = 1};
}

static design fin(draw d) {
    const mesh body = drum(d, 2, 1, 0),
               blade = turned(shape_plate(d.p, 1, 1.1, 2 * edge(d) - 0.2), 0, PI / 2);
    return (design){"fin", both(body, moved(blade, 1.5, 0, 0.1)), 6 * PI + 1.1, 2 * PI, 1, 1, .rim = 3.1};
}

/* A solid with a curved foot. */
static design saddle(draw d) {
    const mesh body = turned(drum(d, 2, 1, 0), 0, PI / 2);
    const mesh pad = rolled(moved(shape_box(d.p, 1, 1, 0.5, 0.7 * edge(d)), 0, 0.1, 0.25), 1);
    return (design){"saddle", both(body, pad), 6 * PI + 2.75, 2 * PI + 0.625, .closed_parts = 1};
}

/* Two curved sheets that overlap at a corner. */
static design shingles(draw d) {
    const double x = random_between(d.seed, 0.5, 1.2), y = random_between(d.seed, 0.5, 1.2);
    const mesh first = rolled(shape_plate(d.p, 2, 2, edge(d)), 1);
    const mesh second = rolled(moved(shape_plate(d.p, 2, 2, edge(d)), x, y, 0), 1);
    return (design){"shingles", both(first, second), 8 - (2 - x) * (2 - y), .open_parts = 1,
                    .rim = 8 + 2 * (x + y)};
}

/* The axes cross, and the surfaces touch at two points. */
static design cross(draw d) {
    const mesh first = drum(d, 3, 1, 0);
    return (design){"cross", both(first, turned(drum(d, 3, 1, 0), 0, PI / 2)), 16 * PI - 16,
                    6 * PI - 16.0 / 3, .closed_parts = 1};
}

/* A fine mast in a coarse ball. */
static design mast(draw d) {
    const double radius = random_between(d.seed, 0.1, 0.4), foot = sqrt(1 - square(radius)), cap = 1 - foot;
    const mesh first = ball(d, 0);
    return (design){"mast", both(first, drum(d, 0.6, radius, 1.1)),
                    4 * PI - 2 * PI * cap + PI * radius * (radius + 2 * (1.4 - foot)),
                    4 * PI / 3 - PI * square(cap) * (1 - cap / 3) + PI * square(radius) * (1.4 - foot),
                    .closed_parts = 1};
}

static design (*const designs[])(draw) = {two_balls, can, bulkhead, stack,    telescope, sleeve,
                                          capsule,   fin, saddle,   shingles, cross,     mast};

static double open_length(mesh *m) {
    mesh_faults faults = {.owner = m->owner};
    REQUIRE(mesh_repair_with(m, &(repair_options){.faults = &faults}, NULL));
    double length = 0, side[3];
    for (size_t i = 0; i < faults.count; i++) {
        subtract3(faults.list[i].corners[0], faults.list[i].corners[1], side);
        if (faults.list[i].kind == FAULT_OPEN_EDGE) length += norm3(side);
    }
    return length;
}

/* The coarsest facets lose 2% of the area and 4% of the volume. */
static bool draw_design(pool *p, uint64_t seed) {
    const bool is_rounded = seed / COUNT_OF(designs) % 2;
    design (*const make)(draw) = designs[seed % COUNT_OF(designs)];
    design d = make((draw){p, &seed});
    tumbled(d.m, &seed);
    if (is_rounded) in_single_precision(d.m);
    const outcome o = joined(&d.m);
    const double rim = open_length(&d.m);
    const bool is_right = o.faults == 0 && o.smallest_angle > 3 && o.repairs.closed_parts == d.closed_parts &&
                          o.repairs.open_parts == d.open_parts && fabs(o.area - d.area) <= 0.025 * d.area &&
                          fabs(o.volume - d.volume) <= 0.045 * d.volume && fabs(rim - d.rim) <= 0.01 * d.rim;
    if (!is_right)
        (void)fprintf(stderr,
                      "%s: area %g of %g, volume %g of %g, rim %g of %g, %d closed, %d faults, angle %g\n",
                      d.name, o.area, d.area, o.volume, d.volume, rim, d.rim, o.repairs.closed_parts,
                      o.faults, o.smallest_angle);
    return is_right;
}

int main(int argc, char **argv) {
    run_draws(argc, argv, 2 * COUNT_OF(designs), draw_design);
    return check_exit_status();
}
