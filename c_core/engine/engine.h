/* The fast multipole engine: scalar potentials between all elements that are not near each other.

   A client turns its unknowns into Cartesian moments and local expansions back into results (ace/moments.h),
   and does the near field. Everything between is here, on any number of ranks. The map from moments to locals
   is symmetric up to the tolerance, so a transposed product only swaps the client's two ends. */
#ifndef ENGINE_ENGINE_H
#define ENGINE_ENGINE_H

#include "ace/moments.h"
#include "kernels/green.h"
#include "tree/layout.h"

typedef struct engine engine;

/* The same on all ranks. */
typedef struct engine_request {
    const green *kernels; /* all share one upward pass; a wave kernel must be alone */
    int kernel_count;
    int components; /* independent scalar potentials for each vector */

    /* For a wave kernel whose four components are a current and its charge. Plane-wave levels then carry only
       the two transverse parts of the current: from those levels components 0 to 2 receive
       (I + grad grad / k^2) g J and component 3 nothing. Cartesian levels carry all four as they are. */
    bool transverse;
    bool takes_modes; /* with that, the client can deal in the modes of its currents wherever a leaf has them
                       */

    /* The highest derivatives that the client takes at each end. Orders are chosen so that these, and the
       potential itself, meet the tolerance. Elements with a radius count as dipoles of about that length. */
    int source_derivatives, target_derivatives;
    bool takes_fewer; /* there are results with some of those derivatives, too */

    double tolerance; /* rms error of each level's interactions, relative to their own size */

    /* The same for rounding alone, which keeps a product from being one linear map; 0 for no separate limit.
     */
    double rounding;

    /* For each kernel, the typical norm of a row of the plain matrix K(t_i - s_j). It lets the engine relax
       or skip interactions that a decaying kernel has made negligible. Null means that none is. */
    const double *row_norms;

    /* For each kernel, a norm that those rows reach in the root mean square. Sources and targets may lie
       farther apart than their boxes suggest, and a decaying kernel then makes results far smaller than the
       terms of its expansions. This lets the engine tighten them to match. Null means that it need not. */
    const double *result_norms;

    /* For each kernel, the typical norm of a row of its second and of its third derivatives along random
       directions. Close pairs outweigh all others in those, which lets the engine relax them. Null means that
       it may not. */
    const double (*derivative_norms)[2];

    /* Costs are in single-precision flops of a well-run loop. */
    double pair_cost;   /* of one near pair */
    double setup_share; /* of that, for set-up and memory: it shapes the tree, but loads no rank */
    double term_cost;   /* of an element in a product, for each term of its expansions */

    double memory; /* bytes that a rank may spend on the far field of one vector; 0 for no limit */

    bool dense;           /* all pairs are near, so there is no far field */
    double preferred_box; /* a box size that the tree should have among its levels, or 0 */
    bool needs_double;    /* single precision is ruled out, whatever the tolerance */
    /* Plans as if this were false, so that the layout and leaves are the same, but computes in double. */
    bool computes_in_double;

    /* The schemes to choose from, most preferred first, and then null. Null stands for the registered ones.
     */
    const struct scheme *const *schemes;

    acefmm_options options; /* for the settings made by hand */
    int fft_side;           /* for tests: the grid side from which filters use FFTs, or 0 to go by cost */
} engine_request;

/* A run of owned elements that shares one expansion. Leaves are disjoint and ascend along the curve; elements
   with no far interactions are in none. A leaf lies within one cell and is ordered like one. */
typedef struct leaf {
    local_index first, count;
    local_index sources, targets; /* the first and the last so many */
    double centre[3], half_width; /* of the polynomial basis; elements may reach a little beyond it */
    int order;
    int stride;     /* reals from one row of moments to the next: a multiple of MOST_LANES */
    int components; /* that matter here: 3 in a transverse plane-wave box, which ignores the charge */
    const mode_basis
        *modes; /* unless null, p2m and l2p get their amplitudes, in place of moments and locals */
} leaf;

typedef struct engine_plan {
    const layout *layout;
    precision precision; /* of moments and locals */
    local_index leaf_count;
    const leaf *leaves;
    int depth; /* levels below the root */
    double corner[3],
        top_box_size; /* of the root, and of the largest boxes with expansions; 0 if there are none */
} engine_plan;

/* Moments and locals are rows of `stride` reals in the order [vector][component][part], with one part for a
   real kernel and two (real, imaginary) for a wave. The request's number of components always sets the
   layout. p2m and l2p run on many threads at once (omp_get_thread_num() < team.threads), once for
   each leaf that has sources or targets; l2p once for each kernel. */
typedef struct engine_client {
    void *context;
    void (*p2m)(void *context, local_index leaf, void *moments); /* adds; leaves the padding zero */
    void (*l2p)(void *context, local_index leaf, int kernel, const void *locals);

    /* Null, or work to do while expansions travel. Called once from the calling thread, before any l2p.
     */
    void (*p2p)(void *context);
} engine_client;

/* One of ACEFMM_PHASE_*. */
typedef int engine_phase;

/* The word for a phase in reports, such as "plane_waves"; null for a slot that no phase has. */
const char *engine_phase_name(engine_phase phase);

/* Totals of this rank since creation. The client's own flops and bytes are not included. */
typedef struct engine_profile {
    double seconds[ACEFMM_PHASE_SLOTS], flops[ACEFMM_PHASE_SLOTS], bytes[ACEFMM_PHASE_SLOTS];
} engine_profile;

/* A client's say in the planning, for what only a finished engine can show, such as the error of a real
   product. */
typedef struct engine_review {
    void *context;

    /* Collective. Called with each candidate and the request that it was planned for. To accept it, leave
       *revised false. To have another planned, change the request and set *revised, on all ranks alike; the
       candidate, and all that its owner took after it, is then freed. The client bounds the number of tries.
     */
    acefmm_status (*review)(void *context, engine *candidate, engine_request *request, bool *revised);
} engine_review;

/* Collective. `review` may be null. The engine lives as long as `owner` and keeps `t`, but nothing of
   `request`, `elements` or `review`. */
acefmm_status engine_create(team *t, pool *owner, const engine_request *request, const element_set *elements,
                            const engine_review *review, engine **created);

/* Collective, for options.tune. `trial` builds the client with a pair cost, times a product on this rank and
   discards it. Doubles or halves *pair_cost for as long as the slowest rank gains, which calibrates both the
   size of the leaves and the load balance. */
typedef acefmm_status (*tuning_trial)(void *context, double pair_cost, double *seconds);
acefmm_status engine_tune(team *t, tuning_trial trial, void *context, double *pair_cost);

const engine_plan *engine_plan_of(const engine *e);
const engine_profile *engine_profile_of(const engine *e);

/* Collective. Makes room for products of up to `vectors` at once; one is reserved from the start. */
acefmm_status engine_reserve(engine *e, int vectors);

/* Of the expansions in that room, for each vector. */
double engine_vector_bytes(const engine *e);

/* Collective, after a team_check. Allocates nothing, cannot fail, and adds to the team's counts. */
void engine_apply(engine *e, int vectors, const engine_client *client);

#endif
