#include "engine/pass/setup.h"

#include "engine/pass/account.h"
#include "engine/pass/ghosts.h"
#include "engine/pass/own_boxes.h"

/* Collective. Lays out a level's expansions, and says so for its scheme. */
static acefmm_status lay_out_level(engine *e, const engine_request *request, const designed_tree *plan,
                                   int level, pool *scratch, level_setup *setup) {
    engine_level *l = &e->levels[level];
    const level_design *parent = level > e->top ? &l[-1].design : NULL;
    l->design = plan->design->levels[level];
    l->box_size = cube_box_size(&plan->tree->curve->root, level);
    l->separation = plan->rules->levels[level].separation;
    l->scheme = scheme_of(request, &l->design);
    l->shape = l->scheme->shape(request, e->plan.precision, parent, &l->design);
    l->moment_bytes = moment_bytes(request, e->plan.precision, l->design.moments);
    const m2l_target *targets = NULL;
    TRY(own_boxes_create(e, plan->tree, level));
    l->far_pairs = plan->tree->levels[level].far_first[l->box_count];
    TRY(ghosts_plan(e, plan->tree, level, scratch, &targets));
    *setup = (level_setup){.team = e->team,
                           .owner = e->owner,
                           .request = request,
                           .precision = e->plan.precision,
                           .box_size = l->box_size,
                           .design = &l->design,
                           .parent = parent,
                           .kernel_fits = kernel_fits_of(plan->fits, level),
                           .shape = l->shape,
                           .tree = &plan->tree->levels[level],
                           .targets = targets,
                           .target_count = l->box_count,
                           .outgoing_places = l->outgoing_places};
    return ACEFMM_SUCCESS;
}

/* Collective. A scheme gets all its levels at once, since they can have operators in common. */
static acefmm_status set_up_levels(engine *e, const engine_request *request, const designed_tree *plan,
                                   int first, int count) {
    SCRATCH(scratch);
    level_setup setups[MAX_DEPTH + 1] = {0};
    level_operators operators[MAX_DEPTH + 1] = {0};
    for (int i = 0; i < count; i++) TRY(lay_out_level(e, request, plan, first + i, &scratch, &setups[i]));
    TRY(scheme_of(request, &plan->design->levels[first])->create(setups, count, operators));
    for (int i = 0; i < count; i++) e->levels[first + i].operators = operators[i];
    return ACEFMM_SUCCESS;
}

acefmm_status engine_set_up(pool *owner, const engine_request *request, const designed_tree *plan,
                            engine **made) {
    SCRATCH(scratch);
    const tree_design *design = plan->design;
    const precision p = request->computes_in_double ? DOUBLE : design->precision;
    engine *e = NULL;
    TRY(NEW(owner, e, 1));
    e->team = plan->tree->curve->team;
    e->owner = owner;
    e->plan = (engine_plan){.layout = &e->layout, .precision = p, .depth = MAX(0, plan->tree->depth)};
    const cube *root = &plan->tree->curve->root;
    for (int axis = 0; axis < 3; axis++) e->plan.corner[axis] = root->corner[axis];
    e->plan.top_box_size = design->bottom < design->top ? 0 : cube_box_size(root, design->top);
    e->rows = SIMD_SELECT(row_loops, p);
    e->top = design->top;
    e->bottom = MAX(design->bottom, design->top - 1);
    e->kernel_count = request->kernel_count;
    TRY(NEW(owner, e->spaces, e->team->threads));
    TRY(NEW(owner, e->thread_work, e->team->threads));
    for (int level = e->top; level <= e->bottom; level += design_run_length(design, level))
        TRY(set_up_levels(e, request, plan, level, design_run_length(design, level)));

    own_cells own = {0};
    TRY(own_cells_find(plan->tree, &scratch, &own));
    TRY(layout_create(plan->tree, &own, owner, &e->layout));
    TRY(own_boxes_list_leaves(e, plan->tree, &own));
    account_levels(e);
    if (request->options.verbose && e->team->rank == 0) account_describe(e);
    *made = e;
    return ACEFMM_SUCCESS;
}

const engine_plan *engine_plan_of(const engine *e) {
    return &e->plan;
}

const engine_profile *engine_profile_of(const engine *e) {
    return &e->profile;
}
