/* The scatterer. Rank 0 reads and repairs it, hands each rank a share of its functions and frees the rest. */
#ifndef RCS_BODY_H
#define RCS_BODY_H

#include "base/team.h"
#include "integrals/function.h"
#include "mesh/mesh.h"
#include "rcs/settings.h"

#define LIGHT_SPEED 299792458.0

/* The same on all ranks. Lengths are in metres. */
typedef struct body_facts {
    char format[32];
    mesh_repairs repairs;
    mesh_measures measures; /* this and the rest describe the mesh after any subdivision */
    local_index triangles, unknowns;
    local_index closed_unknowns; /* both of whose triangles bound a solid */
    uint64_t digest;             /* of the nodes and triangles */
} body_facts;

typedef struct body {
    body_facts facts;
    pool memory; /* of the share */
    local_index count;
    rwg_function *functions;
    bool *closed;
    local_index *triangles; /* [function][2]: plus, minus */
} body;

static inline bool unknown_is_closed(const mesh *m, const mesh_basis *basis, local_index unknown) {
    const local_index *pair = basis->triangles + 2 * (size_t)unknown;
    return m->closed[pair[0]] && m->closed[pair[1]];
}

/* Not collective. Gives the whole mesh, ready to solve, and says what was done to it. `memory` is the number
   of bytes that each of the `ranks` can use. */
acefmm_status body_read(pool *owner, const settings *s, double memory, int ranks, mesh *m, mesh_basis *basis,
                        body_facts *facts);

/* Collective. The mesh, the basis and b->facts are those of rank 0. */
acefmm_status body_share(team *t, const mesh *m, const mesh_basis *basis, body *b);

/* Warns of a mesh that does not suit the frequencies, and fails if it cannot be solved as asked. */
acefmm_status body_judge(const settings *s, const body_facts *facts);

#endif
