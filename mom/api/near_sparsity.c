/* The sparsity of the near matrix, to the host and from it. The public calls and messages say "pattern". */
#include "api/directory.h"
#include "api/rows.h"
#include "base/options.h"
#include "operator/product_error.h"

#include <inttypes.h>

/* Collective. The length of each of the host's rows in this rank's sparsity. */
static acefmm_status count_rows(acefmm_rwg *h, int64_t *lengths) {
    SCRATCH(scratch);
    const local_index owned = operator_layout(h->op)->owned;
    int64_t *in_tree = NULL;
    TRY(NEW(&scratch, in_tree, owned));
    TRY(sparsity_count_rows(operator_near(h->op), in_tree));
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

typedef struct sparsity_output {
    const acefmm_rwg *handle;
    int64_t *start;
    void *columns;
} sparsity_output;

static acefmm_status write_row(void *context, row_entry *entries, size_t count) {
    const sparsity_output *out = context;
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

static acefmm_status get_sparsity(acefmm_rwg *h, const command *c, const void *arguments) {
    (void)c;
    sparsity_output out = *(const sparsity_output *)arguments;
    if (!out.start || (!out.columns && h->near_entries > 0))
        return FAIL(ACEFMM_ERROR_ARGUMENT, "row_start or columns is a null pointer");
    TRY(count_rows(h, out.start + 1));
    out.start[0] = h->index_base;
    for (local_index row = 0; row < h->length; row++) out.start[row + 1] += out.start[row];
    return rows_to_host(h, write_row, &out);
}

acefmm_status acefmm_rwg_near_pattern(acefmm_rwg *op, int64_t *row_start, void *columns) {
    return handle_call(op, (command){.kind = CALL_GET_SPARSITY}, get_sparsity,
                       &(sparsity_output){op, row_start, columns});
}

typedef struct sparsity_input {
    const acefmm_rwg *handle;
    pool *memory;
    size_t *first; /* as in own_sparsity */
    local_index *named;
    numbering numbers; /* that the rows name */
} sparsity_input;

/* Collective. Makes room for the owned rows. */
static acefmm_status size_rows(acefmm_rwg *h, const int64_t *start, sparsity_input *in) {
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
    sparsity_input *in = context;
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

static acefmm_status adopt(acefmm_rwg *h, const own_sparsity *given) {
    TRY(sparsity_adopt(operator_near(h->op), &h->sparsity_memory, given));
    return handle_count_entries(h);
}

static acefmm_status take_sparsity(acefmm_rwg *h, const host_rows *rows) {
    SCRATCH(scratch);
    sparsity_input in = {.handle = h, .memory = &scratch};
    address *addresses = NULL;
    TRY(rows_check(h, *rows));
    TRY(size_rows(h, rows->start, &in));
    TRY(rows_from_host(h, *rows, read_row, &in));
    TRY(NEW(&scratch, addresses, in.numbers.count));
    TRY(directory_find(h, in.numbers.numbers, in.numbers.count, addresses));
    TRY(team_check(&h->team));

    handle_forget_sparsity(h);
    const acefmm_status status = adopt(h, &(own_sparsity){in.first, in.named, addresses, in.numbers.count});
    if (status != ACEFMM_SUCCESS) handle_forget_sparsity(h);
    return status;
}

/* Collective. Whether the sparsity leaves out fewer pairs than it holds. */
static acefmm_status holds_most_pairs(acefmm_rwg *h, bool *most) {
    double entries = (double)h->near_entries;
    TRY(team_reduce(&h->team, REDUCE_SUM, &entries, 1));
    *most = 2 * entries > square((double)operator_layout(h->op)->total);
    return ACEFMM_SUCCESS;
}

/* Plans that are tried under one sparsity, the first included; dense blocks leave nothing more to try. Then
   the rows that each is judged by. Chosen, not fitted. */
enum { SPARSE_PLANS = 4, DENSE_PLANS = 2, JUDGED_ROWS = 64 };

/* The next plan aims at the error, in tolerances, that a far part has under the library's own sparsity. It
   tightens by no more than the second number. Chosen, not fitted; tests/operator/near.c has the cases. */
static const double aimed_error = 4, most_tightening = 0.1;

/* A sparsity wider than the blocks takes pairs out of the far part but leaves their error in it, so the far
   field may have to be planned again. If few pairs are left, dense blocks put just those into the correction,
   which then is the far part. */
typedef struct far_fit {
    acefmm_rwg *handle;
    const host_rows *rows;
    bool dense;
    int plans; /* judged so far */
} far_fit;

/* Collective. If the far part is too inexact under the host's sparsity, drops that and gives the next goal.
 */
static acefmm_status judge_far_part(far_fit *fit, operator_goal *goal, bool *revised) {
    acefmm_rwg *h = fit->handle;
    const double tolerance = h->options.tolerance, planned = operator_near_tolerance(h->op);
    fit->plans++;
    const bool is_last = fit->dense ? fit->plans == DENSE_PLANS
                                    : fit->plans == SPARSE_PLANS || planned <= OPERATOR_TIGHTEST_TOLERANCE;
    double error = 0;
    TRY(operator_estimate_error(h->op, NULL, JUDGED_ROWS, &error));
    if (error <= (is_last ? FAR_ERROR_PROMISED : FAR_ERROR_ACCEPTED) * tolerance) return ACEFMM_SUCCESS;
    if (is_last)
        return FAIL(ACEFMM_ERROR_TOLERANCE,
                    "the pairs outside this pattern are so weak that their product is off by %.1g of "
                    "itself, over %d times the tolerance: narrow the pattern, or take that of "
                    "acefmm_rwg_near_pattern",
                    error, FAR_ERROR_PROMISED);
    const double tighter = planned * fmax(most_tightening, aimed_error * tolerance / error);
    *goal = (operator_goal){fit->dense ? tolerance : fmax(tighter, OPERATOR_TIGHTEST_TOLERANCE), fit->dense};
    *revised = true;
    handle_forget_sparsity(h);
    return ACEFMM_SUCCESS;
}

/* An operator_review for handle_plan_again. */
static acefmm_status review_far_part(void *context, mom_operator *candidate, operator_goal *goal,
                                     bool *revised) {
    far_fit *fit = context;
    (void)candidate;
    TRY(take_sparsity(fit->handle, fit->rows));
    return judge_far_part(fit, goal, revised);
}

/* Collective. The plan at hand is judged first, since it usually serves. */
static acefmm_status fit_far_part(acefmm_rwg *h, const host_rows *rows) {
    far_fit fit = {.handle = h, .rows = rows};
    operator_goal goal = {0};
    bool revised = false;
    TRY(holds_most_pairs(h, &fit.dense));
    TRY(judge_far_part(&fit, &goal, &revised));
    return revised ? handle_plan_again(h, goal, &(operator_review){&fit, review_far_part}) : ACEFMM_SUCCESS;
}

static acefmm_status set_sparsity(acefmm_rwg *h, const command *c, const void *arguments) {
    (void)c;
    TRY(take_sparsity(h, arguments));
    if (!options_keep_tolerance(&h->options)) return ACEFMM_SUCCESS;
    const acefmm_status status = fit_far_part(h, arguments);
    if (status != ACEFMM_SUCCESS) handle_forget_sparsity(h);
    return status;
}

acefmm_status acefmm_rwg_set_near_pattern(acefmm_rwg *op, const int64_t *row_start, const void *columns) {
    return handle_call(op, (command){.kind = CALL_SET_SPARSITY}, set_sparsity,
                       &(host_rows){row_start, columns, NULL});
}
