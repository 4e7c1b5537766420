/* This file counts the arrays of sweep.c, block_gmres.c, hessenberg.c and subspace.c. Lengths of the basis
   are in vectors of single precision or less. tests/bench/rcs/memory.sh compares the result with real peaks.
 */
#include "solve/gmres_memory.h"

#include "solve/block_gmres.h"
#include "solve/subspace.h"
#include "solve/sweep.h"

/* The peak is to lie between 1 / 1.5 and 1.2 times the forecast, whatever the iterations. So the forecast is
   this many times what the quickest solve takes, and a few MB more for small bodies; and the basis may grow
   until the whole is the third number times the forecast. Each keeps a margin for what is not counted. */
static const double forecast_factor = 1.35, small_allowance = 5e6, most_overrun = 1.17;

/* Iterations of the quickest solve. Spheres by the CFIE, the easiest bodies, take more. */
enum { FEWEST_ITERATIONS = 4 };

/* A shortage of memory cuts the basis by this factor at a time. Chosen. */
static const double cut = 0.9;

typedef struct solve_shape {
    const gmres_load *load;
    const solve_settings *settings;
    int rank, band; /* of a run, and of its blocks */
    int width;      /* of a vector of the basis: 2 in double precision */
} solve_shape;

static solve_shape shape_for(const gmres_load *load, const solve_settings *settings, int most_vectors) {
    const int rank = MAX(1, MIN(load->rank, sweep_most_rank(most_vectors)));
    return (solve_shape){load, settings, rank,
                         gmres_even_block(rank, gmres_widest_block(settings, most_vectors)),
                         gmres_first_precision(settings->residual) == SINGLE ? 1 : 2};
}

static bool is_compressed(const solve_shape *s) {
    return s->load->columns > SWEEP_FEW_COLUMNS;
}

/* V of a sweep, which has room for one chunk more, and its weights; or the few solutions themselves. */
static double solution_bytes(const solve_shape *s) {
    const gmres_load *l = s->load;
    if (!is_compressed(s)) return (double)l->rows * l->columns * sizeof(double complex);
    const int held = MIN(l->columns, MIN(s->rank + SWEEP_CHUNK, GMRES_WIDEST_BLOCK));
    return subspace_bytes(l->rows, sweep_precision(s->settings), held, held, 0) +
           GMRES_WIDEST_BLOCK * fmin(l->columns, SWEEP_RUN_COLUMNS) * sizeof(double complex);
}

static double basis_bytes(const solve_shape *s, int length) {
    const double band = s->band, size = (double)length / s->width;
    const double step = MIN(s->band, GMRES_WIDEST_STEP), stripes = subspace_stripes(s->load->rows);

    /* A triangle, with three rows of the band's length for each step's column and one for the solution. Every
       rank holds it whole. */
    const double hessenberg = size * (size / 2 + 4 * band);
    const int used = length / s->width, settled = gmres_has_short_basis(s->settings->residual) ? used : 0;
    return subspace_bytes(s->load->rows, s->width == 1 ? SINGLE : DOUBLE, s->band,
                          (int)fmin(used + band, INT32_MAX), settled) +
           (hessenberg + stripes * (size + band) * step) * sizeof(double complex);
}

/* A compressed sweep writes to its x only once a cycle has ended, and the quickest solve has no second. */
static double solver_bytes(const solve_shape *s, int length, bool restarts) {
    const gmres_load *l = s->load;
    const double given = is_compressed(s) ? restarts * s->band : l->columns; /* x, or else b */
    const double vectors = given + s->band + 2 * MIN(s->band, GMRES_WIDEST_STEP);
    const double goals = s->band * fmin(l->columns, SWEEP_RUN_COLUMNS);
    return solution_bytes(s) + (l->rows * vectors + goals) * sizeof(double complex) + basis_bytes(s, length);
}

/* The longest that block_gmres would let the basis grow. */
static int longest_basis(const solve_shape *s, int most_vectors) {
    const double restart = s->settings->restart, band = s->band;
    const double iterations =
        s->settings->max_iterations > 0 ? s->settings->max_iterations : GMRES_DEFAULT_ITERATIONS;
    const double wanted = restart > 0
                              ? restart * band
                              : fmin(GMRES_DEFAULT_RESTART * band, MAX(2 * s->band, most_vectors / s->width));
    return (int)fmin(s->width * fmin(fmin(wanted, iterations * band), (double)s->load->total), INT32_MAX);
}

/* Collective. The greatest length, up to `longest`, at which no rank's steady bytes pass `bytes`. */
static acefmm_status length_within(team *t, const solve_shape *s, double bytes, int longest, int *length) {
    global_index fitting = MIN(longest, GMRES_LEAST_VECTORS);
    while (fitting < longest && s->load->steady_bytes + solver_bytes(s, (int)fitting + 1, true) <= bytes)
        fitting++;
    TRY(team_reduce_indices(t, REDUCE_MIN, &fitting, 1));
    *length = (int)fitting;
    return ACEFMM_SUCCESS;
}

/* Collective. A restart that was asked for is kept, and forecast in full. */
static acefmm_status allow(team *t, const solve_shape *s, solve_settings *settings, int *forecast_length) {
    const int longest = longest_basis(s, settings->most_vectors);
    *forecast_length = settings->most_kept = longest;
    if (settings->restart > 0) return ACEFMM_SUCCESS;
    double quickest =
        s->load->steady_bytes + solver_bytes(s, MIN(longest, FEWEST_ITERATIONS * s->band * s->width), false);
    TRY(team_reduce(t, REDUCE_MAX, &quickest, 1));
    const double allowed = forecast_factor * quickest + small_allowance;
    TRY(length_within(t, s, allowed, longest, forecast_length));
    return length_within(t, s, most_overrun * allowed, longest, &settings->most_kept);
}

acefmm_status gmres_memory_plan(team *t, const gmres_load *load, solve_settings *settings,
                                gmres_memory *planned) {
    double most_rows = load->rows;
    TRY(team_reduce(t, REDUCE_MAX, &most_rows, 1));
    settings->most_vectors = gmres_vectors_that_fit(load->available, most_rows, load->columns);
    const solve_shape narrowest = shape_for(load, settings, GMRES_LEAST_VECTORS);
    planned->least =
        load->other_bytes + solver_bytes(&narrowest, longest_basis(&narrowest, GMRES_LEAST_VECTORS), true);
    for (;;) {
        const solve_shape s = shape_for(load, settings, settings->most_vectors);
        int length = 0;
        TRY(allow(t, &s, settings, &length));
        planned->forecast = load->other_bytes + solver_bytes(&s, length, true);
        planned->solutions = solution_bytes(&s);
        double most = load->other_bytes + solver_bytes(&s, settings->most_kept, true);
        TRY(team_reduce(t, REDUCE_MAX, &most, 1));
        if (most <= load->available || settings->most_vectors == GMRES_LEAST_VECTORS) return ACEFMM_SUCCESS;
        settings->most_vectors = MAX(GMRES_LEAST_VECTORS, (int)(cut * settings->most_vectors));
    }
}
