/* Fits the host's entries between distant functions by L, M and K under each convention in turn. */
#include "api/entry_fit.h"
#include "api/output.h"
#include "api/problem.h"
#include "base/host.h"

#include <inttypes.h>
#include <string.h>

/* The numbers of this file are chosen, not fitted. tests/operator/conventions.c holds the cases that they
   must tell apart. */

/* Pairs that the host is asked for: many more than the unknowns of a fit, and still quick. On a small body
   few of the pairs drawn are distant enough. */
enum { SAMPLES = 96, FEWEST_SAMPLES = 16, DRAWS = 200 * SAMPLES };

/* A pair is distant beyond this many times the sum of its radii, where any quadrature of the host's is fair.
   It is useless where loss has taken more than so many nepers. */
static const double distant_radii = 2, most_nepers = 10;

/* L is scaled as if a typical pair were this many radii apart, but by no less than least_l_phase. */
static const double typical_radii = 10, least_l_phase = 1e-12;

/* One point on a triangle of a tenth of a wavelength leaves a few per cent. */
static const double acceptable_misfit = 0.1;

typedef struct finder {
    problem problem;
    unknown_set unknowns; /* with the edge's length */
    int count;
    local_index pairs[SAMPLES][2];
    double complex entries[SAMPLES];
} finder;

typedef struct convention {
    int time_sign;
    bool without_length, swapped; /* swapped: the host's first argument is the source */
} convention;

typedef struct fit {
    convention convention;
    double complex weights[MOST_TERMS];
    double misfit;
    double misfit_of_squares; /* which is blind to the signs of the functions */
} fit;

static void draw_pairs(finder *f) {
    const function_set *functions = &f->unknowns.functions;
    uint64_t seed = 1;
    for (int draw = 0; draw < DRAWS && f->count < SAMPLES; draw++) {
        local_index *pair = f->pairs[f->count];
        for (int i = 0; i < 2; i++) pair[i] = (local_index)(random_uniform(&seed) * functions->count);
        const function_summary test = summary_of(functions, pair[0]), source = summary_of(functions, pair[1]);
        double apart[3];
        subtract3(test.centre, source.centre, apart);
        const double distance = norm3(apart), radii = test.radius + source.radius;
        f->count += distance > distant_radii * radii &&
                    fabs(cimag(f->problem.given.k)) * (distance - distant_radii * radii) < most_nepers;
    }
}

/* Copies a function under a convention, with unit weight on one operator. */
static void copy_function(const finder *f, local_index i, convention c, int which, void *record) {
    const function_set *functions = &f->unknowns.functions;
    const test_weights weights = {which == 0, which == 1, which == 2};
    memcpy(record, record_at(functions, i), functions->record_bytes);
    f->problem.reader->restate(record, weights, c.without_length ? &f->unknowns.tags[i].scale : NULL);
}

/* L is taken times `l_unit`, which makes it about as large as M and K. */
static acefmm_status set_up_equations(const finder *f, convention c, double complex k, double l_unit,
                                      equations *q) {
    SCRATCH(scratch);
    function_set two = function_set_like(&f->unknowns.functions, NULL, 2);
    char *records = NULL;
    integrator how;
    TRY(NEW_BYTES(&scratch, records, 2, two.record_bytes));
    TRY(integrator_create(&scratch, two.basis, k, FIT_INTEGRAL_TOLERANCE, 1, &how));
    two.records = records;
    q->count = f->count;
    for (int s = 0; s < f->count; s++) {
        double size = 0;
        for (int which = 0; which < OPERATORS; which++) {
            for (int i = 0; i < 2; i++)
                copy_function(f, f->pairs[s][i ^ c.swapped], c, which, records + i * two.record_bytes);
            integrator_fill(&how, 0, (selection){&two, NULL, 0, 1}, (selection){&two, NULL, 1, 1}, DOUBLE,
                            &q->terms[which][s], 1);
            if (which == 0) q->terms[which][s] *= l_unit;
            size = hypot(size, cabs(q->terms[which][s]));
        }
        const double factor = size > 0 ? 1 / size : 0;
        for (int which = 0; which < OPERATORS; which++) q->terms[which][s] *= factor;
        q->entries[s] = factor * f->entries[s];
    }
    return ACEFMM_SUCCESS;
}

/* The square of an entry is linear in the six products of L, M and K. */
static double fit_squares(const equations *q) {
    equations squares = {.count = q->count};
    double complex weights[MOST_TERMS];
    for (int s = 0; s < q->count; s++) {
        for (int i = 0, term = 0; i < OPERATORS; i++)
            for (int j = i; j < OPERATORS; j++) squares.terms[term++][s] = q->terms[i][s] * q->terms[j][s];
        squares.entries[s] = q->entries[s] * q->entries[s];
    }
    return fit_terms(&squares, (1U << MOST_TERMS) - 1, weights);
}

static acefmm_status fit_convention(const finder *f, convention c, fit *best) {
    double complex k = 0;
    equations q = {0};
    *best = (fit){.convention = c, .misfit = INFINITY, .misfit_of_squares = INFINITY};
    if (wavenumber_read(f->problem.given.k, c.time_sign, &k) != ACEFMM_SUCCESS) return ACEFMM_SUCCESS;
    const double l_unit =
        cabs(k) *
        fmin(1, typical_radii * cabs(k) * summary_of(&f->unknowns.functions, 0).radius + least_l_phase);
    TRY(set_up_equations(f, c, k, l_unit, &q));
    best->misfit = fit_operators(&q, best->weights);
    best->weights[0] *= l_unit;
    best->misfit_of_squares = fit_squares(&q);
    return ACEFMM_SUCCESS;
}

static acefmm_status explain(const fit *best, double misfit_of_squares) {
    if (best->misfit <= acceptable_misfit && !best->convention.swapped) return ACEFMM_SUCCESS;
    const char *cause =
        "check k and the unit of the nodes, the numbering of the unknowns and the winding of the "
        "triangles; a factor on each function needs `scales`, and weights that vary cannot be found";
    if (best->misfit <= acceptable_misfit)
        cause = "they fit as Z(n,m), but the first argument must be the test function";
    else if (misfit_of_squares <= 2 * acceptable_misfit && misfit_of_squares < best->misfit / 2)
        cause = "they fit but for their signs, so some unknowns have their plus and minus triangles swapped";
    return FAIL(ACEFMM_ERROR_ARGUMENT, "the host's entries do not fit (the misfit is %.2g at best): %s",
                best->misfit, cause);
}

static acefmm_status fit_all(const finder *f, acefmm_rwg_conventions *found) {
    fit best = {.misfit = INFINITY};
    double misfit_of_squares = INFINITY;
    for (int i = 0; i < 8; i++) {
        fit next;
        TRY(fit_convention(f, (convention){i & 1 ? -1 : 1, i & 2, i & 4}, &next));
        if (clearly_better(next.misfit, best.misfit)) best = next;
        misfit_of_squares = fmin(misfit_of_squares, next.misfit_of_squares);
    }
    const acefmm_rwg_conventions full = {0,
                                         best.weights[0],
                                         best.weights[1],
                                         best.weights[2],
                                         best.misfit,
                                         best.convention.time_sign,
                                         best.convention.without_length};
    TRY(output_write(&full, sizeof full, found, "acefmm_rwg_conventions"));
    return explain(&best, misfit_of_squares);
}

static acefmm_status prepare(pool *owner, const acefmm_rwg_problem *given, finder *f) {
    team alone;
    double complex k = 0;
    TRY(team_open(&alone, ACEFMM_COMM_NONE, 1));
    TRY(problem_read(&alone, owner, given, &f->problem));
    acefmm_rwg_problem *g = &f->problem.given;
    TRY(wavenumber_read(g->k, cimag(g->k) > 0 ? -1 : 1, &k));
    if (k == 0) return FAIL(ACEFMM_ERROR_ARGUMENT, "the wavenumber k is zero: give 2 pi over the wavelength");
    g->without_length = 0;
    g->m_weight = 0;
    g->m_weights = NULL;
    TRY(problem_unknowns(owner, &f->problem, 0, f->problem.unknowns.count, &f->unknowns));
    draw_pairs(f);
    if (f->count >= FEWEST_SAMPLES) return ACEFMM_SUCCESS;
    return FAIL(ACEFMM_ERROR_MESH,
                "too few functions are distant from each other: use a mesh at least six edges across");
}

static acefmm_status ask_host(finder *f, acefmm_rwg_entry *entry, void *context) {
    for (int s = 0; s < f->count; s++) {
        const global_index m = f->unknowns.tags[f->pairs[s][0]].number,
                           n = f->unknowns.tags[f->pairs[s][1]].number;
        entry(context, m, n, &f->entries[s]);
        if (first_not_finite((const double *)&f->entries[s], 2) < 2)
            return FAIL(ACEFMM_ERROR_ARGUMENT,
                        "the host's Z(%" PRId64 ",%" PRId64 ") is not finite (NaN or infinite)", m, n);
    }
    return ACEFMM_SUCCESS;
}

acefmm_status acefmm_rwg_find_conventions(const acefmm_rwg_problem *given, acefmm_rwg_entry *entry,
                                          void *context, acefmm_rwg_conventions *found) {
    SCRATCH(scratch);
    finder f = {0};
    if (!entry) return FAIL(ACEFMM_ERROR_ARGUMENT, "the function for Z(m,n) is a null pointer");
    host_enter(1);
    acefmm_status status = prepare(&scratch, given, &f);
    host_leave(1);
    TRY(status);
    TRY(ask_host(&f, entry, context));
    host_enter(1);
    status = fit_all(&f, found);
    host_leave(1);
    return status;
}
