#include "rcs/scattering.h"

#include "rcs/console.h"
#include "rcs/currents.h"
#include "rcs/far_field.h"

#include <string.h>

/* The share of the tolerance that the integrals of waves may use. */
static const double wave_tolerance_share = 0.1;

/* The waves of some columns. */
typedef struct chunk {
    const int *waves;
    int count;
    direction directions[SWEEP_CHUNK];
    wave_request request;
} chunk;

static void chunk_set(chunk *c, const scattering *z, int first_column, int columns) {
    const settings *s = z->run->settings;
    const angle_grid grid = {s->theta, s->phi};
    c->waves = z->waves + first_column / settings_columns(s);
    c->count = columns / settings_columns(s);
    for (int i = 0; i < c->count; i++)
        c->directions[i] = s->monostatic ? angle_grid_direction(&grid, (size_t)c->waves[i])
                                         : direction_at_degrees(s->incident.values[0], s->incident.values[1]);
    c->request = (wave_request){z->k,
                                wave_tolerance_share * s->library.tolerance,
                                z->run->team->threads,
                                z->functions,
                                c->directions,
                                c->count};
}

static acefmm_status excite(void *context, int first, int count, double complex *b) {
    SCRATCH(scratch);
    scattering *z = context;
    const settings *s = z->run->settings;
    const size_t rows = (size_t)z->functions.count;
    chunk c;
    chunk_set(&c, z, first, count);
    z->waves_in_flight += c.count;
    if (s->polarisations == POL_BOTH) return waves_excite(&c.request, b, rows);
    double complex *both = NULL;
    TRY(NEW(&scratch, both, 2 * (size_t)count * rows));
    TRY(waves_excite(&c.request, both, rows));
    for (size_t i = 0; i < (size_t)count; i++)
        memcpy(b + i * rows, both + (2 * i + (size_t)s->polarisations) * rows, rows * sizeof *b);
    return ACEFMM_SUCCESS;
}

/* Collective. Each column's far field in `directions` directions, which are the chunk's if it is monostatic.
 */
static acefmm_status radiate(const scattering *z, const chunk *c, const double complex *x, size_t directions,
                             amplitude *fields) {
    const settings *s = z->run->settings;
    const int columns = c->count * settings_columns(s);
    const far_field_request request = {
        z->k,    c->request.tolerance, c->request.threads, z->functions.functions, z->functions.count, x,
        columns, {s->theta, s->phi}};
    if (s->monostatic)
        TRY(waves_radiate(&c->request, x, (size_t)z->functions.count, columns, (double complex *)fields));
    else
        TRY(far_field(&request, (double complex *)fields));
    const size_t reals = (size_t)columns * directions * sizeof *fields / sizeof(double);
    TRY(team_reduce(z->run->team, REDUCE_SUM, (double *)fields, reals));
    for (size_t i = 0; i < reals; i++)
        if (!isfinite(((const double *)fields)[i]))
            return FAIL(ACEFMM_ERROR_CONVERGENCE,
                        "the solution is not finite: look for slivers and overlaps with --check");
    return ACEFMM_SUCCESS;
}

static void store(const scattering *z, const chunk *c, size_t directions, const amplitude *fields) {
    const settings *s = z->run->settings;
    for (int column = 0; column < c->count * settings_columns(s); column++, fields += directions) {
        const polarisation incident = settings_polarisation(s, column);
        const int own = column / settings_columns(s);
        if (s->monostatic)
            z->run->results[results_index(s, z->frequency, (size_t)c->waves[own], incident)] = fields[own];
        for (size_t d = 0; !s->monostatic && d < directions; d++)
            z->run->results[results_index(s, z->frequency, d, incident)] = fields[d];
    }
}

static acefmm_status collect(void *context, int first, int count, const double complex *x, double residual) {
    SCRATCH(scratch);
    scattering *z = context;
    run *r = z->run;
    chunk c;
    chunk_set(&c, z, first, count);
    run_charge(r, STEP_SOLVE);

    const size_t directions = r->settings->monostatic ? (size_t)c.count : settings_directions(r->settings);
    amplitude *fields = NULL;
    TRY(NEW(&scratch, fields, (size_t)count * directions));
    TRY(radiate(z, &c, x, directions, fields));
    if (r->team->rank == 0) store(z, &c, directions, fields);
    run_charge(r, STEP_FAR_FIELD);

    if (fmax(residual, z->least_residual) <= r->settings->residual)
        TRY(state_save(&r->state, z->frequency, c.waves, c.count));
    if (z->triangles && first == 0)
        TRY(currents_finish(r->team, &r->outputs[OUTPUT_CURRENTS], r->settings, r->body.facts.triangles,
                            &(current_share){z->functions, z->triangles, x}));
    run_charge(r, STEP_OUTPUT);
    z->waves_in_flight -= c.count;
    r->waves_done += c.count;
    if (r->waves_done < r->waves_to_solve)
        progress_show(r->waves_done / r->waves_to_solve, "%.0f of %.0f incident waves solved", r->waves_done,
                      r->waves_to_solve);
    return ACEFMM_SUCCESS;
}

sweep_client scattering_client(scattering *z) {
    return (sweep_client){z, z->wave_count * settings_columns(z->run->settings), excite, collect};
}

/* The residual is taken to fall by the same factor at each iteration. */
void scattering_show_progress(void *context, const solve_result *so_far) {
    const scattering *z = context;
    const run *r = z->run;
    const double way = fmin(fmax(log(so_far->residual) / log(r->settings->residual), 0), 1);
    progress_show((r->waves_done + way * z->waves_in_flight) / r->waves_to_solve,
                  "%s, iteration %d, residual %.2e",
                  phrase_of(r->settings->frequencies.values[z->frequency], "Hz").text, so_far->iterations,
                  so_far->residual);
}
