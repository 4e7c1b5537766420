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

/* From this one on, 16 bits leave them two digits, if the host has scaled its functions alike. */
static const double smallest_in_short = 0.08;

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

static number_format format_of(const patch_reader *reader, const patch_set *set, const patch *at) {
    double least = INFINITY, sizes[2] = {INFINITY, 0};
    for (const local_index *i = set->members + at->first; i < set->members + at->first + at->count; i++) {
        least = MIN(least, reader->balls[*i].radius);
        sizes[0] = MIN(sizes[0], reader->densities[*i]);
        sizes[1] = MAX(sizes[1], reader->densities[*i]);
    }
    const double phase = least * cabs(reader->matrix->k);
    if (reader->matrix->needs_double || phase < smallest_in_single) return (number_format){DOUBLE, false};
    return (number_format){SINGLE, square(phase) * sizes[0] > square(smallest_in_short) * sizes[1]};
}

static acefmm_status choose_formats(pool *owner, const patch_reader *reader, preconditioner *planned) {
    const patch_set *set = &planned->set;
    TRY(NEW(owner, planned->formats, set->count));
    for (local_index p = 0; p < set->count; p++)
        planned->formats[p] = format_of(reader, set, &set->patches[p]);
    return ACEFMM_SUCCESS;
}

static acefmm_status reader_create(pool *owner, const matrix_entries *matrix, preconditioner_kind kind,
                                   int most_members, patch_reader *reader) {
    return patch_reader_create(owner, matrix, kind == PRECONDITIONER_BLOCK ? SCOPE_OWNED : SCOPE_NEIGHBOURS,
                               most_members, reader);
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

acefmm_status preconditioner_plan(pool *owner, const matrix_entries *matrix, preconditioner_kind kind,
                                  int right_hand_sides, preconditioner *planned) {
    SCRATCH(scratch);
    patch_shape shape = wide_rims;
    patch_reader reader;
    if (kind == PRECONDITIONER_AUTO) TRY(choose(matrix, right_hand_sides, &kind, &shape));
    *planned = (preconditioner){.kind = kind};
    if (kind == PRECONDITIONER_NONE) return ACEFMM_SUCCESS;
    TRY(reader_create(&scratch, matrix, kind, 0, &reader));
    if (kind == PRECONDITIONER_BLOCK)
        TRY(patches_of_clusters(owner, &reader.entries, LARGEST_BLOCK, &planned->set));
    else
        TRY(patches_with_rims(owner, matrix->team->threads, reader.balls, matrix->rows, reader.entries.count,
                              shape, &planned->set));

    /* Each thread has a patch's entries as they are integrated, as they are gathered, and factored. */
    planned->reader_bytes = (double)pool_bytes(&scratch) + 3 * matrix->team->threads *
                                                               square(planned->set.most_members) *
                                                               sizeof(double complex);
    return choose_formats(owner, &reader, planned);
}

acefmm_status preconditioner_fill(pool *owner, const matrix_entries *matrix, preconditioner *planned) {
    SCRATCH(scratch);
    patch_reader reader;
    if (planned->kind == PRECONDITIONER_NONE) return identity_create(owner, matrix, &planned->map);
    TRY(reader_create(&scratch, matrix, planned->kind, planned->set.most_members, &reader));
    return patch_inverse_create(owner, &reader, &planned->set, planned->formats, &planned->map);
}

acefmm_status preconditioner_create(pool *owner, const matrix_entries *matrix, preconditioner_kind kind,
                                    int right_hand_sides, preconditioner *created) {
    TRY(preconditioner_plan(owner, matrix, kind, right_hand_sides, created));
    return preconditioner_fill(owner, matrix, created);
}

/* With rims, each member has its two ends in a route and its part of each vector, and each row their sum. */
part_bytes preconditioner_bytes(const preconditioner *planned, int vectors) {
    const patch_set *set = &planned->set;
    double bytes = 0;
    for (local_index p = 0; p < set->count; p++) {
        const patch *at = &set->patches[p];
        bytes += (double)patch_inverse_bytes(at, planned->formats[p]);
        if (planned->kind == PRECONDITIONER_SPARSE_INVERSE)
            bytes += 2.0 * at->count * sizeof(local_index) +
                     (double)(at->count + at->core) * vectors * sizeof(double complex);
    }
    return (part_bytes){.to_come = bytes, .set_up = planned->reader_bytes, .steady = bytes};
}

const char *preconditioner_name(preconditioner_kind kind) {
    return kind == PRECONDITIONER_NONE ? "none" : kind == PRECONDITIONER_BLOCK ? "block" : "sparse inverse";
}
