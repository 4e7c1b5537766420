#include "ace/reduced_basis.h"

#include "ace/low_rank.h"

#include <stdlib.h>
#include <string.h>

/* Squared, in units of the error allowed to one translation. */
static const double block_error = 0.004;

void octant_offset_find(const int64_t step[3], octant_offset *offset, int64_t base[3]) {
    for (int axis = 0; axis < 3; axis++) {
        int place = 0;
        for (int other = 0; other < 3; other++)
            place += step[other] > step[axis] || (step[other] == step[axis] && other < axis);
        offset->axes[place] = axis;
        base[place] = step[axis];
    }
}

typedef struct stack {
    translation_end end;
    const octant_offset *offsets;
    local_index count;
    int (*exponents)[3]; /* of each term */
    int terms, columns;
} stack;

/* The rows of one parity, of all offsets' factors side by side. */
static void fill_matrix(const stack *s, const parity_block *block, double *matrix) {
    const size_t rows = (size_t)block->term_count;
    for (const octant_offset *o = s->offsets; o < s->offsets + s->count; o++) {
        const factors *f = o->factors;
        for (size_t row = 0; row < rows && block->terms[row] < f->terms; row++) {
            const int *a = s->exponents[block->terms[row]];
            const int term = moment_index(a[o->axes[0]], a[o->axes[1]], a[o->axes[2]]);
            for (int column = 0; column < f->rank * f->parts; column++)
                matrix[(size_t)column * rows + row] =

                    factors_column(f, s->end, column / f->parts)[term * f->parts + column % f->parts];
        }
        matrix += rows * (size_t)(f->rank * f->parts);
    }
}

static acefmm_status keep(pool *owner, const double *numbers, size_t count, double **copy) {
    TRY(NEW(owner, *copy, count));
    memcpy(*copy, numbers, count * sizeof *numbers);
    return ACEFMM_SUCCESS;
}

/* Also gives the singular values of the block's vectors. */
static acefmm_status make_block(pool *owner, const stack *s, int parity, parity_block *block,
                                double **values) {
    SCRATCH(scratch);
    TRY(NEW(owner, block->terms, s->terms));
    for (int i = 0; i < s->terms; i++)
        if (moment_parity(s->exponents[i]) == parity) block->terms[block->term_count++] = i;
    low_rank f = {0};
    TRY(low_rank_create(&scratch, 1, block->term_count, s->columns, &f));
    fill_matrix(s, block, f.matrix);
    low_rank_factor(&f, block_error);
    block->vector_count = f.rank;
    TRY(NEW(owner, block->places, f.rank));
    TRY(keep(owner, f.values, (size_t)f.rank, values));
    TRY(keep(owner, f.left, (size_t)f.rank * (size_t)f.rows, &block->vectors));
    return keep(owner, f.right, (size_t)f.rank * (size_t)f.columns, &block->coefficients);
}

/* Merges the blocks' vectors by their singular values. */
static void order_vectors(reduced_basis *basis, double *const values[PARITIES], size_t columns) {
    int taken[PARITIES] = {0};
    for (int place = 0; place < basis->count; place++) {
        int best = -1;
        for (int p = 0; p < PARITIES; p++)
            if (taken[p] < basis->blocks[p].vector_count &&
                (best < 0 || values[p][taken[p]] > 1.001 * values[best][taken[best]])) /* ties are common */
                best = p;
        if (best < 0) return;
        basis->parities[place] = (uint8_t)best;
        basis->coefficients[place] = basis->blocks[best].coefficients + (size_t)taken[best] * columns;
        basis->blocks[best].places[taken[best]++] = place;
    }
}

acefmm_status reduced_basis_create(pool *owner, int order, translation_end end, const octant_offset *offsets,
                                   local_index count, reduced_basis *basis) {
    SCRATCH(scratch);
    stack s = {.end = end, .offsets = offsets, .count = count, .terms = moment_count(order)};
    *basis = (reduced_basis){.squared_error = PARITIES * block_error};
    TRY(NEW(&scratch, s.exponents, s.terms));
    for (int i = 0, a[3] = {0, 0, 0}; i < s.terms; i++, moment_next(a)) memcpy(s.exponents[i], a, sizeof a);
    TRY(NEW(owner, basis->first_column, count + 1));
    for (local_index o = 0; o < count; o++) {
        s.columns += offsets[o].factors->rank * offsets[o].factors->parts;
        basis->first_column[o + 1] = (size_t)s.columns;
    }
    double *values[PARITIES] = {0};
    for (int p = 0; p < PARITIES; p++) {
        TRY(make_block(owner, &s, p, &basis->blocks[p], &values[p]));
        basis->count += basis->blocks[p].vector_count;
    }
    TRY(NEW(owner, basis->parities, basis->count));
    TRY(NEW(owner, basis->coefficients, basis->count));
    order_vectors(basis, values, (size_t)s.columns);
    return ACEFMM_SUCCESS;
}

int reduced_basis_needs(const reduced_basis *basis, local_index offset, double squared_error) {
    for (int count = basis->count; count > 0; count--) {
        for (size_t column = basis->first_column[offset]; column < basis->first_column[offset + 1]; column++)
            squared_error -= square(basis->coefficients[count - 1][column]);
        if (squared_error < 0) return count;
    }
    return 0;
}
