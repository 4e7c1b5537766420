#include "ace/reduced_basis.h"

#include "base/lapack.h"
#include <string.h>

/* What each of the eight blocks may leave out: squared, in units of the error allowed to one translation.
   That leaves nearly all of the basis's share to the cut that each offset makes. An error margin
   (docs/tuning.md). */
static const double block_error = 0.004;

/* Eigenvalues of a Gram matrix are good to this share of the largest, a few hundred roundings. One that
   exceeds that by the second factor has a vector good to three digits. */
static const double eigenvalue_rounding = 1e-13, clear_of_rounding = 1000;

/* Symmetry makes many values equal. Those within this factor count as ties, so that rounding does not order
 * them. */
static const double tie_factor = 1.001;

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

/* The rows of one parity, of all offsets' factors side by side, as [term][column]. */
static void fill_matrix(const stack *s, const parity_block *block, double *matrix) {
    for (int row = 0; row < block->term_count; row++) {
        const int *a = s->exponents[block->terms[row]];
        for (const octant_offset *o = s->offsets; o < s->offsets + s->count; o++) {
            const factors *f = o->factors;
            const int term = moment_index(a[o->axes[0]], a[o->axes[1]], a[o->axes[2]]);
            for (int r = 0; r < f->rank; r++)
                for (int part = 0; part < f->parts; part++)
                    *matrix++ = term < f->terms ? factors_column(f, s->end, r)[term * f->parts + part] : 0;
        }
    }
}

/* How many of n ascending eigenvalues to take. If their rounding is too small to matter, that is all but
   those within the error, and the block is `done`. Otherwise it is those well clear of the rounding. */
static int count_leading(const double *values, int n, bool *done) {
    const double rounding = eigenvalue_rounding * values[n - 1], for_rounding = block_error / 4;
    int left = 0;
    *done = n * rounding < for_rounding;
    if (*done)
        for (double rest = for_rounding; left < n && rest + values[left] < block_error; left++)
            rest += fmax(values[left], 0);
    else
        while (left < n && values[left] < clear_of_rounding * rounding) left++;
    return n - left;
}

/* Moves the leading directions of the matrix to the block, with their squared singular values. Its Gram
   matrix resolves only half the digits, so the rest wait for another call. */
static acefmm_status extract_vectors(const stack *s, double *matrix, parity_block *block, double *squares,
                                     bool *done) {
    SCRATCH(scratch);
    const int n = block->term_count, work_count = 64 * n, first = block->vector_count;
    const double one = 1, zero = 0;
    double *gram = NULL, *values = NULL, *work = NULL;
    int info = 0;
    TRY(NEW(&scratch, gram, n * n));
    TRY(NEW(&scratch, values, n));
    TRY(NEW(&scratch, work, work_count));
    dsyrk_("U", "T", &n, &s->columns, &one, matrix, &s->columns, &zero, gram, &n, 1, 1);
    dsyev_("V", "U", &n, gram, &n, values, work, &work_count, &info, 1, 1);
    if (info != 0) return FAIL(ACEFMM_ERROR_LIBRARY, "LAPACK's dsyev failed with code %d", info);
    const int count = MIN(count_leading(values, n, done), n - first);
    double *vectors = block->vectors + (size_t)first * (size_t)n;
    double *coefficients = block->coefficients + (size_t)first * (size_t)s->columns;
    for (int v = 0; v < count; v++) {
        memcpy(vectors + v * n, gram + (n - 1 - v) * n, (size_t)n * sizeof *gram);
        squares[block->vector_count++] = values[n - 1 - v];
    }
    matrix_product("NN", s->columns, count, n, 1, matrix, s->columns, vectors, n, 0, coefficients,
                   s->columns);
    *done |= block->vector_count == n;
    if (!*done)
        matrix_product("NT", s->columns, n, count, -1, coefficients, s->columns, vectors, n, 1, matrix,
                       s->columns);
    return ACEFMM_SUCCESS;
}

static acefmm_status make_block(pool *owner, const stack *s, int parity, parity_block *block,
                                double **squares) {
    SCRATCH(scratch);
    TRY(NEW(owner, block->terms, s->terms));
    for (int i = 0; i < s->terms; i++)
        if (moment_parity(s->exponents[i]) == parity) block->terms[block->term_count++] = i;
    const size_t terms = (size_t)block->term_count;
    double *matrix = NULL;
    TRY(NEW(&scratch, matrix, terms * (size_t)s->columns));
    TRY(NEW(owner, block->places, terms));
    TRY(NEW(owner, *squares, terms));
    TRY(NEW(owner, block->vectors, terms * terms));
    TRY(NEW(owner, block->coefficients, terms * (size_t)s->columns));
    fill_matrix(s, block, matrix);
    for (bool done = terms == 0 || s->columns == 0; !done;)
        TRY(extract_vectors(s, matrix, block, *squares, &done));
    return ACEFMM_SUCCESS;
}

/* Merges the blocks' vectors by their singular values. */
static void order_vectors(reduced_basis *basis, double *const values[PARITIES], size_t columns) {
    int taken[PARITIES] = {0};
    for (int place = 0; place < basis->count; place++) {
        int best = -1;
        for (int p = 0; p < PARITIES; p++)
            if (taken[p] < basis->blocks[p].vector_count &&
                (best < 0 || values[p][taken[p]] > tie_factor * values[best][taken[best]]))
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
