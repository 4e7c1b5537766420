/* The steps of mesh_repair, in their order. Each adds what it did to the record. */
#ifndef MESH_REPAIR_STEPS_H
#define MESH_REPAIR_STEPS_H

#include "mesh/edges.h"
#include "mesh/repair/contacts.h"

/* Nodes are one if they are closer than this share of the bounding box's diagonal. It is about ten
   roundings of single precision, in which STL stores them. This and the other tolerances of repair are
   chosen, not fitted; tests/mesh/repair.c and public_files.c check them. */
#define WELD_TOLERANCE 1e-6

/* A triangle is degenerate if its height is under this share of its longest side. As with WELD_TOLERANCE,
   such a height may be only the rounding of the file. */
#define FLAT_TOLERANCE 1e-6

static inline bool triangle_is_flat(const mesh *m, local_index triangle) {
    return !(2 * triangle_area(m, triangle) > FLAT_TOLERANCE * square(triangle_length(m, triangle)));
}

/* A triangle is a sliver if it is this many times as long as it is wide, which leaves it an angle under 2.3
   degrees. Chosen: meshers make none such, even around the edge of a thin plate, and CAD programs many. */
#define SLIVER_ASPECT 50

static inline bool triangle_is_sliver(const mesh *m, local_index triangle) {
    return square(triangle_length(m, triangle)) > SLIVER_ASPECT * 2 * triangle_area(m, triangle);
}

/* Copies a triangle, with its groups, to an earlier place. */
void keep_triangle(mesh *m, local_index triangle, local_index place);

acefmm_status drop_unused_nodes(mesh *m, local_index *dropped);
acefmm_status weld_nodes(mesh *m, mesh_repairs *repairs);

/* Splits boundary sides at the boundary nodes that lie inside them: all such nodes, or those marked in
   `candidates` if it is not null. */
acefmm_status stitch_hanging_nodes(mesh *m, const bool *candidates, local_index *splits);

/* Joins the parts at each site of the map where that can be done safely. If any was, the map is out of date.
 */
acefmm_status join_sites(mesh *m, const contact_map *map, const repair_options *options,
                         mesh_repairs *repairs, bool *has_changed);

/* Counts and lists what is wrong with the mesh that was mapped. */
acefmm_status record_faults(const contact_map *map, const repair_options *options, mesh_repairs *repairs);
void places_add(fault_places *places, const repair_options *options, const double point[3]);
void warn_of_faults(const mesh_repairs *repairs, message_sink *messages);

acefmm_status orient_parts(mesh *m, mesh_repairs *repairs);

typedef struct exposure {
    local_index body; /* numbers the connected surfaces from 0 */
    int faces;        /* of the triangle's two, those that look into the space around its body */
} exposure;

acefmm_status find_exposures(mesh *m, exposure *exposures);

/* body[triangle] numbers the connected surfaces from 0, and m->closed marks where they bound a volume. Sets
   enclosed[body] for those that lie within an odd number of others. */
acefmm_status find_enclosed_bodies(const mesh *m, const local_index *body, local_index body_count,
                                   bool *enclosed, mesh_repairs *repairs);

#endif
