/* A scheme that the engine has never heard of works through its table alone. It is also the shortest example
   of one.

   Its expansions are charges and potentials at a few Gauss nodes of each box, for one real potential in
   double precision (Fong and Darve, "The black-box fast multipole method"). It takes the two highest levels,
   so that it meets leaves, children of its own, and children of another scheme. */
#include "base/gauss.h"
#include "base/host.h"
#include "engine/plain_client.h"
#include "engine/plan/level_fit.h"
#include "support/check.h"

#include <stdio.h>

enum { SIDE = 4, NODES = SIDE * SIDE * SIDE, LEVELS = 2, PHASE = ACEFMM_PHASE_SLOTS - 1 };
enum { DEPTH }; /* its one setting: the levels above */

typedef struct node_pair {
    local_index source, target; /* places */
    double offset[3];
} node_pair;

typedef struct node_level {
    const green *kernel;
    double box_size, nodes[SIDE], weights[SIDE]; /* the last two on [-1, 1] */
    moment_format moments;
    node_pair *pairs;
    size_t pair_count;
} node_level;

static bool applies(const engine_request *request, const scheme *above) {
    return !request->kernels[0].is_wave && (!above || above->phase == PHASE);
}

static bool guess(const engine_request *request, double box_size, level_design *design) {
    (void)request, (void)box_size, (void)design;
    return false;
}

static level_cost cost(const engine_request *request, precision p, double box_size,
                       const level_design *parent, const level_design *design) {
    (void)request, (void)p, (void)box_size, (void)parent, (void)design;
    return (level_cost){.m2l = NODES * NODES, .shifts = NODES * NODES};
}

static acefmm_status fit(level_fit *level, bool *serves) {
    level->design->settings[DEPTH] = level->parent ? level->parent->settings[DEPTH] + 1 : 0;
    *serves = level->design->settings[DEPTH] < LEVELS;
    return ACEFMM_SUCCESS;
}

static double moment_share(const level_fit *level) {
    (void)level;
    return 0.7;
}

static level_shape shape(const engine_request *request, precision p, const level_design *parent,
                         const level_design *design) {
    (void)request, (void)p, (void)parent, (void)design;
    return (level_shape){
        .places = 1, .place_bytes = NODES * sizeof(double), .shift_parts = 1, .components = 1};
}

static acefmm_status create_level(const level_setup *level, level_operators *made) {
    const tree_level *tree = level->tree;
    node_level *l = NULL;
    TRY(NEW(level->owner, l, 1));
    *l = (node_level){
        .kernel = level->request->kernels, .box_size = level->box_size, .moments = level->design->moments};
    gauss_legendre(SIDE, l->nodes, l->weights);
    TRY(NEW(level->owner, l->pairs, tree->far_first[level->target_count]));
    for (local_index n = 0; n < level->target_count; n++) {
        const m2l_target *target = &level->targets[n];
        for (size_t i = tree->far_first[n]; !range_is_empty(target->places) && i < tree->far_first[n + 1];
             i++) {
            const int64_t *step = tree->offsets.offsets[tree->far[i].offset].step;
            l->pairs[l->pair_count++] = (node_pair){target->sources[tree->far[i].source],
                                                    target->incoming,
                                                    {(double)step[0], (double)step[1], (double)step[2]}};
        }
    }
    *made = (level_operators){.state = l, .m2l_flops = 2.0 * NODES * NODES * (double)l->pair_count};
    return ACEFMM_SUCCESS;
}

static acefmm_status create(const level_setup *levels, int count, level_operators *made) {
    for (int i = 0; i < count; i++) TRY(create_level(&levels[i], &made[i]));
    return ACEFMM_SUCCESS;
}

static double shift_flops(const void *state, index_range parts) {
    (void)state, (void)parts;
    return 2 * NODES * NODES;
}

static int along(int node, int axis) {
    return (axis == 0 ? node : axis == 1 ? node / SIDE : node / SIDE / SIDE) % SIDE;
}

/* The Lagrange polynomial of a parent's node, at a node of one of its children. */
static double lagrange(const node_level *l, int parent, int digit, int child) {
    double value = 1;
    for (int axis = 0; axis < 3; axis++) {
        const double t = l->nodes[along(child, axis)] / 2 + (digit >> axis & 1 ? 0.5 : -0.5);
        const int own = along(parent, axis);
        for (int other = 0; other < SIDE; other++)
            if (other != own) value *= (t - l->nodes[other]) / (l->nodes[own] - l->nodes[other]);
    }
    return value;
}

static void m2m(const void *state, const child_set *children, void *parent, int vectors, void *work) {
    (void)vectors, (void)work;
    for (int digit = 0; digit < CHILDREN; digit++) {
        const double *child = children->expansions[digit];
        for (int i = 0; child && i < NODES * NODES; i++)
            ((double *)parent)[i / NODES] += lagrange(state, i / NODES, digit, i % NODES) * child[i % NODES];
    }
}

static void l2l(const void *state, const void *parent, const child_set *children, int vectors, void *work) {
    (void)vectors, (void)work;
    for (int digit = 0; digit < CHILDREN; digit++) {
        double *child = children->expansions[digit];
        for (int i = 0; child && i < NODES * NODES; i++)
            child[i % NODES] +=
                lagrange(state, i / NODES, digit, i % NODES) * ((const double *)parent)[i / NODES];
    }
}

static void m2l(const void *state, const m2l_pass *pass) {
    const node_level *l = state;
    for (const node_pair *pair = l->pairs; pair < l->pairs + l->pair_count; pair++) {
        const double *charges = place_in(pass->outgoing, NODES * sizeof(double), pair->source, 1);
        double *potentials = place_in(pass->incoming, NODES * sizeof(double), pair->target, 1);
        for (int target = 0; target < NODES; target++) {
            double distances[NODES], r[3];
            double complex values[NODES];
            for (int source = 0; source < NODES; source++) {
                for (int axis = 0; axis < 3; axis++)
                    r[axis] = pair->offset[axis] +
                              (l->nodes[along(target, axis)] - l->nodes[along(source, axis)]) / 2;
                distances[source] = l->box_size * norm3(r);
            }
            l->kernel->evaluate(l->kernel, NODES, distances, values);
            for (int source = 0; source < NODES; source++)
                potentials[target] += creal(values[source]) * charges[source];
        }
    }
}

/* The basis of the moments at a node, times its weight in a mean over the box. Returns the number of terms,
   which are those that the nodes can carry. */
static int weighted_basis(const node_level *l, int node, double *basis) {
    const int order = MIN(l->moments.order, SIDE - 1);
    double t[3], weight = 1;
    for (int axis = 0; axis < 3; axis++) {
        t[axis] = l->nodes[along(node, axis)];
        weight *= l->weights[along(node, axis)] / 2;
    }
    moment_basis(order, t, basis);
    for (int a = 0; a < moment_count(order); a++) basis[a] *= weight;
    return moment_count(order);
}

static void from_moments(const void *state, const void *moments, void *outgoing, int vectors, void *work) {
    double basis[NODES];
    (void)vectors, (void)work;
    for (int node = 0; node < NODES; node++)
        for (int a = weighted_basis(state, node, basis) - 1; a >= 0; a--)
            ((double *)outgoing)[node] += basis[a] * ((const double *)moments)[a];
}

static void to_locals(const void *state, const void *incoming, void *locals, int vectors, void *work) {
    double basis[NODES];
    (void)vectors, (void)work;
    for (int node = 0; node < NODES; node++)
        for (int a = weighted_basis(state, node, basis) - 1; a >= 0; a--)
            ((double *)locals)[a] += basis[a] * ((const double *)incoming)[node];
}

static const scheme node_scheme = {.name = "nodes",
                                   .phase = PHASE,
                                   .applies = applies,
                                   .guess = guess,
                                   .cost = cost,
                                   .fit = fit,
                                   .moment_share = moment_share,
                                   .shape = shape,
                                   .create = create,
                                   .shift_flops = shift_flops,
                                   .m2m = m2m,
                                   .m2l = m2l,
                                   .l2l = l2l,
                                   .from_moments = from_moments,
                                   .to_locals = to_locals};

static void check_product(team *t, const green *kernel, cloud all, double tolerance) {
    const scheme *schemes[8] = {&node_scheme};
    for (int i = 0; scheme_registry()[i]; i++) schemes[i + 1] = scheme_registry()[i];
    engine_request request = plain_request(kernel, tolerance);
    request.schemes = schemes;
    request.options = (acefmm_options){.leaf_size = 16, .precision = ACEFMM_PRECISION_DOUBLE};
    engine_profile profile;
    const double error = far_field_error(t, &request, &all, &profile);
    REQUIRE(team_reduce(t, REDUCE_SUM, profile.flops, ACEFMM_PHASE_SLOTS));
    if (t->rank == 0) printf("asked %.0e, got %.2e\n", tolerance, error);
    CHECK_BELOW(error, tolerance);
    CHECK(profile.flops[PHASE] > 0);
    CHECK(profile.flops[ACEFMM_PHASE_CARTESIAN] > 0);
}

int main(void) {
    team *t = test_world();
    host_enter(t->threads);
    check_product(t, &constant_kernel, (cloud){NESTED, 2000, 1, true, false}, 1e-10);
    check_product(t, &inverse_kernel, (cloud){SPHERE, 4000, 1, false, false}, 3e-3);
    host_leave(t->threads);
    CHECK(memory_in_use() == 0);
    return check_exit_status();
}
