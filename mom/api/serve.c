/* A solver on rank 0 alone: it announces each call, and the other ranks make it too. */
#include "api/handle.h"

#include <inttypes.h>

static acefmm_status route_to_leader(acefmm_rwg *h, const command *c, const void *arguments) {
    (void)c;
    (void)arguments;
    const global_index total = operator_layout(h->op)->total;
    const bool leads = h->team.rank == 0;
    route *to_leader = h->to_host;
    if (leads && h->length != total)
        return FAIL(ACEFMM_ERROR_STATE,
                    "rank 0 passed %d of the %" PRId64 " unknowns, but must have all to be served", h->length,
                    total);
    if (h->to_leader) return ACEFMM_SUCCESS;
    if (!h->distributed)
        TRY(route_create(&h->team, h->plan_memory, h->addresses, leads ? h->length : 0, &to_leader));
    TRY(route_reserve(to_leader, sizeof(double complex)));
    TRY(team_check(&h->team));
    h->to_leader = to_leader;
    return ACEFMM_SUCCESS;
}

static acefmm_status send_dismissal(void *handle) {
    acefmm_rwg *h = handle;
    command c = {.kind = CALL_DISMISS};
    h->is_served = false;
    return team_broadcast(&h->team, 0, &c, sizeof c);
}

/* A call that fails is rank 0's to deal with, and the service goes on. */
static acefmm_status obey_until_dismissed(acefmm_rwg *h) {
    for (;;) {
        command c = {0};
        TRY(team_broadcast(&h->team, 0, &c, sizeof c));
        if (c.kind == CALL_DISMISS) return ACEFMM_SUCCESS;
        (void)handle_obey(h, c);
    }
}

acefmm_status acefmm_rwg_serve(acefmm_rwg *op) {
    TRY(handle_call(op, (command){.kind = CALL_SERVE}, route_to_leader, NULL));
    if (op->team.size > 1 && op->team.rank == 0) {
        op->dismissal = (farewell){.say = send_dismissal, .context = op};
        const acefmm_status added = farewell_add(&op->dismissal);
        if (added != ACEFMM_SUCCESS) return team_conclude(&op->team, added);
    }
    op->is_served = true;
    if (op->team.rank == 0) return ACEFMM_SUCCESS;
    const acefmm_status status = obey_until_dismissed(op);
    op->is_served = false;
    return status == ACEFMM_SUCCESS ? status : team_conclude(&op->team, status);
}

acefmm_status acefmm_rwg_dismiss(acefmm_rwg *op) {
    TRY(handle_check(op));
    op->is_served = false;
    return farewell_say(&op->dismissal);
}
