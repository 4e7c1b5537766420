#include "solve/preconditioner.h"

#include "operator/pattern.h"
#include "solve/algebra.h"
#include "solve/patch_inverse.h"

#include <string.h>

enum { LARGEST_BLOCK = 40 };
static const patch_shape narrow_rims = {.core = 40, .members = 200, .reach = 0.75};
static const patch_shape wide_rims = {.core = 80, .members = 400, .reach = 1};

/* Functions whose radius times |k| is under this need double precision: charges outweigh currents by its
   inverse square. */
static const double smallest_in_single = 0.02;

static acefmm_status apply_operator(void *context, int vectors, const double complex *x, double complex *y) {
    mom_operator *op = context;
    TRY(operator_reserve(op, vectors));
    TRY(team_check(operator_team(op)));
    operator_apply(op, vectors, x, y);
    return ACEFMM_SUCCESS;
}

linear_map operator_as_map(mom_operator *op) {
    const layout *l = operator_layout(op);
    return (linear_map){operator_team(op), l->owned, l->total, op, apply_operator};
}

static acefmm_status apply_identity(void *context, int vectors, const double complex *x, double complex *y) {
    const local_index rows = *(const local_index *)context;
    if (rows > 0) complex_copy(DOUBLE, rows, vectors, y, rows, x, rows);
    return ACEFMM_SUCCESS;
}

static acefmm_status identity_create(pool *owner, const mom_operator *op, linear_map *map) {
    const layout *l = operator_layout(op);
    local_index *rows = NULL;
    TRY(NEW(owner, rows, 1));
    *rows = l->owned;
    *map = (linear_map){operator_team(op), l->owned, l->total, rows, apply_identity};
    return ACEFMM_SUCCESS;
}

static acefmm_status balls_of(pool *owner, int threads, const function_set *functions, ball **balls) {
    TRY(NEW(owner, *balls, functions->count));
#pragma omp parallel for num_threads(threads) schedule(static)
    for (local_index i = 0; i < functions->count; i++) {
        const function_outline outline = outline_of(functions, i);
        memcpy((*balls)[i].centre, outline.centre, sizeof outline.centre);
        (*balls)[i].radius = outline.radius;
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status invert_patches(pool *owner, const mom_operator *op, function_set functions,
                                    const ball *balls, const patch_set *set, const address *origins,
                                    linear_map *map) {
    SCRATCH(scratch);
    const bool all_double = engine_plan_of(operator_engine(op))->precision == DOUBLE;
    const double least_radius = smallest_in_single / cabs(operator_wavenumber(op));
    precision *precisions = NULL;
    TRY(NEW(&scratch, precisions, set->count));
    for (local_index p = 0; p < set->count; p++) {
        precisions[p] = all_double ? DOUBLE : SINGLE;
        for (int i = 0; i < set->patches[p].count; i++)
            if (balls[set->members[set->patches[p].first + i]].radius < least_radius) precisions[p] = DOUBLE;
    }
    patch_reader reader;
    TRY(patch_reader_create(&scratch, op, functions, balls, set, &reader));
    return patch_inverse_create(owner, &reader, set, precisions, origins, map);
}

static acefmm_status block_create(pool *owner, const mom_operator *op, linear_map *map) {
    SCRATCH(scratch);
    const function_set own = operator_function_set(op);
    ball *balls = NULL;
    patch_set set;
    TRY(balls_of(&scratch, operator_team(op)->threads, &own, &balls));
    TRY(patches_of_cells(owner, operator_layout(op), LARGEST_BLOCK, &set));
    return invert_patches(owner, op, own, balls, &set, NULL, map);
}

static acefmm_status sparse_inverse_create(pool *owner, const mom_operator *op, patch_shape shape,
                                           linear_map *map) {
    SCRATCH(scratch);
    const int threads = operator_team(op)->threads;
    const local_index owned = operator_layout(op)->owned;
    const function_set own = operator_function_set(op);
    parcel records = {0}, origins = {0};
    ball *balls = NULL;
    patch_set set;
    TRY(pattern_fetch(op, &scratch, own.records, record_bytes(&own), &records));
    TRY(pattern_fetch_addresses(op, &scratch, &origins));
    const function_set functions = {records.items, owned + operator_layout(op)->ghosts, own.most_points};
    TRY(balls_of(&scratch, threads, &functions, &balls));
    /* Points cannot give the singular entries of a ghost's row. */
    const local_index usable = functions.most_points ? owned : functions.count;
    TRY(patches_with_rims(owner, threads, balls, owned, usable, shape, &set));
    return invert_patches(owner, op, functions, balls, &set, origins.items, map);
}

/* Collective. Blocks serve an equation of the second kind on a mesh that is not much too fine, and narrow
   rims serve it on any mesh. The first kind, or many right-hand sides, repay wide ones. */
static acefmm_status choose(const mom_operator *op, int right_hand_sides, preconditioner_kind *kind,
                            patch_shape *shape) {
    const function_set own = operator_function_set(op);
    const double k = cabs(operator_wavenumber(op)), small_phase = 0.2, least_mfie = 0.3;
    global_index counts[2] = {0, 0}; /* of small functions, and of those tested mostly by the EFIE */
    for (local_index i = 0; i < own.count; i++) {
        const function_outline f = outline_of(&own, i);
        counts[0] += k * f.radius < small_phase;
        counts[1] += k * cabsf(f.weights[0].m) < least_mfie * cabsf(f.weights[0].l);
    }
    TRY(team_reduce_indices(operator_team(op), REDUCE_SUM, counts, 2));
    const global_index few = operator_layout(op)->total / 100;
    const bool easy = right_hand_sides <= 2 && counts[1] <= few;
    *kind = easy && counts[0] <= few ? PRECONDITIONER_BLOCK : PRECONDITIONER_SPARSE_INVERSE;
    *shape = easy ? narrow_rims : wide_rims;
    return ACEFMM_SUCCESS;
}

acefmm_status preconditioner_create(pool *owner, const mom_operator *op, preconditioner_kind kind,
                                    int right_hand_sides, preconditioner *created) {
    patch_shape shape = wide_rims;
    if (kind == PRECONDITIONER_AUTO) TRY(choose(op, right_hand_sides, &kind, &shape));
    created->kind = kind;
    if (kind == PRECONDITIONER_NONE) return identity_create(owner, op, &created->map);
    if (kind == PRECONDITIONER_BLOCK) return block_create(owner, op, &created->map);
    return sparse_inverse_create(owner, op, shape, &created->map);
}

const char *preconditioner_name(preconditioner_kind kind) {
    return kind == PRECONDITIONER_NONE ? "none" : kind == PRECONDITIONER_BLOCK ? "block" : "sparse inverse";
}
