/* The near pattern, to the host and from it. */
#include "api/directory.h"
#include "api/rows.h"
#include "operator/estimate.h"

#include <inttypes.h>

/* Collective. The length of each of the host's rows in this rank's pattern. */
static acefmm_status count_rows(acefmm_rwg *h, int64_t *lengths) {
    SCRATCH(scratch);
    const local_index owned = operator_layout(h->op)->owned;
    int64_t *in_tree = NULL;
    TRY(NEW(&scratch, in_tree, owned));
    TRY(pattern_count_rows(h->op, in_tree));
    TRY(route_fetch(h->to_host, in_tree, lengths, sizeof *lengths));
    for (local_index row = 0; row < h->length; row++)
        if (!holds_row(h, row)) lengths[row] = 0;
    return ACEFMM_SUCCESS;
}

acefmm_status handle_count_entries(acefmm_rwg *h) {
    SCRATCH(scratch);
    int64_t *lengths = NULL;
    TRY(NEW(&scratch, lengths, h->length));
    TRY(count_rows(h, lengths));
    TRY(team_check(&h->team));
    h->near_entries = 0;
    for (local_index row = 0; row < h->length; row++) h->near_entries += lengths[row];
    return ACEFMM_SUCCESS;
}

typedef struct pattern_output {
    const acefmm_rwg *handle;
    int64_t *start;
    void *columns;
} pattern_output;

static acefmm_status write_row(void *context, row_entry *entries, size_t count) {
    const pattern_output *out = context;
    const size_t first = out->start[entries->row] - out->handle->index_base;
    const bool is_wide = out->handle->index_bytes == sizeof(int64_t);
    if (!is_wide && entries[count - 1].column > INT32_MAX)
        return FAIL(ACEFMM_ERROR_LIMIT,
                    "the column %" PRId64 " does not fit 4 bytes: pass tables of 8-byte integers",
                    entries[count - 1].column);
    for (size_t e = 0; e < count; e++)
        if (is_wide)
            ((int64_t *)out->columns)[first + e] = entries[e].column;
        else
            ((int32_t *)out->columns)[first + e] = (int32_t)entries[e].column;
    return ACEFMM_SUCCESS;
}

static acefmm_status get_pattern(acefmm_rwg *h, const command *c, const void *arguments) {
    (void)c;
    pattern_output out = *(const pattern_output *)arguments;
    if (!out.start || (!out.columns && h->near_entries > 0))
        return FAIL(ACEFMM_ERROR_ARGUMENT, "row_start or columns is a null pointer");
    TRY(count_rows(h, out.start + 1));
    out.start[0] = h->index_base;
    for (local_index row = 0; row < h->length; row++) out.start[row + 1] += out.start[row];
    return rows_to_host(h, write_row, &out);
}

acefmm_status acefmm_rwg_near_pattern(acefmm_rwg *op, int64_t *row_start, void *columns) {
    return handle_call(op, (command){.kind = CALL_GET_PATTERN}, get_pattern,
                       &(pattern_output){op, row_start, columns});
}

typedef struct pattern_input {
    const acefmm_rwg *handle;
    pool *memory;
    size_t *first; /* as in own_pattern */
    local_index *named;
    numbering numbers; /* that the rows name */
} pattern_input;

/* Collective. Makes room for the owned rows. */
static acefmm_status size_rows(acefmm_rwg *h, const int64_t *start, pattern_input *in) {
    SCRATCH(scratch);
    const local_index owned = operator_layout(h->op)->owned;
    size_t *lengths = NULL;
    TRY(NEW(&scratch, lengths, h->length));
    TRY(NEW(in->memory, in->first, owned + (size_t)1));
    for (local_index row = 0; row < h->length; row++) lengths[row] = start[row + 1] - start[row];
    TRY(team_check(&h->team));
    if (h->distributed)
        route_return(h->to_host, lengths, in->first + 1, sizeof *lengths);
    else
        for (local_index i = 0; i < owned; i++) in->first[i + 1] = lengths[h->tags[i].home.index];
    for (local_index i = 0; i < owned; i++) in->first[i + 1] += in->first[i];
    return NEW(in->memory, in->named, in->first[owned]);
}

static acefmm_status read_row(void *context, row_entry *entries, size_t count) {
    pattern_input *in = context;
    for (size_t e = 0; e < count; e++) {
        if (e > 0 && entries[e].column == entries[e - 1].column)
            return FAIL(ACEFMM_ERROR_ARGUMENT,
                        "row %" PRId64 " of the pattern has the column %" PRId64 " twice",
                        in->handle->tags[entries->row].number, entries[e].column);
        TRY(numbering_add(in->memory, &in->numbers, entries[e].column,
                          &in->named[in->first[entries->row] + e]));
    }
    return ACEFMM_SUCCESS;
}

static void drop_pattern(acefmm_rwg *h) {
    handle_forget_preconditioner(h);
    pattern_reset(h->op);
    pool_release(&h->pattern_memory);
    h->near_entries = h->block_entries;
}

static acefmm_status adopt(acefmm_rwg *h, const own_pattern *given) {
    TRY(pattern_adopt(h->op, &h->pattern_memory, given));
    return handle_count_entries(h);
}

static acefmm_status take_pattern(acefmm_rwg *h, const host_rows *rows) {
    SCRATCH(scratch);
    pattern_input in = {.handle = h, .memory = &scratch};
    address *addresses = NULL;
    TRY(rows_check(h, *rows));
    TRY(size_rows(h, rows->start, &in));
    TRY(rows_from_host(h, *rows, read_row, &in));
    TRY(NEW(&scratch, addresses, in.numbers.count));
    TRY(directory_find(h, in.numbers.numbers, in.numbers.count, addresses));
    TRY(team_check(&h->team));

    drop_pattern(h);
    const acefmm_status status = adopt(h, &(own_pattern){in.first, in.named, addresses, in.numbers.count});
    if (status != ACEFMM_SUCCESS) drop_pattern(h);
    return status;
}

/* Collective. Whether the pattern leaves out fewer pairs than it holds. */
static acefmm_status holds_most_pairs(acefmm_rwg *h, bool *most) {
    double entries = (double)h->near_entries;
    TRY(team_reduce(&h->team, REDUCE_SUM, &entries, 1));
    *most = 2 * entries > square((double)operator_layout(h->op)->total);
    return ACEFMM_SUCCESS;
}

/* A list wider than the blocks takes pairs out of the far part but leaves their error in it, so the far field
   may have to be planned again. If few pairs are left, dense blocks put just those into the correction, which
   then is the far part. */
static acefmm_status fit_far_part(acefmm_rwg *h, const host_rows *rows) {
    enum { ATTEMPTS = 4, SAMPLED_ROWS = 64 };
    const double tolerance = h->options.tolerance, accepted = 7, aimed = 4, promised = 10;
    bool dense = false;
    TRY(holds_most_pairs(h, &dense));
    for (int attempt = 1;; attempt++) {
        const double planned = operator_near_tolerance(h->op);
        const bool is_last =
            dense ? attempt == 2 : attempt == ATTEMPTS || planned <= OPERATOR_TIGHTEST_TOLERANCE;
        double error = 0;
        TRY(operator_estimate_error(h->op, NULL, SAMPLED_ROWS, &error));
        if (error <= (is_last ? promised : accepted) * tolerance) return ACEFMM_SUCCESS;
        if (is_last)
            return FAIL(ACEFMM_ERROR_TOLERANCE,
                        "the pairs outside this pattern are so weak that their product is off by %.1g of "
                        "itself, over 10 times the tolerance: narrow the pattern, or take that of "
                        "acefmm_rwg_near_pattern",
                        error);
        const double tighter = planned * fmax(0.1, aimed * tolerance / error);
        drop_pattern(h);
        TRY(handle_plan_again(h, dense ? tolerance : fmax(tighter, OPERATOR_TIGHTEST_TOLERANCE), dense));
        TRY(take_pattern(h, rows));
    }
}

static acefmm_status set_pattern(acefmm_rwg *h, const command *c, const void *arguments) {
    (void)c;
    TRY(take_pattern(h, arguments));
    if (operator_is_set_by_hand(&h->options)) return ACEFMM_SUCCESS;
    const acefmm_status status = fit_far_part(h, arguments);
    if (status != ACEFMM_SUCCESS) drop_pattern(h);
    return status;
}

acefmm_status acefmm_rwg_set_near_pattern(acefmm_rwg *op, const int64_t *row_start, const void *columns) {
    return handle_call(op, (command){.kind = CALL_SET_PATTERN}, set_pattern,
                       &(host_rows){row_start, columns, NULL});
}
