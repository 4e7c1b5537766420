/* From the mesh as it was prepared to the mesh that is solved. */
#include "scatter/body.h"

#include "base/digest.h"
#include "mesh/remesh/subdivide.h"

#include <stdio.h>

/* Subdividing takes long before it runs out of memory, so a hopeless request is refused first. These are
   lower bounds on the bytes for each triangle: of the mesh with its table of edges, all on rank 0, and of the
   cheapest solve, spread over the ranks. To check them, divide allocated_bytes in the report of acefmm-rcs by
   solved_triangles, with --check and without; the quotients must be larger. */
static const double least_mesh_bytes = 100, least_solve_bytes = 1500;

/* Gmsh takes about so many bytes for each triangle that it makes, by its peak on a sphere. */
static const double mesher_bytes = 1000;

/* For a CAD model, unless the problem asks for another number. */
static const double usual_edges_a_wavelength = 10;

static double least_bytes(const acefmm_scatter_problem *p, const solve_machine *machine) {
    return fmax(least_mesh_bytes, p->check_only ? 0 : least_solve_bytes / machine->ranks);
}

/* Gmsh runs while the other ranks hold nothing, so it may have their memory too. */
mesh_recipe body_recipe(body *b, const scatter_request *request, const solve_machine *machine) {
    const acefmm_scatter_problem *p = &request->problem;
    const double hertz = request->frequencies.count > 0 ? number_list_bounds(&request->frequencies).high : 0;
    const double edges = p->remesh > 0 ? p->remesh : usual_edges_a_wavelength;
    b->faults.owner = &b->whole_memory;
    return (mesh_recipe){.unit = p->unit,
                         .override_unit = p->override_unit,
                         .rotation = {p->rotation[0], p->rotation[1], p->rotation[2]},
                         .no_join = p->no_join,
                         .remeshes = p->remesh > 0,
                         .target = {.edge = hertz > 0 ? LIGHT_SPEED / hertz / edges : INFINITY,
                                    .most_triangles = machine->memory / fmax(least_bytes(p, machine),
                                                                             mesher_bytes / machine->ranks)},
                         .faults = p->keep_faults ? &b->faults : NULL};
}

static acefmm_status subdivide(mesh *m, const acefmm_scatter_problem *p, const solve_machine *machine,
                               message_sink *messages) {
    const double max_edge = p->max_edge * p->unit;
    double fewest = 0;
    TRY(mesh_subdivision_size(m, max_edge, &fewest));
    if (fewest * least_bytes(p, machine) > machine->memory)
        return FAIL(
            ACEFMM_ERROR_MEMORY,
            "`max_edge` %g would make over %.3g triangles, too many for the %s of memory on each rank",
            p->max_edge, fewest, quantity_in("B", machine->memory).text);
    const local_index before = m->triangle_count;
    TRY(mesh_subdivide(m, max_edge));
    message_note(messages, "subdivided %d triangles into %d", before, m->triangle_count);
    return ACEFMM_SUCCESS;
}

static acefmm_status change_mesh(body *b, const acefmm_scatter_problem *p, const solve_machine *machine,
                                 message_sink *messages) {
    if (p->max_edge > 0) TRY(subdivide(&b->mesh, p, machine, messages));
    return mesh_basis_create(&b->whole_memory, &b->mesh, &b->basis);
}

static void measure_fineness(const mesh *m, body_facts *facts) {
    double squares[2] = {0, 0}, closed_sum = 0;
    for (local_index t = 0; t < m->triangle_count; t++) {
        double normal[3];
        mesh_normal(m, t, normal);
        const double fineness = 1 / norm3(normal);
        squares[m->closed[t]] += square(fineness) / m->triangle_count;
        if (m->closed[t]) closed_sum += fineness / m->triangle_count;
    }
    facts->open_fineness = sqrt(squares[0]);
    facts->closed_fineness = sqrt(squares[1]);
    facts->closed_root_fineness = sqrt(closed_sum);
}

/* Checkpoints on users' disks fix what goes into the digest. */
static void measure(body *b) {
    const mesh *m = &b->mesh;
    body_facts *facts = &b->facts;
    facts->measures = mesh_measure(m);
    measure_fineness(m, facts);
    facts->nodes = m->node_count;
    facts->triangles = m->triangle_count;
    facts->unknowns = b->basis.count;
    for (local_index i = 0; i < b->basis.count; i++) facts->closed_unknowns += unknown_is_closed(b, i);
    facts->digest = digest_add(0, m->nodes, 3 * sizeof *m->nodes * (size_t)m->node_count);
    facts->digest =
        digest_add(facts->digest, m->triangles, 3 * sizeof *m->triangles * (size_t)m->triangle_count);
}

acefmm_status body_prepare(body *b, const mesh_origin *origin, const scatter_request *request,
                           const solve_machine *machine, message_sink *messages) {
    TRY(mesh_name_failure(request->name, change_mesh(b, &request->problem, machine, messages)));
    (void)snprintf(b->facts.format, sizeof b->facts.format, "%s", origin->format);
    measure(b);
    const mesh_measures *z = &b->facts.measures;
    message_note(messages, "%.4g x %.4g x %.4g m, area %.5g m^2, edges %.3g to %.3g m, %d unknowns",
                 z->upper[0] - z->lower[0], z->upper[1] - z->lower[1], z->upper[2] - z->lower[2], z->area,
                 z->shortest_edge, z->longest_edge, b->facts.unknowns);
    return ACEFMM_SUCCESS;
}
