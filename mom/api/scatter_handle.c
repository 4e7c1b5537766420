/* The life of an acefmm_scatter. */
#include "api/scatter_handle.h"

#include "base/host.h"
#include "base/options.h"

static live_set live_runs;

acefmm_status scatter_handle_check(const acefmm_scatter *h) {
    if (live_set_has(&live_runs, h)) return ACEFMM_SUCCESS;
    return FAIL(ACEFMM_ERROR_STATE,
                "the run has not been created, or has been destroyed: call acefmm_scatter_create");
}

static acefmm_status check_idle(const acefmm_scatter *h) {
    TRY(scatter_handle_check(h));
    if (!h->is_busy) return ACEFMM_SUCCESS;
    return FAIL(ACEFMM_ERROR_STATE,
                "a callback cannot make a collective call on its own run: to end the run, "
                "return nonzero from the progress callback");
}

acefmm_status scatter_handle_call(acefmm_scatter *h, scatter_call call, scatter_action *act, void *results) {
    TRY(check_idle(h));
    team *t = &h->run.team;
    h->is_busy = true;
    host_enter(t->threads);
    acefmm_status status =
        team_require_same(t, &call, sizeof call, "which call to make, or on its arguments");
    status = team_conclude(t, status == ACEFMM_SUCCESS ? act(h, &call, results) : status);
    host_leave(t->threads);
    h->is_busy = false;
    return status;
}

acefmm_status acefmm_scatter_refuse(acefmm_scatter *run, acefmm_status status, const char *message) {
    TRY(check_idle(run));
    return team_conclude(&run->run.team, FAIL(status == ACEFMM_SUCCESS ? ACEFMM_ERROR_ARGUMENT : status, "%s",
                                              message ? message : "the call was refused"));
}

static void tell_host(void *context, int kind, const char *text) {
    const acefmm_scatter_problem *problem = context;
    host_leave(1);
    problem->on_message(problem->context, kind, text);
    host_enter(1);
}

static message_sink sink_of(scatter_run *run) {
    scatter_request *r = &run->request;
    acefmm_scatter_on_message *const otherwise = r->options.verbose ? message_print : NULL;
    return (message_sink){.take = r->problem.on_message ? tell_host : otherwise,
                          .context = &r->problem,
                          .is_open = run->team.rank == 0};
}

static acefmm_status build(scatter_run *run, const acefmm_scatter_problem *given,
                           const acefmm_options *options) {
    METER(meter, INFINITY);
    acefmm_scatter_problem problem;
    mesh_origin origin = {0};
    costs_start(&run->costs);
    TRY(scatter_problem_read(run, given, options, &problem));
    run->messages = sink_of(run);
    TRY(scatter_mesh_load(run, &problem, &origin));
    return run_prepare(run, &origin, &meter);
}

/* Sets *h once it has taken over the team. */
static acefmm_status create(const team *t, acefmm_scatter *const *place, acefmm_scatter **h) {
    pool memory = {0};
    if (!place) return FAIL(ACEFMM_ERROR_ARGUMENT, "the place for the run is a null pointer");
    TRY(NEW(&memory, *h, 1));
    (*h)->run = (scatter_run){.team = *t, .memory = memory};
    return ACEFMM_SUCCESS;
}

acefmm_status acefmm_scatter_create(acefmm_scatter **run, const acefmm_scatter_problem *problem,
                                    const acefmm_options *options, int comm) {
    acefmm_scatter *h = NULL;
    team t;
    if (run) *run = NULL;
    TRY(team_open(&t, comm, options_threads(options)));
    host_enter(t.threads);
    acefmm_status status = create(&t, run, &h);
    status = h ? team_conclude(&h->run.team, build(&h->run, problem, options)) : team_conclude(&t, status);
    host_leave(t.threads);
    if (h && status == ACEFMM_SUCCESS) {
        live_set_add(&live_runs, h, &h->live);
        *run = h;
    } else if (h)
        run_release(&h->run);
    else
        team_close(&t);
    return status;
}

acefmm_status acefmm_scatter_destroy(acefmm_scatter **run) {
    if (!run || !*run) return ACEFMM_SUCCESS;
    acefmm_scatter *h = *run;
    TRY(check_idle(h));
    *run = NULL;
    live_set_remove(&live_runs, h);
    run_release(&h->run);
    return ACEFMM_SUCCESS;
}
