/* The values of the near field, from the library or from the host in any of its three ways. */
#include "api/rows.h"
#include "api/verdict.h"
#include "base/host.h"

#include <inttypes.h>
#include <string.h>

typedef struct value_source {
    acefmm_rwg_entry *entry;
    acefmm_rwg_pair *pair;
    void *context;
    host_rows rows;
} value_source;

typedef struct filling {
    acefmm_rwg *handle;
    const value_source *source;
    pool *memory;
    sparsity_row row;
    const unknown_tag *tags; /* by column */
    near_sampler sampler;

    /* For values by pairs of triangles. */
    local_index (*triangles)[2]; /* by column, counted within this rank */
    numbering pairs;             /* that the host has been asked for in the present cell */
    double complex (*blocks)[3][3];
    size_t block_room;

    bool *given; /* for values by rows: those that have come */
} filling;

/* Host code runs under the host's floating-point modes. Only the calling thread is concerned. */
static void to_host_modes(void) {
    host_leave(1);
}

static void to_own_modes(void) {
    host_enter(1);
}

/* The block of one half of the row's function and one half of a column's. The host is asked for it once. */
static inline acefmm_status find_block(filling *f, int test_side, local_index column, int source_side,
                                       local_index *at) {
    const global_index key =
        (global_index)f->triangles[f->row.row][test_side] << 32 | f->triangles[column][source_side];
    const local_index known = f->pairs.count;
    TRY(numbering_add(f->memory, &f->pairs, key, at));
    if (*at < known) return ACEFMM_SUCCESS;
    TRY(GROW(f->memory, f->blocks, f->block_room, *at + (size_t)1));
    memset(f->blocks[*at], 0, sizeof f->blocks[*at]);
    f->source->pair(f->source->context, f->tags[f->row.row].triangles[test_side],
                    f->tags[column].triangles[source_side], f->blocks[*at][0]);
    return ACEFMM_SUCCESS;
}

/* An entry of the row from its four blocks, under a reading of them (api/near_samples.h). */
static inline acefmm_status add_halves(filling *f, local_index column, int reading, double complex *sum) {
    const unknown_tag *test = &f->tags[f->row.row], *source = &f->tags[column];
    const int turns = reading / READ_TURNED;
    *sum = 0;
    for (int halves = 0; halves < 4; halves++) {
        const int test_side = halves / 2, source_side = halves % 2;
        local_index at = 0;
        if (test->sides[test_side] < 0 || source->sides[source_side] < 0) continue;
        TRY(find_block(f, test_side, column, source_side, &at));
        const int i = (test->sides[test_side] + turns) % 3, j = (source->sides[source_side] + turns) % 3;
        const double complex value = reading & READ_TRANSPOSED ? f->blocks[at][i][j] : f->blocks[at][j][i];
        const bool is_plus = test_side == source_side || reading & READ_SIGNED;
        *sum += (is_plus ? test->scale : -test->scale) * source->scale * value;
    }
    return ACEFMM_SUCCESS;
}

/* The row's blocks are all known by now, so the host is not called. */
static acefmm_status sample_row(filling *f) {
    local_index chosen[ROW_SAMPLES] = {0};
    const int count = near_sampler_choose(&f->sampler, &f->row, chosen);
    for (int i = 0; i < count; i++) {
        near_sample *sample = near_sampler_add(&f->sampler, &f->row, chosen[i]);
        for (int reading = 1; reading < f->sampler.readings; reading++)
            TRY(add_halves(f, f->row.columns[chosen[i]], reading, &sample->values[reading]));
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status store_row(filling *f) {
    const size_t count = 2 * (size_t)f->row.count,
                 bad = first_not_finite((const double *)f->row.values, count);
    if (bad < count)
        return FAIL(ACEFMM_ERROR_ARGUMENT,
                    "the host's Z(%" PRId64 ",%" PRId64 ") is not finite (NaN or infinite)",
                    f->tags[f->row.row].number, f->tags[f->row.columns[bad / 2]].number);
    sparsity_row_store(operator_near(f->handle->op), &f->row);
    return sample_row(f);
}

static acefmm_status fill_by_entries(filling *f) {
    const sparsity_row *r = &f->row;
    for (local_index row = 0; row < operator_layout(f->handle->op)->owned; row++) {
        sparsity_row_list(operator_near(f->handle->op), row, &f->row);
        to_host_modes();
        for (local_index e = 0; e < r->count; e++)
            f->source->entry(f->source->context, f->tags[row].number, f->tags[r->columns[e]].number,
                             &r->values[e]);
        to_own_modes();
        TRY(store_row(f));
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status add_up_row(filling *f) {
    for (local_index e = 0; e < f->row.count; e++)
        TRY(add_halves(f, f->row.columns[e], 0, &f->row.values[e]));
    return ACEFMM_SUCCESS;
}

static acefmm_status fill_by_pairs(filling *f, size_t columns) {
    numbering triangles = {0};
    TRY(NEW(f->memory, f->triangles, columns));
    for (size_t half = 0; half < 2 * columns; half++)
        TRY(numbering_add(f->memory, &triangles, f->tags[half / 2].triangles[half % 2],
                          &f->triangles[half / 2][half % 2]));
    for (local_index row = 0; row < operator_layout(f->handle->op)->owned; row++) {
        const local_index previous_cell = f->row.cell;
        sparsity_row_list(operator_near(f->handle->op), row, &f->row);
        if (f->row.cell != previous_cell) numbering_clear(&f->pairs);
        to_host_modes();
        const acefmm_status status = add_up_row(f);
        to_own_modes();
        TRY(status);
        TRY(store_row(f));
    }
    return ACEFMM_SUCCESS;
}

/* The first of the sorted entries whose column is not under `column`. */
static const row_entry *entry_from(const row_entry *entries, size_t count, global_index column) {
    while (count > 1) {
        const size_t half = count / 2;
        entries += entries[half - 1].column < column ? half : 0;
        count -= half;
    }
    return entries;
}

static acefmm_status take_row(void *context, row_entry *entries, size_t count) {
    filling *f = context;
    const global_index row = f->tags[entries->row].number;
    sparsity_row_list(operator_near(f->handle->op), entries->row, &f->row);
    if (count != (size_t)f->row.count)
        return FAIL(ACEFMM_ERROR_ARGUMENT,
                    "row %" PRId64 " has %zu values, but the pattern has %d columns there", row, count,
                    f->row.count);
    for (local_index e = 0; e < f->row.count; e++) {
        const global_index column = f->tags[f->row.columns[e]].number;
        const row_entry *found = entry_from(entries, count, column);
        if (found->column != column)
            return FAIL(ACEFMM_ERROR_ARGUMENT,
                        "the values lack Z(%" PRId64 ",%" PRId64 "), which is in the pattern", row, column);
        f->row.values[e] = found->value;
    }
    f->given[entries->row] = true;
    return store_row(f);
}

static acefmm_status fill_by_rows(filling *f) {
    acefmm_rwg *h = f->handle;
    const local_index owned = operator_layout(h->op)->owned;
    TRY(NEW(f->memory, f->given, owned));
    TRY(rows_from_host(h, f->source->rows, take_row, f));
    for (local_index row = 0; row < owned; row++) {
        if (f->given[row]) continue;
        sparsity_row_list(operator_near(h->op), row, &f->row);
        if (f->row.count > 0)
            return FAIL(ACEFMM_ERROR_ARGUMENT,
                        "row %" PRId64 " has no values, but the pattern has %d columns there",
                        f->tags[row].number, f->row.count);
        TRY(store_row(f));
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status check_source(const acefmm_rwg *h, const command *c, const value_source *source) {
    if (c->kind == CALL_SET_VALUES) {
        if (!source->rows.values && h->near_entries > 0)
            return FAIL(ACEFMM_ERROR_ARGUMENT, "values is a null pointer");
        return rows_check(h, source->rows);
    }
    if (c->kind != CALL_FILL_PAIRS) return ACEFMM_SUCCESS;
    if (!source->pair)
        return FAIL(ACEFMM_ERROR_ARGUMENT, "the function for pairs of triangles is a null pointer");
    if (!h->reader->has_triangles)
        return FAIL(ACEFMM_ERROR_STATE, "a basis given by points has no pairs of triangles");
    if (!h->triangles_are_global)
        return FAIL(ACEFMM_ERROR_STATE,
                    "pairs of triangles need global numbers: pass triangle_numbers on creation");
    return ACEFMM_SUCCESS;
}

static acefmm_status fill(acefmm_rwg *h, const command *c, const void *arguments) {
    SCRATCH(scratch);
    filling f = {.handle = h, .source = arguments, .memory = &scratch};
    parcel tags = {0};
    TRY(check_source(h, c, arguments));
    TRY(team_check(&h->team));
    handle_forget_preconditioner(h);
    if (c->kind == CALL_FILL_LIBRARY) return operator_fill_near(h->op);

    TRY(sparsity_values_begin(operator_near(h->op)));
    TRY(sparsity_row_create(operator_near(h->op), &scratch, &f.row));
    TRY(rows_fetch_tags(h, &scratch, &tags));
    f.tags = tags.items;
    TRY(near_sampler_create(h, &scratch, f.tags, c->kind == CALL_FILL_PAIRS ? READINGS : 1, &f.sampler));
    if (c->kind == CALL_FILL_ENTRIES) TRY(fill_by_entries(&f));
    if (c->kind == CALL_FILL_PAIRS) TRY(fill_by_pairs(&f, tags.count));
    if (c->kind == CALL_SET_VALUES) TRY(fill_by_rows(&f));
    TRY(verdict_on_near_values(h, &f.sampler));
    return sparsity_values_end(operator_near(h->op));
}

acefmm_status acefmm_rwg_fill_near(acefmm_rwg *op, acefmm_rwg_entry *entry, void *context) {
    return handle_call(op, (command){.kind = entry ? CALL_FILL_ENTRIES : CALL_FILL_LIBRARY}, fill,
                       &(value_source){.entry = entry, .context = context});
}

acefmm_status acefmm_rwg_fill_near_pairs(acefmm_rwg *op, acefmm_rwg_pair *pair, void *context) {
    return handle_call(op, (command){.kind = CALL_FILL_PAIRS}, fill,
                       &(value_source){.pair = pair, .context = context});
}

acefmm_status acefmm_rwg_set_near_values(acefmm_rwg *op, const int64_t *row_start, const void *columns,
                                         const acefmm_complex *values) {
    return handle_call(op, (command){.kind = CALL_SET_VALUES}, fill,
                       &(value_source){.rows = {row_start, columns, values}});
}
