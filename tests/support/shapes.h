/* Test bodies. Each is welded, wound outward and has `closed` set, as if repaired; its arrays lie in `owner`.
   `edge` is about the mean edge length. The program ends if memory runs out. */
#ifndef SUPPORT_SHAPES_H
#define SUPPORT_SHAPES_H

#include "mesh/mesh.h"

/* A geodesic sphere about the origin, of 30 f^2 unknowns with f = 1.2 radius / edge. With edges of 0.1,
   diameters of 1, 2, 8, 16 and 64 give 1,080, 4,320, 69,120, 276,480 and 4,423,680. */
mesh shape_sphere(pool *owner, double radius, double edge);

/* A sphere whose edges are `pole_edge` long at +z, and grow by `rate` times the distance from there until
   they are `edge`. Radius 2, edges from 0.1 to 1e-4 and GRADED_SPHERE_RATE give about 75,000 unknowns. */
#define GRADED_SPHERE_RATE 0.045
mesh shape_graded_sphere(pool *owner, double radius, double edge, double pole_edge, double rate);

/* The almond of Woo, Wang, Schuh and Sanders, "Benchmark radar targets for the validation of computational
   electromagnetics programs", with its tip toward +x. The measured one is ALMOND_METRES long. */
#define ALMOND_METRES (9.936 * 0.0254)
mesh shape_almond(pool *owner, double length, double edge);

/* An open rectangle about the origin in the plane z = 0, facing +z. */
mesh shape_plate(pool *owner, double x_size, double y_size, double edge);

/* About the origin. */
mesh shape_box(pool *owner, double x_size, double y_size, double z_size, double edge);

/* A closed cylinder about the origin along z, with round ends that count in its length. */
mesh shape_rod(pool *owner, double length, double radius, double edge);

/* A cube about the origin with an open fin, `fin_height` tall, in the plane y = 0 across its top face. */
mesh shape_finned_box(pool *owner, double side, double fin_height, double edge);

/* A tube of no thickness about the origin along z, open at +z and ended by a flat wall at -z. */
mesh shape_duct(pool *owner, double length, double radius, double edge);

/* A sphere about the origin and, on the +x axis two `small_radius` clear of it, a small one. */
mesh shape_two_spheres(pool *owner, double radius, double edge, double small_radius, double small_edge);

/* For generators: the mesh with `closed` allocated and all set to one value. */
mesh shape_marked(mesh m, bool closed);

#endif
