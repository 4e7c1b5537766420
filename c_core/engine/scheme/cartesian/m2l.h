/* M2L between moments and locals: the lists (tiles.c), the matrices (matrices.c), and the loop (m2l.c). */
#ifndef ENGINE_SCHEME_CARTESIAN_M2L_H
#define ENGINE_SCHEME_CARTESIAN_M2L_H

#include "ace/translation.h"
#include "base/rows.h"
#include "engine/scheme.h"

/* The reduced rows that one task sums into, so that they and their sources stay in a second cache of half a
   megabyte. A cost (docs/tuning.md). */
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

typedef struct cartesian_tiles {
    cartesian_tile *tiles;
    local_index count, most_targets;
    local_index *places; /* of each target */
    offset_batch *batches;
    tile_pair *pairs;
} cartesian_tiles;

/* A piece of a kernel at one level. */
typedef struct cartesian_piece {
    const translation_set *set;
    local_index *codes; /* of each offset, as from offset_set_mirror */
    basis_change changes[2];
} cartesian_piece;

typedef struct cartesian_m2l {
    const row_loops *loops;
    int rows, stride; /* of one vector's moments */
    size_t place_bytes;
    local_index outgoing_places;
    cartesian_tiles tiles;
    cartesian_piece *pieces; /* [kernel][piece] */
    int piece_count;
} cartesian_m2l;

acefmm_status cartesian_tiles_create(const level_setup *level, cartesian_tiles *made);

/* Collective. Gives each of `count` levels its pieces. */
acefmm_status cartesian_matrices_create(const level_setup *levels, int count, cartesian_m2l *made);

/* Enters the costs and work space of M2L in `operators`. */
void cartesian_m2l_count(const cartesian_m2l *m, int kernel_count, level_operators *operators);

void cartesian_m2l_run(const cartesian_m2l *m, const m2l_pass *pass);

#endif
