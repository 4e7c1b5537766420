/* Sample pairs of a source and a target of one level, on which the error of an expansion is measured. Lengths
   are in boxes.

   A mode says what is measured: the potential, or so many derivatives at each end along random directions.
   Derivatives are finite differences, as wide as the element if it has a radius. */
#ifndef ENGINE_PLAN_SAMPLE_PAIRS_H
#define ENGINE_PLAN_SAMPLE_PAIRS_H

#include "engine/plan/geometry.h"

typedef int error_mode; /* the last has the most derivatives */
enum { POTENTIAL, MOST_MODES = 6 };

enum { STENCIL_POINTS = 4 }; /* for two derivatives */

/* An element as a weighted set of points about its box's centre. */
typedef struct stencil {
    int count;
    double points[STENCIL_POINTS][3], weights[STENCIL_POINTS];
} stencil;

typedef struct sample_pair {
    stencil ends[2];
    double offset[3]; /* the target's box less the source's */
    double weight;    /* sums to about 1 over the pairs of a draw */
} sample_pair;

/* Errors have heavy tails, so half of the pairs are drawn where an expansion is weakest, and weighted down to
   match (importance sampling). */
typedef enum sample_focus {
    CLOSE_SOURCES, /* to the target's box */
    CLOSE_TARGETS, /* to the source's box */
    WIDE_PAIRS,    /* far apart within their boxes */
    CORNER_PAIRS   /* the same, with each coordinate drawn on its own, which reaches far rarer pairs */
} sample_focus;

void sample_pairs_draw(const level_geometry *g, error_mode mode, sample_focus focus, int count,
                       sample_pair *pairs);

/* How much the level's pairs lean toward a focus, as a mean that grows like an error. */
double sample_pairs_risk(const level_geometry *g, sample_focus focus);

void random_direction(uint64_t *state, double direction[3]);

stencil stencil_of(const level_geometry *g, error_mode mode, translation_end end, int sample);

/* The moments of a stencil. Both arrays have moment_count(order) entries. */
void stencil_moments(const stencil *s, int order, double half_width, double *moments, double *work);

/* The interaction of `source` with each of `count` targets, or with the roles exchanged. */
void stencils_interact(const level_geometry *g, const green *kernel, const double offset[3],
                       const stencil *source, const stencil *targets, int count, double complex *values);

/* Modes between the first and the last matter only if the last may be relaxed. */
static inline int mode_count(const engine_request *request) {
    const int all = (request->source_derivatives + 1) * (request->target_derivatives + 1);
    return request->derivative_norms && request->takes_fewer ? all : MIN(all, 2);
}

static inline error_mode last_mode(const engine_request *request) {
    return mode_count(request) - 1;
}

static inline int derivatives_at(const engine_request *request, error_mode mode, translation_end end) {
    const int at_source = request->source_derivatives;
    if (mode == last_mode(request)) return end == SOURCE_END ? at_source : request->target_derivatives;
    return end == SOURCE_END ? mode % (at_source + 1) : mode / (at_source + 1);
}

static inline int derivatives_in(const engine_request *request, error_mode mode) {
    return derivatives_at(request, mode, SOURCE_END) + derivatives_at(request, mode, TARGET_END);
}

/* At either end. */
static inline int most_derivatives(const engine_request *request) {
    return MAX(request->source_derivatives, request->target_derivatives);
}

#endif
