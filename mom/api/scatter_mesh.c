/* The mesh of a scattering run: from the host's file or arrays, and back to the host. */
#include "api/scatter_handle.h"
#include "scatter/hand_out.h"

static acefmm_status check_count(const char *name, int64_t count) {
    if (count >= 1 && count <= MESH_COUNT_LIMIT) return ACEFMM_SUCCESS;
    return FAIL(count < 1 ? ACEFMM_ERROR_ARGUMENT : ACEFMM_ERROR_LIMIT,
                "`%s` is %lld, but must lie between 1 and %d", name, (long long)count, MESH_COUNT_LIMIT);
}

static acefmm_status copy_arrays(pool *owner, const acefmm_scatter_problem *p, mesh *m) {
    TRY(check_count("node_count", p->node_count));
    TRY(check_count("triangle_count", p->triangle_count));
    *m = (mesh){.owner = owner,
                .node_count = (local_index)p->node_count,
                .triangle_count = (local_index)p->triangle_count};
    TRY(NEW(owner, m->nodes, 3 * p->node_count));
    TRY(NEW(owner, m->triangles, 3 * p->triangle_count));
    for (int64_t i = 0; i < 3 * p->node_count; i++) {
        if (!isfinite(p->nodes[i]))
            return FAIL(ACEFMM_ERROR_MESH, "node %lld is not finite (NaN or infinite)",
                        (long long)(i / 3 + p->index_base));
        m->nodes[i] = p->nodes[i];
    }
    for (int64_t i = 0; i < 3 * p->triangle_count; i++) {
        const int64_t node = (int64_t)p->triangles[i] - p->index_base;
        if (node < 0 || node >= p->node_count)
            return FAIL(ACEFMM_ERROR_MESH, "triangle %lld uses node %d, but nodes run from %d to %lld",
                        (long long)(i / 3 + p->index_base), p->triangles[i], p->index_base,
                        (long long)(p->node_count - 1 + p->index_base));
        m->triangles[i] = (local_index)node;
    }
    return ACEFMM_SUCCESS;
}

acefmm_status scatter_mesh_load(scatter_run *run, const acefmm_scatter_problem *p, mesh_origin *origin) {
    body *b = &run->body;
    if (p->path ? p->nodes || p->triangles : !p->nodes || !p->triangles)
        return FAIL(ACEFMM_ERROR_ARGUMENT,
                    "rank 0 must give one mesh: either a `path`, or `nodes` and `triangles`");
    TRY(scatter_text_copy(&run->memory, p->path ? p->path : "the mesh", &run->request.name));
    if (p->path) return mesh_read(&b->whole_memory, p->path, &b->mesh, origin);
    *origin = (mesh_origin){.format = "arrays"};
    return copy_arrays(&b->whole_memory, p, &b->mesh);
}

typedef struct mesh_arrays {
    double *nodes;
    int32_t *triangles;
} mesh_arrays;

static acefmm_status get_mesh(acefmm_scatter *h, const scatter_call *call, void *results) {
    (void)call;
    const mesh_arrays *to = results;
    scatter_run *run = &h->run;
    const size_t corners = 3 * (size_t)run->body.facts.triangles;
    if (h->has_begun)
        return FAIL(ACEFMM_ERROR_STATE,
                    "the solve has freed the mesh: call acefmm_scatter_get_mesh before it");
    TRY(hand_out(&run->team, 0, run->body.mesh.nodes, to->nodes,
                 3 * (size_t)run->body.facts.nodes * sizeof(double)));
    TRY(hand_out(&run->team, 0, run->body.mesh.triangles, to->triangles, corners * sizeof(int32_t)));
    for (size_t i = 0; to->triangles && i < corners; i++) to->triangles[i] += run->request.problem.index_base;
    return ACEFMM_SUCCESS;
}

acefmm_status acefmm_scatter_get_mesh(acefmm_scatter *run, double *nodes, int32_t *triangles) {
    return scatter_handle_call(run, (scatter_call){.kind = SCATTER_GET_MESH}, get_mesh,
                               &(mesh_arrays){nodes, triangles});
}
