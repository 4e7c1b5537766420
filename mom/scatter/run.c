/* The steps of a run, in their order. */
#include "scatter/run.h"

#include "scatter/hand_out.h"
#include "scatter/run_memory.h"

#include <string.h>

acefmm_status run_prepare(scatter_run *run, const mesh_origin *origin, const memory_meter *meter) {
    const scatter_request *request = &run->request;
    body *b = &run->body;
    run->progress = (progress){
        .team = &run->team, .problem = &request->problem, .to_do = (int64_t)request_solves(request)};
    run->tolerance = request->options.tolerance;
    TRY(NEW(&run->memory, run->reports, request->frequencies.count));
    TRY(solve_machine_of(&run->team, &run->machine));
    if (run->team.rank == 0) {
        TRY(body_prepare(b, origin, request, &run->machine, &run->messages));
        TRY(body_count_sliver_unknowns(b));
        TRY(body_check(&b->facts, request, &run->messages));
        b->facts.preparing_bytes = meter->peak;
    }
    TRY(team_broadcast(&run->team, 0, &b->facts, sizeof b->facts));
    costs_charge(&run->costs, STEP_MESH);
    return request->frequencies.count > 0 && b->facts.unknowns > 0 ? run_check_forecast(run) : ACEFMM_SUCCESS;
}

/* Collective. The default of release 0.1 was the plain CFIE. One curve must not mix two equations, so a run
   ends with the one that it began with. */
static acefmm_status keep_formulation(scatter_run *run) {
    bool is_plain = run->checkpoint.has_plain_cfie;
    TRY(team_broadcast(&run->team, 0, &is_plain, sizeof is_plain));
    if (!is_plain || !run->request.corrects_cfie) return ACEFMM_SUCCESS;
    if (run->body.facts.closed_unknowns > 0)
        message_note(&run->messages,
                     "this run began with the plain CFIE, as by `alpha` %g, and goes on with it",
                     run->request.problem.alpha);
    run->request.corrects_cfie = false;
    gmres_plan_release(&run->plan);
    return ACEFMM_SUCCESS;
}

/* A checkpoint holds no currents, so the solves whose currents are kept are done again. */
static acefmm_status find_what_is_left(scatter_run *run) {
    const size_t solves = request_solves(&run->request), kept = (size_t)run->request.problem.kept_currents;
    TRY(keeper_start(run));
    if (run->team.rank == 0)
        TRY(checkpoint_open(&run->checkpoint, &run->request, run->body.facts.digest, &run->messages,
                            run->results, run->solved));
    TRY(keep_formulation(run));
    TRY(team_broadcast(&run->team, 0, run->solved, solves * sizeof *run->solved));
    memset(run->solved, 0, kept * sizeof *run->solved);
    TRY(keeper_find_batch(run));
    for (size_t s = 0; s < solves; s++) run->progress.to_do -= run->solved[s];
    return ACEFMM_SUCCESS;
}

/* A single frequency's set-up is no part of its work, which is then just the share of its solves. */
frequency_work run_work_at(const scatter_run *run, int frequency) {
    const scatter_request *r = &run->request;
    const solve_cost cost = run_cost_at(run, r->frequencies.values[frequency]);
    int waves = 0;
    for (int wave = 0; wave < request_waves(r); wave++)
        waves += !run->solved[request_solve(r, frequency, wave)];
    return (frequency_work){.waves = waves,
                            .set_up = waves > 0 && r->frequencies.count > 1 ? cost.set_up_seconds : 0,
                            .each_wave = (cost.seconds - cost.set_up_seconds) / request_waves(r)};
}

static void weigh_all_work(scatter_run *run) {
    for (int f = 0; f < run->request.frequencies.count; f++) {
        const frequency_work work = run_work_at(run, f);
        run->progress.all_work += work.set_up + work.waves * work.each_wave;
    }
}

static acefmm_status fail_unconverged(const scatter_run *run) {
    const number_list *frequencies = &run->request.frequencies;
    int worst = 0;
    for (int f = 1; f < frequencies->count; f++)
        if (run->reports[f].residual > run->reports[worst].residual) worst = f;
    const bool by_lu = run->reports[worst].solver == ACEFMM_SOLVER_LU;
    const bool lu_fits = run_fits_lu(run, number_list_bounds(frequencies).high);
    return FAIL(
        ACEFMM_ERROR_CONVERGENCE,
        "not converged: at %s the residual is %.2e, above the %g asked for. Try %s%s",
        quantity_in("Hz", frequencies->values[worst]).text, run->reports[worst].residual,
        run->request.problem.residual,
        by_lu ? "a larger `residual`"
              : "more `max_iterations`, a longer `restart`, a larger `residual`, or a tighter `tolerance`",
        !by_lu && lu_fits ? "; `solver` lu would also fit in memory" : "");
}

/* The checkpoint holds one unfinished solve, so that goes first, and the frequencies before it go last. */
static int frequency_in_turn(const scatter_run *run, int turn) {
    return (run->keeper.frequency + turn) % run->request.frequencies.count;
}

static void find_last_frequency(scatter_run *run) {
    for (int turn = 0; turn < run->request.frequencies.count; turn++)
        for (int wave = 0; wave < request_waves(&run->request); wave++)
            if (!run->solved[request_solve(&run->request, frequency_in_turn(run, turn), wave)])
                run->last_frequency = frequency_in_turn(run, turn);
}

static acefmm_status solve_all(scatter_run *run) {
    METER(meter, run_memory_ceiling(run));
    TRY(body_share(&run->team, &run->body));
    body_release_whole(&run->body);
    costs_charge(&run->costs, STEP_MESH);
    TRY(NEW(&run->memory, run->solved, request_solves(&run->request)));
    TRY(NEW(&run->memory, run->currents, run->request.problem.kept_currents));
    TRY(find_what_is_left(run));
    find_last_frequency(run);
    weigh_all_work(run);
    progress_tell(&run->progress, ACEFMM_EVENT_START);
    for (int turn = 0; turn < run->request.frequencies.count; turn++)
        TRY(run_solve_frequency(run, frequency_in_turn(run, turn)));
    return run->unconverged > 0 ? fail_unconverged(run) : ACEFMM_SUCCESS;
}

acefmm_status run_solve(scatter_run *run, scattering_matrix *results) {
    costs_start(&run->costs);
    run->results = run->team.rank == 0 ? results : NULL;
    const acefmm_status status = solve_all(run);
    run->results = NULL;
    checkpoint_close(&run->checkpoint);
    gmres_plan_release(&run->plan);
    pool_release(&run->body.share_memory);
    return status;
}

void run_apply_time_sign(const scatter_run *run, double complex *values, size_t count) {
    for (size_t i = 0; run->request.options.time_sign < 0 && i < count; i++) values[i] = conj(values[i]);
}

/* The array is not zeroed beforehand, since its pages would then take memory beside the first operator. */
acefmm_status run_deliver(scatter_run *run, scattering_matrix *results) {
    const size_t solves = request_solves(&run->request), directions = request_directions(&run->request);
    const size_t bytes = directions * sizeof *results;
    for (size_t s = 0; run->team.rank == 0 && s < solves; s++)
        if (run->solved[s])
            run_apply_time_sign(run, (double complex *)(results + s * directions),
                                bytes / sizeof(double complex));
        else
            memset(results + s * directions, 0, bytes);
    return hand_out(&run->team, 0, results, results, solves * bytes);
}

void run_release(scatter_run *run) {
    team_close(&run->team);
    gmres_plan_release(&run->plan);
    pool_release(&run->body.share_memory);
    pool_release(&run->body.whole_memory);
    pool_release(&run->memory);
}
