/* Setting up and solving one frequency, by either solver. */
#include "operator/basis/rwg.h"
#include "rcs/console.h"
#include "rcs/scattering.h"
#include "solve/dense_lu.h"
#include "solve/policy.h"
#include "solve/preconditioner.h"
#include "system/formulation.h"
#include "system/system.h"

static double wavenumber(double frequency) {
    return 2 * PI * frequency / LIGHT_SPEED;
}

acefmm_status frequency_forecast(run *r, double frequency, solve_forecast *forecast, solver_kind *solver) {
    const settings *s = r->settings;
    const body_facts *facts = &r->body.facts;
    const solve_problem problem = {
        .unknowns = facts->unknowns,
        .right_hand_sides = settings_waves(s) * settings_columns(s),
        .tolerance = s->library.tolerance,
        .residual = s->residual,
        .size = wavenumber(frequency) * facts->measures.diagonal,
        .mean_edge = wavenumber(frequency) * facts->measures.mean_edge,
        .efie_fraction = s->alpha == 1 ? 1 : 1 - (double)facts->closed_unknowns / facts->unknowns,
    };
    TRY(solve_forecast_of(r->team, &problem, forecast));
    *solver = s->solver != SOLVER_AUTO ? (solver_kind)s->solver
              : forecast->prefers_lu   ? SOLVER_LU
                                       : SOLVER_GMRES;
    return ACEFMM_SUCCESS;
}

static bool wants_currents(const scattering *z) {
    return z->frequency == 0 && z->run->settings->outputs[OUTPUT_CURRENTS];
}

/* With one frequency the set-up does not recur, so it must not count toward the time left. */
static void announce_set_up(const run *r) {
    if (r->settings->frequencies.count > 1) return;
    console_note("set up in %s", phrase_of_seconds(console_seconds()).text);
    progress_begin();
}

static acefmm_status solve_by_lu(scattering *z, frequency_record *record) {
    SCRATCH(scratch);
    run *r = z->run;
    matrix_entries entries;
    dense_lu lu;
    TRY(system_entries_of_functions(r->team, &scratch, z->k, r->settings->library.tolerance,
                                    rwg_function_set(r->body.functions, r->body.count), &entries));
    const acefmm_status status = dense_lu_create(&scratch, &entries, r->settings->residual, &lu);
    TRY(status == ACEFMM_ERROR_TOLERANCE ? ACEFMM_ERROR_CONVERGENCE : status);
    run_charge(r, STEP_FACTOR);
    r->step_seconds[STEP_FACTOR] -= lu.fill_seconds;
    r->step_seconds[STEP_FILL] += lu.fill_seconds;
    announce_set_up(r);
    z->functions = (function_list){r->body.functions, NULL, r->body.count};
    z->triangles = wants_currents(z) ? r->body.triangles : NULL;
    z->least_residual = record->result.residual = lu.residual;
    const sweep_client client = scattering_client(z);
    return sweep_by_inverse(&lu.inverse, &client);
}

/* The operator has its own copy of the functions, so after the last frequency the body's is freed early. */
static acefmm_status create_operator(pool *owner, scattering *z, mom_operator **op) {
    run *r = z->run;
    acefmm_options options = r->settings->library;
    if (options.precision == ACEFMM_PRECISION_AUTO &&
        policy_needs_double(options.tolerance, r->settings->residual))
        options.precision = ACEFMM_PRECISION_DOUBLE;
    TRY(operator_create(r->team, owner, z->k, &options, rwg_function_set(r->body.functions, r->body.count),
                        op));
    const layout *order = operator_layout(*op);
    z->functions = rwg_function_list(operator_function_set(*op));
    if (wants_currents(z)) {
        local_index *triangles = NULL;
        TRY(NEW(owner, triangles, 2 * (size_t)order->owned));
        TRY(route_fetch(order->from_caller, r->body.triangles, triangles, 2 * sizeof *triangles));
        z->triangles = triangles;
    }
    if (z->frequency == r->settings->frequencies.count - 1) pool_release(&r->body.memory);
    run_charge(r, STEP_PLAN);
    TRY(operator_fill_near(*op));
    run_charge(r, STEP_FILL);
    return ACEFMM_SUCCESS;
}

static void add_costs(product_costs *total, const mom_operator *op) {
    const operator_counts counts = operator_counts_of(op);
    const engine_profile profile = operator_profile_of(op);
    total->count += (double)counts.products;
    total->seconds += counts.seconds;
    total->flops += counts.flops;
    total->bytes_sent += counts.bytes_sent;
    for (int p = 0; p < ACEFMM_PHASE_SLOTS; p++) {
        total->phases.seconds[p] += profile.seconds[p];
        total->phases.flops[p] += profile.flops[p];
        total->phases.bytes[p] += profile.bytes[p];
    }
}

/* A solve for each column, with nothing shared: what compression is measured against. */
static acefmm_status sweep_separately(const linear_map *matrix, const linear_map *inverse,
                                      const solve_settings *limits, const sweep_client *client, int width,
                                      solve_result *total) {
    SCRATCH(scratch);
    const size_t rows = (size_t)matrix->rows;
    double complex *b = NULL, *x = NULL;
    TRY(NEW(&scratch, b, (size_t)width * rows));
    TRY(NEW(&scratch, x, (size_t)width * rows));
    for (int first = 0; first < client->columns; first += width) {
        double residual = 0;
        TRY(client->excite(client->context, first, width, b));
        for (size_t c = 0; c < (size_t)width; c++) {
            solve_result one = {0};
            const acefmm_status status =
                gmres_solve(matrix, inverse, limits, 1, b + c * rows, x + c * rows, &one);
            if (status != ACEFMM_ERROR_CONVERGENCE) TRY(status);
            total->iterations += one.iterations;
            total->products += one.products;
            residual = fmax(residual, one.residual);
        }
        total->residual = fmax(total->residual, residual);
        TRY(client->collect(client->context, first, width, x, residual));
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status solve_by_gmres(scattering *z, frequency_record *record) {
    SCRATCH(scratch);
    run *r = z->run;
    const settings *s = r->settings;
    mom_operator *op = NULL;
    preconditioner inverse;
    TRY(create_operator(&scratch, z, &op));
    const sweep_client client = scattering_client(z);
    const matrix_entries entries = system_entries(op);
    TRY(preconditioner_create(&scratch, &entries, (preconditioner_kind)s->preconditioner, client.columns,
                              &inverse));
    record->preconditioner = preconditioner_name(inverse.kind);
    run_charge(r, STEP_FACTOR);
    announce_set_up(r);

    const linear_map matrix = system_map(op);
    const solve_settings limits = {.residual = s->residual,
                                   .max_iterations = s->max_iterations,
                                   .restart = s->restart,
                                   .progress = scattering_show_progress,
                                   .progress_context = z};
    const acefmm_status status =
        s->no_compression
            ? sweep_separately(&matrix, &inverse.map, &limits, &client, settings_columns(s), &record->result)
            : sweep_by_gmres(&matrix, &inverse.map, &limits, &client, &record->result);
    add_costs(&r->products, op);
    const bool gave_up = status == ACEFMM_ERROR_CONVERGENCE && record->result.residual > s->residual &&
                         z->waves_in_flight == 0;
    return gave_up ? ACEFMM_SUCCESS : status;
}

static void announce(run *r, int frequency) {
    const frequency_record *record = &r->frequencies[frequency];
    const phrase at = phrase_of(r->settings->frequencies.values[frequency], "Hz"),
                 took = phrase_of_seconds(record->seconds);
    if (record->result.residual > r->settings->residual) {
        r->unconverged++;
        console_warn("%s: not converged, residual %.2e after %d iterations", at.text, record->result.residual,
                     record->result.iterations);
    } else if (record->solver == SOLVER_LU)
        console_note("%s: solved by LU in %s, residual %.1e", at.text, took.text, record->result.residual);
    else
        console_note("%s: solved by GMRES in %s, %d iterations, %lld products, residual %.1e", at.text,
                     took.text, record->result.iterations, (long long)record->result.products,
                     record->result.residual);
}

acefmm_status frequency_solve(run *r, int frequency) {
    SCRATCH(scratch);
    const settings *s = r->settings;
    const double began = console_seconds(), hertz = s->frequencies.values[frequency];
    frequency_record *record = &r->frequencies[frequency];
    scattering z = {.run = r, .frequency = frequency, .k = wavenumber(hertz)};
    const bool *solved = r->solved + (size_t)frequency * (size_t)settings_waves(s);
    TRY(NEW(&scratch, z.waves, settings_waves(s)));
    for (int wave = 0; wave < settings_waves(s); wave++)
        if (!solved[wave]) z.waves[z.wave_count++] = wave;
    if (z.wave_count == 0) return ACEFMM_SUCCESS;

    solve_forecast forecast;
    TRY(frequency_forecast(r, hertz, &forecast, &record->solver));
    formulation_weigh_conductor(z.k, s->alpha, r->body.count, r->body.closed, r->body.functions);
    TRY(record->solver == SOLVER_LU ? solve_by_lu(&z, record) : solve_by_gmres(&z, record));
    run_charge(r, STEP_SOLVE);
    record->seconds = console_seconds() - began;
    announce(r, frequency);
    return ACEFMM_SUCCESS;
}
