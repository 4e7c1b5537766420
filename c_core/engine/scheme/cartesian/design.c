/* The scheme serves any level. Its one setting is the order of the moments, which the planner fits, so what
   is left to do here is to price it, and to say how far its matrices may be compressed. */
#include "engine/scheme/cartesian/design.h"

#include "ace/factors.h"
#include "engine/plan/cost_model.h"
#include "engine/plan/level_fit.h"

/* The shares of a level's error budget, which add in the mean square: for the orders left out, and for
   compressing the matrices. Error margins (docs/tuning.md). */
static const double order_share = 0.75, compression_share = 0.5;

/* In boxes under so many radians the imaginary part of a wave has so low a rank that two real translations
   beat a complex one. A cost. */
static const double splitting_size = 1;

/* Guesses at what compression leaves at order P: a reduced row has about (P + 1)^2 terms, like the spherical
   harmonics, and the mean rank of an offset grows as P^2. Each derivative keeps as much again. */
static const double reduced_share = 0.8, least_rank = 1.5, squared_order_per_rank = 6.5;

/* Costs of M2L for one real row: for each entry of one of the two matrices, whose sides are padded to whole
   vectors, and for finding the rows of a pair. A wave's two parts cost this many times two real rows, apart
   or together. */
static const double entry_cost = 4.2, length_padding = 4, rank_padding = 1, pair_overhead = 130;
static const double split_wave_factor = 1.3, whole_wave_factor = 2.3;

/* Costs of M2M with L2L and the two changes of basis, for each term of a row: a fixed part, and one for each
   order. And of making a level's matrices, for each entry of one of them. */
static const double term_cost = 200, term_cost_per_order = 6, entry_making_cost = 4e4;

/* The typical moments of a level's elements come from one sample in so many. They only weigh errors. */
enum { SAMPLE_STRIDE = 4 };

bool kernel_splits(const engine_request *request, double box_size) {
    return request->kernels[0].is_wave && electrical_size(request, box_size) < splitting_size;
}

bool cartesian_applies(const engine_request *request, const scheme *above) {
    (void)request, (void)above;
    return true;
}

bool cartesian_guess(const engine_request *request, double box_size, level_design *design) {
    (void)request, (void)box_size, (void)design;
    return true;
}

acefmm_status cartesian_fit(level_fit *fit, bool *serves) {
    (void)fit;
    *serves = true;
    return ACEFMM_SUCCESS;
}

double cartesian_moment_share(const level_fit *fit) {
    (void)fit;
    return order_share;
}

level_cost cartesian_cost(const engine_request *request, precision p, double box_size,
                          const level_design *parent, const level_design *design) {
    const bool is_wave = request->kernels[0].is_wave;
    const double order = design->moments.order, terms = moment_count(design->moments.order);
    const double length = reduced_share * square(order + 1),
                 rank = least_rank + square(order) / squared_order_per_rank;
    const double richer = 1 + request->source_derivatives + request->target_derivatives;
    const double rows = precision_cost(p) * moment_rows(request) * request->kernel_count;
    const double coupled = !is_wave                           ? 1
                           : kernel_splits(request, box_size) ? split_wave_factor
                                                              : whole_wave_factor;
    (void)parent;
    return (level_cost){
        .m2l = rows * coupled *
               (entry_cost * richer * (length + length_padding) * (rank + rank_padding) + pair_overhead),
        .shifts = rows * terms * (term_cost + term_cost_per_order * order),
        .box_bytes = moment_rows(request) * terms * (double)real_bytes(p),
        .offset_bytes = 2 * richer * length * rank * (double)real_bytes(p),
        .setup = entry_making_cost * request->kernel_count * square((1 + is_wave) * terms)};
}

/* Adds up, by degree, the mean squares of the moments of the level's elements. `work` holds two sets of
 * moments. */
static void add_moment_squares(const level_fit *fit, error_mode mode, translation_end end, double *work,
                               double *squares) {
    const moment_format format = fit->design->moments;
    const int terms = moment_count(format.order);
    for (int sample = 0; sample < LEVEL_SAMPLES; sample += SAMPLE_STRIDE) {
        const stencil s = stencil_of(&fit->geometry, mode, end, sample);
        stencil_moments(&s, format.order, format.half_width, work, work + terms);
        for (int i = 0, a[3] = {0, 0, 0}; i < terms; i++, moment_next(a))
            squares[a[0] + a[1] + a[2]] += square(work[i]) * SAMPLE_STRIDE / LEVEL_SAMPLES;
    }
}

/* An error in a matrix counts as much as the moments that it multiplies, in the strictest mode. */
acefmm_status cartesian_fit_kernel(const level_fit *fit, int kernel, void *fitted) {
    SCRATCH(scratch);
    const engine_request *request = fit->request;
    const double *allowed = fit->budgets[kernel].allowed;
    const int order = fit->design->moments.order;
    translation_accuracy *accuracy = fitted;
    double *work = NULL;
    TRY(NEW(&scratch, work, 2 * moment_count(order)));
    *accuracy = (translation_accuracy){.allowed = compression_share * allowed[POTENTIAL]};
    for (translation_end end = SOURCE_END; end <= TARGET_END; end++)
        for (error_mode mode = POTENTIAL; mode < mode_count(request); mode++) {
            double squares[MAX_ORDER + 1] = {0}, *weights = accuracy->weights[end];
            add_moment_squares(fit, mode, end, work, squares);
            /* The ends share the strictness of the mode as they share its derivatives. */
            const double stricter =
                pow(allowed[POTENTIAL] / allowed[mode],
                    derivatives_at(request, mode, end) / fmax(1, derivatives_in(request, mode)));
            for (int n = 0; n <= order; n++)
                weights[n] = fmax(fmax(weights[n], 1), stricter * sqrt(squares[n] * 2 / ((n + 1) * (n + 2))));
        }
    return ACEFMM_SUCCESS;
}
