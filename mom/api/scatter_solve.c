/* The solve of a scattering run, and its currents. */
#include "api/scatter_handle.h"

/* A run that ends early still delivers what it has, and then reports why it ended. */
static acefmm_status solve(acefmm_scatter *h, const scatter_call *call, void *amplitudes) {
    (void)call;
    scatter_run *run = &h->run;
    if (run->request.problem.check_only)
        return FAIL(ACEFMM_ERROR_STATE, "the run was created with `check_only`, and cannot be solved");
    if (h->has_begun) return FAIL(ACEFMM_ERROR_STATE, "a run is solved once: create another");
    if (run->team.rank == 0 && !amplitudes)
        return FAIL(ACEFMM_ERROR_ARGUMENT, "the place for the amplitudes is a null pointer on rank 0");
    TRY(team_check(&run->team));
    h->has_begun = true;
    const acefmm_status status = team_conclude(&run->team, run_solve(run, amplitudes));
    h->was_stopped = status == STATUS_STOPPED;
    if (status != ACEFMM_SUCCESS && status != ACEFMM_ERROR_CONVERGENCE && !h->was_stopped) return status;
    TRY(run_deliver(run, amplitudes));
    TRY(team_check(&run->team));
    return h->was_stopped ? ACEFMM_ERROR_CONVERGENCE : status;
}

acefmm_status acefmm_scatter_solve(acefmm_scatter *run, acefmm_complex *amplitudes) {
    return scatter_handle_call(run, (scatter_call){.kind = SCATTER_SOLVE}, solve, amplitudes);
}

double acefmm_dbsm(acefmm_complex amplitude) {
    const double least_rcs = 1e-30, rcs = 4 * PI * squared_modulus(amplitude);
    return 10 * log10(rcs < least_rcs ? least_rcs : rcs);
}

static acefmm_status find_currents(const acefmm_scatter *h, const scatter_call *c, current_stretch *found) {
    const scatter_request *r = &h->run.request;
    if (c->frequency < 0 || c->frequency >= r->frequencies.count || c->wave < 0 ||
        c->wave >= request_waves(r))
        return FAIL(ACEFMM_ERROR_ARGUMENT, "there is no such frequency or wave: the run has %d and %d",
                    r->frequencies.count, request_waves(r));
    if (c->polarisation != ACEFMM_POLARISATION_V && c->polarisation != ACEFMM_POLARISATION_H)
        return FAIL(ACEFMM_ERROR_ARGUMENT, "the polarisation of a current is ACEFMM_POLARISATION_V or _H");
    const size_t solve_number = request_solve(r, (int)c->frequency, (int)c->wave);
    if (solve_number >= (size_t)r->problem.kept_currents)
        return FAIL(ACEFMM_ERROR_ARGUMENT, "these currents are not kept: set `kept_currents` to at least %zu",
                    solve_number + 1);
    *found = h->run.currents ? h->run.currents[solve_number][c->polarisation == ACEFMM_POLARISATION_H] : NULL;
    return *found ? ACEFMM_SUCCESS
                  : FAIL(ACEFMM_ERROR_STATE, "this wave has not been solved in this polarisation");
}

static acefmm_status get_currents(acefmm_scatter *h, const scatter_call *c, void *currents) {
    const local_index triangles = h->run.body.facts.triangles;
    current_stretch own = NULL;
    TRY(find_currents(h, c, &own));
    if (c->first < 0 || c->count < 0 || c->count > triangles - c->first)
        return FAIL(ACEFMM_ERROR_ARGUMENT, "%lld triangles from index %lld on are not among the mesh's %d",
                    (long long)c->count, (long long)c->first, triangles);
    TRY(currents_fetch(&h->run.team, triangles, own, (local_index)c->first, (local_index)c->count, currents));
    if (currents) run_apply_time_sign(&h->run, currents, 3 * (size_t)c->count);
    return ACEFMM_SUCCESS;
}

acefmm_status acefmm_scatter_get_currents(acefmm_scatter *run, int frequency, int wave, int polarisation,
                                          int64_t first, int64_t count, acefmm_complex *currents) {
    const scatter_call call = {SCATTER_GET_CURRENTS, frequency, wave, polarisation, first, count};
    return scatter_handle_call(run, call, get_currents, currents);
}
