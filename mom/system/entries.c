/* The system as blocks of entries. */
#include "system/system.h"

#include "operator/basis/rwg.h"
#include "system/formulation.h"
#include "system/weak_identity.h"

#include <string.h>

/* Where entries come from. */
typedef struct entry_source {
    team *team;
    double complex k;
    double tolerance;
    function_set functions; /* the owned ones */
    const mom_operator *op; /* null if there is no near matrix */
    bool has_weak_identity; /* which is to be added; a near matrix holds its own */
} entry_source;

/* Unknowns that follow one another in a list and lie in the same cell. */
typedef struct cell_run {
    local_index cell;
    int first, count;
} cell_run;

/* One thread's, for a block of which the near matrix holds a part. */
typedef struct workspace {
    double complex *integrated;
    cell_run *row_runs, *column_runs;
    local_index *missing; /* the columns that the near matrix lacks */
    int *places;          /* of those in the block */
} workspace;

typedef struct reader_state {
    function_set functions; /* of the scope */
    integrator integrals;
    const mom_operator *op; /* null if all entries are integrated */
    weak_identity *weak;    /* null if none is added */
    workspace *spaces;      /* [thread] */
} reader_state;

static acefmm_status list_clusters(const entry_source *source, pool *owner, entry_reader *reader) {
    const layout *l = source->op ? operator_layout(source->op) : NULL;
    local_index *sizes = NULL;
    reader->cluster_count = l ? l->owned_cells : 1;
    TRY(NEW(owner, sizes, reader->cluster_count));
    for (local_index c = 0; c < reader->cluster_count; c++)
        sizes[c] = l ? l->cells[c].count : source->functions.count;
    reader->cluster_sizes = sizes;
    return ACEFMM_SUCCESS;
}

/* The origins of the rows of the ranks `from` to `to`, given where the rows of each begin. */
static acefmm_status list_origins(pool *owner, const size_t *first, int from, int to, entry_reader *reader) {
    address *origins = NULL;
    TRY(NEW(owner, origins, first[to - from + 1]));
    for (int r = 0; r <= to - from; r++)
        for (size_t i = first[r]; i < first[r + 1]; i++)
            origins[i] = (address){from + r, (local_index)(i - first[r])};
    reader->origins = origins;
    return ACEFMM_SUCCESS;
}

static acefmm_status open_all(const entry_source *source, pool *owner, reader_state *state,
                              entry_reader *reader) {
    const function_set *own = &source->functions;
    parcel all = {0};
    TRY(team_gather_items(source->team, owner, own->records, own->count, own->record_bytes, &all));
    state->functions = function_set_like(own, all.items, (local_index)all.count);
    reader->first_owned = (local_index)all.first[source->team->rank];
    if (source->has_weak_identity)
        TRY(weak_identity_create(owner, source->team->threads, rwg_function_list(state->functions),
                                 &state->weak));
    return list_origins(owner, all.first, 0, source->team->size - 1, reader);
}

/* A ghost's row is not in this rank's near matrix, so it is only offered if it can be integrated. */
static acefmm_status open_neighbours(const entry_source *source, pool *owner, reader_state *state,
                                     entry_reader *reader) {
    const function_set *own = &source->functions;
    const int rank = source->team->rank;
    if (!source->op || !own->basis->has_singular_integrals)
        return list_origins(owner, (const size_t[]){0, own->count}, rank, rank, reader);
    parcel origins = {0};
    TRY(near_fetch_functions(operator_near(source->op), owner, &state->functions));
    TRY(near_fetch_addresses(operator_near(source->op), owner, &origins));
    state->functions.count = own->count + operator_layout(source->op)->ghosts;
    reader->origins = origins.items;
    return ACEFMM_SUCCESS;
}

static acefmm_status reserve_spaces(pool *owner, int threads, size_t widest, reader_state *state) {
    TRY(NEW(owner, state->spaces, threads));
    for (workspace *w = state->spaces; w < state->spaces + threads; w++) {
        TRY(NEW(owner, w->integrated, widest * widest));
        TRY(NEW(owner, w->row_runs, widest));
        TRY(NEW(owner, w->column_runs, widest));
        TRY(NEW(owner, w->missing, widest));
        TRY(NEW(owner, w->places, widest));
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status open_source(const void *context, pool *owner, entry_scope scope, int widest,
                                 entry_reader *reader) {
    const entry_source *source = context;
    const int threads = source->team->threads;
    reader_state *state = NULL;
    TRY(NEW(owner, state, 1));
    *state = (reader_state){.functions = source->functions, .op = scope == SCOPE_ALL ? NULL : source->op};
    *reader = (entry_reader){.state = state};
    if (scope == SCOPE_ALL) TRY(open_all(source, owner, state, reader));
    if (scope == SCOPE_NEIGHBOURS) TRY(open_neighbours(source, owner, state, reader));
    reader->count = state->functions.count;
    TRY(list_clusters(source, owner, reader));
    if (state->op) TRY(reserve_spaces(owner, threads, widest, state));
    return integrator_create(owner, state->functions.basis, source->k, source->tolerance, threads,
                             &state->integrals);
}

static acefmm_status open_operator(const void *context, pool *owner, entry_scope scope, int widest,
                                   entry_reader *reader) {
    const mom_operator *op = context;
    const entry_source source = {operator_team(op),
                                 operator_wavenumber(op),
                                 operator_near_tolerance(op),
                                 operator_function_set(op),
                                 op,
                                 false};
    return open_source(&source, owner, scope, widest, reader);
}

static unknown_description describe(const entry_reader *reader, local_index unknown) {
    const reader_state *state = reader->state;
    const function_summary f = summary_of(&state->functions, unknown);
    const test_weights w = f.weights[0];
    unknown_description d = {.ball.radius = f.radius, .density = function_density(&f)};
    memcpy(d.ball.centre, f.centre, sizeof f.centre);
    d.width = state->functions.basis->anchor(record_at(&state->functions, unknown), d.anchor);
    d.is_first_kind = cabs(state->integrals.k) * cabsf(w.m) < LEAST_MFIE_WEIGHT * cabsf(w.l);
    return d;
}

static selection select_run(const reader_state *state, unknown_list list, int first, int count) {
    return (selection){&state->functions, list.indices ? list.indices + first : NULL, list.first + first,
                       count};
}

/* Returns the end of the runs. */
static const cell_run *find_runs(const layout *l, unknown_list list, cell_run *runs) {
    int count = 0;
    for (int i = 0; i < list.count; i++) {
        const local_index c = near_cell_of(l, unknown_at(list, i));
        if (count == 0 || runs[count - 1].cell != c) runs[count++] = (cell_run){c, i, 0};
        runs[count - 1].count++;
    }
    return runs + count;
}

/* Copies what the near matrix holds, and integrates the rest for each run of rows at once. */
static void fill_with_near(const reader_state *state, int thread, unknown_list rows, unknown_list columns,
                           precision stored, char *block, size_t leading) {
    const layout *l = operator_layout(state->op);
    const workspace *w = &state->spaces[thread];
    const size_t bytes = 2 * real_bytes(stored);
    const cell_run *rows_end = find_runs(l, rows, w->row_runs),
                   *columns_end = find_runs(l, columns, w->column_runs);
    for (const cell_run *target = w->row_runs; target < rows_end; target++) {
        const selection tests = select_run(state, rows, target->first, target->count);
        selection missing = {&state->functions, w->missing, 0, 0};
        for (const cell_run *source = w->column_runs; source < columns_end; source++) {
            if (target->cell < l->owned_cells &&
                near_get_block(operator_near(state->op), target->cell, source->cell, tests,
                               select_run(state, columns, source->first, source->count), stored,
                               block + (target->first + source->first * leading) * bytes, leading))
                continue;
            for (int j = source->first; j < source->first + source->count; j++) {
                w->places[missing.count] = j;
                w->missing[missing.count++] = unknown_at(columns, j);
            }
        }
        if (missing.count == 0) continue;
        integrator_fill(&state->integrals, thread, tests, missing, stored, w->integrated, tests.count);
        for (size_t j = 0; j < (size_t)missing.count; j++)
            memcpy(block + (target->first + w->places[j] * leading) * bytes,
                   (const char *)w->integrated + j * tests.count * bytes, tests.count * bytes);
    }
}

static void fill(const entry_reader *reader, int thread, unknown_list rows, unknown_list columns,
                 precision stored, void *block, size_t leading) {
    const reader_state *state = reader->state;
    if (state->op)
        fill_with_near(state, thread, rows, columns, stored, block, leading);
    else
        integrator_fill(&state->integrals, thread, select_run(state, rows, 0, rows.count),
                        select_run(state, columns, 0, columns.count), stored, block, leading);
    if (state->weak) weak_identity_add_to_block(state->weak, thread, rows, columns, stored, block, leading);
}

static acefmm_status verdict(const entry_reader *reader) {
    return integrator_verdict(&((const reader_state *)reader->state)->integrals);
}

matrix_entries system_entries(const mom_operator *op) {
    static const entry_operations operations = {open_operator, describe, fill, verdict};
    const layout *l = operator_layout(op);
    return (matrix_entries){.team = operator_team(op),
                            .rows = l->owned,
                            .total = l->total,
                            .tolerance = operator_near_tolerance(op),
                            .k = operator_wavenumber(op),
                            .needs_double = engine_plan_of(operator_engine(op))->precision == DOUBLE,
                            .operations = &operations,
                            .context = op};
}

acefmm_status system_entries_of_functions(team *t, pool *owner, double complex k, double tolerance,
                                          function_set functions, bool has_weak_identity,
                                          matrix_entries *created) {
    static const entry_operations operations = {open_source, describe, fill, verdict};
    entry_source *source = NULL;
    TRY(NEW(owner, source, 1));
    *source = (entry_source){t, k, tolerance, functions, NULL, has_weak_identity};
    *created = (matrix_entries){.team = t,
                                .rows = functions.count,
                                .total = functions.count,
                                .tolerance = tolerance,
                                .k = k,
                                .operations = &operations,
                                .context = source};
    return team_reduce_indices(t, REDUCE_SUM, &created->total, 1);
}
