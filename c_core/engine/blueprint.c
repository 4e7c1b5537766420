/* Designing the levels from the top down. */
#include "engine/estimate.h"
#include "engine/fit.h"
#include "mlfma/filter.h"

/* Shares of a level's error budget; they add in the mean square. */
static const double wave_share = 0.75, order_share = 0.75, bridge_share = 0.55, carried_share = 0.35,
                    compression_share = 0.5;

/* Squared offsets from which boxes may be far, in the order tried. */
static const double reaches[] = {4, 5, 6, 9, 12, 16};

typedef struct drafter {
    const octree *tree;
    const engine_request *request;
    tree_rules *rules;
    blueprint *design;
    double active[MAX_DEPTH + 1], holding[MAX_DEPTH + 1]; /* boxes that expand, and those with own elements */
    evidence *all_evidence, *evidence;                    /* of each level, and of the one at hand */
    budget *all_budgets, *budgets;                        /* likewise, for each kernel */
    double ratio; /* by which an order more shrinks the error of the ancestors' fields, at this level */
    bool rebuild;
    int fitted_level, fitted_order; /* the last Cartesian one; a level of 0 means none */
    double fitted_from;             /* the reach that it began with */
} drafter;

static acefmm_status count_boxes(drafter *d) {
    for (int l = 0; l <= d->tree->depth; l++) {
        const tree_level *here = &d->tree->levels[l];
        for (const box *b = here->boxes + here->own_first; b < here->boxes + here->own_end; b++) {
            d->active[l] += b->radiates || b->receives;
            d->holding[l] += (b->radiates || b->receives) && box_held(b).count > 0;
        }
    }
    TRY(team_reduce(d->tree->curve->team, REDUCE_SUM, d->active, MAX_DEPTH + 1));
    return team_reduce(d->tree->curve->team, REDUCE_SUM, d->holding, MAX_DEPTH + 1);
}

static acefmm_status gather_evidence(drafter *d, pool *owner, int level) {
    evidence *e = &d->all_evidence[level];
    double sources = 0;
    e->request = d->request;
    e->box_size = cube_box_size(&d->tree->curve->root, level);
    e->reach = d->rules->levels[level].reach;
    TRY(offset_set_merge(d->tree->curve->team, owner, &d->tree->levels[level].offsets, &e->offsets));
    TRY(octree_sample(d->tree, level, ROLE_SOURCE, e->samples[SOURCE_END], &sources));
    TRY(octree_sample(d->tree, level, ROLE_TARGET, e->samples[TARGET_END], &e->targets));
    for (int i = 0; i < LEVEL_SAMPLES; i++)
        e->radius +=
            (e->samples[SOURCE_END][i].radius + e->samples[TARGET_END][i].radius) / (2 * LEVEL_SAMPLES);
    return ACEFMM_SUCCESS;
}

static bool translates(const drafter *d) {
    return d->evidence->offsets.count > 0;
}

/* Moves on to the next reach up to `limit`, unless the reach was set by hand. */
static bool widen(drafter *d, double limit) {
    for (size_t i = 0; d->request->options.buffer_boxes == 0 && i < COUNT_OF(reaches); i++)
        if (reaches[i] > d->evidence->reach && reaches[i] <= limit) {
            d->evidence->reach = reaches[i];
            return true;
        }
    return false;
}

static bool may_double(const drafter *d) {
    return d->design->precision == SINGLE && d->request->options.precision == ACEFMM_PRECISION_AUTO;
}

/* Single precision must hold the level's values, and their derivatives in the caller's unit, with digits to
 * spare. */
static void check_precision(drafter *d) {
    const engine_request *request = d->request;
    const int last = mode_count(request) - 1,
              derivatives = request->source_derivatives + request->target_derivatives;
    for (const budget *b = d->budgets; b < d->budgets + request->kernel_count; b++) {
        const double scale = b->allowed[POTENTIAL] / request->tolerance;
        const double derived = scale * pow(d->evidence->box_size, -derivatives);
        const bool fits = fmax(fabs(log10(scale)), fabs(log10(derived))) < 18 &&
                          1e-6 * b->size[POTENTIAL] < b->allowed[last];
        if (!fits && may_double(d)) d->design->precision = DOUBLE;
    }
}

/* The norm of the interactions at this level and above, over that of this level's alone. */
static double dilution(const drafter *d) {
    double here = 0, all = 0;
    for (const evidence *e = d->all_evidence + d->design->top; e <= d->evidence; e++) {
        const double size = d->all_budgets[(e - d->all_evidence) * d->request->kernel_count].size[POTENTIAL];
        here = 0;
        for (local_index o = 0; o < e->offsets.count; o++) here += e->offsets.offsets[o].pairs * square(size);
        all += here;
    }
    return here > 0 ? sqrt(all / here) : 1;
}

/* Where basis functions stick far out of their boxes, accuracy is dear, and the errors are local and diluted
   by the levels above. Higher up it is cheap, and errors add up along a smooth vector. */
static double wave_share_of(const drafter *d) {
    const double radius = d->evidence->radius;
    return wave_share * (radius > 0 ? fmin(0.5 + square(radius / 0.3), 0.85 * fmin(dilution(d), 2.4)) : 1);
}

/* The same for the moments under plane waves, except in boxes so small that the charge far outweighs the
 * current. */
static double bridge_share_of(const drafter *d) {
    const bool lenient = d->request->transverse && electrical_size(d->request, d->evidence->box_size) > 1.2;
    return bridge_share * (lenient ? fmin(1 + 2 * d->evidence->radius, dilution(d)) : 1);
}

/* Finds the first reach up to `limit` at which plane waves will do in precision p, or leaves -1. */
static acefmm_status find_truncation(drafter *d, precision p, double limit, int *truncation) {
    const double first_reach = d->evidence->reach;
    do {
        TRY(fit_truncation(d->evidence, d->budgets, wave_share_of(d), p, truncation));
    } while (*truncation < 0 && widen(d, limit));
    if (*truncation < 0) d->evidence->reach = first_reach;
    return ACEFMM_SUCCESS;
}

/* A translation by plane waves costs so much less than a Cartesian one that it is worth a wider reach, and
   then double precision: in larger boxes, and where two fields stand for four at a level that holds most
   boxes. */
static acefmm_status try_waves(drafter *d, int *truncation) {
    const double size = electrical_size(d->request, d->evidence->box_size);
    *truncation = -1;
    if (size < (d->request->options.oversampling > 0 ? 0.49 * PI : 0.6)) return ACEFMM_SUCCESS;
    const int level = (int)(d->evidence - d->all_evidence);
    double boxes_below = 0;
    for (int l = level + 1; l <= d->design->bottom; l++) boxes_below += d->active[l];
    const bool worth_much = size > 2.4 || (d->request->transverse && boxes_below < 2 * d->active[level]);
    const double limit = worth_much && !may_double(d) ? 9 : size > 1.2 ? 6 : 4;
    TRY(find_truncation(d, d->design->precision, limit, truncation));
    if (*truncation >= 0 || !worth_much || !may_double(d)) return ACEFMM_SUCCESS;
    TRY(find_truncation(d, DOUBLE, 9, truncation));
    if (*truncation >= 0) d->design->precision = DOUBLE;
    return ACEFMM_SUCCESS;
}

static acefmm_status fit_kernels(const drafter *d, double share, double half_width, int highest, int *order) {
    *order = d->request->options.order;
    for (int k = 0; d->request->options.order == 0 && *order >= 0 && k < d->request->kernel_count; k++) {
        int needed = 0;
        TRY(fit_order(d->evidence, k, &d->budgets[k], share, half_width, highest, &needed));
        *order = needed < 0 ? -1 : MAX(*order, needed);
    }
    return ACEFMM_SUCCESS;
}

/* Past a comfortable order, a wider reach is the cheaper way to accuracy. Leaves -1 if nothing will do. */
static acefmm_status try_cartesian(drafter *d, double share, double half_width, int *order) {
    const double size = electrical_size(d->request, d->evidence->box_size);
    const bool free_reach = d->request->options.buffer_boxes == 0;
    const int comfortable = (int)fmin(MAX_ORDER, (d->evidence->radius > 0.1 ? 9 : 12) + 1.3 * size);
    *order = -1;
    if (size > 3 * LARGEST_CARTESIAN_BOX) return ACEFMM_SUCCESS;
    do {
        const int highest = free_reach && d->evidence->reach < 9 ? comfortable : MAX_ORDER;
        TRY(fit_kernels(d, share, half_width, highest, order));
    } while (*order < 0 && widen(d, 16));
    return ACEFMM_SUCCESS;
}

/* The levels of a deep tree are mostly alike, so one fit serves those that resemble it. */
static acefmm_status fit_cartesian(drafter *d, int level, double half_width, int *order) {
    const evidence *fitted = &d->all_evidence[d->fitted_level];
    const budget *budgets = &d->all_budgets[(size_t)d->fitted_level * (size_t)d->request->kernel_count];
    const double reach = d->evidence->reach;
    if (d->fitted_level > 0 && (reach == d->fitted_from || reach == fitted->reach)) {
        d->evidence->reach = fitted->reach;
        *order = d->fitted_order;
        if (evidence_resembles(d->evidence, d->budgets, fitted, budgets)) return ACEFMM_SUCCESS;
        d->evidence->reach = reach;
    }
    TRY(try_cartesian(d, order_share, half_width, order));
    d->fitted_level = level;
    d->fitted_order = *order;
    d->fitted_from = reach;
    return ACEFMM_SUCCESS;
}

/* Raises an order to what the ancestors' fields need, which are smoother here than in their own boxes. */
static int carry_ancestors(drafter *d, int level, int order, double half_width) {
    const engine_request *request = d->request;
    if (request->options.order > 0) return request->options.order;
    const int derivatives = MAX(request->source_derivatives, request->target_derivatives);
    const double accuracy = fmin(request->tolerance, 0.1) / 2;
    d->ratio = fmax(d->ratio, pow(accuracy, 1.0 / MAX(1, order + 1 - derivatives)) * (order > 0));
    if (d->ratio > 0) order = MAX(order, (int)ceil(log(accuracy) / log(d->ratio) - 1e-6) - 1 + derivatives);
    if (request->kernels[0].is_wave && level > d->design->top)
        order = MAX(order, plane_wave_order(request, half_width * d->evidence->box_size));
    return MAX(order, derivatives + 1);
}

/* Sets the level's moments, to a negative order if none will do. */
static acefmm_status design_moments(drafter *d, int level) {
    level_design *made = &d->design->levels[level];
    const double half_width = 0.5 + round(8 * d->evidence->radius) / 16;
    int order = 0;
    if (translates(d) && made->form == CARTESIAN) TRY(fit_cartesian(d, level, half_width, &order));
    if (translates(d) && made->form == PLANE_WAVES)
        TRY(try_cartesian(d, bridge_share_of(d), half_width, &order));
    if (order >= 0) order = carry_ancestors(d, level, order, half_width);
    if (order > MAX_ORDER) order = -1;
    if (order >= 0 && !translates(d) && d->request->kernels[0].is_wave && d->request->options.order == 0)
        TRY(fit_wave_order(d->evidence, carried_share, half_width, &order));
    made->has_moments = true;
    made->moments =
        (moment_format){order, (int)round_up((size_t)moment_count(order), MOST_LANES), half_width};
    for (int k = 0; translates(d) && order >= 0 && made->form == CARTESIAN && k < d->request->kernel_count;
         k++)
        TRY(fit_accuracy(d->evidence, &d->budgets[k], compression_share, made->moments,
                         &d->design->accuracies[level * d->request->kernel_count + k]));
    return ACEFMM_SUCCESS;
}

/* Decides between plane waves and Cartesian expansions, and sets the grid. */
static acefmm_status design_form(drafter *d, int level) {
    level_design *made = &d->design->levels[level];
    const double size = d->evidence->box_size;
    const bool below_waves = level == d->design->top || d->design->levels[level - 1].form == PLANE_WAVES;
    *made = (level_design){.form = CARTESIAN};
    if (!d->request->kernels[0].is_wave || !below_waves) return ACEFMM_SUCCESS;
    if (translates(d)) TRY(try_waves(d, &made->truncation));
    if (translates(d) ? made->truncation < 0 : electrical_size(d->request, size) < 3) return ACEFMM_SUCCESS;
    made->form = PLANE_WAVES;
    const bool interpolated =
        level > d->design->top && (d->request->options.oversampling == 0 || !translates(d));
    const int band =
        interpolated ? pattern_degree(d->request, (sqrt(3) / 2 + d->evidence->radius / 2) * size) : 0;
    made->side = MAX(MAX(made->truncation, band) / 2 + 1, 2);
    return ACEFMM_SUCCESS;
}

/* Pairs at a level that cannot translate pass to their children. Where elements cannot even be expanded, no
   level above can translate either. */
static void settle_reach(drafter *d, int level) {
    const level_design *made = &d->design->levels[level];
    const bool failed = made->moments.order < 0;
    level_rule *rules = d->rules->levels;
    d->rebuild |= failed || (translates(d) && d->evidence->reach != rules[level].reach);
    if (translates(d)) rules[level].reach = failed ? INFINITY : d->evidence->reach;
    for (int l = 0; failed && !translates(d) && l <= level; l++) rules[l].reach = INFINITY;
}

static void turn_to(drafter *d, int level) {
    d->evidence = &d->all_evidence[level];
    d->budgets = &d->all_budgets[(size_t)level * (size_t)d->request->kernel_count];
}

static acefmm_status design_forms(drafter *d) {
    for (int level = d->design->top; level <= d->design->bottom; level++) {
        turn_to(d, level);
        for (int k = 0; translates(d) && k < d->request->kernel_count; k++)
            TRY(budget_find(d->evidence, k, &d->budgets[k]));
        if (translates(d)) check_precision(d);
        TRY(design_form(d, level));
    }
    return ACEFMM_SUCCESS;
}

/* Filters by FFT need uniform grids at both ends, and lengths with small factors. */
static void choose_filters(const drafter *d) {
    const int smallest = d->request->fft_side > 0 ? d->request->fft_side : fft_switch(d->design->precision);
    for (int level = d->design->bottom; level > d->design->top; level--) {
        level_design *child = &d->design->levels[level], *parent = child - 1;
        if (child->form != PLANE_WAVES || child->side < smallest) continue;
        child->uniform = parent->uniform = true;
        child->side = fft_side(child->side);
        parent->side = fft_side(parent->side);
    }
}

/* Where a kernel is so smooth that its derivatives drown in the rounding of its values, no order will do,
   here or in smaller boxes. Their pairs are then summed directly. */
static bool give_up_from(drafter *d, int level) {
    bool drowned = false;
    for (int k = 0; translates(d) && mode_count(d->request) > 1 && k < d->request->kernel_count; k++)
        drowned |= !d->request->kernels[k].is_wave &&
                   1e-11 * d->budgets[k].size[POTENTIAL] > d->budgets[k].allowed[mode_count(d->request) - 1];
    for (int l = level; drowned && l <= MAX_DEPTH; l++) {
        d->rules->levels[l].reach = INFINITY;
        d->rules->levels[l - 1].leaf_size = INFINITY;
    }
    d->rebuild |= drowned;
    return drowned;
}

/* Stops at a level where no order will do, since the tree below it is about to change. */
static acefmm_status design_orders(drafter *d) {
    for (int level = d->design->top; level <= d->design->bottom; level++) {
        const level_design *made = &d->design->levels[level];
        const bool above_cartesian = level < d->design->bottom && made[1].form == CARTESIAN;
        turn_to(d, level);
        if (give_up_from(d, level)) break;
        d->ratio *= 0.6;
        if (made->form == CARTESIAN || above_cartesian || d->holding[level] > 0)
            TRY(design_moments(d, level));
        settle_reach(d, level);
        if (made->moments.order < 0) break;
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status design_levels(drafter *d) {
    TRY(design_forms(d));
    choose_filters(d);
    return design_orders(d);
}

acefmm_status blueprint_draw(const octree *tree, const engine_request *request, tree_rules *rules,
                             blueprint *design, bool *rebuild) {
    SCRATCH(scratch);
    drafter d = {.tree = tree, .request = request, .rules = rules, .design = design};
    TRY(NEW(&scratch, d.all_evidence, tree->depth + 1));
    TRY(NEW(&scratch, d.all_budgets, (tree->depth + 1) * request->kernel_count));
    TRY(count_boxes(&d));
    for (design->top = 0; design->top <= tree->depth && d.active[design->top] == 0;) design->top++;
    for (design->bottom = tree->depth; design->bottom >= 0 && d.active[design->bottom] == 0;)
        design->bottom--;
    for (int level = design->top; level <= design->bottom; level++) TRY(gather_evidence(&d, &scratch, level));

    /* One rank decides for all, since different processors may round differently. */
    team *t = tree->curve->team;
    if (t->rank == 0) TRY(design_levels(&d));
    *rebuild = d.rebuild;
    TRY(team_broadcast(t, 0, design, offsetof(blueprint, accuracies)));
    TRY(team_broadcast(t, 0, design->accuracies,
                       (size_t)(design->bottom + 1) * (size_t)request->kernel_count *
                           sizeof *design->accuracies));
    TRY(team_broadcast(t, 0, rules, sizeof *rules));
    return team_broadcast(t, 0, rebuild, sizeof *rebuild);
}
