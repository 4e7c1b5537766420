#include "engine/plan/cost_model.h"

#include "engine/plan/sample_pairs.h"

/* A guess (docs/tuning.md) at the orders that moment_order.c fits. The error falls about 3.3 times with each
   order at the usual separation, hence two orders a digit; a derivative costs over one; and a wave needs more
   as it turns across the box. */
static const double order_per_digit = 1.95, order_offset = -1.7, order_per_derivative = 1.3,
                    order_per_radian = 0.6;

/* A cost (docs/tuning.md): of fitting one level, for each kernel and each mode of its error. A measurement of
   moments costs that up to the order given here, and beyond it grows with the cube of the order. */
static const double fitting_cost = 4e8, usual_fitted_order = 10;

/* The cost of a product is flat about the best leaf size, so the tree is grown again only if M2L proves this
   many times dearer, or cheaper, than guessed. Chosen; bench_sum_choices shows what a wrong leaf size loses.
 */
static const double much_dearer = 1.8, much_cheaper = 2.5;

/* Set-up is charged to each product as if there were this many. Chosen: between one sum and a solve. */
static const double expected_products = 10;

/* It is left out where near pairs have a set-up too, which costs more. */
double setup_weight(const engine_request *request) {
    return request->setup_share > 0 ? 0 : 1 / expected_products;
}

double setup_allowance(const engine_request *request, double pairs) {
    const double weight = setup_weight(request);
    return weight == 0 || shaped_by_hand(&request->options) ? INFINITY : pairs * request->pair_cost / weight;
}

double moment_fitting_cost(const engine_request *request, int order) {
    return fitting_cost * mode_count(request) * request->kernel_count *
           pow(fmax(1, order / usual_fitted_order), 3);
}

int guess_order(const engine_request *request, double box_size) {
    if (request->options.order > 0) return request->options.order;
    const int derivatives = most_derivatives(request);
    const double order = order_per_digit * digits_of(request) + order_offset +
                         order_per_derivative * derivatives +
                         order_per_radian * electrical_size(request, box_size);
    return (int)fmin(MAX_ORDER, fmax(derivatives + 1, round(order)));
}

level_design guess_design(const engine_request *request, double box_size) {
    for (int number = 0;; number++) {
        const scheme *s = request->schemes[number];
        level_design design = {.scheme = number, .moments = {.order = guess_order(request, box_size)}};
        const bool likely = s->applies(request, NULL) && s->guess(request, box_size, &design);
        if (likely || !request->schemes[number + 1]) return design;
    }
}

level_cost guess_cost(const engine_request *request, precision p, double box_size) {
    const level_design parent = guess_design(request, 2 * box_size), design = guess_design(request, box_size);
    level_cost cost = scheme_of(request, &design)->cost(request, p, box_size, &parent, &design);
    cost.setup += moment_fitting_cost(request, 0);
    return cost;
}

bool cost_model_reprice(const engine_request *request, const tree_design *design, double root_size,
                        tree_rules *rules) {
    if (design->bottom < design->top) return false;
    bool far_off = false;
    for (int l = design->top; l <= design->bottom; l++) {
        const level_design *level = &design->levels[l], *parent = &design->levels[MAX(l - 1, design->top)];
        const level_cost cost =
            scheme_of(request, level)->cost(request, design->precision, ldexp(root_size, -l), parent, level);
        const double guess = rules->levels[l].m2l_cost;
        far_off |=
            l >= design->bottom - 1 && (cost.m2l > much_dearer * guess || cost.m2l < guess / much_cheaper);
        rules->levels[l].m2l_cost = cost.m2l;
        rules->levels[l].shift_cost = l == design->top ? 0 : cost.shifts;
    }
    if (scheme_of(request, &design->levels[design->bottom])->scale_free)
        for (int l = design->bottom + 1; l <= MAX_DEPTH + 1; l++)
            rules->levels[l].m2l_cost = rules->levels[design->bottom].m2l_cost;
    return far_off;
}

void cost_model_load(const engine_request *request, const tree_design *design, tree_rules *costs) {
    const int leaf_order = design->levels[MAX(0, design->bottom)].moments.order;
    costs->pair_cost *= 1 - request->setup_share;
    costs->element_cost = 1 + request->term_cost * moment_count(leaf_order);
}
