#include "scatter/progress.h"

#include "base/host.h"

void progress_begin_frequency(progress *p, int frequency, frequency_work work) {
    p->earlier_work += p->work.set_up + p->work.waves * p->work.each_wave;
    p->earlier_solves = p->done;
    p->frequency = frequency;
    p->work = work;
}

static double share_done(const progress *p, int event) {
    if (p->done == p->to_do) return 1;
    if (event == ACEFMM_EVENT_FREQUENCY) return p->earlier_work / p->all_work;
    const double waves = (double)(p->done - p->earlier_solves) + p->way * p->in_flight;
    return fmin((p->earlier_work + p->work.set_up + waves * p->work.each_wave) / p->all_work, 1);
}

static void call_host(progress *p, acefmm_scatter_progress state) {
    if (!p->problem->on_progress) return;
    state.size = sizeof state;
    state.frequency = p->frequency;
    state.solves_done = p->done;
    state.solves_to_do = p->to_do;
    state.done = share_done(p, state.event);
    host_leave(1);
    p->stop_asked |= p->problem->on_progress(p->problem->context, &state) != 0;
    host_enter(1);
}

/* Waves are solved together, and observed a few at a time. So once some have results, all in flight are
   solved. */
void progress_tell(progress *p, int event) {
    if (event == ACEFMM_EVENT_WAVES) p->way = p->in_flight > 0;
    call_host(p, (acefmm_scatter_progress){.event = event});
}

void progress_tell_iteration(void *context, const solve_result *so_far) {
    progress *p = context;
    p->way = fmax(p->way, so_far->done);
    call_host(p, (acefmm_scatter_progress){.event = ACEFMM_EVENT_ITERATION,
                                           .iterations = so_far->iterations,
                                           .residual = so_far->residual});
}

acefmm_status progress_go_on(const progress *p) {
    global_index stop = p->stop_asked;
    TRY(team_reduce_indices(p->team, REDUCE_MAX, &stop, 1));
    if (!stop) return ACEFMM_SUCCESS;
    return FAIL(STATUS_STOPPED, "the progress callback stopped the run after %lld of %lld incident waves",
                (long long)p->done, (long long)p->to_do);
}

static acefmm_status apply_unless_stopped(void *context, int vectors, const double complex *x,
                                          double complex *y) {
    const stoppable_matrix *s = context;
    TRY(progress_go_on(s->progress));
    return s->matrix.apply(s->matrix.context, vectors, x, y);
}

linear_map stoppable_map(stoppable_matrix *s) {
    linear_map map = s->matrix;
    map.context = s;
    map.apply = apply_unless_stopped;
    return map;
}
