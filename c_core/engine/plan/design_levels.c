/* Levels are designed from the top down, twice over: first their schemes, and then the orders of their
   moments, which depend on the schemes below. */
#include "engine/plan/design_levels.h"

#include "engine/plan/cost_model.h"
#include "engine/plan/moment_order.h"

/* Single precision serves while a level's values, and their derivatives in the caller's unit, lie within so
   many decades of 1. That is half of float's range, since they are multiplied by strengths. */
static const double float_decades = 18;

/* Derivatives are differences of rounded values, and come no nearer than these shares of the values: about
   ten times the rounding of single precision, and for double what the finite differences of the sample pairs
   can still resolve. Error margins (docs/tuning.md). */
static const double single_noise = 1e-6, double_noise = 1e-11;

/* A tree is chosen on a guess at its set-up. Deep trees and failing fits can take a hundred times that, so
   the planner gives up at this many times the allowance, but not under the second cost, which is about two
   seconds. Chosen; test_sum_draws prints the set-up of hard cases. */
static const double patience = 2, least_patience = 4e10;

typedef struct designer {
    const octree *tree;
    const engine_request *request;
    tree_design *design;
    const kernel_fits *fits;
    double *effort;
    rule_revision *revision;
    level_fit *levels;
} designer;

acefmm_status kernel_fits_create(pool *owner, const engine_request *request, kernel_fits *fits) {
    size_t most = 0;
    for (const scheme *const *s = request->schemes; *s; s++) most = MAX(most, (*s)->kernel_fit_bytes);
    fits->level_bytes = round_up(most * (size_t)request->kernel_count, _Alignof(max_align_t));
    return NEW(owner, fits->data, (MAX_DEPTH + 1) * fits->level_bytes);
}

/* Collective. Counts the boxes that have expansions, which gives the top and the bottom. */
static acefmm_status count_boxes(const designer *d) {
    enum { EXPANDING, HOLDING };
    const int depth = d->tree->depth;
    double counts[MAX_DEPTH + 1][2] = {{0}}, below = 0;
    for (int l = 0; l <= depth; l++) {
        const tree_level *here = &d->tree->levels[l];
        for (const box *b = here->boxes + here->own_first; b < here->boxes + here->own_end; b++) {
            counts[l][EXPANDING] += b->radiates || b->receives;
            counts[l][HOLDING] += (b->radiates || b->receives) && box_held(b).count > 0;
        }
    }
    TRY(team_reduce(d->tree->curve->team, REDUCE_SUM, &counts[0][0], 2 * COUNT_OF(counts)));
    d->design->top = depth + 1;
    d->design->bottom = -1;
    for (int l = depth; l >= 0; l--) {
        d->levels[l].boxes = counts[l][EXPANDING];
        d->levels[l].boxes_below = below;
        below += counts[l][EXPANDING];
        d->levels[l].holds_elements = counts[l][HOLDING] > 0;
        if (counts[l][EXPANDING] == 0) continue;
        d->design->top = l;
        d->design->bottom = MAX(d->design->bottom, l);
    }
    return ACEFMM_SUCCESS;
}

/* Collective. */
static acefmm_status open_level(const designer *d, pool *owner, int level, double separation) {
    level_fit *fit = &d->levels[level];
    const curve *all = d->tree->curve;
    fit->request = d->request;
    fit->setup_allowance = setup_allowance(d->request, (double)all->sources * (double)all->targets);
    fit->effort = d->effort;
    fit->design = &d->design->levels[level];
    fit->parent = level > d->design->top ? fit->design - 1 : NULL;
    TRY(NEW(owner, fit->budgets, d->request->kernel_count));
    return level_geometry_sample(d->tree, d->request, level, separation, owner, &fit->geometry);
}

static bool suits_single(const level_fit *fit) {
    const engine_request *request = fit->request;
    const int derivatives = request->source_derivatives + request->target_derivatives;
    for (const error_budget *b = fit->budgets; b < fit->budgets + request->kernel_count; b++) {
        const double scale = b->allowed[POTENTIAL] / request->tolerance;
        const double derived = scale * pow(fit->geometry.box_size, -derivatives);
        if (!(fmax(fabs(log10(scale)), fabs(log10(derived))) < float_decades &&
              single_noise * b->size[POTENTIAL] < b->allowed[last_mode(request)]))
            return false;
    }
    return true;
}

/* `above` is the squared norm of the interactions at the higher levels, and gains this level's. */
static acefmm_status find_budgets(level_fit *fit, double *above) {
    fit->dilution = 1;
    if (!level_fit_translates(fit)) return ACEFMM_SUCCESS;
    for (int k = 0; k < fit->request->kernel_count; k++)
        TRY(budget_find(&fit->geometry, k, &fit->budgets[k]));
    const offset_set *offsets = &fit->geometry.offsets;
    double here = 0;
    for (local_index o = 0; o < offsets->count; o++)
        here += offsets->offsets[o].pairs * square(fit->budgets[0].size[POTENTIAL]);
    *above += here;
    if (here > 0) fit->dilution = sqrt(*above / here);
    if (!suits_single(fit) && level_fit_may_double(fit)) fit->precision = DOUBLE;
    return ACEFMM_SUCCESS;
}

static acefmm_status choose_scheme(level_fit *fit) {
    const engine_request *request = fit->request;
    const scheme *above = fit->parent ? scheme_of(request, fit->parent) : NULL;
    for (int number = 0; request->schemes[number]; number++) {
        const scheme *s = request->schemes[number];
        bool serves = false;
        *fit->design = (level_design){.scheme = number};
        if (s->applies(request, above)) TRY(s->fit(fit, &serves));
        if (serves) return ACEFMM_SUCCESS;
    }
    return FAIL(ACEFMM_ERROR_TOLERANCE, "no scheme of expansions serves boxes of size %g",
                fit->geometry.box_size);
}

/* `making` is the cost of the operators that have been designed. */
static bool gives_up(const designer *d, const level_fit *fit, double making) {
    d->revision->gives_up = *d->effort + making > fmax(least_patience, patience * fit->setup_allowance);
    return d->revision->gives_up;
}

static acefmm_status choose_schemes(const designer *d) {
    tree_design *design = d->design;
    double above = 0;
    for (level_fit *fit = d->levels + design->top; fit <= d->levels + design->bottom; fit++) {
        fit->precision = design->precision;
        TRY(find_budgets(fit, &above));
        TRY(choose_scheme(fit));
        design->precision = fit->precision;
        if (gives_up(d, fit, 0)) return ACEFMM_SUCCESS;
    }
    for (int level = design->top; level <= design->bottom; level += design_run_length(design, level)) {
        const scheme *s = scheme_of(d->request, &design->levels[level]);
        if (s->reconcile)
            s->reconcile(d->request, design->precision, &design->levels[level],
                         design_run_length(design, level));
    }
    return ACEFMM_SUCCESS;
}

/* Whether a kernel is so smooth here that its derivatives drown in the rounding of its values. No order will
   then do, in these boxes or in smaller ones. */
static bool derivatives_drown(const level_fit *fit) {
    const engine_request *request = fit->request;
    if (!level_fit_translates(fit) || mode_count(request) == 1 || request->kernels[0].is_wave) return false;
    for (const error_budget *b = fit->budgets; b < fit->budgets + request->kernel_count; b++)
        if (double_noise * b->tightening * b->size[POTENTIAL] > b->allowed[last_mode(request)]) return true;
    return false;
}

/* Leaves all pairs from this level down to the near field. */
static void end_tree_above(int level, rule_revision *revision) {
    for (int l = level; l <= MAX_DEPTH; l++) {
        revision->rules.levels[l].separation = INFINITY;
        revision->rules.levels[l - 1].leaf_size = INFINITY;
    }
    revision->needed = true;
}

/* Pairs at a level that cannot translate pass to their children. Where elements cannot even be expanded, no
   level above can translate either. */
static void revise_separation(const level_fit *fit, int level, bool failed, rule_revision *revision) {
    level_rule *rules = revision->rules.levels;
    const bool translates = level_fit_translates(fit);
    revision->needed |= failed || (translates && fit->geometry.separation != rules[level].separation);
    if (translates) rules[level].separation = failed ? INFINITY : fit->geometry.separation;
    for (int l = 0; failed && !translates && l <= level; l++) rules[l].separation = INFINITY;
}

static bool needs_moments(const designer *d, int level) {
    const level_design *design = &d->design->levels[level];
    return d->levels[level].holds_elements || scheme_of(d->request, design)->holds_moments ||
           (level < d->design->bottom && scheme_of(d->request, design + 1)->holds_moments);
}

static acefmm_status fit_kernels(const level_fit *fit, char *fitted) {
    const scheme *s = scheme_of(fit->request, fit->design);
    for (int k = 0; s->fit_kernel && level_fit_translates(fit) && k < fit->request->kernel_count; k++)
        TRY(s->fit_kernel(fit, k, fitted + (size_t)k * s->kernel_fit_bytes));
    return ACEFMM_SUCCESS;
}

/* A level that took the order of one like it shares that one's operators. At the high orders that matter
   here, their factoring goes as the square of a rank, and each derivative adds as much rank again. */
static double making_cost(const order_search *search, const level_fit *fit) {
    const scheme *s = scheme_of(fit->request, fit->design);
    if (!level_fit_translates(fit) || (s->scale_free && search->measured != fit)) return 0;
    return s->cost(fit->request, fit->precision, fit->geometry.box_size, fit->design, fit->design).setup *
           square(1 + fit->request->source_derivatives + fit->request->target_derivatives);
}

/* Stops at a level where no order will do, since the tree below it is about to change. */
static acefmm_status choose_orders(const designer *d) {
    order_search search = {0};
    double making = 0;
    for (int level = d->design->top; level <= d->design->bottom; level++) {
        level_fit *fit = &d->levels[level];
        fit->precision = d->design->precision;
        if (derivatives_drown(fit)) {
            end_tree_above(level, d->revision);
            break;
        }
        bool found = true;
        order_search_descend(&search);
        if (needs_moments(d, level)) TRY(moment_order_fit(&search, fit, &found));
        revise_separation(fit, level, !found, d->revision);
        if (found) making += making_cost(&search, fit);
        if (gives_up(d, fit, making) || !found) break;
        TRY(fit_kernels(fit, kernel_fits_of(d->fits, level)));
    }
    return ACEFMM_SUCCESS;
}

acefmm_status design_levels(const octree *tree, const engine_request *request, const tree_rules *rules,
                            tree_design *design, const kernel_fits *fits, double *effort,
                            rule_revision *revision) {
    SCRATCH(scratch);
    designer d = {tree, request, design, fits, .revision = revision};
    d.effort = effort;
    *revision = (rule_revision){.rules = *rules};
    TRY(NEW(&scratch, d.levels, tree->depth + 1));
    TRY(count_boxes(&d));
    for (int level = design->top; level <= design->bottom; level++)
        TRY(open_level(&d, &scratch, level, rules->levels[level].separation));

    /* One rank decides for all, since different processors may round differently. */
    team *t = tree->curve->team;
    if (t->rank == 0) {
        TRY(choose_schemes(&d));
        if (!revision->gives_up) TRY(choose_orders(&d));
    }
    TRY(team_broadcast(t, 0, design, sizeof *design));
    TRY(team_broadcast(t, 0, fits->data, (size_t)(design->bottom + 1) * fits->level_bytes));
    return team_broadcast(t, 0, revision, sizeof *revision);
}
