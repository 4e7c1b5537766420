/* What an engine holds between products. */
#ifndef ENGINE_STATE_H
#define ENGINE_STATE_H

#include "ace/translation.h"
#include "base/rows.h"
#include "engine/blueprint.h"
#include "mlfma/bridge.h"
#include "mlfma/translator.h"
#include "tree/cells.h"

/* A level's expansions are arrays of places. A Cartesian box is one place, with all its rows. A plane-wave
   box has a place for each sample of the grid, with that sample of all its fields. */
enum { NOWHERE = -1 };

typedef struct sample_range {
    int first, end;
} sample_range;

/* An own box. Ranks that share one each translate a range of its samples and filter a range of its parent's
   rings, in proportion to the elements that they hold; then they sum. */
typedef struct node {
    local_index outgoing, incoming; /* first places, or NOWHERE */
    local_index first_child, first_leaf;
    int children, leaves, digit;
    sample_range samples;
    ring_range rings; /* empty if this rank leaves the shifts to and from the parent to others */
} node;

typedef struct shared_node {
    local_index node;
    int *ranks, count, position; /* of this rank among them */
} shared_node;

typedef struct place_run {
    local_index first, count;
} place_run;

typedef struct ghost_partner {
    int rank;
    place_run receives;
    size_t first_run, end_run; /* that it is sent */
} ghost_partner;

typedef struct ghost_exchange {
    ghost_partner *partners;
    int partner_count;
    place_run *runs;
    size_t sent_places;
    char *buffer;
    mailbox mail;
} ghost_exchange;

/* Consecutive targets, which one thread takes through some samples while their sources stay in its cache. */
typedef struct wave_tile {
    local_index first_target, targets;
    size_t first_code, first_source;
    int codes, sources;
    sample_range samples;
} wave_tile;

typedef struct wave_schedule {
    translator_table table;
    wave_tile *tiles;
    local_index tile_count;
    local_index *codes;   /* the translators of each tile, for wave_loops.mirror */
    local_index *sources; /* the places that each tile reads */
    local_index *places;  /* of each target */
    size_t *pair_first;
    wave_pair *pairs;
} wave_schedule;

/* The reduced rows that one task sums into, so that they and their sources stay in cache. */
enum { TILE_ROWS = 768 };

typedef struct tile_pair {
    local_index source; /* its place */
    local_index target; /* counted within the tile */
} tile_pair;

/* The pairs of one tile that have the same offset. */
typedef struct offset_batch {
    size_t first_pair;
    local_index pairs, offset;
} offset_batch;

typedef struct cartesian_tile {
    size_t first_batch, end_batch;
    local_index first_target, targets;
} cartesian_tile;

/* A piece of a kernel at one level. */
typedef struct cartesian_piece {
    const translation_set *set;
    local_index *codes; /* of each offset, as from offset_set_mirror */
    basis_change changes[2];
} cartesian_piece;

typedef struct cartesian_schedule {
    cartesian_piece *pieces; /* [kernel][piece] */
    int piece_count;
    cartesian_tile *tiles;
    local_index tile_count, most_targets;
    local_index *places; /* of each target */
    offset_batch *batches;
    tile_pair *pairs;
    size_t reduced_bytes; /* of all outgoing expansions, for one vector */
} cartesian_schedule;

/* One level. Flops and bytes are for one vector; bytes count each expansion and list once a use. */
typedef struct stage {
    level_design design;
    int samples, box_places; /* a box's places are padded to an odd number, against cache conflicts */
    size_t place_bytes;      /* for one vector */
    node *nodes;
    local_index node_count, outgoing_places, incoming_places;
    local_index *leaf_numbers;
    shared_node shared[2]; /* only the first and the last node can be */
    int shared_count;
    ghost_exchange ghosts;

    wave_grid grid;
    wave_bridge bridge;
    wave_filter filter; /* to the parent, if both have plane waves */
    moment_shift shift; /* to the parent, if this level is Cartesian */
    wave_schedule waves;
    cartesian_schedule cartesian;
    size_t work_bytes; /* for one thread */
    double flops[ACEFMM_PHASE_SLOTS], bytes[ACEFMM_PHASE_SLOTS];

    void *outgoing, *incoming;
} stage;

typedef struct workspace {
    _Alignas(64) void *moments; /* of one box */
    void *work;
    double leaf_seconds;
} workspace;

struct engine {
    team *team;
    pool *owner;
    engine_plan plan;
    layout layout;
    engine_profile profile;
    const row_loops *rows;
    const wave_loops *waves;
    int top, bottom;
    int kernel_count, components, parts, fields; /* fields of a plane-wave pattern, for one vector */
    stage stages[MAX_DEPTH + 1];

    int reserved_vectors;
    char *memory; /* all that grows with the number of vectors */
    workspace *workspaces;
    char *reduced;      /* one Cartesian level's moments, in the basis of its translations */
    char *shared_parts; /* what the other holders send of a shared box */
    mailbox shared_mail;
};

/* One product. */
typedef struct pass {
    engine *engine;
    const engine_client *client;
    int vectors, kernel;
    double clock;
} pass;

static inline void *place_at(const stage *s, void *expansions, local_index place, int vectors) {
    return (char *)expansions + (ptrdiff_t)place * (ptrdiff_t)s->place_bytes * vectors;
}

static inline size_t moment_bytes(const engine *e, const stage *s, int vectors) {
    return (size_t)(vectors * e->components * e->parts) * (size_t)s->design.moments.stride *
           real_bytes(e->plan.precision);
}

/* Where each box's outgoing expansion lies, for a target that is wholly own (view 0), the first node if
   shared (1), or the last (2). Only the samples that such a target translates are there. */
typedef struct source_places {
    local_index *views[3];
} source_places;

int node_view(const stage *s, local_index n);

/* Set-up, in this order for each level from the top. Only ghosts_plan is collective. */
acefmm_status nodes_create(engine *e, const octree *tree, int level);
acefmm_status ghosts_plan(engine *e, const octree *tree, int level, pool *scratch, source_places *sources);
acefmm_status waves_plan(engine *e, const tree_level *here, const wave_format *format,
                         const source_places *sources, stage *s);
acefmm_status cartesian_plan(engine *e, const tree_level *here, const source_places *sources, stage *s);

/* Then once. Only translation_sets_create is collective; it calls cartesian_count for each level. */
acefmm_status translation_sets_create(engine *e, const engine_request *request, const octree *tree,
                                      const blueprint *design);
void cartesian_count(const engine *e, stage *s);
acefmm_status leaves_list(engine *e, const octree *tree, const own_cells *own);
void count_shifts(engine *e);
void engine_describe(const engine *e, const octree *tree, const tree_rules *rules);

/* The room that shared_sum needs at engine.shared_parts. */
size_t shared_parts_bytes(const stage *s, int vectors);

/* The steps of a product. */
void ghosts_start(const pass *p, int level);
void shared_sum(const pass *p, int level, bool outgoing);
void waves_translate(const pass *p, const stage *s);
void cartesian_translate(const pass *p, const stage *s);

#endif
