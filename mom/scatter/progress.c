#include "scatter/progress.h"

#include "base/host.h"

/* `way` is the share of the work that is done on the solves in flight. */
static void call_host(progress *p, acefmm_scatter_progress state, double way) {
    if (!p->problem->on_progress) return;
    state.size = sizeof state;
    state.frequency = p->frequency;
    state.solves_done = p->done;
    state.solves_to_do = p->to_do;
    state.done = p->to_do > 0 ? ((double)p->done + way * p->in_flight) / (double)p->to_do : 1;
    host_leave(1);
    p->stop_asked |= p->problem->on_progress(p->problem->context, &state) != 0;
    host_enter(1);
}

void progress_tell(progress *p, int event) {
    call_host(p, (acefmm_scatter_progress){.event = event}, 0);
}

/* The residual is taken to fall by the same factor at each iteration. */
void progress_tell_iteration(void *context, const solve_result *so_far) {
    progress *p = context;
    const acefmm_scatter_progress state = {
        .event = ACEFMM_EVENT_ITERATION, .iterations = so_far->iterations, .residual = so_far->residual};
    call_host(p, state, fmin(fmax(log(so_far->residual) / log(p->problem->residual), 0), 1));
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
