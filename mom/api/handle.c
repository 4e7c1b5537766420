/* The life of a handle. */
#include "api/handle.h"
#include "api/directory.h"
#include "api/output.h"
#include "base/host.h"

static live_set live_handles;

acefmm_status handle_check(const acefmm_rwg *h) {
    if (live_set_has(&live_handles, h)) return ACEFMM_SUCCESS;
    return FAIL(ACEFMM_ERROR_STATE,
                "the operator has not been created, or has been destroyed: call acefmm_rwg_create");
}

static acefmm_status agree_and_act(acefmm_rwg *h, command *c, action *act, const void *arguments) {
    if (!h->is_served)
        TRY(team_require_same(&h->team, c, sizeof *c, "which call to make, or on its counts and options"));
    else if (h->team.rank == 0)
        TRY(team_broadcast(&h->team, 0, c, sizeof *c));
    return act(h, c, arguments);
}

acefmm_status handle_call(acefmm_rwg *h, command c, action *act, const void *arguments) {
    TRY(handle_check(h));
    if (h->is_served && c.kind > CALL_ESTIMATE)
        return FAIL(ACEFMM_ERROR_STATE, "the other ranks are serving, which is only for products, solves and "
                                        "estimates: make this call before acefmm_rwg_serve");
    host_enter(h->team.threads);
    const acefmm_status status = team_conclude(&h->team, agree_and_act(h, &c, act, arguments));
    host_leave(h->team.threads);
    return status;
}

acefmm_status acefmm_rwg_refuse(acefmm_rwg *op, const char *message) {
    TRY(handle_check(op));
    const acefmm_status status =
        FAIL(ACEFMM_ERROR_ARGUMENT, "%s", message ? message : "the call was refused");
    return op->is_served ? status : team_conclude(&op->team, status);
}

void handle_forget_preconditioner(acefmm_rwg *h) {
    pool_release(&h->solve_memory);
    h->preconditioner = (preconditioner){0};
}

void handle_forget_sparsity(acefmm_rwg *h) {
    handle_forget_preconditioner(h);
    sparsity_reset(operator_near(h->op));
    pool_release(&h->sparsity_memory);
    h->near_entries = h->block_entries;
}

/* Collective. Joins h->op to the host's vectors, whose entries have these `numbers`. `tags` are those of the
   functions that the operator was given. */
static acefmm_status attach(acefmm_rwg *h, const unknown_tag *tags, const global_index *numbers) {
    const layout *l = operator_layout(h->op);
    TRY(NEW(h->plan_memory, h->tags, l->owned));
    TRY(route_fetch(l->from_caller, tags, h->tags, sizeof *h->tags));
    TRY(NEW(h->plan_memory, h->addresses, h->length));
    TRY(directory_find(h, numbers, h->length, h->addresses));
    TRY(route_create(&h->team, h->plan_memory, h->addresses, h->length, &h->to_host));
    TRY(route_reserve(h->to_host, sizeof(double complex)));
    TRY(handle_count_entries(h));
    h->block_entries = h->near_entries;
    h->to_leader = NULL;
    h->vector_room = 0;
    return ACEFMM_SUCCESS;
}

typedef struct replanning {
    acefmm_rwg *handle;
    const unknown_tag *tags;
    const global_index *numbers;
    const operator_review *review;
} replanning;

/* An operator_review. */
static acefmm_status attach_and_review(void *context, mom_operator *candidate, operator_goal *goal,
                                       bool *revised) {
    const replanning *r = context;
    r->handle->op = candidate;
    TRY(attach(r->handle, r->tags, r->numbers));
    return r->review->review(r->review->context, candidate, goal, revised);
}

static void restore_plan(acefmm_rwg *h, const acefmm_rwg *old) {
    pool *failed = h->plan_memory;
    h->plan_memory = old->plan_memory;
    h->op = old->op;
    h->tags = old->tags;
    h->addresses = old->addresses;
    h->to_host = old->to_host;
    h->block_entries = old->block_entries;
    handle_forget_sparsity(h);
    pool_release(failed);
}

acefmm_status handle_plan_again(acefmm_rwg *h, operator_goal goal, const operator_review *review) {
    SCRATCH(scratch);
    const acefmm_rwg old = *h;
    const function_set functions = operator_function_set(h->op);
    global_index *in_tree = NULL, *numbers = NULL;
    TRY(NEW(&scratch, in_tree, functions.count));
    TRY(NEW(&scratch, numbers, h->length));
    for (local_index i = 0; i < functions.count; i++) in_tree[i] = h->tags[i].number;
    TRY(route_fetch(h->to_host, in_tree, numbers, sizeof *numbers));

    const operator_review attaching = {&(replanning){h, old.tags, numbers, review}, attach_and_review};
    h->plan_memory = &h->plan_pools[h->plan_memory == h->plan_pools];
    acefmm_status status = operator_create_reviewed(&h->team, h->plan_memory, operator_wavenumber(old.op),
                                                    &h->options, functions, goal, &attaching, &h->op);
    if (status == ACEFMM_SUCCESS) status = team_check(&h->team);
    if (status == ACEFMM_SUCCESS)
        pool_release(old.plan_memory);
    else
        restore_plan(h, &old);
    return status;
}

/* In the replicated form each rank reads an equal stretch of the tables. */
static acefmm_status first_plan(acefmm_rwg *h, const problem *p) {
    SCRATCH(scratch);
    const team *t = &h->team;
    const global_index n = h->length;
    const local_index first = h->distributed ? 0 : (local_index)(n * t->rank / t->size);
    const local_index end = (local_index)(h->distributed ? n : n * (t->rank + 1) / t->size);
    unknown_set unknowns;
    global_index *numbers = NULL;
    double complex k = 0;
    TRY(wavenumber_read(p->given.k, h->options.time_sign, &k));
    TRY(problem_unknowns(&scratch, p, first, end - first, &unknowns));
    TRY(NEW(&scratch, numbers, n));
    for (local_index i = first; i < end; i++) unknowns.tags[i - first].home = (address){t->rank, i};
    for (local_index i = 0; i < n; i++) numbers[i] = label_of(&p->unknowns, i);
    h->plan_memory = h->plan_pools;
    TRY(operator_create(&h->team, h->plan_memory, k, &h->options, unknowns.functions, &h->op));
    return attach(h, unknowns.tags, numbers);
}

static acefmm_status build(acefmm_rwg *h, const acefmm_rwg_problem *given, const acefmm_options *options) {
    SCRATCH(scratch);
    problem p;
    TRY(options_read(&h->team, options, OPERATOR_TIGHTEST_TOLERANCE, &h->options));
    TRY(problem_read(&h->team, &scratch, given, &p));
    h->distributed = p.given.distributed;
    h->reader = p.reader;
    h->triangles_are_global =
        !h->distributed || p.given.triangle_numbers || p.unknowns.count == 0 || h->team.size == 1;
    h->index_base = p.given.index_base;
    h->index_bytes = p.given.index_bytes;
    h->length = p.unknowns.count;
    return first_plan(h, &p);
}

static void release(acefmm_rwg *h) {
    team_close(&h->team);
    pool_release(&h->solve_memory);
    pool_release(&h->sparsity_memory);
    pool_release(h->plan_pools);
    pool_release(h->plan_pools + 1);
    pool_release(&h->memory);
}

static acefmm_status allocate(const team *t, acefmm_rwg *const *result, acefmm_rwg **h) {
    pool memory = {0};
    if (!result) return FAIL(ACEFMM_ERROR_ARGUMENT, "the place for the new operator is a null pointer");
    TRY(NEW(&memory, *h, 1));
    **h = (acefmm_rwg){.memory = memory, .team = *t};
    return ACEFMM_SUCCESS;
}

acefmm_status acefmm_rwg_create(acefmm_rwg **op, const acefmm_rwg_problem *given,
                                const acefmm_options *options, int comm) {
    acefmm_rwg *h = NULL;
    team t;
    if (op) *op = NULL;
    TRY(team_open(&t, comm, options_threads(options)));
    acefmm_status status = allocate(&t, op, &h);
    if (status != ACEFMM_SUCCESS) {
        status = team_conclude(&t, status);
        team_close(&t);
        return status;
    }
    host_enter(t.threads);
    status = team_conclude(&h->team, build(h, given, options));
    host_leave(t.threads);
    if (status != ACEFMM_SUCCESS) {
        release(h);
        return status;
    }
    live_set_add(&live_handles, h, &h->live);
    *op = h;
    return ACEFMM_SUCCESS;
}

acefmm_status acefmm_rwg_destroy(acefmm_rwg **op) {
    if (!op || !*op) return ACEFMM_SUCCESS;
    acefmm_rwg *h = *op;
    *op = NULL;
    TRY(handle_check(h));
    const acefmm_status status = acefmm_rwg_dismiss(h);
    live_set_remove(&live_handles, h);
    release(h);
    return status;
}

acefmm_status acefmm_rwg_get_info(const acefmm_rwg *op, acefmm_rwg_info *info) {
    TRY(handle_check(op));
    const operator_counts counts = operator_counts_of(op->op);
    const acefmm_rwg_info full = {.unknowns = operator_layout(op->op)->total,
                                  .vector_length = op->length,
                                  .near_entries = op->near_entries,
                                  .products = counts.products,
                                  .product_seconds = counts.seconds,
                                  .product_flops = counts.flops,
                                  .product_bytes_sent = counts.bytes_sent,
                                  .rank = op->team.rank,
                                  .ranks = op->team.size,
                                  .threads = op->team.threads,
                                  .depth = engine_plan_of(operator_engine(op->op))->depth};
    return output_write(&full, sizeof full, info, "acefmm_rwg_info");
}
