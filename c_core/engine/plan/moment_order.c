/* Unless a comment says otherwise, the numbers here are error margins (docs/tuning.md). */
#include "engine/plan/moment_order.h"

#include "base/dispatch.h"
#include "engine/plan/cost_model.h"
#include "engine/plan/moment_error.h"
#include "engine/plan/tree_shape.h"

/* A field from afar is smoother in a box of half the size: the ratio by which its series converges would
   halve, but that the box lies off centre and may be the one nearest to the source. */
static const double ratio_per_level = 0.6;

/* The share of the tolerance that such fields may lose at each end. Looser tolerances than `loosest_carried`
   count as that one, since so short a series has no steady ratio. */
static const double carried_share = 0.5, loosest_carried = 0.1;

/* The same for a wave that passes through a level with no far pairs, measured at its own elements. */
static const double wave_share = 0.35;

/* M2L costs about the fourth power of the order, so beyond a comfortable one a wider separation is the
   cheaper way to accuracy. It is lower for elements whose radius is over `extended_radius` boxes, because
   their errors fall more slowly, and it grows with the phase across the box. Costs: bench_sum_choices shows a
   wrong choice. */
static const double comfortable_order = 12, comfortable_extended_order = 9, extended_radius = 0.1,
                    comfortable_per_radian = 1.3;

/* No order is tried in boxes this many times LARGEST_MOMENT_BOX, where a wave alone needs about MAX_ORDER,
   nor for a relative error that rounding alone would exceed. */
static const double hopeless_size = 3, hopeless_error = 1e-14;

/* Up to this order a level is set up in a fraction of a second, so none is refused for its cost. */
enum { LEAST_HIGHEST_ORDER = 12 };

/* The polynomials cover the box and half of its elements' mean radius beyond it, in steps of a sixteenth of
   the box so that similar levels come out alike and can share their operators. */
enum { WIDTH_STEPS = 16 };

static double half_width_of(const level_geometry *geometry) {
    return 0.5 + round(WIDTH_STEPS * geometry->radius / 2) / WIDTH_STEPS;
}

/* Leaves -1 if some kernel needs more than `highest`. */
static acefmm_status order_of_kernels(const level_fit *fit, double share, int highest, int *order) {
    const engine_request *request = fit->request;
    *order = request->options.order;
    for (int k = 0; request->options.order == 0 && *order >= 0 && k < request->kernel_count; k++) {
        int needed = 0;
        TRY(lowest_m2l_order(&fit->geometry, k, &fit->budgets[k], share, half_width_of(&fit->geometry),
                             highest, &needed));
        *order = needed < 0 ? -1 : MAX(*order, needed);
    }
    return ACEFMM_SUCCESS;
}

static bool is_hopeless(const level_fit *fit) {
    for (const error_budget *b = fit->budgets; b < fit->budgets + fit->request->kernel_count; b++)
        if (b->allowed[POTENTIAL] < hopeless_error * b->size[POTENTIAL]) return true;
    return level_fit_electrical_size(fit) > hopeless_size * LARGEST_MOMENT_BOX;
}

/* The tree was chosen on a guess at the order. Where that proves far too low, a small problem is summed
   directly sooner than its operators are made. */
static int highest_affordable_order(const level_fit *fit) {
    const scheme *s = scheme_of(fit->request, fit->design);
    level_design tried = *fit->design;
    for (tried.moments.order = MAX_ORDER; tried.moments.order > LEAST_HIGHEST_ORDER; tried.moments.order--)
        if (s->cost(fit->request, fit->precision, fit->geometry.box_size, &tried, &tried).setup <=
            fit->setup_allowance)
            break;
    return tried.moments.order;
}

/* The order that the level's own M2L needs, at the first separation where there is one, or -1. */
static acefmm_status measure_order(level_fit *fit, int *order) {
    const double size = level_fit_electrical_size(fit);
    const double share = scheme_of(fit->request, fit->design)->moment_share(fit);
    const double base =
        fit->geometry.radius > extended_radius ? comfortable_extended_order : comfortable_order;
    const int comfortable = (int)fmin(MAX_ORDER, base + comfortable_per_radian * size);
    const int highest = highest_affordable_order(fit);
    *order = -1;
    if (is_hopeless(fit)) return ACEFMM_SUCCESS;
    do {
        const bool may_widen = fit->request->options.buffer_boxes == 0 && fit->geometry.separation < FROM_300;
        const int limit = may_widen ? MIN(comfortable, highest) : highest;
        TRY(order_of_kernels(fit, share, limit, order));
        *fit->effort += moment_fitting_cost(fit->request, *order < 0 ? limit : *order);
    } while (*order < 0 && level_fit_widen(fit, FROM_400));
    return ACEFMM_SUCCESS;
}

/* The levels of a deep tree are mostly alike, so one measurement serves those that resemble it. */
static bool takes_measured_order(const order_search *search, level_fit *fit) {
    const level_fit *measured = search->measured;
    const double separation = fit->geometry.separation;
    if (!measured || measured->design->scheme != fit->design->scheme) return false;
    if (separation != search->first_separation && separation != measured->geometry.separation) return false;
    fit->geometry.separation = measured->geometry.separation;
    if (levels_resemble(&fit->geometry, fit->budgets, &measured->geometry, measured->budgets)) return true;
    fit->geometry.separation = separation;
    return false;
}

static acefmm_status m2l_order(order_search *search, level_fit *fit, int *order) {
    if (!scheme_of(fit->request, fit->design)->scale_free) return measure_order(fit, order);
    if (!takes_measured_order(search, fit)) {
        search->first_separation = fit->geometry.separation;
        search->measured = fit;
        TRY(measure_order(fit, &search->order));
    }
    *order = search->order;
    return ACEFMM_SUCCESS;
}

/* Raises an order to what the fields from above need. An order that met the tolerance at its own level tells
   the ratio of a geometric series, which then shrinks from level to level. */
static int carry_fields(order_search *search, const level_fit *fit, int order) {
    const engine_request *request = fit->request;
    if (request->options.order > 0) return request->options.order;
    const int derivatives = most_derivatives(request);
    const double accuracy = fmin(request->tolerance, loosest_carried) * carried_share;
    const double slack = 1e-6; /* lest rounding raise the order that gave the ratio */
    if (order > 0) search->ratio = fmax(search->ratio, pow(accuracy, 1.0 / MAX(1, order + 1 - derivatives)));
    if (search->ratio > 0)
        order = MAX(order, (int)ceil(log(accuracy) / log(search->ratio) - slack) - 1 + derivatives);
    if (request->kernels[0].is_wave && fit->parent)
        order = MAX(order, wave_order(request, half_width_of(&fit->geometry) * fit->geometry.box_size));
    return MAX(order, derivatives + 1);
}

void order_search_descend(order_search *search) {
    search->ratio *= ratio_per_level;
}

acefmm_status moment_order_fit(order_search *search, level_fit *fit, bool *found) {
    const engine_request *request = fit->request;
    const double half_width = half_width_of(&fit->geometry);
    int order = 0;
    if (level_fit_translates(fit)) TRY(m2l_order(search, fit, &order));
    if (order >= 0) order = carry_fields(search, fit, order);
    *found = order >= 0 && order <= MAX_ORDER;
    if (!*found) return ACEFMM_SUCCESS;
    if (!level_fit_translates(fit) && request->kernels[0].is_wave && request->options.order == 0)
        TRY(raise_wave_order(&fit->geometry, wave_share, half_width, &order));
    fit->design->has_moments = true;
    fit->design->moments =
        (moment_format){order, (int)round_up((size_t)moment_count(order), MOST_LANES), half_width};
    return ACEFMM_SUCCESS;
}
