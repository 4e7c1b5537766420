/* What stands behind an acefmm_rwg, and the frame of every call on one. */
#ifndef API_HANDLE_H
#define API_HANDLE_H

#include "api/live_set.h"
#include "api/problem.h"
#include "base/world.h"
#include "operator/near/sparsity.h"
#include "operator/operator.h"
#include "solve/preconditioner.h"

/* On the host's near values; see acefmm_rwg_verdict. */
typedef struct near_verdict {
    double misfit;
    int mismatch, pairs;
    bool spoils_products;
} near_verdict;

struct acefmm_rwg {
    pool memory, sparsity_memory, solve_memory;
    pool plan_pools[2], *plan_memory; /* for all that depends on the tree: one is in use, and one is spare */
    acefmm_options options;
    live_entry live;
    team team;
    mom_operator *op;

    const basis_reader *reader;
    bool distributed;
    bool triangles_are_global; /* their numbers mean the same on all ranks */
    int index_base, index_bytes;
    unknown_tag *tags; /* in tree order */
    int64_t near_entries,
        block_entries; /* of the sparsity that the host sees: now, and before it set its own */

    /* The host's vectors on this rank. */
    local_index length;
    address *addresses; /* of their entries, in tree order */
    route *to_host;     /* items: in tree order; slots: their entries */

    bool is_served;     /* rank 0 makes the calls, and only it has vectors */
    route *to_leader;   /* then takes the place of to_host; null until needed */
    farewell dismissal; /* of the others by rank 0, at the latest when MPI ends */

    double complex *x, *y; /* in tree order */
    int vector_room;

    preconditioner preconditioner; /* has no apply until it is built */
    int preconditioner_asked;

    near_verdict near_verdict; /* these three are api/verdict.c's */
    bool solve_is_doubtful, has_warned_of_solve;
};

typedef enum call_kind {
    CALL_MULTIPLY,
    CALL_SOLVE,
    CALL_ESTIMATE, /* rank 0 can make these three alone */
    CALL_DISMISS,
    CALL_SERVE,
    CALL_GET_SPARSITY,
    CALL_SET_SPARSITY,
    CALL_FILL_LIBRARY,
    CALL_FILL_ENTRIES,
    CALL_FILL_PAIRS,
    CALL_SET_VALUES
} call_kind;

/* All that the ranks must agree on in a call. It has no padding. */
typedef struct command {
    int64_t kind;
    int vectors, part, transposition, rows;
    acefmm_solve_options solve;
} command;

/* The work of a call. `arguments` are those that may differ between the ranks. */
typedef acefmm_status action(acefmm_rwg *h, const command *c, const void *arguments);

/* Fails unless `h` is a handle that has been created and not destroyed. */
acefmm_status handle_check(const acefmm_rwg *h);

/* Collective, or led by rank 0. Checks the handle and that all ranks make the same call, acts under the
   library's floating-point modes, and gives all ranks the same status. */
acefmm_status handle_call(acefmm_rwg *h, command c, action *act, const void *arguments);

/* Collective. What a serving rank does on a command to multiply, solve or estimate. */
acefmm_status handle_obey(acefmm_rwg *h, command c);

/* Collective. Plans the operator again, while the sparsity is the library's and there are no near values. The
   review finds each candidate in place as h->op. A failure leaves the plan as it was. */
acefmm_status handle_plan_again(acefmm_rwg *h, operator_goal goal, const operator_review *review);

/* Goes back to the library's sparsity, with no near values. */
void handle_forget_sparsity(acefmm_rwg *h);

/* Collective. Sets near_entries. */
acefmm_status handle_count_entries(acefmm_rwg *h);

/* After the near values have changed. */
void handle_forget_preconditioner(acefmm_rwg *h);

#endif
