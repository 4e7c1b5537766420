/* The near matrix: the entries of Z that the engine leaves out, and P2P, which is the product with them. How
   they are stored is this folder's own business.

   Its rows are the owned functions. Its columns are numbered within a rank: the owned functions, the layout's
   ghosts, and then any further functions of other ranks that the host's own sparsity names (near/sparsity.h).
 */
#ifndef OPERATOR_NEAR_MATRIX_H
#define OPERATOR_NEAR_MATRIX_H

#include "operator/basis/basis.h"
#include "tree/layout.h"

typedef struct near_matrix near_matrix;

typedef struct near_request {
    const layout *layout;
    function_set functions; /* the owned ones, in tree order */
    double complex k;
    double tolerance;             /* for the integrals */
    const number_format *formats; /* of the rows of each owned cell */
} near_request;

/* The matrix lives as long as `owner`, and keeps `t`, the layout and the functions' records. It has the
   sparsity of the layout's near lists, no values yet, and no room for a product. */
acefmm_status near_matrix_create(team *t, pool *owner, const near_request *request, near_matrix **created);

/* Collective. Makes room for products of up to `vectors` at once. */
acefmm_status near_reserve(near_matrix *near, int vectors);

/* Changes all rows to double precision, with any values that they have. */
acefmm_status near_widen(near_matrix *near);

typedef enum near_values { VALUES_NONE, VALUES_LIBRARY, VALUES_HOST } near_values;

near_values near_values_of(const near_matrix *near);

/* A real sparse matrix, known by its rows. */
typedef struct sparse_entry {
    local_index index;
    double value;
} sparse_entry;

typedef struct sparse_rows {
    const void *context;
    int longest;

    /* Lists the entries of a row, whose columns may recur, and returns their number. Any thread may call it.
     */
    int (*list)(const void *context, local_index row, sparse_entry *entries);
} sparse_rows;

/* Collective. Computes the values from the basis's integrals, for the functions of near_fetch_functions.
   Unless `added` is null it is added to them, and they then count as the host's. Functions that touch are
   always near, and those are all that it may pair. */
acefmm_status near_integrate(near_matrix *near, const function_set *by_column, const sparse_rows *added);

/* Before the matrix has values: what they, near_integrate and products of so many vectors will take. */
part_bytes near_bytes(const near_matrix *near, int vectors);

/* Makes the values zeros that are really in memory, so that a product can be timed. */
acefmm_status near_set_zero(near_matrix *near);

/* Of the layout's near lists, on this rank. */
double near_entry_count(const near_matrix *near);

/* Collective. Extends `items`, one for each owned function, to an array with one for each column. */
acefmm_status near_fetch(const near_matrix *near, pool *owner, const void *items, size_t item_bytes,
                         parcel *by_column);

/* Collective. The same for the functions, and for the rank and the index at which each is owned. */
acefmm_status near_fetch_functions(const near_matrix *near, pool *owner, function_set *by_column);
acefmm_status near_fetch_addresses(const near_matrix *near, pool *owner, parcel *by_column);

/* The cell that holds an owned function or a ghost. */
local_index near_cell_of(const layout *l, local_index function);

/* If the cell `source` (owned or ghost) is near the owned cell `target`, writes
   block[i + j * leading] = Z(rows i, columns j) and returns true; the selections hold the layout's numbers of
   functions in those two cells. Otherwise leaves `block` alone. Any thread may call it. */
bool near_get_block(const near_matrix *near, local_index target, local_index source, selection rows,
                    selection columns, precision p, void *block, size_t leading);

/* The near part of Z is that within the sparsity, and the far part is the rest. */
typedef enum operator_part { PART_WHOLE, PART_FAR, PART_NEAR } operator_part;

/* Vectors are [vector][owned function], and no more than were reserved. */
typedef struct near_product {
    operator_part part;
    bool transposed;
    int vectors;
    const double complex *x;
    double complex *y;
} near_product;

/* Collective. P2P sets y to that part of the product, less the engine's share. It comes in two halves, so
   that work can go between while x travels. The first returns whether the second must follow. */
bool near_p2p_start(const near_matrix *near, const near_product *p);
void near_p2p_finish(const near_matrix *near, const near_product *p);

/* After a plain product of the whole with one vector: the squared norm that the rounding of short entries is
   expected to have added to this rank's rows. */
double near_squared_rounding(const near_matrix *near);

typedef struct near_cost {
    double flops, bytes;
} near_cost;

near_cost near_p2p_cost(const near_matrix *near, const near_product *p);

#endif
