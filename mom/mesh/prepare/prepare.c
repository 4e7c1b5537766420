#include "mesh/prepare/prepare.h"

#include "mesh/cad/cad.h"
#include "mesh/prepare/rotation.h"
#include "mesh/remesh/remesh.h"
#include "mesh/remesh/subdivide.h"

typedef struct preparing {
    const mesh_recipe *recipe;
    message_sink *messages;
    mesh *m;
    mesh_history *history;
} preparing;

acefmm_status mesh_name_failure(const char *name, acefmm_status status) {
    return status == ACEFMM_SUCCESS ? status : FAIL(status, "%.400s: %.600s", name, acefmm_error_message());
}

/* The rows of the inverse of a rotation are the images of the axes. */
static acefmm_status repair(const preparing *p, bool no_join, mesh_repairs *repairs) {
    const double back = 1 / p->history->unit;
    repair_options options = {.no_join = no_join,
                              .to_file = {{back, 0, 0}, {0, back, 0}, {0, 0, back}},
                              .faults = p->recipe->faults};
    for (int axis = 0; axis < 3; axis++) rotate_points(p->recipe->rotation, options.to_file[axis], 1);
    if (options.faults) options.faults->count = 0;
    return mesh_repair_with(p->m, &options, repairs);
}

static acefmm_status turn_and_repair(const preparing *p) {
    rotate_points(p->recipe->rotation, p->m->nodes, (size_t)p->m->node_count);
    return repair(p, p->recipe->no_join, &p->history->repairs);
}

/* A new mesh is only wound and analysed: what was to be joined has been. */
static acefmm_status repair_again(const preparing *p) {
    mesh_repairs now, *all = &p->history->repairs;
    TRY(repair(p, true, &now));
    all->closed_parts = now.closed_parts;
    all->open_parts = now.open_parts;
    all->cavities = now.cavities;
    all->boundary_edges = now.boundary_edges;
    all->junction_edges = now.junction_edges;
    for (int kind = 0; kind < FAULT_KINDS; kind++) all->faults[kind] = now.faults[kind];
    return ACEFMM_SUCCESS;
}

/* The slivers of a new mesh are those of thin walls and wires, and no reason to advise another. */
static acefmm_status finish_new_mesh(const preparing *p, const mesh_sizes *sizes) {
    if (!p->m->closed) TRY(repair_again(p));
    TRY(mesh_subdivide(p->m, LONGEST_SHARE * sizes->edge));
    p->history->edge = sizes->edge;
    p->history->repairs.faults[FAULT_SLIVER].count = 0;
    mesh_repairs_tell(&p->history->repairs, p->messages);
    message_note(p->messages, "made %d triangles with edges of about %.3g m%s", p->m->triangle_count,
                 sizes->edge, sizes->edge < p->recipe->target.edge ? ", as the shape needs" : "");
    return ACEFMM_SUCCESS;
}

static acefmm_status prepare_triangles(const preparing *p) {
    mesh_sizes sizes = {0};
    p->history->unit = p->recipe->unit;
    mesh_scale(p->m, p->history->unit);
    TRY(turn_and_repair(p));
    acefmm_status status = ACEFMM_SUCCESS;
    if (p->recipe->remeshes) {
        TRY(mesh_sizes_choose(&p->recipe->target, mesh_measure(p->m).area, &sizes));
        status = mesh_remesh(p->m, &sizes);
        if (status == ACEFMM_SUCCESS) return finish_new_mesh(p, &sizes);
    }
    mesh_repairs_tell(&p->history->repairs, p->messages);
    return status;
}

acefmm_status mesh_prepare(const char *name, const mesh_recipe *recipe, message_sink *messages, mesh *m,
                           mesh_history *history) {
    mesh_origin_tell(&history->origin, name, m, messages);
    return mesh_name_failure(name, prepare_triangles(&(preparing){recipe, messages, m, history}));
}

static acefmm_status prepare_model(pool *owner, const char *path, cad_format format, const preparing *p) {
    const mesh_recipe *recipe = p->recipe;
    WORKSPACE(space);
    cad_model model;
    mesh_sizes sizes;
    TRY(workspace_open(&space));
    TRY(cad_model_read(&space, path, format, &model));
    if (model.unit == 0 && (format == CAD_STEP || format == CAD_IGES)) {
        model.unit = KERNEL_UNIT;
        if (!recipe->override_unit)
            message_warn(p->messages, "no unit of length is found in the file, so it is taken to be in "
                                      "millimetres: check the size, and give the `unit` if it is wrong");
    }
    p->history->origin = (mesh_origin){.format = cad_format_name(format)};
    p->history->unit = model.unit > 0 && !recipe->override_unit ? recipe->unit * model.unit : recipe->unit;
    message_note(p->messages, "%.500s: %s in units of %.6g m, to be meshed by Gmsh", path,
                 cad_format_name(format), p->history->unit);
    TRY(cad_mesh(&space, owner, &model, &(cad_request){p->history->unit, recipe->target, recipe->no_join},
                 p->messages, p->m, &sizes));
    TRY(turn_and_repair(p));
    return finish_new_mesh(p, &sizes);
}

acefmm_status mesh_load(pool *owner, const char *path, const mesh_recipe *recipe, message_sink *messages,
                        mesh *m, mesh_history *history) {
    cad_format format = CAD_NONE;
    TRY(cad_format_of(path, &format));
    if (format != CAD_NONE)
        return mesh_name_failure(
            path, prepare_model(owner, path, format, &(preparing){recipe, messages, m, history}));
    TRY(mesh_read(owner, path, m, &history->origin));
    return mesh_prepare(path, recipe, messages, m, history);
}
