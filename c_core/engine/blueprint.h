/* The representation and order of each level, chosen from errors measured on the problem's own geometry. */
#ifndef ENGINE_BLUEPRINT_H
#define ENGINE_BLUEPRINT_H

#include "ace/factors.h"
#include "engine/engine.h"
#include "tree/octree.h"

enum { MAX_TRUNCATION = 4000 };

/* |k| times the size of the largest box in which elements are expanded, unless they are too large to sink. */
#define LARGEST_CARTESIAN_BOX 9.0

/* Likewise, of the box under which a wave kernel's two parts are translated apart. */
#define SPLITTING_SIZE 1.0

typedef enum expansion_form { CARTESIAN, PLANE_WAVES } expansion_form;

typedef struct level_design {
    expansion_form form;
    bool has_moments; /* always if Cartesian; with plane waves, for its own elements or Cartesian children */
    moment_format moments;
    int truncation, side; /* of the translators, and of the grid (mlfma/grid.h) */
    bool uniform;         /* the grid is, for FFT filters */
} level_design;

/* Plane-wave levels lie above Cartesian ones. With no far pairs, bottom < top. */
typedef struct blueprint {
    precision precision;
    int top, bottom;
    level_design levels[MAX_DEPTH + 1];
    translation_accuracy *accuracies; /* [level][kernel] */
} blueprint;

/* Collective. Fills in all but the precision, which it may raise. Where no order meets the tolerance it
   changes `rules` to keep boxes farther apart, and sets `rebuild`: the tree must then be built and designed
   again. */
acefmm_status blueprint_draw(const octree *tree, const engine_request *request, tree_rules *rules,
                             blueprint *design, bool *rebuild);

/* |k| times a length; zero unless the kernel is a wave. */
static inline double electrical_size(const engine_request *request, double length) {
    return request->kernels[0].is_wave ? cabs(request->kernels[0].k) * length : 0;
}

#endif
