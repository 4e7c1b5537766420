/* The scatterer. Rank 0 repairs and checks the whole mesh. It hands each rank a share of the
   functions, and frees the mesh when the solve begins. */
#ifndef SCATTER_BODY_H
#define SCATTER_BODY_H

#include "integrals/function.h"
#include "mesh/prepare/prepare.h"
#include "scatter/request.h"
#include "solve/forecast.h"

/* The same on all ranks. Lengths are in metres. */
typedef struct body_facts {
    char format[32];
    mesh_repairs repairs;
    double unit, new_edge;  /* as in the mesh_history */
    mesh_measures measures; /* this and the rest describe the mesh after any subdivision */
    local_index nodes, triangles, unknowns;
    local_index closed_unknowns; /* both of whose triangles bound a solid */
    local_index sliver_unknowns; /* those of them that a corrected CFIE leaves mostly to the EFIE */
    uint64_t digest;             /* of the nodes and triangles */

    /* With h the root of twice a triangle's area, and zero for those of the other kind: the rms of 1 / h^2
       over open triangles and over closed ones, and that of 1 / h over closed ones. */
    double open_fineness, closed_fineness, closed_root_fineness;

    double preparing_bytes; /* the most that rank 0 took to read and prepare the mesh */
    bool is_unsolvable;     /* `check_only` has let pass what a solve would refuse */
} body_facts;

typedef struct body {
    body_facts facts;

    /* The whole, on rank 0 and until the solve. */
    pool whole_memory;
    mesh mesh;
    mesh_basis basis;
    mesh_faults faults; /* if the problem keeps them */

    /* This rank's share. */
    pool share_memory;
    local_index count;
    rwg_function *functions;
    float *mfie_trust;      /* see system/formulation.h */
    local_index *triangles; /* [function][2]: plus, minus */
} body;

static inline bool unknown_is_closed(const body *b, local_index unknown) {
    const local_index *pair = b->basis.triangles + 2 * (size_t)unknown;
    return b->mesh.closed[pair[0]] && b->mesh.closed[pair[1]];
}

/* How the mesh is to be prepared for a request. */
mesh_recipe body_recipe(body *b, const scatter_request *request, const solve_machine *machine);

/* On rank 0 only. Subdivides b->mesh, which came from `origin` and has been prepared, and sets the basis and
   the rest of the facts. */
acefmm_status body_prepare(body *b, const mesh_origin *origin, const scatter_request *request,
                           const solve_machine *machine, message_sink *messages);

/* Not collective. Warns of a mesh that does not suit the frequencies, and fails if it cannot be solved as
   asked. */
acefmm_status body_check(body_facts *facts, const scatter_request *request, message_sink *messages);

/* On rank 0 only. Sets that one of the facts. */
acefmm_status body_count_sliver_unknowns(body *b);

/* Collective. Makes the shares, unless there are some. All ranks must have the facts. */
acefmm_status body_share(team *t, body *b);

void body_release_whole(body *b);

#endif
