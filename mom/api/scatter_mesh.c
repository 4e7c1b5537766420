/* The mesh of a scattering run: from the host's file or arrays, and back to the host. */
#include "api/fault_arrays.h"
#include "api/scatter_handle.h"
#include "base/roll_call.h"
#include "mesh/write/msh.h"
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

static acefmm_status prepare_mesh(scatter_run *run, const acefmm_scatter_problem *p,
                                  const solve_machine *machine, mesh_history *history) {
    body *b = &run->body;
    if (p->path ? p->nodes || p->triangles : !p->nodes || !p->triangles)
        return FAIL(ACEFMM_ERROR_ARGUMENT,
                    "rank 0 must give one mesh: either a `path`, or `nodes` and `triangles`");
    TRY(scatter_text_copy(&run->memory, p->path ? p->path : "the mesh", &run->request.name));
    const mesh_recipe recipe = body_recipe(b, &run->request, machine);
    if (p->path) return mesh_load(&b->whole_memory, p->path, &recipe, &run->messages, &b->mesh, history);
    history->origin.format = "arrays";
    TRY(copy_arrays(&b->whole_memory, p, &b->mesh));
    return mesh_prepare(run->request.name, &recipe, &run->messages, &b->mesh, history);
}

/* A blocking collective would spin, and take the cores from Gmsh. */
static acefmm_status meet_idly(team *t) {
    MPI_Request request = MPI_REQUEST_NULL;
    if (t->size == 1) return ACEFMM_SUCCESS;
    TRY(team_mpi(t, MPI_Ibarrier(t->comm, &request)));
    return team_mpi(t, requests_wait_idly(1, &request, INFINITY));
}

/* From here on rank 0 has the unit of the file's coordinates in its problem, which `max_edge` is given in. */
acefmm_status scatter_mesh_load(scatter_run *run, const acefmm_scatter_problem *p, mesh_origin *origin) {
    solve_machine machine;
    mesh_history history = {.unit = p->unit};
    TRY(solve_machine_of(&run->team, &machine));
    TRY(team_check(&run->team));
    const acefmm_status status =
        run->team.rank == 0 ? prepare_mesh(run, p, &machine, &history) : ACEFMM_SUCCESS;
    TRY(meet_idly(&run->team));
    *origin = history.origin;
    run->request.problem.unit = run->body.facts.unit = history.unit;
    run->body.facts.repairs = history.repairs;
    run->body.facts.new_edge = history.edge;
    return status;
}

static acefmm_status check_mesh_is_there(const acefmm_scatter *h, const char *call) {
    if (!h->has_begun) return ACEFMM_SUCCESS;
    return FAIL(ACEFMM_ERROR_STATE, "the solve has freed the mesh: call %s before it", call);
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
    TRY(check_mesh_is_there(h, "acefmm_scatter_get_mesh"));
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

static acefmm_status write_mesh(acefmm_scatter *h, const scatter_call *call, void *file) {
    (void)call;
    TRY(check_mesh_is_there(h, "acefmm_scatter_write_mesh"));
    return h->run.team.rank == 0 ? mesh_write_msh(&h->run.body.mesh, file) : ACEFMM_SUCCESS;
}

acefmm_status acefmm_scatter_write_mesh(acefmm_scatter *run, FILE *file) {
    return scatter_handle_call(run, (scatter_call){.kind = SCATTER_WRITE_MESH}, write_mesh, file);
}

acefmm_status acefmm_scatter_get_faults(const acefmm_scatter *run, int64_t *count, int32_t *kinds,
                                        double *corners) {
    TRY(scatter_handle_check(run));
    TRY(check_mesh_is_there(run, "acefmm_scatter_get_faults"));
    if (!run->run.request.problem.keep_faults)
        return FAIL(ACEFMM_ERROR_STATE, "the faults of the mesh are not kept: set `keep_faults`");
    faults_copy_out(&run->run.body.faults, count, kinds, corners);
    return ACEFMM_SUCCESS;
}
