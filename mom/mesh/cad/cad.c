/* The ways in which a model is tried, until one gives a mesh that passes its checks. */
#include "mesh/cad/cad.h"

#include "mesh/cad/attempt.h"

#include <string.h>

/* A thin wire or a narrow hole needs edges under the usual shortest, and a thin curved wall needs more of
   them around a circle. Each retry takes such a step, down to a wire with a radius of 1/300 of an edge, or a
   wall of 1/1,000 of its radius. Chosen. */
static const double shortest_step = 0.25, least_shortest_factor = 1.0 / 64, around_step = 2,
                    most_around_factor = 8;

/* Where no refinement helps, parts that were not united may have been drawn to cross, or to touch. */
static bool choose_finer_walls(const cad_attempt *failed, cad_attempt *next) {
    cad_way *way = &next->way;
    next->accepts_crossings = way->around_factor >= most_around_factor;
    const double factor = next->accepts_crossings ? 1 / way->around_factor : around_step;
    way->around_factor *= factor;
    way->shortest_factor /= factor;
    return !next->accepts_crossings || !way->unites || failed->groups > 0 || failed->loose_faces > 0;
}

/* Changes the way after a failed attempt. Returns false if there is no other. Sewing goes first, since it
   spoils faces with a pole, and MeshAdapt comes last, since it may not end. */
static bool choose_next_way(const cad_attempt *failed, cad_attempt *next) {
    cad_way *way = &next->way;
    if (failed->stage == STAGE_LOADING) return false;
    if (failed->stage == STAGE_MEASURING) {
        const bool may_be_built_in = way->measures && way->format == CAD_GEO; /* of Gmsh's own kernel */
        way->measures = way->unites = false;
        return may_be_built_in;
    }
    if (failed->flaw == FLAW_CROSSED_WALLS) return choose_finer_walls(failed, next);
    if (failed->flaw == FLAW_COARSE_FACE && way->shortest_factor > least_shortest_factor) {
        way->shortest_factor *= shortest_step;
        return true;
    }
    way->shortest_factor = 1 / way->around_factor;
    if (way->sews && (failed->loose_faces > 0 || way->algorithm == MESH_ADAPT))
        way->sews = false;
    else if (way->unites)
        way->unites = false;
    else if (way->algorithm != MESH_ADAPT)
        way->algorithm = MESH_ADAPT;
    else
        return false;
    return true;
}

static void tell(const cad_attempt *a, const mesh *m, message_sink *messages) {
    if (a->is_from_facets)
        message_note(messages, "meshed the model from its facets, which suits its fine parts");
    local_index ungrouped = 0;
    for (local_index t = 0; a->groups > 0 && t < m->triangle_count; t++)
        ungrouped += mesh_membership(m, t) == 0;
    if (ungrouped > 0)
        message_warn(
            messages,
            "%d triangles are in no physical surface or volume, but are solved like the others: delete "
            "their faces if they are no part of the body",
            ungrouped);
    if (a->loaded_faces < (double)a->model->faces)
        message_warn(
            messages,
            "the file lists %lld faces, but OpenCASCADE finds only %.0f: check that the body is whole",
            (long long)a->model->faces, a->loaded_faces);
    if (a->model->names_others)
        message_warn(messages,
                     "the file refers to other files, which are not read: if they hold parts of the "
                     "body, export the assembly as one file");
}

/* The mesh of a failed attempt goes with all that the pool has taken since `mark`. Of the failures, the first
   that no finer mesh could mend is the one to tell. */
static acefmm_status try_ways(cad_attempt *a, pool *owner, message_sink *messages, mesh *m) {
    char cause[MESSAGE_BYTES] = "", *mark = NULL;
    TRY(NEW(owner, mark, 1));
    for (cad_attempt next = *a;; *a = next) {
        const acefmm_status status = cad_attempt_run(a, owner, m);
        if (status != ACEFMM_ERROR_MESH) return status;
        const bool goes_on = choose_next_way(a, &next);
        if (!*cause && (!goes_on || (a->stage == STAGE_MESHING && a->flaw == FLAW_OTHER)))
            memcpy(cause, acefmm_error_message(), sizeof cause);
        if (!goes_on) return FAIL(status, "%s", cause);
        if (a->stage == STAGE_MESHING)
            message_note(messages, "trying another way, since %.800s", acefmm_error_message());
        pool_rewind(owner, mark);
    }
}

acefmm_status cad_mesh(workspace *w, pool *owner, const cad_model *model, const cad_request *request,
                       message_sink *messages, mesh *m, mesh_sizes *sizes) {
    cad_attempt a = {.model = model,
                     .target = &request->target,
                     .space = w,
                     .metres = model->unit > 0 ? request->unit * (KERNEL_UNIT / model->unit) : request->unit};
    a.way = (cad_way){.format = model->format,
                      .edge = request->target.edge / a.metres,
                      .sews = model->format != CAD_GEO,
                      .unites = !request->no_join,
                      .measures = true,
                      .algorithm = FRONTAL_DELAUNAY,
                      .shortest_factor = 1,
                      .around_factor = 1};
    TRY(try_ways(&a, owner, messages, m));
    tell(&a, m, messages);
    *sizes = a.sizes;
    return ACEFMM_SUCCESS;
}
