/* What an engine holds between products. */
#ifndef ENGINE_PASS_LEVELS_H
#define ENGINE_PASS_LEVELS_H

#include "base/rows.h"
#include "engine/scheme.h"

/* A box with elements of this rank. Ranks that share one divide its places and parts in proportion to the
   elements that they hold, and then sum. */
typedef struct own_box {
    local_index outgoing, incoming; /* the first places of its expansions, or NOWHERE */
    local_index first_child, first_leaf;
    int children, leaves, digit;
    index_range places; /* that this rank translates */
    index_range parts;  /* of the shifts to and from its parent, that this rank does */
} own_box;

typedef struct shared_box {
    local_index number;          /* among the own boxes */
    int *ranks, count, position; /* its holders, and this rank's place among them */
} shared_box;

enum { MOST_SHARED = 2 }; /* a rank holds one stretch of the curve, so only its first and last box can be */

typedef struct engine_level {
    const scheme *scheme;
    level_design design;
    double box_size, separation; /* the second as in level_rule */
    size_t far_pairs;            /* of the own boxes */
    level_shape shape;
    level_operators operators;
    size_t moment_bytes; /* of one box, for one vector */

    own_box *boxes;
    local_index box_count;
    local_index *leaf_numbers; /* box by box */
    shared_box shared[MOST_SHARED];
    int shared_count;
    struct ghost_exchange *ghosts;

    int box_places; /* shape.places, padded to an odd number against cache conflicts */
    local_index outgoing_places, incoming_places;
    void *outgoing, *incoming;

    double flops[ACEFMM_PHASE_SLOTS], bytes[ACEFMM_PHASE_SLOTS]; /* of a product, for one vector */
} engine_level;

typedef struct thread_space {
    _Alignas(64) void *moments; /* of one box */
    void *work;
    double leaf_seconds;
} thread_space;

struct engine {
    team *team;
    pool *owner;
    engine_plan plan;
    layout layout;
    engine_profile profile;
    const row_loops *rows;
    int top, bottom, kernel_count;
    engine_level levels[MAX_DEPTH + 1];

    int reserved_vectors;
    char *memory; /* one block for all that grows with the number of vectors */
    thread_space *spaces;
    void **thread_work; /* each space's work, as a scheme sees it */
    void *common_work;
    char *shared_parts; /* what the other holders send of a shared box */
    mailbox shared_mail;
};

/* One product on its way. */
typedef struct product {
    engine *engine;
    const engine_client *client;
    int vectors, kernel;
    double clock;
} product;

typedef enum expansion_kind { OUTGOING, INCOMING } expansion_kind;

static inline local_index place_of(const own_box *b, expansion_kind kind) {
    return kind == OUTGOING ? b->outgoing : b->incoming;
}

static inline void *place_at(const engine_level *l, expansion_kind kind, local_index place, int vectors) {
    return place_in(kind == OUTGOING ? l->outgoing : l->incoming, l->shape.place_bytes, place, vectors);
}

static inline size_t bytes_of_places(const engine_level *l, size_t places, int vectors) {
    return places * l->shape.place_bytes * (size_t)vectors;
}

/* Whether a box's children hand it moments, rather than expansions of its own scheme. */
static inline bool children_give_moments(const engine_level *l, const own_box *b) {
    return b->children > 0 && l[1].scheme->holds_moments;
}

static inline bool uses_modes(const engine_level *l, const own_box *b) {
    return b->leaves > 0 && l->operators.modes;
}

static inline bool leaves_give_moments(const engine_level *l, const own_box *b) {
    return b->leaves > 0 && !l->operators.modes;
}

static inline size_t mode_bytes(const engine *e, const engine_level *l) {
    return l->operators.modes
               ? real_bytes(e->plan.precision) * 2 * PARITIES * (size_t)l->operators.modes->depth
               : 0;
}

static inline bool uses_moments(const engine_level *l, const own_box *b) {
    return leaves_give_moments(l, b) || children_give_moments(l, b);
}

#endif
