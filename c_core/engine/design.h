/* What the planner decides for each level of the tree, and the passes then build. */
#ifndef ENGINE_DESIGN_H
#define ENGINE_DESIGN_H

#include "ace/moments.h"
#include "engine/engine.h"
#include "tree/morton.h"

enum { SCHEME_SETTINGS = 4 };

/* Plain data, so that it can be broadcast. */
typedef struct level_design {
    int scheme; /* its place among the request's schemes */

    /* A level needs moments for the elements that it holds, and for children that give it moments. */
    bool has_moments;
    moment_format moments;

    int settings[SCHEME_SETTINGS]; /* the scheme's own, such as a truncation */
} level_design;

/* Levels from `top` to `bottom` have expansions. With no far pairs, bottom < top. */
typedef struct tree_design {
    precision precision;
    int top, bottom;
    level_design levels[MAX_DEPTH + 1];
} tree_design;

/* What schemes have fitted for each kernel of each level (scheme.fit_kernel). */
typedef struct kernel_fits {
    char *data;
    size_t level_bytes;
} kernel_fits;

static inline void *kernel_fits_of(const kernel_fits *fits, int level) {
    return fits->data + (size_t)level * fits->level_bytes;
}

static inline const struct scheme *scheme_of(const engine_request *request, const level_design *design) {
    return request->schemes[design->scheme];
}

/* The number of levels from `first` down that have its scheme. */
static inline int design_run_length(const tree_design *design, int first) {
    int end = first + 1;
    while (end <= design->bottom && design->levels[end].scheme == design->levels[first].scheme) end++;
    return end - first;
}

/* |k| times a length; zero unless the kernel is a wave. */
static inline double electrical_size(const engine_request *request, double length) {
    return request->kernels[0].is_wave ? cabs(request->kernels[0].k) * length : 0;
}

#endif
