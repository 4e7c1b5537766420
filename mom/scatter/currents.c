#include "scatter/currents.h"

#include "scatter/hand_out.h"

static const double impedance = 376.730313668; /* of free space, in ohms */

/* What one function adds to the current of one of its triangles. */
typedef struct contribution {
    float complex value[3];
    local_index triangle;
} contribution;

static local_index stretch_length(const team *t, local_index triangles) {
    return triangles / t->size + 1;
}

acefmm_status currents_observe(team *t, pool *owner, local_index triangles, const solution_share *solution,
                               current_stretch *observed) {
    SCRATCH(scratch);
    const local_index length = stretch_length(t, triangles);
    const size_t halves = 2 * (size_t)solution->functions.count;
    contribution *parts = NULL;
    int *ranks = NULL;
    parcel received = {0};
    current_stretch sums = NULL;
    TRY(NEW(owner, sums, length));
    TRY(NEW(&scratch, parts, halves));
    TRY(NEW(&scratch, ranks, halves));
    for (size_t h = 0; h < halves; h++) {
        double f[3];
        function_at_centre(function_at(solution->functions, (local_index)(h / 2)), (int)(h % 2), f);
        for (int a = 0; a < 3; a++)
            parts[h].value[a] = (float complex)(solution->x[h / 2] * f[a] / impedance);
        parts[h].triangle = solution->triangles[h];
        ranks[h] = solution->triangles[h] / length;
    }
    TRY(team_deliver(t, &scratch, parts, ranks, halves, sizeof *parts, &received));
    const contribution *part = received.items;
    for (size_t h = 0; h < received.count; h++, part++)
        for (int a = 0; a < 3; a++) sums[part->triangle % length][a] += part->value[a];
    *observed = sums;
    return ACEFMM_SUCCESS;
}

acefmm_status currents_fetch(team *t, local_index triangles, current_stretch own, local_index first,
                             local_index count, double complex *copy) {
    const local_index length = stretch_length(t, triangles);
    for (local_index done = 0, piece = 0; done < count; done += piece) {
        SCRATCH(scratch);
        const int holder = (first + done) / length;
        const local_index offset = (first + done) % length;
        double complex *to = copy ? copy + 3 * (size_t)done : NULL, *from = to;
        piece = MIN(count - done, length - offset);
        if (t->rank == holder && !from) TRY(NEW(&scratch, from, 3 * (size_t)piece));
        for (size_t i = 0; t->rank == holder && i < 3 * (size_t)piece; i++)
            from[i] = own[offset + i / 3][i % 3];
        TRY(hand_out(t, holder, from, to, 3 * (size_t)piece * sizeof *from));
    }
    return ACEFMM_SUCCESS;
}
