/* Checking an acefmm_scatter_problem, and copying it into a request. docs/api-scatter.md lists these limits.
 */
#include "api/ranges.h"
#include "api/scatter_handle.h"
#include "base/options.h"

#include <string.h>

/* Rank 0 holds a scattering matrix for each result, so the second limit is 1.3 GB. */
enum { MOST_VALUES = 1000000, MOST_RESULTS = 20000000, MOST_RESTART = 10000 };

/* Wide enough for any use, and narrow enough that no product of them overflows. */
static const double least_hertz = 1e-6, most_hertz = 1e30, least_residual = 1e-15, most_residual = 0.5;

/* Edges a wavelength. A number under 1 is surely a length. */
static const double least_remesh = 1, most_remesh = 1e12;

/* The usual CFIE weighs both of its equations alike. */
static const double default_alpha = 0.5;

static acefmm_status check_scalars(const acefmm_scatter_problem *p) {
    TRY(require_within("index_base", p->index_base, 0, 1));
    TRY(check_placement(p->unit, p->max_edge, p->rotation));
    if (p->remesh != 0) TRY(require_within("remesh", p->remesh, least_remesh, most_remesh));
    TRY(require_within("reserved_2", p->reserved_2, 0, 0));
    TRY(require_within("polarisation", p->polarisation, ACEFMM_POLARISATION_BOTH, ACEFMM_POLARISATION_H));
    TRY(require_within("formulation", p->formulation, ACEFMM_FORMULATION_AUTO, ACEFMM_FORMULATION_MFIE));
    TRY(require_within("solver", p->solver, ACEFMM_SOLVER_AUTO, ACEFMM_SOLVER_LU));
    TRY(require_within("alpha", p->alpha, -INFINITY, 1));
    TRY(require_within("residual", p->residual, least_residual, most_residual));
    TRY(require_within("max_iterations", p->max_iterations, 0, INT32_MAX));
    TRY(require_within("restart", p->restart, 0, MOST_RESTART));
    TRY(require_within("preconditioner", p->preconditioner, ACEFMM_PRECONDITIONER_AUTO,
                       ACEFMM_PRECONDITIONER_SPARSE_INVERSE));
    return require_within("reserved", p->reserved, 0, 0);
}

static acefmm_status check_together(const acefmm_scatter_problem *p, bool is_first_rank) {
    if (!p->check_only && p->frequency_count == 0)
        return FAIL(ACEFMM_ERROR_ARGUMENT, "no frequency was given: set `frequencies`, or `check_only`");
    if (p->remesh > 0 && p->frequency_count == 0)
        return FAIL(ACEFMM_ERROR_ARGUMENT,
                    "`remesh` counts the edges in a wavelength, and so needs `frequencies`");
    if (p->monostatic && (p->incident_theta_count != 0 || p->incident_phi_count != 0))
        return FAIL(ACEFMM_ERROR_ARGUMENT, "a `monostatic` wave comes from `theta` and `phi`: leave out "
                                           "`incident_theta` and `incident_phi`");
    if (p->alpha >= 0 &&
        (p->formulation == ACEFMM_FORMULATION_EFIE || p->formulation == ACEFMM_FORMULATION_MFIE))
        return FAIL(ACEFMM_ERROR_ARGUMENT, "`alpha` weighs a CFIE, and has no meaning with `formulation` %s",
                    formulation_name(p->formulation));
    if (is_first_rank && p->resume && !p->checkpoint)
        return FAIL(ACEFMM_ERROR_ARGUMENT, "`resume` needs the name of a `checkpoint`");
    return ACEFMM_SUCCESS;
}

typedef struct given_list {
    const char *name;
    const double *values;
    int count;
    double low, high;
    number_list *copy;
} given_list;

/* Collective. The copy has room for one value, which is zero, even if the list is empty. */
static acefmm_status read_list(scatter_run *run, const given_list *list) {
    if (list->count < 0 || list->count > MOST_VALUES)
        return FAIL(list->count < 0 ? ACEFMM_ERROR_ARGUMENT : ACEFMM_ERROR_LIMIT,
                    "`%s` has %d values, but may have from 0 to %d", list->name, list->count, MOST_VALUES);
    if (list->count > 0 && !list->values)
        return FAIL(ACEFMM_ERROR_ARGUMENT, "`%s` is a null pointer, but its count is %d", list->name,
                    list->count);
    if (list->count == 0 && list->values)
        return FAIL(ACEFMM_ERROR_ARGUMENT, "`%s` is given, but has no values: set its count", list->name);
    TRY(NEW(&run->memory, list->copy->values, MAX(list->count, 1)));
    list->copy->count = list->count;
    for (int i = 0; i < list->count; i++) {
        TRY(require_within(list->name, list->values[i], list->low, list->high));
        list->copy->values[i] = list->values[i];
    }
    return team_require_same(&run->team, list->copy->values, (size_t)list->count * sizeof(double),
                             list->name);
}

/* Collective. */
static acefmm_status read_lists(scatter_run *run, const acefmm_scatter_problem *p) {
    scatter_request *r = &run->request;
    const given_list angles[] = {
        {"theta", p->theta, p->theta_count, -MOST_DEGREES, MOST_DEGREES, &r->observed.theta},
        {"phi", p->phi, p->phi_count, -MOST_DEGREES, MOST_DEGREES, &r->observed.phi},
        {"incident_theta", p->incident_theta, p->incident_theta_count, -MOST_DEGREES, MOST_DEGREES,
         &r->waves.theta},
        {"incident_phi", p->incident_phi, p->incident_phi_count, -MOST_DEGREES, MOST_DEGREES, &r->waves.phi}};
    TRY(read_list(run, &(given_list){"frequencies", p->frequencies, p->frequency_count, least_hertz,
                                     most_hertz, &r->frequencies}));
    for (size_t i = 0; i < COUNT_OF(angles); i++) {
        TRY(read_list(run, &angles[i]));
        angles[i].copy->count = MAX(angles[i].count, 1);
    }
    if (p->monostatic) r->waves = r->observed;
    const double results =
        r->frequencies.count * (double)angle_grid_size(&r->waves) * (double)request_directions(r);
    if (results > MOST_RESULTS)
        return FAIL(ACEFMM_ERROR_LIMIT,
                    "the frequencies, waves and directions make %.3g results, past the limit of %d: "
                    "split the sweep",
                    results, MOST_RESULTS);
    return require_within("kept_currents", p->kept_currents, 0, (double)request_solves(r));
}

/* Collective. */
static acefmm_status require_agreement(team *t, const acefmm_scatter_problem *p) {
    const double values[] = {p->check_only,
                             p->unit,
                             p->max_edge,
                             p->frequency_count,
                             p->theta_count,
                             p->phi_count,
                             p->incident_theta_count,
                             p->incident_phi_count,
                             p->monostatic,
                             p->polarisation,
                             p->kept_currents,
                             p->formulation,
                             p->solver,
                             p->alpha,
                             p->residual,
                             p->max_iterations,
                             p->restart,
                             p->preconditioner,
                             p->no_compression,
                             p->remesh,
                             p->rotation[0],
                             p->rotation[1],
                             p->rotation[2],
                             p->override_unit,
                             p->no_join,
                             p->keep_faults};
    return team_require_same(t, values, sizeof values, "the problem");
}

/* Leaves one spelling for each meaning, since ranks and checkpoints compare them. */
static void settle(acefmm_scatter_problem *p) {
    p->check_only = p->check_only != 0;
    p->monostatic = p->monostatic != 0;
    p->no_compression = p->no_compression != 0;
    p->override_unit = p->override_unit != 0;
    p->no_join = p->no_join != 0;
    p->keep_faults = p->keep_faults != 0;
    if (p->alpha < 0)
        p->alpha = p->formulation == ACEFMM_FORMULATION_EFIE   ? 1
                   : p->formulation == ACEFMM_FORMULATION_MFIE ? 0
                                                               : default_alpha;
}

acefmm_status scatter_text_copy(pool *owner, const char *text, const char **copy) {
    char *letters = NULL;
    *copy = NULL;
    if (!text) return ACEFMM_SUCCESS;
    TRY(NEW(owner, letters, strlen(text) + 1));
    *copy = memcpy(letters, text, strlen(text) + 1);
    return ACEFMM_SUCCESS;
}

acefmm_status scatter_problem_read(scatter_run *run, const acefmm_scatter_problem *given,
                                   const acefmm_options *options, acefmm_scatter_problem *full) {
    const bool is_first_rank = run->team.rank == 0;
    *full = (acefmm_scatter_problem)ACEFMM_SCATTER_PROBLEM_INIT;
    TRY(options_read(&run->team, options, OPERATOR_TIGHTEST_TOLERANCE, &run->request.options));
    if (!given) return FAIL(ACEFMM_ERROR_ARGUMENT, "the problem is a null pointer");
    TRY(sized_struct_read(given, full, sizeof *full, "acefmm_scatter_problem"));
    TRY(check_scalars(full));
    TRY(check_together(full, is_first_rank));
    run->request.corrects_cfie = full->formulation == ACEFMM_FORMULATION_AUTO && full->alpha < 0;
    settle(full);
    TRY(require_agreement(&run->team, full));
    TRY(read_lists(run, full));

    acefmm_scatter_problem *kept = &run->request.problem;
    *kept = *full;
    kept->path = NULL;
    kept->triangles = NULL;
    kept->nodes = kept->frequencies = kept->theta = kept->phi = kept->incident_theta = kept->incident_phi =
        NULL;
    return scatter_text_copy(&run->memory, is_first_rank ? full->checkpoint : NULL, &kept->checkpoint);
}
