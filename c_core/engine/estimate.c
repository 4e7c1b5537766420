#include "engine/estimate.h"

#include "engine/trials.h"

static double digits_of(const engine_request *request) {
    return fmax(1, -log10(request->tolerance));
}

int estimate_order(const engine_request *request, double size) {
    if (request->options.order > 0) return request->options.order;
    const int derivatives = MAX(request->source_derivatives, request->target_derivatives);
    const double order =
        1.95 * digits_of(request) - 1.7 + 1.3 * derivatives + 0.6 * electrical_size(request, size);
    return (int)fmin(MAX_ORDER, fmax(derivatives + 1, round(order)));
}

int estimate_truncation(const engine_request *request, double size) {
    const double diagonal = sqrt(3) * electrical_size(request, size), digits = digits_of(request);
    if (request->options.oversampling > 0)
        return (int)fmin(1e8, ceil(request->options.oversampling * diagonal));
    const int derivatives = request->source_derivatives + request->target_derivatives;
    return (int)fmin(1e8,
                     fmax(2.5 * digits + derivatives, 0.75 * diagonal + 0.85 * digits * cbrt(diagonal) - 1));
}

bool estimate_has_waves(const engine_request *request, double size) {
    const double digits = digits_of(request), smallest = digits <= 4 ? 1 : digits <= 6.5 ? 2.4 : 4.5;
    return electrical_size(request, size) >= smallest;
}

static level_design guess_level(const engine_request *request, double size) {
    return (level_design){.form = estimate_has_waves(request, size) ? PLANE_WAVES : CARTESIAN,
                          .moments = {.order = estimate_order(request, size)},
                          .side = estimate_truncation(request, size) / 2 + 1};
}

static void price_level(const engine_request *request, precision p, double size, const level_design *parent,
                        const level_design *level, level_rule *rule) {
    const double width = p == SINGLE ? 1 : 2, parts = 1 + request->kernels[0].is_wave;
    if (level->form == PLANE_WAVES) {
        const double fields = request->transverse ? 2 : request->components;
        const double child = level->side, outer = parent->side;
        rule->far_cost = width * fields * 90 * square(child);
        rule->box_cost = width * fields * outer * (90 * child * (child + outer) + 500 * outer);
    } else {
        const double order = level->moments.order, terms = moment_count(level->moments.order);
        const double length = 0.8 * square(order + 1), rank = 1.5 + square(order) / 6.5; /* reduced */
        const double richer = 1 + request->source_derivatives + request->target_derivatives;
        const double rows = request->components * request->kernel_count * parts;
        const double coupled = parts == 1 ? 1 : electrical_size(request, size) < SPLITTING_SIZE ? 1.3 : 2.3;
        rule->far_cost = width * rows * coupled * (4.2 * richer * (length + 4) * (rank + 1) + 130);
        rule->box_cost = width * rows * terms * (200 + 6 * order);
    }
}

bool estimate_costs(const engine_request *request, const blueprint *design, double root_size,
                    tree_rules *rules) {
    bool far_off = false;
    for (int l = design->top; l <= design->bottom; l++) {
        level_rule *rule = &rules->levels[l];
        const double guess = rule->far_cost;
        price_level(request, design->precision, ldexp(root_size, -l),
                    &design->levels[MAX(l - 1, design->top)], &design->levels[l], rule);
        if (l == design->top) rule->box_cost = 0;
        far_off |= l >= design->bottom - 1 && (rule->far_cost > 1.8 * guess || rule->far_cost < guess / 2.5);
    }
    for (int l = design->bottom + 1; l > design->top && l <= MAX_DEPTH + 1; l++)
        if (design->levels[design->bottom].form == CARTESIAN)
            rules->levels[l].far_cost = rules->levels[l - 1].far_cost;
    return far_off;
}

double estimate_setup(const engine_request *request, double size) {
    const level_design level = guess_level(request, size);
    const double fitting = 4e8 * mode_count(request) * request->kernel_count;
    const double length = (1 + request->kernels[0].is_wave) * moment_count(level.moments.order);
    return fitting + (level.form == CARTESIAN ? 4e4 * request->kernel_count * square(length) : 0);
}

void estimate_level(const engine_request *request, precision p, double size, level_rule *rule) {
    const level_design parent = guess_level(request, 2 * size), level = guess_level(request, size);
    price_level(request, p, size, &parent, &level, rule);
}
