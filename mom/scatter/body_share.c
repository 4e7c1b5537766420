/* Handing out the functions of the body. */
#include "scatter/body.h"

#include "system/formulation.h"

#include <string.h>

static local_index first_of_rank(const team *t, const body *b, int rank) {
    return (local_index)((int64_t)b->facts.unknowns * rank / t->size);
}

/* The corner of `triangle` that `other` lacks. */
static int free_corner(const local_index *triangle, const local_index *other) {
    int c = 0;
    while (c < 2 && (triangle[c] == other[0] || triangle[c] == other[1] || triangle[c] == other[2])) c++;
    return c;
}

static void fill_share(const team *t, int rank, const float *trust_at_nodes, body *b) {
    const mesh *m = &b->mesh;
    const local_index first = first_of_rank(t, b, rank);
    b->count = first_of_rank(t, b, rank + 1) - first;
    memcpy(b->triangles, b->basis.triangles + 2 * (size_t)first, 2 * (size_t)b->count * sizeof *b->triangles);
    for (local_index i = 0; i < b->count; i++) {
        const local_index *pair = b->triangles + 2 * (size_t)i;
        b->mfie_trust[i] = mfie_trust_of(m, trust_at_nodes, pair);
        b->functions[i] = (rwg_function){0};
        for (int side = 0; side < 2; side++) {
            const double *corners[3];
            for (int c = 0; c < 3; c++) corners[c] = mesh_corner(m, pair[side], c);
            const int tip = free_corner(mesh_triangle(m, pair[side]), mesh_triangle(m, pair[1 - side]));
            function_set_half(&b->functions[i], side, corners, tip, (test_weights){0});
        }
    }
}

/* Sends the share from rank 0 to `rank`; both call this. */
static void move_share(team *t, mailbox *box, int rank, body *b) {
    void *arrays[] = {b->functions, b->mfie_trust, b->triangles};
    const size_t item_bytes[] = {sizeof *b->functions, sizeof *b->mfie_trust, 2 * sizeof *b->triangles};
    for (size_t a = 0; a < COUNT_OF(arrays); a++) {
        if (t->rank == 0)
            mailbox_send(t, box, rank, TAG_EXCHANGE, arrays[a], (size_t)b->count * item_bytes[a]);
        else
            mailbox_receive(t, box, 0, TAG_EXCHANGE, arrays[a], (size_t)b->count * item_bytes[a]);
        mailbox_wait(box);
    }
}

/* Rank 0 makes the shares one after another in its own arrays, its own last. */
acefmm_status body_share(team *t, body *b) {
    SCRATCH(scratch);
    mailbox box = {0};
    float *trust_at_nodes = NULL;
    if (b->functions) return ACEFMM_SUCCESS;
    const size_t room = (size_t)(b->facts.unknowns / t->size) + 1;
    TRY(NEW(&b->share_memory, b->functions, room));
    TRY(NEW(&b->share_memory, b->mfie_trust, room));
    TRY(NEW(&b->share_memory, b->triangles, 2 * room));
    TRY(mailbox_reserve(t, &scratch, &box, 1, room * sizeof *b->functions));
    if (t->rank == 0) TRY(mfie_trust_at_nodes(&scratch, &b->mesh, &trust_at_nodes));
    TRY(team_check(t));
    b->count = first_of_rank(t, b, t->rank + 1) - first_of_rank(t, b, t->rank);
    if (t->rank > 0) move_share(t, &box, t->rank, b);
    for (int rank = t->size - 1; t->rank == 0 && rank >= 0; rank--) {
        fill_share(t, rank, trust_at_nodes, b);
        if (rank > 0) move_share(t, &box, rank, b);
    }
    return team_check(t); /* a share that MPI has lost must not be used */
}

acefmm_status body_count_sliver_unknowns(body *b) {
    SCRATCH(scratch);
    float *trust_at_nodes = NULL;
    TRY(mfie_trust_at_nodes(&scratch, &b->mesh, &trust_at_nodes));
    for (size_t i = 0; i < (size_t)b->basis.count; i++) {
        const float trust = mfie_trust_of(&b->mesh, trust_at_nodes, b->basis.triangles + 2 * i);
        b->facts.sliver_unknowns += trust > 0 && trust < LEAST_MFIE_WEIGHT;
    }
    return ACEFMM_SUCCESS;
}

void body_release_whole(body *b) {
    pool_release(&b->whole_memory);
    b->mesh = (mesh){0};
    b->basis = (mesh_basis){0};
}
