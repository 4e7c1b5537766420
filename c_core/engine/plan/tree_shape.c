#include "engine/plan/tree_shape.h"

#include "engine/plan/cost_model.h"

/* An element sinks only into boxes at least 1 / protrusion times its radius. More would allow smaller leaves,
   but the orders rise steeply as elements near those of far boxes. An error margin (docs/tuning.md). */
static const double protrusion = 0.42;

/* Pairs beyond the cutoff are dropped, and may together add this share of the tolerance to a typical row.
   Each derivative is taken to magnify them so many times. Error margins. */
static const double cutoff_divisor = 20, gain_per_derivative = 10;

/* Costs (docs/tuning.md) of the top level, whose pairs and offsets can be very many: of listing one pair, and
   of making one offset's operator, in units of its M2L. Both are a product's share. */
static const double pair_listing_cost = 300, operator_making_cost = 40;

/* A far pair in the tree, the room beside it for a near one, and its entry in a scheme's schedule. */
static const double pair_listing_bytes = 20;

/* A surface that cuts the boxes obliquely meets more of them than the 9 of a plane that runs along them:
   about 14 on a sphere. This gives that, and leaves the 27 of a volume. */
static const double curvature_excess = 0.25;

/* Another root is worth sorting the elements again if it brings the cost down to this share. Chosen above the
   error of the guesses. So many sizes are tried in an octave. */
static const double worthwhile_root = 0.88;
enum { ROOT_STEPS = 6 };

/* A direct sum still needs cells, for its threads and ranks: about so many, of no fewer elements than this.
   Chosen, not fitted. */
static const double direct_cells = 512, least_direct_cell = 128;

/* The distance beyond which a decaying kernel is negligible; infinite if there is none. */
static double find_cutoff(const curve *c, const engine_request *request) {
    enum { PER_OCTAVE = 8, STEPS = PER_OCTAVE * MAX_DEPTH };
    if (!request->row_norms) return INFINITY;
    double r[STEPS], cutoff = 0;
    double complex values[STEPS];
    for (int i = 0; i < STEPS; i++) r[i] = 2 * c->root.size * exp2(-i / (double)PER_OCTAVE);
    const double gain = (double)c->sources *
                        pow(gain_per_derivative, request->source_derivatives + request->target_derivatives);
    for (int k = 0; k < request->kernel_count; k++) {
        const double negligible = request->tolerance / cutoff_divisor * request->row_norms[k];
        request->kernels[k].evaluate(&request->kernels[k], STEPS, r, values);
        int i = 0;
        while (i < STEPS && gain * cabs(values[i]) <= negligible) i++;
        cutoff = fmax(cutoff, i == 0 ? INFINITY : r[i - 1]);
    }
    return cutoff;
}

typedef struct tree_shape {
    const curve *curve;
    const engine_request *request;
    precision precision;
    double root_size, boxes[MAX_DEPTH + 1]; /* that are occupied */
    int deepest;                            /* level that most elements can reach */
    level_cost costs[MAX_DEPTH + 2];
    tree_rules rules;
    int top; /* -1 if a direct sum is cheaper than any tree */
    double cost;
} tree_shape;

/* The dimension of the body, as the boxes of a level see it. */
static double dimension(const tree_shape *s, int level) {
    return level == 0 ? 0 : log2(s->boxes[level] / s->boxes[level - 1]);
}

/* The occupied boxes that touch an element's own, that one included. */
static double neighbours(const tree_shape *s, int level) {
    const double d = dimension(s, level);
    return fmin(s->boxes[level], pow(3, d) * (1 + curvature_excess * d * (3 - d)));
}

/* At the top level all pairs of boxes within the cutoff are far. Mirrored offsets share their operator. */
typedef struct top_lists {
    double pairs, offsets;
} top_lists;

static top_lists lists_at(const tree_shape *s, int top) {
    const double width = 2 * s->rules.cutoff / ldexp(s->root_size, -top) + 3; /* in boxes, of what one sees */
    const double pairs = s->boxes[top] * fmin(s->boxes[top], pow(width, fmax(1, dimension(s, top))));
    return (top_lists){pairs, fmin(fmin(pairs, pow(CHILDREN, top)), pow(width / 2, 3))};
}

static double top_cost(const tree_shape *s, int top) {
    const top_lists lists = lists_at(s, top);
    const double m2l = s->costs[top].m2l;
    return lists.pairs * (m2l + pair_listing_cost) + operator_making_cost * lists.offsets * m2l;
}

/* Counts what can far outgrow the elements: the top level's lists and operators, and the expansions of boxes
   that are too large to hold elements. Two levels of incoming ones live at a time. Any rank may need any
   operator. */
static bool fits_memory(const tree_shape *s, int top) {
    const top_lists lists = lists_at(s, top);
    double outgoing = 0, incoming = 0;
    for (int l = top; l <= s->deepest && (l == top || s->rules.levels[l - 1].too_large); l++) {
        outgoing += s->boxes[l] * s->costs[l].box_bytes;
        incoming = fmax(incoming, 2 * s->boxes[l] * s->costs[l].box_bytes);
    }
    const double divided = (outgoing + incoming + lists.pairs * pair_listing_bytes) / s->curve->team->size;
    return s->request->memory == 0 ||
           divided + lists.offsets * s->costs[top].offset_bytes <= s->request->memory;
}

/* With the leaves at their best level. */
static double product_cost(const tree_shape *s, int top) {
    const double pairs = (double)s->curve->sources * (double)s->curve->targets;
    const level_rule *rules = s->rules.levels;
    double far = top_cost(s, top), best = INFINITY;
    for (int l = top + 1; l <= s->deepest && rules[l - 1].too_large; l++)
        far += s->boxes[l] * s->costs[l].shifts;
    for (int l = top; l <= s->deepest; l++) {
        if (l > top) {
            const double partners = neighbours(s, l - 1) * exp2(dimension(s, l)) - neighbours(s, l);
            far += s->boxes[l] *
                   (fmax(0, partners) * s->costs[l].m2l + (rules[l - 1].too_large ? 0 : s->costs[l].shifts));
        }
        far += setup_weight(s->request) * s->costs[l].setup;
        best = fmin(best, far + pairs * neighbours(s, l) / s->boxes[l] * s->rules.pair_cost);
    }
    return best;
}

static void set_rules(tree_shape *s) {
    const acefmm_options *options = &s->request->options;
    for (int l = 0; l <= MAX_DEPTH + 1; l++) {
        const double size = ldexp(s->root_size, -l);
        s->costs[l] = guess_cost(s->request, s->precision, size);
        s->rules.levels[l] =
            (level_rule){.separation = square(MAX(1, options->buffer_boxes) + 1),
                         .m2l_cost = s->costs[l].m2l,
                         .shift_cost = s->costs[l].shifts,
                         .leaf_size = shaped_by_hand(options) ? options->leaf_size : -1,
                         .too_large = electrical_size(s->request, size) > LARGEST_MOMENT_BOX};
    }
}

/* Sets the rules for the root's size, and finds the cheapest top level. Level 2 is the first with far pairs.
 */
static void choose_top(tree_shape *s) {
    const double direct = (double)s->curve->sources * (double)s->curve->targets * s->rules.pair_cost;
    set_rules(s);
    s->top = -1;
    s->cost = shaped_by_hand(&s->request->options) ? INFINITY : direct;
    for (int top = 2; top <= s->deepest && !s->request->dense; top++) {
        const double cost = product_cost(s, top);
        if (cost < s->cost && !s->costs[top].too_large && fits_memory(s, top)) {
            s->cost = cost;
            s->top = top;
        }
        const level_design design = guess_design(s->request, ldexp(s->root_size, -top));
        if (scheme_of(s->request, &design)->scale_free) break; /* a lower top would only have more pairs */
    }
}

/* Collective. Sorts the elements into a root that has boxes of size `wanted_box`, if that is not 0. */
static acefmm_status try_root(team *t, const element_set *elements, double wanted_box, curve *c,
                              tree_shape *s) {
    const double by_hand = s->request->options.box_size;
    cube root = {0};
    TRY(cube_fit(t, elements, wanted_box, &root));
    if (by_hand > 0) root.depth = (int)fmax(0, fmin(root.depth, round(log2(root.size / by_hand))));
    pool_release(&c->memory);
    TRY(curve_create(t, elements, &root, protrusion, c));

    double reaching[MAX_DEPTH + 1];
    TRY(curve_census(c, s->boxes, reaching));
    for (s->deepest = 0; s->deepest < MAX_DEPTH && reaching[s->deepest + 1] > (double)c->total / 2;)
        s->deepest++;
    s->root_size = root.size;
    s->rules.cutoff = find_cutoff(c, s->request);
    choose_top(s);
    return ACEFMM_SUCCESS;
}

/* Leaves come only in sizes a factor of two apart, so a larger root may put one nearer the best. Returns its
   size, or 0 if none is worthwhile. */
static double better_root(const tree_shape *s) {
    double best = worthwhile_root * s->cost, size = 0;
    for (int step = 1; s->top >= 0 && step < ROOT_STEPS; step++) {
        const double growth = (double)step / ROOT_STEPS;
        tree_shape tried = *s;
        tried.root_size *= exp2(growth);
        for (int l = 1; l <= MAX_DEPTH; l++) tried.boxes[l] *= exp2(-growth * dimension(s, l));
        choose_top(&tried);
        if (tried.cost >= best) continue;
        best = tried.cost;
        size = tried.root_size;
    }
    return size;
}

/* Whether a level's boxes are no larger than the cutoff, and that is much less than the whole. */
static bool is_within_cutoff(const tree_shape *s, int level) {
    return ldexp(s->root_size, -level) <= s->rules.cutoff && s->rules.cutoff < s->root_size / 4;
}

/* No pair is far above the top, so boxes must open there for a far field to come at all. Boxes within the
   cutoff have only a few partners, though, and those with few elements may do better to stay closed. */
static tree_rules final_rules(const tree_shape *s) {
    tree_rules rules = s->rules;
    for (int l = 0; l < (s->top < 0 ? MAX_DEPTH + 1 : s->top); l++) {
        level_rule *rule = &rules.levels[l];
        rule->separation = INFINITY;
        if (s->top < 0)
            rule->leaf_size = fmax(least_direct_cell, (double)s->curve->total / direct_cells);
        else if (!shaped_by_hand(&s->request->options) && is_within_cutoff(s, l))
            rule[1].m2l_cost = fmin(rule[1].m2l_cost, s->costs[s->top].m2l);
        else
            rule->leaf_size = 0;
    }
    return rules;
}

/* Rank 0 decides, since ranks on different processors may round differently. */
acefmm_status tree_shape_choose(team *t, const engine_request *request, const element_set *elements,
                                precision p, curve *c, tree_rules *rules) {
    global_index extended = elements->radii && elements->count > 0;
    TRY(team_reduce_indices(t, REDUCE_MAX, &extended, 1));
    tree_shape s = {.curve = c,
                    .request = request,
                    .precision = p,
                    .rules = {.pair_cost = request->pair_cost, .protrusion = extended ? protrusion : 0}};
    const double wanted_box =
        request->options.box_size > 0 ? request->options.box_size : request->preferred_box;
    TRY(try_root(t, elements, wanted_box, c, &s));
    double better = wanted_box > 0 || shaped_by_hand(&request->options) ? 0 : better_root(&s);
    TRY(team_broadcast(t, 0, &better, sizeof better));
    if (better > 0) TRY(try_root(t, elements, better, c, &s));

    *rules = final_rules(&s);
    return team_broadcast(t, 0, rules, sizeof *rules);
}
