/* Where plane waves serve, and on which grids. Their translators grow without bound as boxes shrink below a
   wavelength (the low-frequency breakdown), so they serve from the top down to the first level that they
   fail. Sizes of boxes are in radians: |k| times the side. */
#include "engine/scheme/plane_wave/design.h"

#include "engine/plan/cost_model.h"
#include "engine/plan/level_fit.h"
#include "engine/scheme/plane_wave/truncation.h"
#include "kernels/bessel.h"
#include "mlfma/filter.h"

/* A limit, for boxes of about 500 wavelengths. One pattern then takes a quarter of a gigabyte. */
enum { MAX_TRUNCATION = 4000 };

/* A guess (docs/tuning.md) at the smallest boxes that plane_wave_fit accepts, for up to so many digits. */
static const struct { double digits, size; } smallest_boxes[] = {{4, 1}, {6.5, 2.4}, {INFINITY, 4.5}};

/* Costs (docs/tuning.md), for one field: of M2L for each sample of the grid; and of M2M with L2L, for each
   sample and entry of a row of the two interpolations, and for each sample's phase shifts and butterflies. */
static const double m2l_sample_cost = 90, interpolation_cost = 90, phase_shift_cost = 500;

/* Under the first size no useful tolerance is met, so none is tried. Oversampling set by hand follows the
   usual rule of a quarter wavelength, less 2% so that a box of just that size passes. */
static const double least_size = 0.6, least_size_by_hand = 0.49 * PI;

/* M2L by plane waves costs so much less than by moments that it is worth a wider separation from the first
   size on. From the second it is worth a still wider one, and double precision. Costs. */
static const double size_worth_widening = 1.2, size_worth_doubling = 2.4;

/* A level without far pairs keeps plane waves from this size on, where they are fewer than its moments would
   be. A cost. */
static const double least_passing_size = 3;

/* The shares of a level's error budget, which add in the mean square: for the truncation, and for the moments
   that its patterns come from. Error margins. */
static const double truncation_share = 0.75, moment_share = 0.55;

/* Elements with a radius change the first. Where they stick far out of their boxes, accuracy is dear, and
   errors are local and diluted by the levels above: the share grows as the square of the radius, in units of
   `wide_radius` boxes, up to most of the dilution, which is trusted only so far. Higher up accuracy is cheap,
   and errors add up along a smooth vector, so the share is halved. Error margins, fitted to dense rows of RWG
   operators. */
static const double narrow_factor = 0.5, wide_radius = 0.3, dilution_share = 0.85, most_dilution = 2.4;

/* They raise the second too, by so much for each box of radius, except in boxes under this size, where the
   charge far outweighs the current. Error margins, fitted in the same way. */
static const double moment_gain_per_radius = 2, least_current_size = 1.2;

/* A grid must carry a box's pattern up to its parent. The longer translators above magnify what is lost, the
   more so the tighter the tolerance, so the loss may be only tolerance^power / divisor. Error margins, which
   points on a lattice set. */
static const double loss_power = 1.3, loss_divisor = 8;

bool plane_wave_applies(const engine_request *request, const scheme *above) {
    return request->kernels[0].is_wave && (!above || above == &plane_wave_scheme);
}

/* The side of the smallest grid that carries a degree. */
static int side_for(int degree) {
    return degree / 2 + 1;
}

bool plane_wave_guess(const engine_request *request, double box_size, level_design *design) {
    int row = 0;
    while (digits_of(request) > smallest_boxes[row].digits) row++;
    design->settings[TRUNCATION] = guess_truncation(request, box_size);
    design->settings[SIDE] = side_for(design->settings[TRUNCATION]);
    return electrical_size(request, box_size) >= smallest_boxes[row].size;
}

level_cost plane_wave_cost(const engine_request *request, precision p, double box_size,
                           const level_design *parent, const level_design *design) {
    const double fields = precision_cost(p) * pattern_fields(request);
    const double child = design->settings[SIDE], outer = parent->settings[SIDE];
    const double pattern_bytes = square(child) * SAMPLE_REALS * (double)real_bytes(p);
    (void)box_size;
    return (level_cost){.m2l = fields * m2l_sample_cost * square(child),
                        .shifts = fields * outer *
                                  (interpolation_cost * child * (child + outer) + phase_shift_cost * outer),
                        .box_bytes = pattern_fields(request) * pattern_bytes,
                        .offset_bytes = pattern_bytes,
                        .too_large = design->settings[TRUNCATION] > MAX_TRUNCATION};
}

static double truncation_share_of(const level_fit *fit) {
    const double radius = fit->geometry.radius;
    if (!(radius > 0)) return truncation_share;
    return truncation_share * fmin(narrow_factor + square(radius / wide_radius),
                                   dilution_share * fmin(fit->dilution, most_dilution));
}

double plane_wave_moment_share(const level_fit *fit) {
    if (!fit->request->transverse || level_fit_electrical_size(fit) <= least_current_size)
        return moment_share;
    return moment_share * fmin(1 + moment_gain_per_radius * fit->geometry.radius, fit->dilution);
}

/* Finds the first separation up to `widest` at which some truncation will do in precision p, or leaves -1. */
static acefmm_status widen_until_served(level_fit *fit, precision p, int widest, int *truncation) {
    const double first_separation = fit->geometry.separation;
    do {
        TRY(lowest_truncation(&fit->geometry, fit->budgets, truncation_share_of(fit), p, truncation));
        *fit->effort += truncation_fitting_cost(fit->request, fit->geometry.box_size);
    } while (*truncation < 0 && level_fit_widen(fit, widest));
    if (*truncation < 0) fit->geometry.separation = first_separation;
    return ACEFMM_SUCCESS;
}

/* Leaves -1 if none will do at a price worth paying. Small boxes are worth as much as large ones where two
   fields stand for four components, at a level that holds a good part of all boxes. Double precision there
   doubles the cost of every level and needs twice the directions, so where near pairs are stored, and cost
   little in a product, the widest separation comes first. */
static acefmm_status fit_truncation(level_fit *fit, int *truncation) {
    const double size = level_fit_electrical_size(fit);
    *truncation = -1;
    if (size < (fit->request->options.oversampling > 0 ? least_size_by_hand : least_size))
        return ACEFMM_SUCCESS;
    const bool worth_much =
        size > size_worth_doubling || (fit->request->transverse && fit->boxes_below < 2 * fit->boxes);
    const bool may_double = worth_much && level_fit_may_double(fit);
    const bool widens_first = size <= size_worth_doubling && fit->request->setup_share > 0;
    const int widest = worth_much && (widens_first || !may_double) ? FROM_300
                       : size > size_worth_widening                ? FROM_211
                                                                   : FROM_200;
    TRY(widen_until_served(fit, fit->precision, widest, truncation));
    if (*truncation >= 0 || !may_double) return ACEFMM_SUCCESS;
    TRY(widen_until_served(fit, DOUBLE, FROM_300, truncation));
    if (*truncation >= 0) fit->precision = DOUBLE;
    return ACEFMM_SUCCESS;
}

/* The degree of the patterns of the level's boxes, whose elements reach half of their radius beyond a corner.
 */
static int pattern_degree(const level_fit *fit) {
    const engine_request *request = fit->request;
    const double radius = (sqrt(3) / 2 + fit->geometry.radius / 2) * fit->geometry.box_size;
    const double loss = pow(request->tolerance, loss_power) / loss_divisor;
    const int derivatives = most_derivatives(request);
    return bessel_last_degree(electrical_size(request, radius), derivatives, loss, 2 * MAX_TRUNCATION - 1) +
           derivatives;
}

acefmm_status plane_wave_fit(level_fit *fit, bool *serves) {
    int *settings = fit->design->settings;
    const bool translates = level_fit_translates(fit);
    if (translates) TRY(fit_truncation(fit, &settings[TRUNCATION]));
    *serves = translates ? settings[TRUNCATION] >= 0 : level_fit_electrical_size(fit) >= least_passing_size;
    if (!*serves) return ACEFMM_SUCCESS;
    const bool sized_by_pattern = fit->parent && (fit->request->options.oversampling == 0 || !translates);
    settings[SIDE] = MAX(side_for(MAX(settings[TRUNCATION], sized_by_pattern ? pattern_degree(fit) : 0)), 2);
    return ACEFMM_SUCCESS;
}

/* Filters by FFT need uniform grids at both ends, and lengths with small factors. */
void plane_wave_reconcile(const engine_request *request, precision p, level_design *levels, int count) {
    const int smallest = request->fft_side > 0 ? request->fft_side : least_fft_side(p);
    for (int i = count - 1; i > 0; i--) {
        int *child = levels[i].settings, *parent = levels[i - 1].settings;
        if (child[SIDE] < smallest) continue;
        child[UNIFORM] = parent[UNIFORM] = true;
        child[SIDE] = fft_side(child[SIDE]);
        parent[SIDE] = fft_side(parent[SIDE]);
    }
}
