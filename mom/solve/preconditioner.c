#include "solve/preconditioner.h"

#include "solve/algebra.h"
#include "solve/patch_inverse.h"

/* The numbers of this file trade memory and set-up against iterations. They are chosen, not fitted; to fit
   them, compare the iterations, time and memory that tests/bench/rcs/hard_bodies.sh prints. */

/* A block's inverse takes 8 bytes an unknown for each of its functions. */
enum { LARGEST_BLOCK = 40 };

/* A wide rim is about two triangles deep. Narrow ones take half the memory. */
static const patch_shape narrow_rims = {.core = 40, .members = 200, .rim_scale = 0.75};
static const patch_shape wide_rims = {.core = 80, .members = 400, .rim_scale = 1};

/* Blocks no longer serve functions whose radius times |k| is under this: edges of a 27th of a wavelength. */
static const double least_phase_for_blocks = 0.2;

/* One function in so many may be too small, or of the first kind, without changing the choice. Past so many
   right-hand sides, the set-up of wide rims is repaid. */
enum { FUNCTIONS_PER_EXCEPTION = 100, FEW_RIGHT_HAND_SIDES = 2 };

/* Functions whose radius times |k| is under this need double precision: charges outweigh currents by its
   inverse square, 2,500, which leaves the currents four of a float's seven digits. */
static const double smallest_in_single = 0.02;

static acefmm_status apply_identity(void *context, int vectors, const double complex *x, double complex *y) {
    const local_index rows = *(const local_index *)context;
    if (rows > 0) complex_copy(DOUBLE, rows, vectors, y, rows, x, rows);
    return ACEFMM_SUCCESS;
}

static acefmm_status identity_create(pool *owner, const matrix_entries *matrix, linear_map *map) {
    local_index *rows = NULL;
    TRY(NEW(owner, rows, 1));
    *rows = matrix->rows;
    *map = (linear_map){matrix->team, matrix->rows, matrix->total, rows, apply_identity};
    return ACEFMM_SUCCESS;
}

static acefmm_status invert_patches(pool *owner, const patch_reader *reader, const patch_set *set,
                                    linear_map *map) {
    SCRATCH(scratch);
    const double least_radius = smallest_in_single / cabs(reader->matrix->k);
    precision *precisions = NULL;
    TRY(NEW(&scratch, precisions, set->count));
    for (local_index p = 0; p < set->count; p++) {
        precisions[p] = reader->matrix->needs_double ? DOUBLE : SINGLE;
        for (int i = 0; i < set->patches[p].count; i++)
            if (reader->balls[set->members[set->patches[p].first + i]].radius < least_radius)
                precisions[p] = DOUBLE;
    }
    return patch_inverse_create(owner, reader, set, precisions, map);
}

static acefmm_status block_create(pool *owner, const matrix_entries *matrix, linear_map *map) {
    SCRATCH(scratch);
    patch_reader reader;
    patch_set set;
    TRY(patch_reader_create(&scratch, matrix, SCOPE_OWNED, LARGEST_BLOCK, &reader));
    TRY(patches_of_clusters(owner, &reader.entries, LARGEST_BLOCK, &set));
    return invert_patches(owner, &reader, &set, map);
}

static acefmm_status sparse_inverse_create(pool *owner, const matrix_entries *matrix, patch_shape shape,
                                           linear_map *map) {
    SCRATCH(scratch);
    patch_reader reader;
    patch_set set;
    TRY(patch_reader_create(&scratch, matrix, SCOPE_NEIGHBOURS, shape.members, &reader));
    TRY(patches_with_rims(owner, matrix->team->threads, reader.balls, matrix->rows, reader.entries.count,
                          shape, &set));
    return invert_patches(owner, &reader, &set, map);
}

/* Collective. Blocks serve an equation of the second kind on a mesh that is not much too fine, and narrow
   rims serve it on any mesh. The first kind, or many right-hand sides, repay wide ones. */
static acefmm_status choose(const matrix_entries *matrix, int right_hand_sides, preconditioner_kind *kind,
                            patch_shape *shape) {
    SCRATCH(scratch);
    const double k = cabs(matrix->k);
    global_index counts[2] = {0, 0}; /* of small functions, and of rows of the first kind */
    entry_reader own;
    TRY(matrix->operations->open(matrix->context, &scratch, SCOPE_OWNED, 0, &own));
    for (local_index i = 0; i < own.count; i++) {
        const unknown_description unknown = matrix->operations->describe(&own, i);
        counts[0] += k * unknown.ball.radius < least_phase_for_blocks;
        counts[1] += unknown.is_first_kind;
    }
    TRY(team_reduce_indices(matrix->team, REDUCE_SUM, counts, 2));
    const global_index few = matrix->total / FUNCTIONS_PER_EXCEPTION;
    const bool easy = right_hand_sides <= FEW_RIGHT_HAND_SIDES && counts[1] <= few;
    *kind = easy && counts[0] <= few ? PRECONDITIONER_BLOCK : PRECONDITIONER_SPARSE_INVERSE;
    *shape = easy ? narrow_rims : wide_rims;
    return ACEFMM_SUCCESS;
}

acefmm_status preconditioner_create(pool *owner, const matrix_entries *matrix, preconditioner_kind kind,
                                    int right_hand_sides, preconditioner *created) {
    patch_shape shape = wide_rims;
    if (kind == PRECONDITIONER_AUTO) TRY(choose(matrix, right_hand_sides, &kind, &shape));
    created->kind = kind;
    if (kind == PRECONDITIONER_NONE) return identity_create(owner, matrix, &created->map);
    if (kind == PRECONDITIONER_BLOCK) return block_create(owner, matrix, &created->map);
    return sparse_inverse_create(owner, matrix, shape, &created->map);
}

const char *preconditioner_name(preconditioner_kind kind) {
    return kind == PRECONDITIONER_NONE ? "none" : kind == PRECONDITIONER_BLOCK ? "block" : "sparse inverse";
}
