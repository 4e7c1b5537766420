/* Sample interactions of one level, on which the error of an expansion is measured. Lengths are in box sizes.

   A mode says what is measured: the potential, or so many derivatives at each end along random directions.
   Derivatives are finite differences, as wide as the element if it has a radius. */
#ifndef ENGINE_TRIALS_H
#define ENGINE_TRIALS_H

#include "ace/factors.h"
#include "engine/engine.h"
#include "tree/samples.h"

typedef int trial_mode; /* the last has the most derivatives */
enum { POTENTIAL, MOST_MODES = 6 };

typedef struct evidence {
    const engine_request *request;
    double box_size, reach; /* offsets under the reach are ignored */
    offset_set offsets;
    element_sample samples[2][LEVEL_SAMPLES]; /* by translation_end */
    double radius;                            /* their mean */
    double targets;                           /* that take far pairs at this level or above */
} evidence;

enum { STENCIL_POINTS = 4 };

/* An element as a weighted set of points about its box's centre. */
typedef struct stencil {
    int count;
    double points[STENCIL_POINTS][3], weights[STENCIL_POINTS];
} stencil;

typedef struct trial {
    stencil ends[2];
    double offset[3]; /* the target's box less the source's */
    double weight;    /* sums to about 1 over the trials of a draw */
} trial;

/* Errors have heavy tails, so half of the trials go where an expansion is weakest. */
typedef enum trial_focus {
    CLOSE_SOURCES, /* to the target's box */
    CLOSE_TARGETS, /* to the source's box */
    WIDE_PAIRS,    /* far apart within their boxes */
    CORNER_PAIRS   /* the same, with each coordinate drawn on its own, which reaches far rarer pairs */
} trial_focus;

void trials_draw(const evidence *e, trial_mode mode, trial_focus focus, int count, trial *trials);

void random_direction(uint64_t *state, double direction[3]);

stencil stencil_of(const evidence *e, trial_mode mode, translation_end end, int sample);

/* The interaction of `source` with each of `count` targets, or with the roles exchanged. */
void stencils_interact(const evidence *e, const green *kernel, const double offset[3], const stencil *source,
                       const stencil *targets, int count, double complex *values);

/* Modes between the first and the last matter only if the last may be relaxed. */
static inline int mode_count(const engine_request *request) {
    const int all = (request->source_derivatives + 1) * (request->target_derivatives + 1);
    return request->derivative_norms && request->takes_fewer ? all : MIN(all, 2);
}

static inline int derivatives_at(const engine_request *request, trial_mode mode, translation_end end) {
    const int at_source = request->source_derivatives;
    if (mode == mode_count(request) - 1) return end == SOURCE_END ? at_source : request->target_derivatives;
    return end == SOURCE_END ? mode % (at_source + 1) : mode / (at_source + 1);
}

static inline int derivatives_in(const engine_request *request, trial_mode mode) {
    return derivatives_at(request, mode, SOURCE_END) + derivatives_at(request, mode, TARGET_END);
}

/* How close the elements at one end come to the boxes at the other, as a mean that grows like an error. */
double trials_risk(const evidence *e, trial_focus focus);

#endif
