#include "ace/orientation.h"

#include <stdlib.h>

/* Axis i of the base is axis permutations[p][i] of the offset. */
static const int permutations[6][3] = {{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};

orientation orientation_of(const int64_t step[3], int64_t base[3]) {
    orientation turn = {.signs = (uint8_t)((step[0] < 0) | (step[1] < 0) << 1 | (step[2] < 0) << 2)};
    for (;; turn.permutation++) {
        for (int i = 0; i < 3; i++) base[i] = llabs(step[permutations[turn.permutation][i]]);
        if (base[0] >= base[1] && base[1] >= base[2]) return turn;
    }
}

acefmm_status term_symmetry_create(pool *owner, int order, term_symmetry *made) {
    const int terms = made->terms = moment_count(order);
    TRY(NEW(owner, made->places, 6 * terms));
    TRY(NEW(owner, made->signs, 8 * terms));
    for (int i = 0, a[3] = {0, 0, 0}; i < terms; i++, moment_next(a)) {
        for (int p = 0; p < 6; p++)
            made->places[p * terms + i] =
                moment_index(a[permutations[p][0]], a[permutations[p][1]], a[permutations[p][2]]);
        for (int signs = 0; signs < 8; signs++)
            made->signs[signs * terms + i] =
                (int8_t)(((signs & a[0]) ^ (signs >> 1 & a[1]) ^ (signs >> 2 & a[2])) & 1 ? -1 : 1);
    }
    return ACEFMM_SUCCESS;
}
