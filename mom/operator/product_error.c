#include "operator/product_error.h"
#include "operator/sampled_rows.h"
#include "operator/state.h"

/* Rows that a probe integrates. Small bodies get more, up to the work of so many pairs of RWG functions:
   their errors sit in few rows, which 48 missed. Chosen to keep the probe a small part of planning;
   bench_operator_sweep shows whether it sees enough. */
enum { PROBED_ROWS = 48, PROBED_PAIRS = 1500000 };
enum { PROBED_WAVES = 2, RANDOM = PROBED_WAVES, PROBES };

/* How much tighter than the product the sampled rows are integrated. An estimate is shown to the user and
   should be right to two digits. A probe looks only at far pairs, whose integrals are much better than asked.
   Chosen, not fitted. */
static const double estimate_margin = 100, probe_margin = 2;

/* See squared_row. Chosen, not fitted. */
static const double least_row_share = 0.01;

static const double complex *draw_vector(const layout *l, double complex *x) {
    for (local_index i = 0; i < l->owned; i++) {
        uint64_t seed = hash64(l->offset + i);
        const double re = random_uniform(&seed) - 0.5;
        x[i] = CMPLX(re, random_uniform(&seed) - 0.5);
    }
    return x;
}

static double ratio_of_norms(const double squares[2]) {
    return squares[0] == 0 ? 0 : sqrt(squares[0] / squares[1]);
}

acefmm_status operator_estimate_error(mom_operator *op, const double complex *x, int rows, double *error) {
    SCRATCH(scratch);
    double complex *y = NULL;
    const near_values values = near_values_of(op->near);
    sampled_rows direct;
    double squares[2] = {0, 0}; /* of the error, and of the product */
    TRY(NEW(&scratch, y, 2 * (size_t)op->layout->owned));
    if (!x) x = draw_vector(op->layout, y + op->layout->owned);
    TRY(sampled_rows_create(op, &scratch, &(row_request){rows, op->tolerance / estimate_margin, 1, x},
                            &direct));

    operator_multiply(op, values == VALUES_NONE ? PART_FAR : PART_WHOLE, false, 1, x, y);
    for (local_index i = 0; i < op->layout->owned; i++) squares[1] += squared_modulus(y[i]);
    if (values == VALUES_HOST) {
        squares[0] = near_squared_rounding(op->near);
        operator_multiply(op, PART_FAR, false, 1, x, y);
    }
    for (size_t i = 0; i < direct.count; i++) {
        const double complex exact =
            direct.sums[i].far + (values == VALUES_LIBRARY ? direct.sums[i].near : 0);
        squares[0] += direct.weights[i] * squared_modulus(y[direct.rows[i]] - exact);
    }
    TRY(team_reduce(op->team, REDUCE_SUM, squares, COUNT_OF(squares)));
    *error = ratio_of_norms(squares);
    return ACEFMM_SUCCESS;
}

/* One oblique wave, and one that nearly grazes the body's longest side, where the two terms of L cancel. */
static void sample_waves(const mom_operator *op, double complex *x) {
    static const double travels[PROBED_WAVES][3] = {{0.36, -0.48, 0.8}, {12.0 / 13, 3.0 / 13, 4.0 / 13}};
    static const double fields[PROBED_WAVES][3] = {{0.8, 0.6, 0}, {-5.0 / 13, 7.2 / 13, 9.6 / 13}};
    const local_index owned = op->layout->owned;
    for (int w = 0; w < PROBED_WAVES; w++) {
        double wavevector[3], field[3];
        for (int i = 0; i < 3; i++) {
            const int axis = (op->statistics.longest_axis + i) % 3;
            wavevector[axis] = creal(op->k) * travels[w][i];
            field[axis] = fields[w][i];
        }
#pragma omp parallel for num_threads(op->team->threads)
        for (local_index i = 0; i < owned; i++)
            x[(size_t)w * owned + i] =
                op->functions.basis->wave_coefficient(record_at(&op->functions, i), wavevector, field);
    }
}

/* A row counts as no smaller than a share of what such a current typically gives, since K and M vanish on
   a plane. A basis without singular integrals gives no whole row, and its far part stands in for it. */
static double squared_row(const mom_operator *op, local_index row, int probe, row_sum sum) {
    const function_statistics *s = &op->statistics;
    const double weight = s->l_weight * fmin(s->radius, 1 / cabs(op->k)) + s->m_weight + s->k_weight;
    const double current = probe == RANDOM ? s->strength / square(s->radius) / 2 : 1;
    const double least = least_row_share * weight * current * summary_of(&op->functions, row).strength;
    const bool far_alone = probe == RANDOM || !op->functions.basis->has_singular_integrals;
    return squared_modulus(far_alone ? sum.far : sum.far + sum.near) + square(least);
}

int operator_probed_rows(const mom_operator *op) {
    const double row_cost = (double)op->layout->total * fmax(1, op->statistics.entry_cost);
    return (int)fmax(PROBED_ROWS, PROBED_PAIRS / row_cost);
}

acefmm_status operator_probe_far(mom_operator *op, far_errors *errors) {
    SCRATCH(scratch);
    const size_t owned = op->layout->owned;
    double complex *x = NULL, *y = NULL;
    sampled_rows direct;
    double squares[PROBES][2] = {{0}};
    TRY(NEW(&scratch, x, PROBES * owned));
    TRY(NEW(&scratch, y, PROBES * owned));
    sample_waves(op, x);
    draw_vector(op->layout, x + RANDOM * owned);
    const int rows = operator_probed_rows(op);
    TRY(sampled_rows_create(op, &scratch, &(row_request){rows, op->tolerance / probe_margin, PROBES, x},
                            &direct));
    operator_multiply(op, PART_FAR, false, PROBES, x, y);
    for (size_t i = 0; i < direct.count; i++)
        for (int v = 0; v < PROBES; v++) {
            const row_sum sum = direct.sums[i * PROBES + v];
            squares[v][0] += direct.weights[i] * squared_modulus(y[v * owned + direct.rows[i]] - sum.far);
            squares[v][1] += direct.weights[i] * squared_row(op, direct.rows[i], v, sum);
        }
    TRY(team_reduce(op->team, REDUCE_SUM, squares[0], 2 * (size_t)PROBES));
    *errors = (far_errors){fmax(ratio_of_norms(squares[0]), ratio_of_norms(squares[1])),
                           ratio_of_norms(squares[RANDOM])};
    return ACEFMM_SUCCESS;
}
