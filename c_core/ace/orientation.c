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

acefmm_status row_symmetry_create(pool *owner, moment_format format, int parts, row_symmetry *made) {
    const int terms = moment_count(format.order);
    *made = (row_symmetry){.depth = (parts - 1) * format.stride + terms, .length = parts * format.stride};
    TRY(NEW(owner, made->places, 6 * made->length));
    TRY(NEW(owner, made->signs, 8 * made->length));
    for (int part = 0; part < parts; part++) {
        int a[3] = {0, 0, 0};
        for (int i = part * format.stride; i < part * format.stride + terms; i++, moment_next(a)) {
            for (int p = 0; p < 6; p++) {
                const int *axes = permutations[p];
                made->places[p * made->length + i] =
                    part * format.stride + moment_index(a[axes[0]], a[axes[1]], a[axes[2]]);
            }
            for (int signs = 0; signs < 8; signs++)
                made->signs[signs * made->length + i] =
                    (int8_t)(((signs & a[0]) ^ (signs >> 1 & a[1]) ^ (signs >> 2 & a[2])) & 1 ? -1 : 1);
        }
    }
    return ACEFMM_SUCCESS;
}
