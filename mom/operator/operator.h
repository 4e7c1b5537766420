/* The distributed matrix Z of integrals/function.h: a near matrix (near/) between near cells, and the engine
   for the rest, which it enters and leaves by P2M and L2P (leaves/). It takes functions of any basis
   (basis/).

   Vectors are in tree order (tree/layout.h), as columns of layout.owned entries that follow one another
   without gaps. layout.from_caller moves items between that order and the order of the functions given. */
#ifndef OPERATOR_OPERATOR_H
#define OPERATOR_OPERATOR_H

#include "engine/engine.h"
#include "operator/basis/statistics.h"
#include "operator/near/matrix.h"

#define OPERATOR_TIGHTEST_TOLERANCE 1e-6

typedef struct mom_operator mom_operator;

/* Collective. Each rank gives any share of the functions, as from rwg_function_set; `k` and
   `options` come from wavenumber_read and options_read. The operator lives as long as `owner` and keeps `t`,
   but nothing of `given`. It has no near values yet. */
acefmm_status operator_create(team *t, pool *owner, double complex k, const acefmm_options *options,
                              function_set given, mom_operator **created);

/* What an operator is planned for. */
typedef struct operator_goal {
    double tolerance;
    bool dense; /* all pairs are near */
} operator_goal;

/* The caller's say in the planning, like an engine_review. */
typedef struct operator_review {
    void *context;

    /* Collective. Called with each candidate that meets its goal. To accept it, leave *revised false. To have
       another planned, change the goal and set *revised, on all ranks alike; the candidate, and all that its
       owner took after it, is then freed. The caller bounds the number of tries. */
    acefmm_status (*review)(void *context, mom_operator *candidate, operator_goal *goal, bool *revised);
} operator_review;

/* Collective. As operator_create, for `goal` in place of options->tolerance. `review` may be null. */
acefmm_status operator_create_reviewed(team *t, pool *owner, double complex k, const acefmm_options *options,
                                       function_set given, operator_goal goal, const operator_review *review,
                                       mom_operator **created);

team *operator_team(const mom_operator *op);
const layout *operator_layout(const mom_operator *op);
const engine *operator_engine(const mom_operator *op);
near_matrix *operator_near(const mom_operator *op);

/* The owned functions in tree order. */
function_set operator_function_set(const mom_operator *op);

const function_statistics *operator_statistics(const mom_operator *op);

/* The tolerance that the operator was planned for. */
double operator_tolerance(const mom_operator *op);

/* For entries that must match those of the near matrix: k, and the tolerance for integrator_create. */
double complex operator_wavenumber(const mom_operator *op);
double operator_near_tolerance(const mom_operator *op);

/* Collective. Computes the near values from the library's integrals. */
acefmm_status operator_fill_near(mom_operator *op);

/* Collective. Makes room for products of up to `vectors` at once; one is reserved from the start. Wider
   blocks than OPERATOR_MOST_VECTORS are done in batches, so that the room needed stops growing there. The
   number is chosen, not fitted; bench_operator_speed gives the time of a vector in a block. */
enum { OPERATOR_MOST_VECTORS = 8 };
acefmm_status operator_reserve(mom_operator *op, int vectors);

/* Before operator_fill_near: what that and the room for so many vectors will take. */
part_bytes operator_bytes(const mom_operator *op, int vectors);

/* Collective. Makes all later products in double precision, with the same layout and near values. Rounding in
   single precision keeps the product from being one linear map, which a solve to a small residual needs. */
acefmm_status operator_change_to_double(mom_operator *op);

/* Collective, after a team_check. y = A x, or its transpose times x, for a part A of Z; x and y must not
   overlap. More vectors than were reserved are done in batches. Allocates nothing and cannot fail. */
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
