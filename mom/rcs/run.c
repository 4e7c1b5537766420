#include "rcs/run.h"

#include "rcs/console.h"
#include "rcs/currents.h"

#include <omp.h>
#include <string.h>

void run_charge(run *r, run_step step) {
    const double now = console_seconds();
    r->step_seconds[step] += now - r->step_began;
    r->step_began = now;
}

static acefmm_status prepare_outputs(run *r) {
    const settings *s = r->settings;
    for (int i = 0; i < OUTPUT_KINDS; i++) {
        output *o = &r->outputs[i];
        TRY(output_prepare(o, s->outputs[i]));
        if (output_overwrites(o, s->mesh))
            return FAIL(ACEFMM_ERROR_ARGUMENT, "%.800s is the mesh, and cannot also be an output", o->name);
        for (int earlier = 0; earlier < i; earlier++)
            if (output_overwrites(o, s->outputs[earlier]))
                return FAIL(ACEFMM_ERROR_ARGUMENT,
                            "two outputs would both go to %.800s: give each its own file", o->name);
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status load_body(run *r) {
    SCRATCH(whole);
    team *t = r->team;
    mesh m = {0};
    mesh_basis basis = {0};
    double memory = 0;
    TRY(memory_per_rank(t, &memory));
    if (t->rank == 0) {
        TRY(body_read(&whole, r->settings, memory, t->size, &m, &basis, &r->body.facts));
        TRY(body_judge(r->settings, &r->body.facts));
        if (r->outputs[OUTPUT_CURRENTS].name) TRY(currents_begin(&r->outputs[OUTPUT_CURRENTS], &m));
    }
    if (r->settings->check) return team_broadcast(t, 0, &r->body.facts, sizeof r->body.facts);
    return body_share(t, &m, &basis, &r->body);
}

/* The estimate for LU is exact, and that for GMRES only fair. */
static acefmm_status estimate_memory(run *r) {
    const settings *s = r->settings;
    const solve_forecast *f = &r->forecast;
    double lowest = 0, highest = 0;
    solver_kind solver = SOLVER_AUTO;
    value_list_bounds(&s->frequencies, &lowest, &highest);
    TRY(frequency_forecast(r, highest, &r->forecast, &solver));
    const bool by_lu = solver == SOLVER_LU;
    const char *name = by_lu ? "dense LU" : "GMRES";
    r->estimated_bytes = by_lu ? f->lu.bytes : f->gmres.bytes;
    const double seconds = by_lu ? f->lu.seconds : f->gmres.seconds;
    const phrase needed = phrase_of(r->estimated_bytes, "B"), available = phrase_of(f->memory, "B");
    if (!s->check && r->estimated_bytes > (by_lu ? 1 : 2) * f->memory)
        return FAIL(ACEFMM_ERROR_MEMORY,
                    "%s on %d unknowns needs about %s of memory on each rank, and there is %s: %s", name,
                    r->body.facts.unknowns, needed.text, available.text,
                    by_lu ? "use --solver gmres" : "use more nodes");
    if (s->solver == SOLVER_AUTO) console_note("choosing %s: %s", name, f->reason);
    console_note("estimated memory: %s of %s on each rank; ranks: %d, threads on each: %d", needed.text,
                 available.text, r->team->size, r->team->threads);
    if (seconds >= 1)
        console_note("estimated time: very roughly %s%s", phrase_of_seconds(seconds).text,
                     s->frequencies.count > 1 ? " for each frequency" : "");
    if (r->estimated_bytes > f->memory) console_warn("the run may not fit in memory");
    if (r->team->threads > omp_get_num_procs())
        console_warn("%d threads must share %d cores: use fewer, or give mpirun --bind-to none",
                     r->team->threads, omp_get_num_procs());
    return ACEFMM_SUCCESS;
}

/* Far below a wavelength, loops of current leave little of the residual and still scatter. The limits on k
   times the diagonal are where, at 1e-3, GMRES comes to differ from LU by a few hundredths of a dB. */
static acefmm_status judge_lowest(run *r) {
    const double efie_limit = 0.3, cfie_limit = 0.01;
    const settings *s = r->settings;
    const body_facts *facts = &r->body.facts;
    double lowest = 0, highest = 0;
    solve_forecast forecast;
    solver_kind solver = SOLVER_AUTO;
    value_list_bounds(&s->frequencies, &lowest, &highest);
    TRY(frequency_forecast(r, lowest, &forecast, &solver));
    const bool has_efie = s->alpha == 1 || facts->closed_unknowns < facts->unknowns;
    const double wavelengths = facts->measures.diagonal * lowest / LIGHT_SPEED;
    const double looseness = sqrt(fmax(s->residual, s->library.tolerance) / 1e-3);
    if (solver == SOLVER_GMRES && 2 * PI * wavelengths < (has_efie ? efie_limit : cfie_limit) * looseness)
        console_warn("at %s the body is only %.2g wavelengths across, where GMRES can meet its residual and "
                     "still be wrong: use --solver lu, or a smaller --residual and --tolerance",
                     phrase_of(lowest, "Hz").text, wavelengths);
    return ACEFMM_SUCCESS;
}

static acefmm_status sweep(run *r) {
    const settings *s = r->settings;
    const size_t waves = (size_t)s->frequencies.count * (size_t)settings_waves(s);
    TRY(NEW(&r->memory, r->solved, waves));
    if (r->team->rank == 0) {
        TRY(NEW(&r->memory, r->results, results_index(s, s->frequencies.count, 0, POL_V)));
        TRY(state_open(&r->state, s, &r->outputs[OUTPUT_CSV], r->body.facts.digest, r->results, r->solved));
    }
    TRY(team_broadcast(r->team, 0, r->solved, waves * sizeof *r->solved));
    if (s->outputs[OUTPUT_CURRENTS]) r->solved[0] = false; /* the state holds no currents */
    for (size_t w = 0; w < waves; w++) r->waves_to_solve += !r->solved[w];
    progress_begin();
    for (int f = 0; f < s->frequencies.count; f++) TRY(frequency_solve(r, f));
    return ACEFMM_SUCCESS;
}

static acefmm_status write_curves(run *r) {
    output *csv = &r->outputs[OUTPUT_CSV], *plot = &r->outputs[OUTPUT_PLOT];
    if (plot->name) {
        TRY(output_open(plot));
        TRY(plot_write(plot, r->settings, r->results));
        TRY(output_close(plot));
    }
    /* A pipe has no name that could mark its rows as unconverged. */
    if (!csv->name || (r->unconverged > 0 && !*csv->path)) return ACEFMM_SUCCESS;
    TRY(output_open(csv));
    csv_write(csv, r->settings, r->results);
    return output_close(csv);
}

static acefmm_status fail_unconverged(const run *r) {
    const settings *s = r->settings;
    const frequency_record *worst = r->frequencies;
    for (int f = 1; f < s->frequencies.count; f++)
        if (r->frequencies[f].result.residual > worst->result.residual) worst = &r->frequencies[f];
    const bool lu_fits = r->forecast.lu.bytes < r->forecast.memory;
    return FAIL(
        ACEFMM_ERROR_CONVERGENCE,
        "not converged: at %s the residual is %.2e, above the %g asked for. Try %s%s. Any result files have "
        "the suffix .unconverged",
        phrase_of(s->frequencies.values[worst - r->frequencies], "Hz").text, worst->result.residual,
        s->residual,
        worst->solver == SOLVER_LU
            ? "a larger --residual"
            : "more --max-iterations, a longer --restart, a larger --residual, or a tighter --tolerance",
        worst->solver != SOLVER_LU && lu_fits ? "; --solver lu would also fit in memory" : "");
}

/* No file is published until all are written. */
static acefmm_status deliver(run *r) {
    TRY(write_curves(r));
    run_charge(r, STEP_OUTPUT);
    if (r->settings->outputs[OUTPUT_REPORT]) TRY(report_write(r));
    TRY(team_check(r->team));
    for (int i = 0; i < OUTPUT_KINDS; i++)
        TRY(output_publish(&r->outputs[i], r->unconverged > 0 ? ".unconverged" : ""));
    return r->unconverged > 0 ? fail_unconverged(r) : ACEFMM_SUCCESS;
}

static acefmm_status run_steps(run *r) {
    const settings *s = r->settings;
    if (r->team->rank == 0) TRY(prepare_outputs(r));
    TRY(NEW(&r->memory, r->frequencies, s->frequencies.count));
    TRY(load_body(r));
    run_charge(r, STEP_MESH);
    if (s->frequencies.count > 0 && r->body.facts.unknowns > 0) {
        TRY(estimate_memory(r));
        TRY(judge_lowest(r));
    }
    if (!s->check) TRY(sweep(r));
    return deliver(r);
}

acefmm_status run_command(team *t, const settings *s) {
    run r = {.team = t, .settings = s, .idle_bytes = resident_peak(), .step_began = console_seconds()};
    const acefmm_status status = team_conclude(t, run_steps(&r));
    state_close(&r.state, status == ACEFMM_SUCCESS);
    for (int i = 0; i < OUTPUT_KINDS; i++) output_discard(&r.outputs[i]);
    pool_release(&r.body.memory);
    pool_release(&r.memory);
    return status;
}
