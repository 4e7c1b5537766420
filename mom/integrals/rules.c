/* Unless a comment says otherwise, the numbers here are error margins, fitted to whole products on regular
   and distorted meshes; rules.h says how. An allowance is how many times the tolerance an estimate of an
   error may be. */
#include "integrals/rules.h"

#include "base/gauss.h"

/* Exact for x^i and x^i log x with i < count: Ma, Rokhlin and Wandzura, "Generalized Gaussian quadrature
   rules for systems of arbitrary functions". */
static const line_rule logarithmic_rules[] = {
    {6,
     {0.003025802137546259, 0.04097825415595061, 0.1708632955268773, 0.41325570884479323, 0.7090951467906286,
      0.9382395903771671},
     {0.01135133881727261, 0.07524106995491653, 0.18879004161541635, 0.2858207218272273, 0.2844864278914088,
      0.1543103998937584}},
    {10,
     {0.0004829617106896295, 0.006988629214315765, 0.03261139659467763, 0.09282575738916596,
      0.1983272568954038, 0.3488801429793532, 0.5304405557879561, 0.7167646485116551, 0.8752345575062336,
      0.9752456986843929},
     {0.001833400073789845, 0.013453122345991789, 0.040497194316958335, 0.0818223696589036,
      0.12919234277013755, 0.16954531954725874, 0.1891002165329956, 0.17796575396147055, 0.1337247706154615,
      0.06286551017703246}},
};

/* Gauss-Jacobi on a collapsed square: degree 3 from four points. It depends on the order of the corners,
   which triangle_set.h has fixed. */
static const triangle_node cubic_nodes[] = {
    {{0.07503111022260811, 0.2800199154990741, 0.6449489742783178}, 0.18195861825602283},
    {{0.2800199154990741, 0.07503111022260814, 0.6449489742783178}, 0.18195861825602283},
    {{0.1785587282636164, 0.6663902460147014, 0.15505102572168217}, 0.31804138174397717},
    {{0.6663902460147014, 0.17855872826361643, 0.15505102572168217}, 0.31804138174397717}};

static line_rule gauss_rule(int count) {
    line_rule rule = {.count = count};
    gauss_legendre(count, rule.at, rule.weights);
    for (int i = 0; i < count; i++) {
        rule.at[i] = (1 + rule.at[i]) / 2;
        rule.weights[i] /= 2;
    }
    return rule;
}

static acefmm_status tabulate_rule(int degree, tabulated_rule *table) {
    SCRATCH(scratch);
    triangle_rule rule = {degree, COUNT_OF(cubic_nodes), cubic_nodes};
    if (degree != 3) TRY(triangle_rule_create(&scratch, degree, &rule));
    table->count = rule.count;
    for (int n = 0; n < rule.count; n++)
        for (int i = 0; i < 3; i++) {
            table->nodes_double[n][i] = i < 2 ? rule.nodes[n].at[i + 1] : rule.nodes[n].weight;
            table->nodes_single[n][i] = (float)table->nodes_double[n][i];
        }
    return ACEFMM_SUCCESS;
}

/* The x at which the term x^n / n! reaches `size`. */
static double term_limit(int n, double size) {
    return pow(size * tgamma(n + 1), 1.0 / n);
}

/* A rule of degree p misses the wave's term p in the current and p + 1 in the charge. Across a triangle, the
   Chebyshev term n is about (|k| radius / 2)^n / n!. */
static const double current_allowance = 20, charge_allowance = 0.6, quadratic_charge_allowance = 1.3;

/* Near a singularity a rule errs like rate^p, where 1 / rate is the sum of the half axes of the Bernstein
   ellipse through it. The cap on the rate always keeps the other triangle outside this one's ball. */
enum { LAST_LOW_DEGREE = 3 };
static const double low_degree_allowance = 15, high_degree_allowance = 40, most_triangle_rate = 0.75;

/* In a smooth current the charges that neighbouring functions put on a triangle cancel to about |k| radius.
   Where the near field ends between those functions, the errors of their potentials do not. So each time
   |k| radius falls by the ratio, from the first tier's bound on, the error allowed falls by as much. */
static const double first_tier_phase = 0.15, tier_ratio = 4;

static acefmm_status choose_triangle_rules(pair_rules *rules) {
    enum { LAST_FOR_NEARNESS = 12 }; /* beyond this degree, near_singular.h is the cheaper way */
    static const int degrees[TRIANGLE_RULES] = {2, 3, 4, 6, 8, 10, 12, 24};
    const double tolerance = rules->tolerance;
    for (int rule = 0; rule < TRIANGLE_RULES; rule++) {
        const int degree = degrees[rule];
        TRY(tabulate_rule(degree, &rules->triangle_rules[rule]));
        const double for_charge = degree == 2 ? quadratic_charge_allowance : charge_allowance;
        const double for_nearness = degree <= LAST_LOW_DEGREE ? low_degree_allowance : high_degree_allowance;
        rules->phase[rule] = 2 * fmin(term_limit(degree, current_allowance * tolerance),
                                      term_limit(degree + 1, for_charge * tolerance));
        for (int tier = 0; tier < TIERS; tier++) {
            const double allowed = for_nearness * tolerance / pow(tier_ratio, tier);
            const double rate = fmin(pow(allowed, 1.0 / MIN(degree, LAST_FOR_NEARNESS)), most_triangle_rate);
            rules->nearness[tier][rule] = 2 / (rate + 1 / rate);
        }
    }
    return ACEFMM_SUCCESS;
}

/* The same two estimates hold on a piece of an edge, where the wave's term n is about
   (|k| length / 4)^n / n!. Under longer_rule_tolerance, pieces take five nodes instead of three. */
static const double piece_allowance = 5, most_piece_rate = 0.5, piece_wave_allowance = 0.01;
static const double longer_rule_tolerance = 2e-4;

static void choose_pieces(pair_rules *rules) {
    rules->logarithmic = logarithmic_rules[rules->tolerance < longer_rule_tolerance];
    const int degree = rules->logarithmic.count;
    rules->smooth = gauss_rule(degree / 2);
    const double rate = fmin(pow(piece_allowance * rules->tolerance, 1.0 / degree), most_piece_rate);
    rules->ellipse[0] = square((1 / rate + rate) / 2);
    rules->ellipse[1] = square((1 / rate - rate) / 2);
    rules->piece_phase = 4 * term_limit(degree, piece_wave_allowance * rules->tolerance);
}

/* For the null rules of one patch, and the law for the width of a panel: factor times tolerance^power. */
static const double patch_allowance = 0.5, panel_factor = 6, panel_power = 0.1;

static void choose_patch_rules(pair_rules *rules) {
    const line_rule plain = gauss_rule(SIDE_NODES);
    for (int ends = 0; ends < GRADINGS; ends++) {
        /* The cubic from (0, 0) to (1, 1) of least degree that is flat at the graded ends. */
        static const double maps[GRADINGS][3] = {{1, 0, 0}, {0, 1, 0}, {2, -1, 0}, {0, 3, -2}};
        const double *c = maps[ends];
        rules->graded[ends].count = SIDE_NODES;
        for (int i = 0; i < SIDE_NODES; i++) {
            const double t = plain.at[i];
            rules->graded[ends].at[i] = t * (c[0] + t * (c[1] + t * c[2]));
            rules->graded[ends].weights[i] = plain.weights[i] * (c[0] + t * (2 * c[1] + 3 * t * c[2]));
        }
    }
    for (int i = 0; i < SIDE_NODES; i++) {
        double legendre[SIDE_NODES] = {1, 2 * plain.at[i] - 1};
        for (int n = 2; n < SIDE_NODES; n++)
            legendre[n] = ((2 * n - 1) * legendre[1] * legendre[n - 1] - (n - 1) * legendre[n - 2]) / n;
        for (int j = 0; j < 2; j++) rules->null_rules[j][i] = legendre[SIDE_NODES - 1 - j];
    }
    rules->patch_error = patch_allowance * rules->tolerance;
    rules->panel = panel_factor * pow(rules->tolerance, panel_power);
}

/* Smaller coefficients are stored as zero in single precision, whose normal range ends at 1e-38. Chosen. */
static const double least_single_coefficient = 1e-30;

static void store_series(pair_rules *rules, int set, int n, series_kind kind, double complex value) {
    const double parts[2] = {creal(value), cimag(value)};
    for (int part = 0; part < 2; part++) {
        rules->series_double[set][part][n][kind] = parts[part];
        rules->series_single[set][part][n][kind] =
            fabs(parts[part]) < least_single_coefficient ? 0 : (float)parts[part];
    }
}

/* For an integrand of the given degree of homogeneity, apart from the polynomial. */
static double set_factor(int set, int homogeneity) {
    return set == PLAIN_SERIES ? 1 : 2.0 / (4 + set + homogeneity);
}

/* For the first term left out, at the greatest distance between the two triangles. */
static const double series_allowance = 15;

static void choose_series(double complex k, pair_rules *rules) {
    enum { LEAST_TERMS = 6 }; /* keeps the radiation of a small loop */
    double complex c[MOST_TERMS] = {1 / (4 * PI)};
    for (int n = 1; n < MOST_TERMS; n++) c[n] = c[n - 1] * (-I * k / cabs(k)) / n;
    for (int set = 0; set < SERIES_SETS; set++)
        for (int n = 0; n < MOST_TERMS; n++) {
            store_series(rules, set, n, SERIES_POTENTIAL, c[n] * set_factor(set, n - 1));
            store_series(rules, set, n, SERIES_GRADIENT, c[n] * set_factor(set, n - 2));
            store_series(rules, set, n, SERIES_RADIAL, c[n] * (n - 1) * set_factor(set, n - 2));
            if (n >= 2)
                store_series(rules, set, n, SERIES_MOMENT, c[n - 2] / (n - 1) * set_factor(set, n - 3));
        }
    for (int terms = LEAST_TERMS; terms <= MOST_TERMS; terms += 2) {
        const int omitted = terms - 2; /* the first order missing from the moment */
        rules->series_phase[terms / 2 - 1] = term_limit(omitted, series_allowance * rules->tolerance);
    }
}

acefmm_status pair_rules_create(double complex k, double tolerance, pair_rules *rules) {
    *rules = (pair_rules){.tolerance = tolerance};
    choose_pieces(rules);
    choose_patch_rules(rules);
    choose_series(k, rules);
    return choose_triangle_rules(rules);
}

int rules_tier(double phase) {
    int tier = 0;
    for (double least = first_tier_phase; phase < least && tier < TIERS - 1; tier++) least /= tier_ratio;
    return tier;
}

int rules_terms(const pair_rules *rules, double phase) {
    int terms = 2;
    while (terms < MOST_TERMS && phase >= rules->series_phase[terms / 2 - 1]) terms += 2;
    return terms;
}

int rules_choose(const pair_rules *rules, int tier, double nearness, double phase) {
    int rule = 0;
    while (rule < TRIANGLE_RULES && (nearness > rules->nearness[tier][rule] || phase > rules->phase[rule]))
        rule++;
    return rule;
}
