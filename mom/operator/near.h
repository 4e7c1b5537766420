/* The near matrix. Each owned cell has one dense block, whose columns are the functions of its near cells in
   the layout's order. A row is its real parts and then its imaginary parts, each padded to whole vectors. */
#ifndef OPERATOR_NEAR_H
#define OPERATOR_NEAR_H

#include "base/dispatch.h"
#include "operator/survey.h"

typedef struct near_block {
    size_t start; /* bytes into near_matrix.values */
    local_index columns, padded;
    precision precision;
    bool needs_ghosts;
} near_block;

typedef struct near_matrix {
    const layout *layout;
    int threads;
    near_block *blocks; /* [owned cell] */
    char *values;       /* null until near_allocate */
    size_t bytes;
    double entries;
    local_index most_columns, most_rows;
    char *work; /* work_bytes for each thread */
    size_t work_bytes;
} near_matrix;

acefmm_status near_plan(pool *owner, int threads, const layout *l, const survey *s,
                        const function_set *functions, near_matrix *near);
acefmm_status near_allocate(pool *owner, near_matrix *near);

/* Changes all blocks to double precision, with any values that they have. */
acefmm_status near_widen(pool *owner, near_matrix *near);

acefmm_status near_reserve(pool *owner, near_matrix *near, int vectors);

/* The cell that holds an owned function or a ghost. */
local_index near_cell_of(const layout *l, local_index function);

/* Lists the columns of a cell's block, which ascend. Returns their number. */
local_index near_columns(const near_matrix *near, local_index c, local_index *columns);

/* Sets a row of cell c from every `step`th of the complex numbers `values`, which have the precision `given`.
 */
void near_set_row(const near_matrix *near, local_index c, local_index row, precision given,
                  const void *values, size_t step);

/* As operator_near_block. */
bool near_get_block(const near_matrix *near, local_index target, local_index source, selection rows,
                    selection columns, precision p, void *block, size_t leading);

/* `functions` are the owned ones and after them the ghosts. */
acefmm_status near_integrate(const near_matrix *near, const integrator *how, const function_set *functions);

/* Vectors on the side of the rows are [vector][owned]; on that of the columns, [column][vector]. */

/* Sets the rows of y = near x in the cells that need ghosts, or in those that do not. */
void near_multiply(const near_matrix *near, bool with_ghosts, int vectors, const double complex *x,
                   double complex *y);

/* y += near^T x */
void near_multiply_transposed(const near_matrix *near, int vectors, const double complex *x,
                              double complex *y);

typedef struct near_loops {
    int lanes;
    void (*multiply)(const near_matrix *near, local_index c, int vectors, const double complex *x, void *work,
                     double complex *y);
} near_loops;

SIMD_DECLARE(near_loops);

#endif
