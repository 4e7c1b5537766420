#include "ace/translation.h"

#include "base/rows.h"

static int padded(precision p, int count) {
    return (int)round_up((size_t)count, (size_t)SIMD_SELECT(row_loops, p)->lanes);
}

/* Writes, at a row and column counted in numbers, the real matrix that multiplies a row vector by z. */
static void set_entry(precision p, int parts, void *matrix, int width, int row, int column,
                      double complex z) {
    const double entries[2][2] = {{creal(z), cimag(z)}, {-cimag(z), creal(z)}};
    for (int i = 0; i < parts; i++)
        for (int j = 0; j < parts; j++)
            real_set(p, matrix, (size_t)(row * parts + i) * (size_t)width + (size_t)(column * parts + j),
                     entries[i][j]);
}

static double complex coefficient(const reduced_basis *basis, int vector, local_index offset, int parts,
                                  int r) {
    const double *number = basis->coefficients[vector] + basis->first_column[offset] + (size_t)(r * parts);
    return CMPLX(number[0], parts == 2 ? number[1] : 0);
}

static acefmm_status make_member(pool *owner, const factored_set *factored, local_index offset,
                                 translation_set *set) {
    const precision p = set->precision;
    const factors *f = factored->offsets[offset].factors;
    int needs[2];
    for (int end = 0; end < 2; end++)
        needs[end] = reduced_basis_needs(&factored->bases[end], offset,
                                         (1 - f->squared_error) / 2 - factored->bases[end].squared_error);
    if (needs[SOURCE_END] == 0 || needs[TARGET_END] == 0) return ACEFMM_SUCCESS;

    translation *made = &set->members[offset];
    *made = (translation){.inputs = f->parts * needs[SOURCE_END],
                          .rank = f->parts * f->rank,
                          .outputs = f->parts * needs[TARGET_END]};
    made->rank_width = padded(p, made->rank);
    made->output_width = padded(p, made->outputs);
    TRY(NEW_BYTES(owner, made->reduce, made->inputs * made->rank_width, real_bytes(p)));
    TRY(NEW_BYTES(owner, made->expand, made->rank * made->output_width, real_bytes(p)));
    for (int r = 0; r < f->rank; r++) {
        for (int v = 0; v < needs[SOURCE_END]; v++)
            set_entry(p, f->parts, made->reduce, made->rank_width, v, r,
                      conj(coefficient(&factored->bases[SOURCE_END], v, offset, f->parts, r)));
        for (int v = 0; v < needs[TARGET_END]; v++)
            set_entry(p, f->parts, made->expand, made->output_width, r, v,
                      coefficient(&factored->bases[TARGET_END], v, offset, f->parts, r) / f->numbers[r]);
    }
    set->lengths[SOURCE_END] = MAX(set->lengths[SOURCE_END], padded(p, made->inputs));
    set->lengths[TARGET_END] = MAX(set->lengths[TARGET_END], made->output_width);
    set->widest = MAX(set->widest, made->rank_width);
    return ACEFMM_SUCCESS;
}

static acefmm_status make_signs(pool *owner, const reduced_basis *basis, int end, translation_set *set) {
    const int length = set->lengths[end], parts = piece_parts(set->piece);
    TRY(NEW_BYTES(owner, set->signs[end], PARITIES * length, real_bytes(set->precision)));
    for (int mirror = 0; mirror < PARITIES; mirror++)
        for (int i = 0; i < MIN(length, parts * basis->count); i++)
            real_set(set->precision, set->signs[end], (size_t)mirror * (size_t)length + (size_t)i,
                     __builtin_parity(mirror & basis->parities[i / parts]) ? -1 : 1);
    return ACEFMM_SUCCESS;
}

acefmm_status translation_set_create(pool *owner, pool *scratch, precision p, factored_set *factored,
                                     translation_set *set) {
    *set = (translation_set){
        .loops = SIMD_SELECT(translation_loops, p), .precision = p, .piece = factored->design.piece};
    for (translation_end end = SOURCE_END; end <= TARGET_END; end++)
        TRY(reduced_basis_create(scratch, factored->design.format.order, end, factored->offsets,
                                 factored->count, &factored->bases[end]));
    TRY(NEW(owner, set->members, factored->count));
    for (local_index offset = 0; offset < factored->count; offset++)
        TRY(make_member(owner, factored, offset, set));
    for (int end = 0; end < 2; end++) TRY(make_signs(owner, &factored->bases[end], end, set));
    return ACEFMM_SUCCESS;
}

static int count_below(const int *ascending, int count, int limit) {
    while (count > 0 && ascending[count - 1] >= limit) count--;
    return count;
}

/* `scales` holds a factor for each degree. */
static acefmm_status make_block(pool *owner, const translation_set *set, translation_end end,
                                const parity_block *block, int order, const double *scales,
                                change_block *made) {
    const int parts = piece_parts(set->piece);
    const int terms = count_below(block->terms, block->term_count, moment_count(order));
    const int vectors = count_below(block->places, block->vector_count, set->lengths[end] / parts);
    if (terms == 0 || vectors == 0) return ACEFMM_SUCCESS;
    int *term_places = NULL, *vector_places = NULL;
    TRY(NEW(owner, term_places, terms + vectors));
    vector_places = term_places + terms;
    *made = end == SOURCE_END ? (change_block){terms, vectors, .from = term_places, .to = vector_places}
                              : (change_block){vectors, terms, .from = vector_places, .to = term_places};
    made->width = padded(set->precision, made->outputs);
    TRY(NEW_BYTES(owner, made->matrix, made->inputs * made->width, real_bytes(set->precision)));
    for (int t = 0, degree = 0; t < terms; t++) {
        term_places[t] = block->terms[t];
        while (moment_count(degree) <= term_places[t]) degree++;
        for (int v = 0; v < vectors; v++) {
            vector_places[v] = parts * block->places[v];
            real_set(set->precision, made->matrix,
                     (size_t)(end == SOURCE_END ? t * made->width + v : v * made->width + t),
                     scales[degree] * block->vectors[v * block->term_count + t]);
        }
    }
    return ACEFMM_SUCCESS;
}

acefmm_status basis_change_create(pool *owner, const factored_set *factored, const translation_set *set,
                                  translation_end end, int order, double ratio, basis_change *change) {
    const translation_accuracy *accuracy = &factored->design.accuracy;
    double scales[MAX_ORDER + 1] = {0};
    for (int degree = 0; degree <= order; degree++)
        scales[degree] = (end == TARGET_END ? ratio * accuracy->allowed : 1) / accuracy->weights[end][degree];
    *change = (basis_change){0};
    for (int p = 0; p < PARITIES; p++) {
        change_block *block = &change->blocks[p];
        TRY(make_block(owner, set, end, &factored->bases[end].blocks[p], order, scales, block));
        change->work_bytes = MAX(change->work_bytes, CHANGE_ROWS * (size_t)(block->inputs + block->width) *
                                                         real_bytes(set->precision));
        change->flops += 2.0 * block->inputs * block->outputs;
    }
    return ACEFMM_SUCCESS;
}
