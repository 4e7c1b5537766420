#include "engine/outline.h"

#include "engine/estimate.h"

/* Elements sink only into boxes that are at least 1 / protrusion times their radius. */
static const double protrusion = 0.42;

/* The distance past which all sources together add under a twentieth of the tolerance to a typical row. */
static double find_cutoff(const curve *c, const engine_request *request) {
    enum { STEPS = 8 * MAX_DEPTH };
    if (!request->row_norms) return INFINITY;
    double r[STEPS], cutoff = 0;
    double complex values[STEPS];
    for (int i = 0; i < STEPS; i++) r[i] = 2 * c->root.size * exp2(-i / 8.0);
    const double gain =
        (double)c->sources * pow(10, request->source_derivatives + request->target_derivatives);
    for (int k = 0; k < request->kernel_count; k++) {
        request->kernels[k].evaluate(&request->kernels[k], STEPS, r, values);
        int i = 0;
        while (i < STEPS && gain * cabs(values[i]) <= request->tolerance / 20 * request->row_norms[k]) i++;
        cutoff = fmax(cutoff, i == 0 ? INFINITY : r[i - 1]);
    }
    return cutoff;
}

/* A product's share of the set-up of a level. It is left out where near pairs have a set-up too, which costs
 * more. */
static double setup_cost(const engine_request *request, double size) {
    const double expected_products = 10;
    return request->setup_share > 0 ? 0 : estimate_setup(request, size) / expected_products;
}

typedef struct outline {
    const curve *curve;
    const engine_request *request;
    precision precision;
    double root_size, boxes[MAX_DEPTH + 1];
    int deepest; /* that most elements can reach */
    tree_rules rules;
    int top; /* -1 if a direct sum is cheaper than any tree */
    double cost;
} outline;

/* The dimension of the body, as the boxes of a level see it. */
static double dimension(const outline *o, int level) {
    return level == 0 ? 0 : log2(o->boxes[level] / o->boxes[level - 1]);
}

/* As an element sees them: 27 in a volume, and about 14 on a curved surface. */
static double neighbours(const outline *o, int level) {
    const double d = dimension(o, level);
    return fmin(o->boxes[level], pow(3, d) * (1 + 0.25 * d * (3 - d)));
}

/* At the top level every pair of boxes within the cutoff is far, each offset with a translator to make. */
static double top_cost(const outline *o, int top) {
    const double reach = 2 * o->rules.cutoff / ldexp(o->root_size, -top) + 3;
    const double partners = fmin(o->boxes[top], pow(reach, fmax(1, dimension(o, top))));
    const double offsets = fmin(fmin(o->boxes[top] * partners, pow(8, top)), pow(reach / 2, 3));
    const double bookkeeping = 300, making = 40; /* a product's share of the set-up */
    const double far_cost = o->rules.levels[top].far_cost;
    return o->boxes[top] * partners * (far_cost + bookkeeping) + making * offsets * far_cost;
}

static double product_cost(const outline *o, int top) {
    const double pairs = (double)o->curve->sources * (double)o->curve->targets;
    double far = top_cost(o, top), best = INFINITY;
    for (int l = top + 1; l <= o->deepest && o->rules.levels[l - 1].too_large; l++)
        far += o->boxes[l] * o->rules.levels[l].box_cost;
    for (int l = top; l <= o->deepest; l++) {
        const level_rule *rule = &o->rules.levels[l];
        if (l > top) {
            const double partners = neighbours(o, l - 1) * exp2(dimension(o, l)) - neighbours(o, l);
            far += o->boxes[l] *
                   (fmax(0, partners) * rule->far_cost + (rule[-1].too_large ? 0 : rule->box_cost));
        }
        far += setup_cost(o->request, ldexp(o->root_size, -l));
        best = fmin(best, far + pairs * neighbours(o, l) / o->boxes[l] * o->rules.pair_cost);
    }
    return best;
}

static bool shaped_by_hand(const acefmm_options *options) {
    return options->leaf_size > 0 || options->box_size > 0;
}

static void price(outline *o) {
    const acefmm_options *options = &o->request->options;
    for (int l = 0; l <= MAX_DEPTH + 1; l++) {
        const double size = ldexp(o->root_size, -l);
        o->rules.levels[l] =
            (level_rule){.reach = square(MAX(1, options->buffer_boxes) + 1),
                         .leaf_size = shaped_by_hand(options) ? options->leaf_size : -1,
                         .too_large = electrical_size(o->request, size) > LARGEST_CARTESIAN_BOX};
        estimate_level(o->request, o->precision, size, &o->rules.levels[l]);
    }
    o->top = -1;
    o->cost = shaped_by_hand(options)
                  ? INFINITY
                  : (double)o->curve->sources * (double)o->curve->targets * o->rules.pair_cost;
    for (int top = 2; top <= o->deepest && !o->request->dense; top++) {
        const double size = ldexp(o->root_size, -top), cost = product_cost(o, top);
        if (cost < o->cost && estimate_truncation(o->request, size) <= MAX_TRUNCATION) {
            o->cost = cost;
            o->top = top;
        }
        if (!estimate_has_waves(o->request, size)) break; /* Cartesian levels cost the same at any size */
    }
}

/* Collective. Sorts the elements into a root that has boxes of size `wanted_box`, if that is not 0. */
static acefmm_status survey(team *t, const element_set *elements, double wanted_box, curve *c, outline *o) {
    const double by_hand = o->request->options.box_size;
    cube root = {0};
    TRY(cube_fit(t, elements, wanted_box, &root));
    if (by_hand > 0) root.depth = (int)fmax(0, fmin(root.depth, round(log2(root.size / by_hand))));
    pool_release(&c->memory);
    TRY(curve_create(t, elements, &root, protrusion, c));

    double reaching[MAX_DEPTH + 1];
    TRY(curve_census(c, o->boxes, reaching));
    for (o->deepest = 0; o->deepest < MAX_DEPTH && reaching[o->deepest + 1] > (double)c->total / 2;)
        o->deepest++;
    o->root_size = root.size;
    o->rules.cutoff = find_cutoff(c, o->request);
    price(o);
    return ACEFMM_SUCCESS;
}

/* Leaves come only in sizes a factor of two apart, so a larger root may put one nearer the best. Returns its
   size, or 0 if none is worth sorting the elements again. */
static double better_root(const outline *o) {
    enum { STEPS = 6 };
    double best = 0.88 * o->cost, size = 0;
    for (int step = 1; o->top >= 0 && step < STEPS; step++) {
        const double growth = (double)step / STEPS;
        outline tried = *o;
        tried.root_size *= exp2(growth);
        for (int l = 1; l <= MAX_DEPTH; l++) tried.boxes[l] *= exp2(-growth * dimension(o, l));
        price(&tried);
        if (tried.cost >= best) continue;
        best = tried.cost;
        size = tried.root_size;
    }
    return size;
}

acefmm_status outline_choose(team *t, const engine_request *request, const element_set *elements, precision p,
                             curve *c, tree_rules *rules) {
    global_index extended = elements->radii && elements->count > 0;
    TRY(team_reduce_indices(t, REDUCE_MAX, &extended, 1));
    outline o = {.curve = c,
                 .request = request,
                 .precision = p,
                 .rules = {.pair_cost = request->pair_cost, .protrusion = extended ? protrusion : 0}};
    const double wanted_box =
        request->options.box_size > 0 ? request->options.box_size : request->preferred_box;
    TRY(survey(t, elements, wanted_box, c, &o));
    double better = wanted_box > 0 || shaped_by_hand(&request->options) ? 0 : better_root(&o);
    TRY(team_broadcast(t, 0, &better, sizeof better));
    if (better > 0) TRY(survey(t, elements, better, c, &o));

    *rules = o.rules;
    for (int l = 0; l < (o.top < 0 ? MAX_DEPTH + 1 : o.top); l++) {
        rules->levels[l].reach = INFINITY;
        rules->levels[l].leaf_size = o.top < 0 ? fmax(128, (double)c->total / 512) : 0;
    }
    return team_broadcast(t, 0, rules,
                          sizeof *rules); /* ranks on different processors may round differently */
}
