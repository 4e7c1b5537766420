#include "engine/estimate.h"

static double digits_of(const engine_request *request) {
    return fmax(1, -log10(request->tolerance));
}

int estimate_order(const engine_request *request, double size) {
    if (request->options.order > 0) return request->options.order;
    const int derivatives = MAX(request->source_derivatives, request->target_derivatives);
    const double order =
        1.5 * digits_of(request) - 1.3 + 1.3 * derivatives + 0.7 * electrical_size(request, size);
    return (int)fmin(MAX_ORDER, fmax(derivatives + 1, round(order)));
}

int estimate_truncation(const engine_request *request, double size) {
    const double diagonal = sqrt(3) * electrical_size(request, size), digits = digits_of(request);
    if (request->options.oversampling > 0)
        return (int)fmin(1e8, ceil(request->options.oversampling * diagonal));
    const int derivatives = request->source_derivatives + request->target_derivatives;
    return (int)fmin(1e8, fmax(2.2 * digits + derivatives, 0.8 * diagonal + 0.55 * digits * cbrt(diagonal)));
}

static bool expects_waves(const engine_request *request, double size) {
    const double digits = digits_of(request), smallest = digits <= 4 ? 1 : digits <= 6.5 ? 2.4 : 4.5;
    return electrical_size(request, size) >= smallest;
}

static level_design guess_level(const engine_request *request, double size) {
    return (level_design){.form = expects_waves(request, size) ? PLANE_WAVES : CARTESIAN,
                          .moments = {.order = estimate_order(request, size)},
                          .side = estimate_truncation(request, size) / 2 + 1};
}

static void price_level(const engine_request *request, precision p, const level_design *parent,
                        const level_design *level, level_rule *rule) {
    const double width = p == SINGLE ? 1 : 2, parts = 1 + request->kernels[0].is_wave;
    if (level->form == PLANE_WAVES) {
        const double fields = request->transverse ? 2 : request->components;
        const double child = level->side, outer = parent->side;
        rule->far_cost = width * fields * 90 * square(child);
        rule->box_cost = width * fields * outer * (90 * child * (child + outer) + 500 * outer);
    } else {
        const double order = level->moments.order, length = parts * moment_count(level->moments.order);
        const double rank = parts * (2 + square(order) / 5),
                     rows = request->components * request->kernel_count;
        rule->far_cost = width * rows * (5 * (length + 8) * (rank + 2) + 200);
        rule->box_cost = rows * length * (100 + 30 * order);
    }
}

void estimate_costs(const engine_request *request, const blueprint *design, tree_rules *rules) {
    for (int l = design->top; l <= design->bottom; l++) {
        price_level(request, design->precision, &design->levels[MAX(l - 1, design->top)], &design->levels[l],
                    &rules->levels[l]);
        if (l == design->top) rules->levels[l].box_cost = 0;
    }
}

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

typedef struct census {
    const curve *curve;
    const engine_request *request;
    const tree_rules *rules;
    double boxes[MAX_DEPTH + 1], elements[MAX_DEPTH + 1];
    int deepest; /* that most elements can reach */
} census;

/* The dimension of the body, as the boxes of a level see it. */
static double dimension(const census *s, int level) {
    return level == 0 ? 0 : log2(s->boxes[level] / s->boxes[level - 1]);
}

static double neighbours(const census *s, int level) {
    return fmin(s->boxes[level], pow(3.2, dimension(s, level)));
}

/* At the top level every pair of boxes within the cutoff is far, each offset with a translator to make. */
static double top_cost(const census *s, int top) {
    const double reach = 2 * s->rules->cutoff / cube_box_size(&s->curve->root, top) + 3;
    const double partners = fmin(s->boxes[top], pow(reach, fmax(1, dimension(s, top))));
    const double offsets = fmin(fmin(s->boxes[top] * partners, pow(8, top)), pow(reach / 2, 3));
    const double bookkeeping = 300, making = 40; /* a product's share of the set-up */
    return s->boxes[top] * partners * (s->rules->levels[top].far_cost + bookkeeping) +
           making * offsets * s->rules->levels[top].far_cost;
}

static double product_cost(const census *s, int top) {
    const double pairs = (double)s->curve->sources * (double)s->curve->targets;
    double far = top_cost(s, top), best = INFINITY;
    for (int l = top + 1; l <= s->deepest && s->rules->levels[l - 1].too_large; l++)
        far += s->boxes[l] * s->rules->levels[l].box_cost;
    for (int l = top; l <= s->deepest; l++) {
        const level_rule *rule = &s->rules->levels[l];
        if (l > top) {
            const double partners = neighbours(s, l - 1) * exp2(dimension(s, l)) - neighbours(s, l);
            far += s->boxes[l] *
                   (fmax(0, partners) * rule->far_cost + (rule[-1].too_large ? 0 : rule->box_cost));
        }
        best = fmin(best, far + pairs * neighbours(s, l) / s->boxes[l] * s->rules->pair_cost);
    }
    return best;
}

/* The highest level that translates, or -1 if a direct sum is cheaper than any. */
static int choose_top(const census *s) {
    const acefmm_options *options = &s->request->options;
    const bool insists = options->leaf_size > 0 || options->box_size > 0;
    double best =
        insists ? INFINITY : (double)s->curve->sources * (double)s->curve->targets * s->rules->pair_cost;
    int chosen = -1;
    for (int top = 2; top <= s->deepest; top++) {
        const double size = cube_box_size(&s->curve->root, top);
        const double cost = product_cost(s, top);
        if (cost < best && estimate_truncation(s->request, size) <= MAX_TRUNCATION) {
            best = cost;
            chosen = top;
        }
        if (!expects_waves(s->request, size)) break; /* Cartesian levels cost the same at any size */
    }
    return chosen;
}

acefmm_status estimate_rules(const curve *c, const engine_request *request, precision p, bool extended,
                             tree_rules *rules) {
    const acefmm_options *options = &request->options;
    *rules = (tree_rules){.pair_cost = request->pair_cost,
                          .element_cost = 20 * request->pair_cost,
                          .cutoff = find_cutoff(c, request),
                          .protrusion = extended ? PROTRUSION : 0};
    for (int l = 0; l <= MAX_DEPTH + 1; l++) {
        const double size = cube_box_size(&c->root, l);
        const level_design parent = guess_level(request, 2 * size), level = guess_level(request, size);
        rules->levels[l] = (level_rule){.reach = square(MAX(1, options->buffer_boxes) + 1),
                                        .leaf_size = options->leaf_size > 0  ? options->leaf_size
                                                     : options->box_size > 0 ? 0
                                                                             : -1,
                                        .too_large = electrical_size(request, size) > LARGEST_CARTESIAN_BOX};
        price_level(request, p, &parent, &level, &rules->levels[l]);
    }

    census s = {.curve = c, .request = request, .rules = rules};
    TRY(curve_census(c, s.boxes, s.elements));
    while (s.deepest < MAX_DEPTH && s.elements[s.deepest + 1] > (double)c->total / 2) s.deepest++;
    const int top = choose_top(&s);
    for (int l = 0; l < (top < 0 ? MAX_DEPTH + 1 : top); l++) {
        rules->levels[l].reach = INFINITY;
        rules->levels[l].leaf_size = top < 0 ? fmax(128, (double)c->total / 512) : 0;
    }
    return ACEFMM_SUCCESS;
}
