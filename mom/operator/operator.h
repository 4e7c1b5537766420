/* The distributed matrix Z of integrals/function.h: dense blocks between near cells, and the engine for the
   rest.

   Vectors are in tree order (tree/layout.h), as columns of layout.owned entries that follow one another
   without gaps. layout.from_caller moves items between that order and the order of the functions given. */
#ifndef OPERATOR_OPERATOR_H
#define OPERATOR_OPERATOR_H

#include "engine/engine.h"
#include "operator/functions.h"

#define OPERATOR_TIGHTEST_TOLERANCE 1e-6

typedef struct mom_operator mom_operator;

/* Collective. Each rank gives any share of the functions, as in (function_set){functions, count, 0}; `k` and
   `options` come from wavenumber_read and options_read. The operator lives as long as `owner` and keeps `t`,
   but nothing of `given`. It has no near values yet. */
acefmm_status operator_create(team *t, pool *owner, double complex k, const acefmm_options *options,
                              function_set given, mom_operator **created);

/* The same with all pairs in the near blocks. */
acefmm_status operator_create_dense(team *t, pool *owner, double complex k, const acefmm_options *options,
                                    function_set given, mom_operator **created);

/* Whether the options make the tolerance the caller's business. */
bool operator_is_set_by_hand(const acefmm_options *options);

team *operator_team(const mom_operator *op);
const layout *operator_layout(const mom_operator *op);
const engine *operator_engine(const mom_operator *op);

/* The owned functions in tree order. */
function_set operator_function_set(const mom_operator *op);

/* The tolerance that the operator was planned for. */
double operator_tolerance(const mom_operator *op);

/* For entries that must match those of the near blocks: k, and the tolerance for block_filler_create. */
double complex operator_wavenumber(const mom_operator *op);
double operator_near_tolerance(const mom_operator *op);

/* Collective. Computes the near blocks from the library's integrals. */
acefmm_status operator_fill_near(mom_operator *op);

/* If the cell `source` (owned or ghost) is near the owned cell `target`, writes
   block[i + j * leading] = Z(rows.indices[i], columns.indices[j]) and returns true; the indices are the
   layout's numbers of functions in those two cells. Otherwise leaves `block` alone. Any thread may call it.
 */
bool operator_near_block(const mom_operator *op, local_index target, local_index source, selection rows,
                         selection columns, precision stored, void *block, size_t leading);

/* Collective. Makes room for products of up to `vectors` at once; one is reserved from the start. Wider
   blocks than OPERATOR_MOST_VECTORS are done in pieces, so that the room needed stops growing there. */
enum { OPERATOR_MOST_VECTORS = 8 };
acefmm_status operator_reserve(mom_operator *op, int vectors);

/* Collective. Makes all later products in double precision, with the same layout and near values. Rounding in
   single precision keeps the product from being one linear map, which a solve to a small residual needs. */
acefmm_status operator_change_to_double(mom_operator *op);

typedef enum operator_part { PART_WHOLE, PART_FAR, PART_NEAR } operator_part;

/* Collective, after a team_check. y = A x, or its transpose times x, for a part A of Z; x and y must not
   overlap. More vectors than were reserved are done in pieces. Allocates nothing and cannot fail. */
void operator_multiply(mom_operator *op, operator_part part, bool transposed, int vectors,
                       const double complex *x, double complex *y);

static inline void operator_apply(mom_operator *op, int vectors, const double complex *x, double complex *y) {
    operator_multiply(op, PART_WHOLE, false, vectors, x, y);
}

/* This rank's totals over all products, the engine's work included. Divide by `products` for one. */
typedef struct operator_counts {
    int64_t products; /* vectors multiplied */
    double seconds, flops, bytes_sent;
    double near_entries; /* held by this rank */
} operator_counts;

operator_counts operator_counts_of(const mom_operator *op);

/* The engine's profile, with the flops and bytes of the leaves and, as ACEFMM_PHASE_NEAR, of the near field.
 */
engine_profile operator_profile_of(const mom_operator *op);

#endif
