/* A scheme is one way to expand the fields of a level's boxes and to translate them. The planner and the
   passes know it only by this table. To add one, give it a folder under scheme/ and a line in
   scheme/registry.c.

   Clients, and levels of different schemes, meet in Legendre moments and locals (ace/moments.h), in rows as
   engine.h describes them. A scheme either holds those as its expansions, or converts from and to them. */
#ifndef ENGINE_SCHEME_H
#define ENGINE_SCHEME_H

#include "engine/design.h"
#include "tree/octree.h"

typedef struct scheme scheme;

/* The registered schemes, most preferred first, and then null. The last one serves any level. */
const scheme *const *scheme_registry(void);

/* ---- Planning ---- */

typedef struct level_fit level_fit; /* plan/level_fit.h */

/* Work is in single-precision flops of a well-run loop. */
typedef struct level_cost {
    double m2l;                     /* of one pair of boxes */
    double shifts;                  /* of one box's M2M and L2L */
    double setup;                   /* of the level's translation operators */
    double box_bytes, offset_bytes; /* of one expansion, and of one offset's operator */
    bool too_large;                 /* the scheme cannot translate between boxes of this size at any cost */
} level_cost;

/* ---- Set-up ---- */

typedef struct index_range {
    int first, end;
} index_range;

static inline bool range_is_empty(index_range range) {
    return range.first == range.end;
}

/* A level's expansions lie in an array of places. Ranks that share a box divide its places for M2L, and its
   parts for M2M and L2L, so a scheme with more than one of either spreads a large box over many ranks. */
typedef struct level_shape {
    int places;         /* of one expansion; M2L takes each place of a source to the same of a target */
    size_t place_bytes; /* for one vector; a place holds all vectors together */
    int shift_parts;
    int components; /* of the client's moments that the scheme uses, counted from the first */
} level_shape;

enum { NOWHERE = -1 }; /* in place of a place */

/* An own box as the target of M2L. Its far pairs are in the tree's lists. */
typedef struct m2l_target {
    local_index incoming; /* its first place */
    index_range places;   /* that this rank translates, counted from there */

    /* The first outgoing place of each box of the tree's level. Only `places` of a ghost may be read. Targets
       with the same pointer have the same range. */
    const local_index *sources;
} m2l_target;

/* All of it, but for `team` and `owner`, is gone after set-up. */
typedef struct level_setup {
    team *team;
    pool *owner;
    const engine_request *request;
    precision precision;
    double box_size;
    const level_design *design, *parent; /* the second is null at the top */
    const void *kernel_fits;             /* what fit_kernel left, kernel by kernel */
    level_shape shape;
    const tree_level *tree;
    const m2l_target *targets; /* for each own box */
    local_index target_count;
    local_index outgoing_places; /* those of ghosts included */
} level_setup;

/* Flops and bytes are this rank's for one vector. Bytes count each expansion and list once for each use. */
typedef struct level_operators {
    const void *state;   /* the scheme's own, which its operators get back */
    size_t thread_bytes; /* of work space for each thread */
    size_t common_bytes; /* of work space that the threads of M2L have in common, for each vector */
    double m2l_flops, m2l_bytes;
    double conversion_flops; /* of one box, from moments or to locals */
    const mode_basis *modes; /* in which the level's leaves deal, or null */
    double mode_flops;       /* of one box, from those or to them */
} level_operators;

/* ---- A product ---- */

/* The children of one box, by their digit. */
typedef struct child_set {
    void *expansions[CHILDREN];  /* null for a child that takes no part on this rank */
    index_range parts[CHILDREN]; /* of each shift, that this rank does */
} child_set;

typedef struct m2l_pass {
    const void *outgoing;
    void *incoming;
    int vectors, kernel, threads;
    void *const *thread_work;
    void *common_work;
} m2l_pass;

/* The place'th of an array of places. */
static inline void *place_in(const void *expansions, size_t place_bytes, local_index place, int vectors) {
    return (char *)expansions + (ptrdiff_t)place * (ptrdiff_t)place_bytes * vectors;
}

struct scheme {
    const char *name;   /* a word for reports */
    engine_phase phase; /* to which its M2L is charged */

    /* Its expansions are the moments and locals themselves. Its M2M then adds to its parent's moments, and
       its L2L takes the parent's locals, so it can lie below any scheme. */
    bool holds_moments;

    /* Its costs and errors do not depend on the size of the boxes while the kernel keeps its shape. */
    bool scale_free;

    size_t kernel_fit_bytes; /* of what fit_kernel leaves */

    /* -- Planning. The first three go by formulas, and the rest run on one rank alone. -- */

    /* Whether it can serve a level of this request, below a level of the scheme `above` or, if that is null,
       at the top. */
    bool (*applies)(const engine_request *request, const scheme *above);

    /* Whether it is likely to serve boxes of this size, and with which settings. */
    bool (*guess)(const engine_request *request, double box_size, level_design *design);

    /* At the top, `parent` is the level itself. */
    level_cost (*cost)(const engine_request *request, precision p, double box_size,
                       const level_design *parent, const level_design *design);

    /* Finds settings that keep a level within its error budget, or leaves *serves false. Levels are fitted
       from the top down. */
    acefmm_status (*fit)(level_fit *fit, bool *serves);

    /* Null, or makes the settings of `count` levels, each the parent of the next, suit one another. */
    void (*reconcile)(const engine_request *request, precision p, level_design *levels, int count);

    /* The share of a level's error budget that it leaves to the moments, whose order the planner fits. */
    double (*moment_share)(const level_fit *fit);

    /* Null, or what remains to be fitted for one kernel of a level that translates, once the order is known.
     */
    acefmm_status (*fit_kernel)(const level_fit *fit, int kernel, void *fitted);

    /* -- Set-up -- */

    level_shape (*shape)(const engine_request *request, precision p, const level_design *parent,
                         const level_design *design);

    /* Collective. Makes the operators of `count` levels, each the parent of the next. */
    acefmm_status (*create)(const level_setup *levels, int count, level_operators *made);

    /* Of one box's M2M or L2L, for one vector. */
    double (*shift_flops)(const void *state, index_range parts);

    /* Null, or puts the settings in words. */
    void (*describe)(const level_design *design, char *text, size_t bytes);

    /* -- A product. Each operator adds to its result, and none may fail or allocate. All but m2l run on many
       threads at once, and m2l starts its own. M2M and L2L get the state of the children's level. -- */

    void (*m2m)(const void *state, const child_set *children, void *parent, int vectors, void *work);
    void (*m2l)(const void *state, const m2l_pass *pass);
    void (*l2l)(const void *state, const void *parent, const child_set *children, int vectors, void *work);

    /* Null if it holds moments. */
    void (*from_moments)(const void *state, const void *moments, void *outgoing, int vectors, void *work);
    void (*to_locals)(const void *state, const void *incoming, void *locals, int vectors, void *work);

    /* Null if no level has modes. The first spoils the amplitudes, and the second sets them. */
    void (*from_modes)(const void *state, void *amplitudes, void *outgoing, int vectors, void *work);
    void (*to_modes)(const void *state, const void *incoming, void *amplitudes, int vectors, void *work);
};

/* The rows of one vector's moments or locals: each component has a real part and, for a wave, an imaginary.
 */
static inline int moment_rows(const engine_request *request) {
    return request->components * (1 + request->kernels[0].is_wave);
}

static inline size_t moment_bytes(const engine_request *request, precision p, moment_format format) {
    return (size_t)moment_rows(request) * (size_t)format.stride * real_bytes(p);
}

#endif
