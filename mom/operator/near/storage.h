/* How the near matrix is stored, for the files of this folder alone.

   Each owned cell has one dense block, whose columns are the functions of its near cells in the layout's
   order, so no entry needs an index. A row is its real parts and then its imaginary parts, each padded to
   whole vectors.

   A *short* row takes about half of that. Each entry is a word of 32 bits: as a signed integer it is the real
   part, and shifted up by 16 bits the imaginary part. Both count steps, which STEP_COLUMNS neighbours have in
   common. A block's steps follow all its words. */
#ifndef OPERATOR_NEAR_STORAGE_H
#define OPERATOR_NEAR_STORAGE_H

#include "base/rows.h"
#include "operator/near/matrix.h"

enum { STEP_COLUMNS = MOST_LANES }; /* all rows are padded to a multiple */

typedef struct near_block {
    size_t start; /* bytes into near_matrix.values */
    local_index columns, padded;
    number_format format;
    bool needs_ghosts;
} near_block;

/* A sparse matrix on the pairs that only one of the near blocks and the host's own sparsity holds. With it

       far = engine + to_far,   whole = engine + blocks + to_whole,   near = whole - far.

   A pair that only the blocks hold has to_far = Z and to_whole = 0. One that only the host's sparsity holds
   has to_far = -Z and to_whole = the host's value - Z. */
typedef struct correction {
    size_t *first;        /* [row]; null while the sparsity is that of the blocks */
    local_index *columns; /* ascending within a row */
    double complex *to_far, *to_whole;
    local_index longest_row;
} correction;

struct near_matrix {
    team *team;
    pool *owner;
    const layout *layout;
    function_set functions; /* the owned ones */
    double complex k;
    double tolerance;

    const struct near_loops *loops[2]; /* by precision */
    const row_loops *rows[2];

    near_block *blocks; /* [owned cell] */
    char *values;       /* of the blocks; null until there first are any */
    size_t bytes;
    double entries;
    local_index most_columns, most_rows; /* of a block */
    correction correction;
    near_values origin; /* of the values */

    local_index columns;
    route *to_columns; /* items: the owned functions; slots: the other columns, from 0 */

    int reserved;              /* vectors */
    double complex *by_column; /* [column][vector] */
    char *work;                /* work_bytes for each thread */
    size_t work_bytes;
};

/* Cells or rows that a thread takes at a time, so that scheduling costs little. Chosen, not fitted. */
enum { NEAR_CHUNK = 16 };

/* Up to so many vectors, a product's lanes go across the columns. With more they go across the vectors, and
   so many rows fill the registers of AVX2. */
enum { FEW_VECTORS = 2, ROWS_AT_ONCE = 3 };

size_t near_work_bytes(const near_matrix *near, int vectors);

typedef struct near_row {
    void *numbers;
    float *steps; /* null unless it is short */
    size_t padded;
} near_row;

static inline size_t row_number_bytes(const near_block *block) {
    return block->padded *
           (block->format.is_short ? sizeof(int32_t) : 2 * real_bytes(block->format.precision));
}

static inline near_row block_row(const near_matrix *near, local_index c, local_index row) {
    const near_block *block = &near->blocks[c];
    const cell *target = &near->layout->cells[c];
    const size_t before = row - target->first, padded = block->padded, bytes = row_number_bytes(block);
    char *start = near->values + block->start;
    float *steps = block->format.is_short
                       ? (float *)(start + target->count * bytes) + before * (padded / STEP_COLUMNS)
                       : NULL;
    return (near_row){start + before * bytes, steps, padded};
}

double complex row_entry_at(near_row row, precision p, size_t column);

/* Forgets the values, and makes room for others. */
acefmm_status near_clear_values(near_matrix *near);

/* Lists the columns of a cell's block, which ascend. Returns their number. */
local_index block_columns(const near_matrix *near, local_index c, local_index *columns);

/* Sets a row of cell c from every `step`th of the complex numbers `values`, which have the precision `given`.
   Calls may run at once if they differ in `thread`. */
void block_set_row(const near_matrix *near, int thread, local_index c, local_index row, precision given,
                   const void *values, size_t step);

/* In these two, vectors on the side of the rows are [vector][owned]; on that of the columns,
   [column][vector]. The first sets the rows of y = blocks x in the cells that need ghosts, or in those that
   do not. The second adds blocks^T x to y. */
void blocks_multiply(const near_matrix *near, bool with_ghosts, int vectors, const double complex *x,
                     double complex *y);
void blocks_multiply_transposed(const near_matrix *near, int vectors, const double complex *x,
                                double complex *y);

typedef struct near_loops {
    /* `parts` is a row that is not short. The second returns that, or the row itself if it is one. */
    void (*store_row)(near_row row, const void *parts);
    const void *(*read_row)(near_row row, void *parts);

    void (*multiply)(const near_matrix *near, local_index c, int vectors, const double complex *x, void *work,
                     double complex *y);
} near_loops;

SIMD_DECLARE(near_loops);

/* Ascending. */
typedef struct index_list {
    const local_index *indices;
    size_t count;
} index_list;

/* Lists, unless `result` is null, what is in just one of the two. Returns how many there are. */
size_t symmetric_difference(index_list a, index_list b, local_index *result);

#endif
