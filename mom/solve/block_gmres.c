/* Each cycle starts from the true residual, so that a basis in single precision costs no accuracy, and the
   residual reported is never an estimate. */
#include "solve/algebra.h"
#include "solve/block_solve.h"
#include "solve/orthonormal.h"

#include <omp.h>
#include <string.h>

/* The numbers of this file are chosen, not fitted. tests/solve/gmres.c holds the cases that they must handle,
   and tests/bench/rcs/hard_bodies.sh shows what they do to the iterations. */

/* One cycle in single precision is sure to lower the residual only by about the first factor, 40 rounding
   units. It is ended once its estimate has fallen by the second factor more. */
static const double single_gain = 5e-6, overshoot = 0.1;

/* From this residual on, ten times what rounding to 16 bits leaves of a right-hand side, a vector of the
   basis is so rounded before it is multiplied. The rounding is then no error in the solution. */
static const double least_residual_in_short = 5e-4;

/* A cycle aims at this share of the limits, so that rounding in the product does not cause a chain of
   restarts. If a fresh product disagrees even so, later cycles aim at the second. */
static const double first_aim = 0.95, later_aim = 0.3;

/* A cycle that lowers the residual by less than this share has stalled. */
static const double least_gain = 1e-4;

/* A singular matrix can fool the estimate as rounding does, but at residuals above this. */
static const double most_rounding = 1e-2;

/* A product is taken to depend on the basis if no more than so many rounding units of it are left. */
static const double noise_units = 4;

/* Keeps rounding in a sum of shares from counting as one more iteration. */
static const double count_slack = 1e-9;

static void block_solve_release(block_solve *s) {
    pool_release(&s->basis_memory);
    pool_release(&s->cycle_memory);
}

static acefmm_status multiply(block_solve *s, int vectors, const double complex *x, double complex *y) {
    const linear_map *a = s->job->matrix;
    s->job->totals->products += vectors;
    return a->apply(a->context, vectors, x, y);
}

acefmm_status block_precondition(block_solve *s, int vectors) {
    const linear_map *m = s->job->preconditioner;
    const double began = omp_get_wtime();
    if (m)
        TRY(m->apply(m->context, vectors, s->work, s->more_work));
    else
        complex_copy(DOUBLE, s->rows, vectors, s->more_work, s->rows, s->work, s->rows);
    s->precondition_seconds = (omp_get_wtime() - began) / vectors;
    return ACEFMM_SUCCESS;
}

/* to = a + factor b, over `vectors` columns. */
static void add_columns(const block_solve *s, int vectors, double complex *to, const double complex *a,
                        double factor, const double complex *b) {
#pragma omp parallel for num_threads(s->team->threads) schedule(static)
    for (size_t i = 0; i < (size_t)vectors * s->rows; i++) to[i] = a[i] + factor * b[i];
}

static const double complex *right_hand_sides(const block_solve *s, int first, int count) {
    const batch *in_hand = s->job->batch;
    if (s->b) return s->b + (size_t)first * s->rows;
    for (int j = 0; j < count; j++)
        subspace_read(in_hand->v, in_hand->done + first + j, s->more_work + (size_t)j * s->rows);
    return s->more_work;
}

/* Makes the residual of x the first candidates. A null x is zero. */
static acefmm_status cycle_start(block_solve *s, const double complex *x) {
    pool_release(&s->cycle_memory);
    TRY(hessenberg_start(&s->cycle_memory, s->band, &s->h));
    subspace_clear(&s->v);
    s->record = (cycle_record){.is_from_zero = !x};
    for (int j = 0; j < s->band; j += s->widest) {
        const int count = MIN(s->widest, s->band - j);
        const double complex *b = right_hand_sides(s, j, count);
        if (x) {
            TRY(multiply(s, count, x + (size_t)j * s->rows, s->work));
            add_columns(s, count, s->work, b, -1, s->work);
        }
        TRY(orthonormal_extend(&s->v, count, x ? s->work : b, "the residual", s->h.residual + j * s->band,
                               s->band));
    }
    s->distance = goals_measure(&s->goals, s->h.residual);
    return ACEFMM_SUCCESS;
}

/* Eigenvectors can jump with the last bit of their matrix, so all ranks take those of the first. */
static acefmm_status choose_directions(block_solve *s, int *width) {
    int counts[2] = {1, 1};
    if (s->band > 1) {
        const int most = MIN(s->widest, s->most_vectors - s->h.size);
        TRY(goals_directions(&s->goals, s->aim, most, s->directions, &counts[0], &counts[1]));
        TRY(team_broadcast(s->team, 0, counts, sizeof counts));
        if (counts[0] < s->band)
            TRY(team_broadcast(s->team, 0, s->directions, sizeof *s->directions * s->band * counts[0]));
    }
    *width = counts[0];
    s->iterations += (double)counts[0] / counts[1];
    return ACEFMM_SUCCESS;
}

static void report(const block_solve *s) {
    const solve_settings *settings = &s->job->settings;
    const int whole = (int)ceil(s->iterations - count_slack);
    s->job->totals->iterations = s->earlier_iterations + MIN(whole, settings->max_iterations);
    solve_result so_far = *s->job->totals;
    so_far.residual = s->distance.largest;
    so_far.done = (s->job->batch->done + s->band * goals_share_done(&s->goals)) / s->job->batch->size;
    if (settings->progress) settings->progress(settings->progress_context, &so_far);
}

bool gmres_has_short_basis(double residual) {
    return residual >= least_residual_in_short;
}

acefmm_status block_settle(block_solve *s, int count) {
    const bool is_short = s->v.precision == SINGLE && gmres_has_short_basis(s->job->settings.residual);
    return is_short ? subspace_settle(&s->v, count) : ACEFMM_SUCCESS;
}

static acefmm_status step(block_solve *s, bool *grew) {
    int width = 0;
    double complex *columns = NULL;
    TRY(choose_directions(s, &width));
    TRY(hessenberg_begin_step(&s->h, width, s->directions, s->turn, &columns));
    if (width < s->band) TRY(subspace_update(&s->v, s->band, width, s->turn, s->turn + s->band * width));
    TRY(block_settle(s, s->h.size + width));
    for (int j = 0; j < width; j++) subspace_read(&s->v, s->h.size + j, s->work + (size_t)j * s->rows);
    TRY(block_precondition(s, width));
    TRY(multiply(s, width, s->more_work, s->work));
    TRY(orthonormal_extend(&s->v, width, s->work, "a product with the matrix", columns, s->v.size + width));
    *grew = hessenberg_finish_step(&s->h, noise_units * epsilon_of(s->v.precision));
    s->distance = goals_measure(&s->goals, s->h.residual);
    report(s);
    return block_save(s, *grew ? width : 0);
}

static bool is_unfinished(const block_solve *s, double excess) {
    return s->distance.excess > excess && s->iterations < s->job->settings.max_iterations;
}

/* trial = x + M V y, for the best y. */
acefmm_status block_form_trial(block_solve *s) {
    SCRATCH(scratch);
    const int size = s->h.size, inherited = s->record.inherited;
    double complex *y = NULL;
    TRY(NEW(&scratch, y, (size_t)size * s->band));
    hessenberg_solve(&s->h, y);
    if (s->record.is_from_zero)
        memset(s->trial, 0, sizeof *s->trial * s->rows * s->band);
    else
        complex_copy(DOUBLE, s->rows, s->band, s->trial, s->rows, s->x, s->rows);
    TRY(block_add_inherited(s, y));
    for (int j = 0; j < s->band; j++) memset(y + (size_t)j * size, 0, inherited * sizeof *y);
    for (int j = 0; size > inherited && j < s->band; j += s->widest) {
        const int count = MIN(s->widest, s->band - j);
        double complex *trial = s->trial + (size_t)j * s->rows;
        TRY(subspace_combine(&s->v, size, y + (size_t)j * size, size, count, s->work));
        TRY(block_precondition(s, count));
        add_columns(s, count, trial, trial, 1, s->more_work);
    }
    return ACEFMM_SUCCESS;
}

precision gmres_first_precision(double residual) {
    return residual > single_gain ? SINGLE : DOUBLE;
}

/* Begins at the distance of x, though a cycle that was restored has come further. */
static acefmm_status cycle(block_solve *s) {
    const double attainable = s->v.precision == SINGLE ? overshoot * single_gain * s->distance.excess : 0;
    bool grew = true;
    s->distance = goals_measure(&s->goals, s->h.residual);
    while (grew && is_unfinished(s, MAX(s->aim, attainable)) && s->h.size < s->most_vectors)
        TRY(step(s, &grew));
    return block_form_trial(s);
}

acefmm_status block_renew_basis(block_solve *s, precision p) {
    const gmres_job *job = s->job;
    const int64_t restart = job->settings.restart;
    const bool is_short = gmres_has_short_basis(job->settings.residual);
    const int fitting = MAX(2 * s->band, job->settings.most_kept / (p == SINGLE ? 1 : is_short ? 4 : 2));
    const int64_t wanted = restart > 0 ? restart * s->band : MIN(GMRES_DEFAULT_RESTART * s->band, fitting);
    s->most_vectors = (int)MIN(wanted, MIN(job->matrix->total, INT32_MAX));
    pool_release(&s->basis_memory);
    return subspace_create(s->team, &s->basis_memory, s->rows, p, s->band, &s->v);
}

/* Starts a cycle from x, whose residual is then the best. */
static acefmm_status start_from_x(block_solve *s, bool is_zero) {
    TRY(cycle_start(s, is_zero ? NULL : s->x));
    complex_copy(DOUBLE, s->band, s->band, s->best, s->band, s->h.residual, s->band);
    return ACEFMM_SUCCESS;
}

/* Runs cycles for as long as they help. */
static acefmm_status iterate(block_solve *s, bool *stalled) {
    shortfall cause = SHORTFALL_ITERATIONS;
    *stalled = false;
    s->distance = goals_measure(&s->goals, s->best);
    while (is_unfinished(s, 1) && !*stalled) {
        const double before = s->distance.excess;
        TRY(cycle(s));
        const bool seemed_done = s->distance.excess <= s->aim;
        if (seemed_done) s->aim = later_aim;
        TRY(cycle_start(s, s->trial));
        if (s->distance.excess <= before) {
            complex_copy(DOUBLE, s->rows, s->band, s->x, s->rows, s->trial, s->rows);
            complex_copy(DOUBLE, s->band, s->band, s->best, s->band, s->h.residual, s->band);
        }
        *stalled = s->distance.excess > MAX(1, (1 - least_gain) * before);
        const bool rounded = seemed_done && s->distance.largest < most_rounding;
        if (*stalled) cause = rounded ? SHORTFALL_ROUNDING : SHORTFALL_STAGNATION;
    }
    s->distance = goals_measure(&s->goals, s->best);
    if (s->distance.excess > 1) s->job->cause = cause;
    *stalled = *stalled && is_unfinished(s, 1);
    return ACEFMM_SUCCESS;
}

acefmm_status block_gmres(gmres_job *job, goal_set goals, const double complex *b, double complex *x,
                          bool use_guess) {
    SCRATCH(scratch);
    __attribute__((cleanup(block_solve_release))) block_solve s = {
        .job = job, .team = job->matrix->team, .rows = job->matrix->rows, .band = goals.band, .b = b};
    s.x = x;
    s.goals = goals;
    s.aim = first_aim;
    s.widest = MIN(s.band, GMRES_WIDEST_STEP);
    s.earlier_iterations = job->totals->iterations;
    TRY(goals_prepare(&scratch, &s.goals));
    TRY(NEW(&scratch, s.trial, (size_t)s.rows * s.band));
    TRY(NEW(&scratch, s.work, (size_t)s.rows * s.widest));
    TRY(NEW(&scratch, s.more_work, (size_t)s.rows * s.widest));
    TRY(NEW(&scratch, s.directions, s.band * s.widest));
    TRY(NEW(&scratch, s.turn, 2 * s.band * s.widest));
    TRY(NEW(&scratch, s.best, s.band * s.band));
    if (b && !use_guess && s.rows > 0) memset(x, 0, sizeof *x * s.rows * s.band);

    const bool is_restored = job->batch->has_saved_block;
    bool is_in_cycle = false, stalled = false;
    job->batch->has_saved_block = false;
    TRY(is_restored ? block_restore(&s, &is_in_cycle)
                    : block_renew_basis(&s, gmres_first_precision(job->settings.residual)));
    if (!is_in_cycle) TRY(start_from_x(&s, !use_guess && !is_restored));
    TRY(iterate(&s, &stalled));
    /* An inherited cycle may also stall because this run's product differs a little. */
    if (stalled && (s.v.precision == SINGLE || is_in_cycle)) {
        TRY(block_renew_basis(&s, DOUBLE));
        TRY(start_from_x(&s, false));
        TRY(iterate(&s, &stalled));
    }
    return ACEFMM_SUCCESS;
}
