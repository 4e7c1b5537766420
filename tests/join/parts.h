/* Putting assemblies together from parts that are meshed apart, and judging what repair makes of them. */
#ifndef JOIN_PARTS_H
#define JOIN_PARTS_H

#include "mesh/repair/repair.h"
#include "support/check.h"
#include "support/shapes.h"

/* These change the arrays of the part, and return it. */
mesh moved(mesh part, double x, double y, double z);
mesh turned(mesh part, int axis, double angle);
mesh tumbled(mesh part, uint64_t *seed);
mesh in_single_precision(mesh part);

void add_part(mesh *whole, mesh part);
mesh both(mesh first, mesh second);

/* About the origin, along z. */
mesh disc(pool *p, double radius, double edge);
mesh tube(pool *p, double length, double radius, double edge);
mesh cylinder(pool *p, double length, double radius, double edge);

/* A plate along x and y, rolled about the y axis to this radius; its middle comes to lie on the +z axis. */
mesh rolled(mesh plate, double radius);

typedef struct outcome {
    mesh_repairs repairs;
    double area, volume, smallest_angle;
    local_index faults; /* self-intersections, contacts and gaps */
} outcome;

/* Repairs the mesh, and checks that a second repair would change nothing. */
outcome joined(mesh *m);

double random_between(uint64_t *seed, double low, double high);

/* Runs `draw` with the seeds from argv[1] up to argv[2], or else with the first `count`, and names those for
   which it returns false. */
void run_draws(int argc, char **argv, int count, bool (*draw)(pool *p, uint64_t seed));

#endif
