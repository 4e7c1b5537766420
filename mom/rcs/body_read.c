#include "rcs/body.h"

#include "base/digest.h"
#include "rcs/console.h"

#include <string.h>

static void say_what_was_read(const char *name, const mesh *m, const mesh_origin *origin) {
    console_note("%.500s: %s, %d nodes, %d triangles", name, origin->format, m->node_count,
                 m->triangle_count);
    if (origin->polygons > 0) console_note("cut %lld polygons into triangles", (long long)origin->polygons);
    if (origin->curved > 0)
        console_note("reduced %lld curved elements to their corners", (long long)origin->curved);
    if (origin->skipped > 0)
        console_note("skipped %lld points, lines and volumes", (long long)origin->skipped);
}

static void say_what_was_repaired(const mesh_repairs *repairs) {
    char text[MESSAGE_BYTES], *rest = NULL;
    mesh_repairs_describe(repairs, text);
    for (char *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest))
        console_note("%s", line);
}

/* Subdividing takes long before it runs out of memory, so a hopeless request is refused first. */
static acefmm_status subdivide(const settings *s, double memory, int ranks, mesh *m) {
    const double least_mesh_bytes = 100, least_solve_bytes = 1500; /* for each triangle */
    const double max_edge = s->max_edge * settings_metres(s);
    double fewest = 0;
    TRY(mesh_subdivision_size(m, max_edge, &fewest));
    if (fewest * fmax(least_mesh_bytes, s->check ? 0 : least_solve_bytes / ranks) > memory)
        return FAIL(
            ACEFMM_ERROR_MEMORY,
            "--max-edge %g would make over %.3g triangles, too many for the %s of memory on each rank",
            s->max_edge, fewest, phrase_of(memory, "B").text);
    const local_index before = m->triangle_count;
    TRY(mesh_subdivide(m, max_edge));
    console_note("subdivided %d triangles into %d", before, m->triangle_count);
    return ACEFMM_SUCCESS;
}

static acefmm_status prepare(pool *owner, const settings *s, double memory, int ranks, mesh *m,
                             mesh_basis *basis, mesh_repairs *repairs) {
    mesh_scale(m, settings_metres(s));
    TRY(mesh_repair(m, repairs));
    say_what_was_repaired(repairs);
    if (s->max_edge > 0) TRY(subdivide(s, memory, ranks, m));
    return mesh_basis_create(owner, m, basis);
}

acefmm_status body_read(pool *owner, const settings *s, double memory, int ranks, mesh *m, mesh_basis *basis,
                        body_facts *facts) {
    mesh_origin origin;
    const acefmm_status reading = mesh_read(owner, s->mesh, m, &origin);
    TRY(reading == ACEFMM_ERROR_FILE ? ACEFMM_ERROR_MESH : reading); /* bad input, unlike a failed write */
    say_what_was_read(s->mesh, m, &origin);
    const acefmm_status status = prepare(owner, s, memory, ranks, m, basis, &facts->repairs);
    if (status != ACEFMM_SUCCESS) {
        char cause[MESSAGE_BYTES];
        memcpy(cause, acefmm_error_message(), sizeof cause);
        return FAIL(status, "%.400s: %.600s", s->mesh, cause);
    }
    (void)snprintf(facts->format, sizeof facts->format, "%s", origin.format);
    facts->measures = mesh_measure(m);
    facts->triangles = m->triangle_count;
    facts->unknowns = basis->count;
    for (local_index i = 0; i < basis->count; i++) facts->closed_unknowns += unknown_is_closed(m, basis, i);
    facts->digest = digest_add(0, m->nodes, 3 * sizeof *m->nodes * (size_t)m->node_count);
    facts->digest =
        digest_add(facts->digest, m->triangles, 3 * sizeof *m->triangles * (size_t)m->triangle_count);
    const mesh_measures *z = &facts->measures;
    console_note("%.4g x %.4g x %.4g m, area %.5g m^2, edges %.3g to %.3g m, %d unknowns",
                 z->upper[0] - z->lower[0], z->upper[1] - z->lower[1], z->upper[2] - z->lower[2], z->area,
                 z->shortest_edge, z->longest_edge, facts->unknowns);
    return ACEFMM_SUCCESS;
}
