/* The planning loop. A tree's best shape depends on what its levels cost, and that on the errors measured in
   the tree, so the planner grows a tree from guesses and revises it until nobody objects. */
#include "engine/pass/setup.h"
#include "engine/plan/cost_model.h"
#include "engine/plan/design_levels.h"
#include "engine/plan/tree_shape.h"

/* Under this tolerance the rounding of single precision, about 1e-7 an operation, would take too much of the
   error allowed. An error margin (docs/tuning.md). */
static const double tightest_in_single = 2e-5;

typedef enum revision {
    NO_REVISION,
    NEW_RULES,  /* the tree must grow again, by planner.rules */
    NEW_REQUEST /* all must be planned again, for planner.request */
} revision;

typedef struct planner {
    team *team;
    pool *owner;
    const char *mark; /* the owner's last array before the candidate's */
    const element_set *elements;
    const engine_review *review;
    engine_request request;

    pool memory;
    curve curve;
    octree tree;
    tree_rules rules, costs; /* by which the tree grows, and what its design really costs */
    tree_design design;
    kernel_fits fits;
    double effort; /* spent on fits for this request, by rank 0 */
    bool repriced; /* the rules have taken real costs for this request */
} planner;

static void forget_tree(planner *p) {
    pool_release(&p->tree.memory);
    pool_release(&p->curve.memory);
    pool_release(&p->memory);
}

static precision first_precision(const engine_request *request) {
    if (request->options.precision != ACEFMM_PRECISION_AUTO)
        return request->options.precision == ACEFMM_PRECISION_SINGLE ? SINGLE : DOUBLE;
    return request->needs_double || request->tolerance < tightest_in_single ? DOUBLE : SINGLE;
}

/* Sorts the elements along the curve, and sets the first rules from guessed costs. */
static acefmm_status begin_request(planner *p) {
    pool_rewind(p->owner, p->mark);
    if (!p->request.schemes) p->request.schemes = scheme_registry();
    p->design = (tree_design){.precision = first_precision(&p->request)};
    p->repriced = false;
    p->effort = 0;
    TRY(kernel_fits_create(&p->memory, &p->request, &p->fits));
    return tree_shape_choose(p->team, &p->request, p->elements, p->design.precision, &p->curve, &p->rules);
}

static acefmm_status grow_tree(planner *p) {
    TRY(octree_build(&p->curve, &p->rules, &p->tree));
    return p->request.options.balance ? octree_balance(&p->curve, &p->rules, &p->tree) : ACEFMM_SUCCESS;
}

/* Revises the rules if a level meets the tolerance only with its boxes farther apart. Separations only grow,
   so that ends. Asks for a direct sum if the fits take too long. */
static acefmm_status design_tree(planner *p, revision *next) {
    rule_revision wider;
    TRY(design_levels(&p->tree, &p->request, &p->rules, &p->design, &p->fits, &p->effort, &wider));
    if (wider.needed) p->rules = wider.rules;
    p->request.dense |= wider.gives_up;
    *next = wider.gives_up ? NEW_REQUEST : wider.needed ? NEW_RULES : NO_REVISION;
    return ACEFMM_SUCCESS;
}

/* Revises the rules if they go by costs that were guessed far wrong. Once is enough, since the orders hardly
   depend on the depth, and more could go back and forth. */
static acefmm_status price_tree(planner *p, revision *next) {
    p->costs = p->rules;
    bool far_off = cost_model_reprice(&p->request, &p->design, p->curve.root.size, &p->costs);
    TRY(team_broadcast(p->team, 0, &far_off, sizeof far_off));
    TRY(team_broadcast(p->team, 0, &p->costs, sizeof p->costs));
    if (!far_off || p->repriced || p->rules.levels[p->design.bottom].leaf_size >= 0) return ACEFMM_SUCCESS;
    p->rules = p->costs;
    p->repriced = true;
    *next = NEW_RULES;
    return ACEFMM_SUCCESS;
}

/* Spreads the tree over the ranks and builds an engine on it, which the client may send back. */
static acefmm_status offer_engine(planner *p, engine **candidate, revision *next) {
    cost_model_load(&p->request, &p->design, &p->costs);
    TRY(octree_partition(&p->curve, &p->rules, &p->costs, &p->tree));
    TRY(engine_set_up(p->owner, &p->request, &(designed_tree){&p->tree, &p->rules, &p->design, &p->fits},
                      candidate));
    forget_tree(p); /* before the expansions take their memory */
    TRY(engine_reserve(*candidate, 1));
    bool revised = false;
    if (p->review) TRY(p->review->review(p->review->context, *candidate, &p->request, &revised));
    if (revised) *next = NEW_REQUEST;
    return ACEFMM_SUCCESS;
}

static acefmm_status plan(planner *p, engine **created) {
    for (revision next = NEW_REQUEST; next != NO_REVISION;) {
        if (next == NEW_REQUEST) TRY(begin_request(p));
        TRY(grow_tree(p));
        TRY(design_tree(p, &next));
        if (next == NO_REVISION) TRY(price_tree(p, &next));
        if (next == NO_REVISION) TRY(offer_engine(p, created, &next));
    }
    return ACEFMM_SUCCESS;
}

acefmm_status engine_create(team *t, pool *owner, const engine_request *request, const element_set *elements,
                            const engine_review *review, engine **created) {
    SCRATCH(scratch);
    planner *p = NULL;
    TRY(NEW(&scratch, p, 1));
    p->team = t;
    p->owner = owner;
    p->elements = elements;
    p->review = review;
    p->request = *request;
    TRY(NEW(owner, p->mark, 1));
    const acefmm_status status = plan(p, created);
    forget_tree(p);
    return status;
}
