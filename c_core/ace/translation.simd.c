#include "ace/translation.h"
#include "base/rows.h"
#include "base/simd.h"

static void change_basis(const basis_change *change, void *const *to, const void *const *from, int count,
                         int sign, void *work) {
    for (const change_block *next = change->blocks; next < change->blocks + PARITIES; next++) {
        const change_block block = *next;
        if (block.inputs == 0) continue;
        void *results[CHANGE_ROWS];
        const void *gathered[CHANGE_ROWS];
        for (int row = 0; row < count; row++) {
            real *restrict numbers = (real *)work + CHANGE_ROWS * block.width + row * block.inputs;
            const real *restrict source = from[row];
            for (int i = 0; i < block.inputs; i++) numbers[i] = source[block.from[i]];
            gathered[row] = numbers;
            results[row] = (real *)work + row * block.width;
        }
        SIMD_NAME(row_loops).multiply(results, gathered, count, block.matrix, block.inputs, block.width,
                                      false);
        for (int row = 0; row < count; row++) {
            real *restrict target = to[row];
            const real *restrict result = results[row];
            for (int i = 0; i < block.outputs; i++) target[block.to[i]] += (real)sign * result[i];
        }
    }
}

static void mirror_member(const translation_set *set, const translation *member, int mirror, void *reduce,
                          void *expand) {
    const translation t = *member;
    const real *input_signs = (const real *)set->signs[SOURCE_END] + mirror * set->lengths[SOURCE_END];
    const real *output_signs = (const real *)set->signs[TARGET_END] + mirror * set->lengths[TARGET_END];
    for (int i = 0, at = 0; i < t.inputs; i++)
        for (int j = 0; j < t.rank_width; j += LANES, at += LANES)
            vec_store((real *)reduce + at, input_signs[i] * vec_load((const real *)t.reduce + at));
    for (int i = 0, at = 0; i < t.rank; i++)
        for (int j = 0; j < t.output_width; j += LANES, at += LANES)
            vec_store((real *)expand + at,
                      vec_load(output_signs + j) * vec_load((const real *)t.expand + at));
}

const translation_loops SIMD_NAME(translation_loops) = {change_basis, mirror_member};
