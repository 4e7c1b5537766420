/* The public calls of acefmm/mesh.h. */
#include "acefmm/mesh.h"

#include "api/fault_arrays.h"
#include "api/ranges.h"
#include "base/host.h"
#include "base/options.h"
#include "mesh/cad/model.h"
#include "mesh/prepare/prepare.h"
#include "mesh/remesh/subdivide.h"
#include "mesh/write/msh.h"

#include <string.h>

struct acefmm_mesh {
    pool memory; /* holds this struct too */
    mesh mesh;
    mesh_basis basis; /* its table is null until a repair or a subdivision has succeeded */
    mesh_origin origin;
    message_log repairs;
    mesh_faults faults; /* has an owner if the mesh was loaded */
};

static acefmm_status check_handle(const acefmm_mesh *handle) {
    return handle ? ACEFMM_SUCCESS
                  : FAIL(ACEFMM_ERROR_STATE, "the mesh has not been read, or has been destroyed");
}

static acefmm_status check_repaired(const acefmm_mesh *handle) {
    TRY(check_handle(handle));
    if (handle->basis.triangles) return ACEFMM_SUCCESS;
    return FAIL(ACEFMM_ERROR_STATE, "the mesh has not been repaired; call acefmm_mesh_repair first");
}

static acefmm_status copy_numbers(const local_index *numbers, size_t count, int index_base, int32_t *copy) {
    if (index_base != 0 && index_base != 1)
        return FAIL(ACEFMM_ERROR_ARGUMENT, "index_base is %d; it must be 0 or 1", index_base);
    for (size_t i = 0; copy && i < count; i++) copy[i] = numbers[i] + index_base;
    return ACEFMM_SUCCESS;
}

/* Lists the unknowns anew after a change that ended with `status`. */
static acefmm_status renew_basis(acefmm_mesh *handle, acefmm_status status) {
    pool_drop(&handle->memory, handle->basis.triangles);
    handle->basis = (mesh_basis){0};
    TRY(status);
    return mesh_basis_create(&handle->memory, &handle->mesh, &handle->basis);
}

static acefmm_status read_as_it_is(acefmm_mesh *handle, const char *path) {
    cad_format format = CAD_NONE;
    TRY(cad_format_of(path, &format));
    if (format == CAD_NONE) return mesh_read(&handle->memory, path, &handle->mesh, &handle->origin);
    return FAIL(ACEFMM_ERROR_MESH,
                "%.800s: this is a model (%s) and no mesh; acefmm_mesh_load makes one of it", path,
                cad_format_name(format));
}

static acefmm_status load(acefmm_mesh *handle, const char *path, const acefmm_mesh_options *given) {
    acefmm_mesh_options o = ACEFMM_MESH_OPTIONS_INIT;
    TRY(sized_struct_read(given, &o, sizeof o, "acefmm_mesh_options"));
    TRY(check_placement(o.unit, o.max_edge, o.rotation));
    TRY(require_within("edge", o.edge, 0, MOST_LENGTH));
    const mesh_recipe recipe = {.unit = o.unit,
                                .override_unit = o.override_unit != 0,
                                .rotation = {o.rotation[0], o.rotation[1], o.rotation[2]},
                                .no_join = o.no_join != 0,
                                .remeshes = o.edge > 0,
                                .target = {o.edge > 0 ? o.edge : INFINITY, INFINITY},
                                .faults = &handle->faults};
    mesh_history history = {0};
    message_sink messages = message_log_begin(&handle->repairs);
    handle->faults.owner = &handle->memory;
    TRY(mesh_load(&handle->memory, path, &recipe, &messages, &handle->mesh, &history));
    handle->origin = history.origin;
    return renew_basis(handle, o.max_edge > 0 ? mesh_subdivide(&handle->mesh, o.max_edge * history.unit)
                                              : ACEFMM_SUCCESS);
}

/* Without options, the mesh is only read. */
static acefmm_status create(acefmm_mesh **handle, const char *path, const acefmm_mesh_options *options) {
    if (handle) *handle = NULL;
    if (!handle || !path)
        return FAIL(ACEFMM_ERROR_ARGUMENT, "acefmm_mesh_%s needs a handle and a path",
                    options ? "load" : "read");
    pool memory = {0};
    acefmm_mesh *made = NULL;
    TRY(NEW(&memory, made, 1));
    made->memory = memory;
    host_enter(1);
    const acefmm_status status = options ? load(made, path, options) : read_as_it_is(made, path);
    host_leave(1);
    if (status != ACEFMM_SUCCESS) acefmm_mesh_destroy(&made);
    *handle = made;
    return status;
}

acefmm_status acefmm_mesh_read(acefmm_mesh **handle, const char *path) {
    return create(handle, path, NULL);
}

acefmm_status acefmm_mesh_load(acefmm_mesh **handle, const char *path, const acefmm_mesh_options *options) {
    return create(handle, path, options ? options : &(acefmm_mesh_options)ACEFMM_MESH_OPTIONS_INIT);
}

acefmm_status acefmm_mesh_repair(acefmm_mesh *handle) {
    TRY(check_handle(handle));
    mesh_repairs repairs;
    host_enter(1);
    const acefmm_status status = mesh_repair(&handle->mesh, &repairs);
    message_sink messages = message_log_begin(&handle->repairs);
    mesh_origin_warn(&handle->origin, &messages);
    mesh_repairs_tell(&repairs, &messages);
    host_leave(1);
    return renew_basis(handle, status);
}

acefmm_status acefmm_mesh_subdivide(acefmm_mesh *handle, double max_edge) {
    TRY(check_repaired(handle));
    const local_index triangles = handle->mesh.triangle_count;
    host_enter(1);
    const acefmm_status status = mesh_subdivide(&handle->mesh, max_edge);
    host_leave(1);
    return handle->mesh.triangle_count == triangles ? status : renew_basis(handle, status);
}

acefmm_status acefmm_mesh_counts(const acefmm_mesh *handle, int32_t *nodes, int32_t *triangles,
                                 int32_t *unknowns) {
    TRY(check_handle(handle));
    if (nodes) *nodes = handle->mesh.node_count;
    if (triangles) *triangles = handle->mesh.triangle_count;
    if (unknowns) *unknowns = handle->basis.count;
    return ACEFMM_SUCCESS;
}

acefmm_status acefmm_mesh_arrays(const acefmm_mesh *handle, int index_base, double *nodes,
                                 int32_t *triangles) {
    TRY(check_handle(handle));
    const mesh *m = &handle->mesh;
    TRY(copy_numbers(m->triangles, 3 * (size_t)m->triangle_count, index_base, triangles));
    if (nodes) memcpy(nodes, m->nodes, 3 * (size_t)m->node_count * sizeof *nodes);
    return ACEFMM_SUCCESS;
}

acefmm_status acefmm_mesh_basis(const acefmm_mesh *handle, int index_base, int32_t *basis, int32_t *closed) {
    TRY(check_repaired(handle));
    TRY(copy_numbers(handle->basis.triangles, 2 * (size_t)handle->basis.count, index_base, basis));
    for (local_index t = 0; closed && t < handle->mesh.triangle_count; t++)
        closed[t] = handle->mesh.closed[t];
    return ACEFMM_SUCCESS;
}

acefmm_status acefmm_mesh_faults(const acefmm_mesh *handle, int64_t *count, int32_t *kinds, double *corners) {
    TRY(check_handle(handle));
    if (!handle->faults.owner)
        return FAIL(ACEFMM_ERROR_STATE, "only acefmm_mesh_load keeps the faults of a mesh");
    faults_copy_out(&handle->faults, count, kinds, corners);
    return ACEFMM_SUCCESS;
}

acefmm_status acefmm_mesh_write(const acefmm_mesh *handle, FILE *file) {
    TRY(check_handle(handle));
    host_enter(1);
    const acefmm_status status = mesh_write_msh(&handle->mesh, file);
    host_leave(1);
    return status;
}

const char *acefmm_mesh_repairs(const acefmm_mesh *handle) {
    return handle ? handle->repairs.text : "";
}

void acefmm_mesh_destroy(acefmm_mesh **handle) {
    if (!handle || !*handle) return;
    pool_release(&(*handle)->memory);
    *handle = NULL;
}
