/* Setting an engine up: the tree, the design of its levels, and then the flat lists that a product follows.
 */
#include "engine/estimate.h"
#include "engine/outline.h"
#include "engine/state.h"

static precision first_precision(const engine_request *request) {
    if (request->options.precision != ACEFMM_PRECISION_AUTO)
        return request->options.precision == ACEFMM_PRECISION_SINGLE ? SINGLE : DOUBLE;
    return request->needs_double || request->tolerance < 2e-5 ? DOUBLE : SINGLE;
}

typedef struct groundwork {
    curve curve;
    octree tree;
    tree_rules rules;
    blueprint design;
} groundwork;

static acefmm_status grow_tree(const engine_request *request, groundwork *g) {
    for (bool rebuild = true; rebuild;) {
        TRY(octree_build(&g->curve, &g->rules, &g->tree));
        if (request->options.balance) TRY(octree_balance(&g->curve, &g->rules, &g->tree));
        TRY(blueprint_draw(&g->tree, request, &g->rules, &g->design, &rebuild));
    }
    return ACEFMM_SUCCESS;
}

/* The tree is first shaped by guessed orders, and once more if the measured ones cost much more or less. */
static acefmm_status design_tree(const engine_request *request, groundwork *g) {
    TRY(grow_tree(request, g));
    tree_rules costs = g->rules;
    if (estimate_costs(request, &g->design, g->curve.root.size, &costs) &&
        g->rules.levels[g->design.bottom].leaf_size < 0) {
        g->rules = costs;
        TRY(grow_tree(request, g));
        costs = g->rules;
        estimate_costs(request, &g->design, g->curve.root.size, &costs);
    }
    costs.pair_cost *= 1 - request->setup_share;
    costs.element_cost =
        1 + request->term_cost * moment_count(g->design.levels[MAX(0, g->design.bottom)].moments.order);
    return octree_partition(&g->curve, &g->rules, &costs, &g->tree);
}

static acefmm_status plan_waves(engine *e, const engine_request *request, const groundwork *g, int level,
                                const source_places *sources) {
    stage *s = &e->stages[level];
    wave_format format = {&s->grid, e->plan.precision, request->transverse, request->kernels[0].k,
                          cube_box_size(&g->curve.root, level)};
    TRY(wave_grid_create(e->owner, s->design.side, s->design.uniform, &s->grid));
    TRY(waves_plan(e, &g->tree.levels[level], &format, sources, s));
    if (s->design.has_moments) {
        TRY(wave_bridge_create(e->owner, &format, s->design.moments, &s->bridge));
        s->work_bytes = MAX(s->work_bytes, wave_bridge_work_bytes(&s->bridge));
    }
    if (level == e->top) return ACEFMM_SUCCESS;
    format.grid = &s[-1].grid;
    format.box_size *= 2;
    TRY(wave_filter_create(e->owner, &format, &s->grid, &s->filter));
    s->work_bytes = MAX(s->work_bytes, wave_filter_work_bytes(&s->filter));
    return ACEFMM_SUCCESS;
}

static acefmm_status plan_cartesian(engine *e, const groundwork *g, int level, const source_places *sources) {
    stage *s = &e->stages[level];
    TRY(cartesian_plan(e, &g->tree.levels[level], sources, s));
    if (level == e->top) return ACEFMM_SUCCESS;
    TRY(moment_shift_create(e->owner, e->plan.precision, s[-1].design.moments, s->design.moments, &s->shift));
    s->work_bytes = MAX(s->work_bytes, s->shift.work_bytes);
    return ACEFMM_SUCCESS;
}

static acefmm_status plan_level(engine *e, const engine_request *request, const groundwork *g, int level) {
    SCRATCH(scratch);
    stage *s = &e->stages[level];
    s->design = g->design.levels[level];
    const bool waves = s->design.form == PLANE_WAVES;
    s->samples = waves ? s->design.side * s->design.side : 1;
    s->box_places = s->samples | 1;
    s->place_bytes =
        waves ? (size_t)e->fields * SAMPLE_REALS * real_bytes(e->plan.precision) : moment_bytes(e, s, 1);
    source_places sources = {0};
    TRY(nodes_create(e, &g->tree, level));
    TRY(ghosts_plan(e, &g->tree, level, &scratch, &sources));
    return waves ? plan_waves(e, request, g, level, &sources) : plan_cartesian(e, g, level, &sources);
}

static acefmm_status build(engine *e, const engine_request *request, const element_set *elements,
                           groundwork *g) {
    SCRATCH(scratch);
    g->design.precision = first_precision(request);
    TRY(NEW(&scratch, g->design.accuracies, (MAX_DEPTH + 1) * request->kernel_count));
    TRY(outline_choose(e->team, request, elements, g->design.precision, &g->curve, &g->rules));
    TRY(design_tree(request, g));
    if (request->computes_in_double) g->design.precision = DOUBLE;

    e->top = g->design.top;
    e->bottom = MAX(g->design.bottom, e->top - 1);
    e->plan =
        (engine_plan){.layout = &e->layout, .precision = g->design.precision, .depth = MAX(0, g->tree.depth)};
    e->rows = SIMD_SELECT(row_loops, e->plan.precision);
    e->waves = SIMD_SELECT(wave_loops, e->plan.precision);
    for (int level = e->top; level <= e->bottom; level++) TRY(plan_level(e, request, g, level));
    TRY(translation_sets_create(e, request, &g->tree, &g->design));

    own_cells own = {0};
    TRY(own_cells_find(&g->tree, &scratch, &own));
    TRY(layout_create(&g->tree, &own, e->owner, &e->layout));
    TRY(leaves_list(e, &g->tree, &own));
    count_shifts(e);
    if (request->options.verbose && e->team->rank == 0) engine_describe(e, &g->tree, &g->rules);
    return ACEFMM_SUCCESS;
}

static acefmm_status create_once(team *t, pool *owner, const engine_request *request,
                                 const element_set *elements, engine **created) {
    SCRATCH(scratch);
    engine *e = NULL;
    groundwork *g = NULL;
    TRY(NEW(owner, e, 1));
    TRY(NEW(owner, e->workspaces, t->threads));
    TRY(NEW(&scratch, g, 1));
    e->team = t;
    e->owner = owner;
    e->kernel_count = request->kernel_count;
    e->components = request->components;
    e->parts = 1 + request->kernels[0].is_wave;
    e->fields = request->transverse ? 2 : request->components;
    const acefmm_status status = build(e, request, elements, g);
    pool_release(&g->tree.memory);
    pool_release(&g->curve.memory);
    TRY(status);
    *created = e;
    return engine_reserve(e, 1);
}

acefmm_status engine_create(team *t, pool *owner, const engine_request *request, const element_set *elements,
                            const engine_review *review, engine **created) {
    engine_request current = *request;
    char *mark = NULL;
    TRY(NEW(owner, mark, 1));
    for (bool revised = true; revised;) {
        revised = false;
        pool_rewind(owner, mark);
        TRY(create_once(t, owner, &current, elements, created));
        if (review) TRY(review->review(review->context, *created, &current, &revised));
    }
    return ACEFMM_SUCCESS;
}

const char *engine_phase_name(engine_phase phase) {
    static const char *const names[ACEFMM_PHASE_SLOTS] = {"leaves",      "shifts",   "cartesian",
                                                          "plane_waves", "exchange", "near"};
    return names[phase];
}

const engine_plan *engine_plan_of(const engine *e) {
    return &e->plan;
}

const engine_profile *engine_profile_of(const engine *e) {
    return &e->profile;
}
