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

static acefmm_status make_level(int degree, level_rule *level) {
    SCRATCH(scratch);
    triangle_rule rule = {degree, COUNT_OF(cubic_nodes), cubic_nodes};
    if (degree != 3) TRY(triangle_rule_create(&scratch, degree, &rule));
    level->count = rule.count;
    for (int n = 0; n < rule.count; n++)
        for (int i = 0; i < 3; i++) {
            level->nodes_double[n][i] = i < 2 ? rule.nodes[n].at[i + 1] : rule.nodes[n].weight;
            level->nodes_single[n][i] = (float)level->nodes_double[n][i];
        }
    return ACEFMM_SUCCESS;
}

/* The x at which the term x^n / n! reaches `size`. */
static double term_limit(int n, double size) {
    return pow(size * tgamma(n + 1), 1.0 / n);
}

/* A rule of degree p misses the wave's term p in the current and p + 1 in the charge. Near a singularity it
   errs like rate^p, where 1 / rate is the sum of the half axes of the Bernstein ellipse through it. The
   factors here and below are fitted to whole products on regular and distorted meshes. */
static acefmm_status choose_levels(pair_rules *rules) {
    enum { LAST_FOR_NEARNESS = 12 }; /* beyond this degree, close.h is the cheaper way */
    static const int degrees[LEVELS] = {2, 3, 4, 6, 8, 10, 12, 24};
    const double tolerance = rules->tolerance;
    for (int level = 0; level < LEVELS; level++) {
        const int degree = degrees[level];
        TRY(make_level(degree, &rules->levels[level]));
        rules->phase[level] = 2 * fmin(term_limit(degree, 20 * tolerance),
                                       term_limit(degree + 1, (degree == 2 ? 1.3 : 0.6) * tolerance));
        for (int tier = 0; tier < TIERS; tier++) {
            const double allowed = (degree <= 3 ? 15 : 40) * tolerance / pow(4, tier);
            const double rate = fmin(pow(allowed, 1.0 / MIN(degree, LAST_FOR_NEARNESS)), 0.75);
            rules->nearness[tier][level] = 2 / (rate + 1 / rate);
        }
    }
    return ACEFMM_SUCCESS;
}

static void choose_pieces(pair_rules *rules) {
    rules->logarithmic = logarithmic_rules[rules->tolerance < 2e-4];
    const int degree = rules->logarithmic.count;
    rules->smooth = gauss_rule(degree / 2);
    const double rate = fmin(pow(5 * rules->tolerance, 1.0 / degree), 0.5);
    rules->ellipse[0] = square((1 / rate + rate) / 2);
    rules->ellipse[1] = square((1 / rate - rate) / 2);
    rules->piece_phase = 4 * term_limit(degree, 0.01 * rules->tolerance);
}

static void choose_cells(pair_rules *rules) {
    const line_rule plain = gauss_rule(CELL_NODES);
    for (int ends = 0; ends < GRADINGS; ends++) {
        /* The cubic from (0, 0) to (1, 1) of least degree that is flat at the graded ends. */
        static const double maps[GRADINGS][3] = {{1, 0, 0}, {0, 1, 0}, {2, -1, 0}, {0, 3, -2}};
        const double *c = maps[ends];
        rules->graded[ends].count = CELL_NODES;
        for (int i = 0; i < CELL_NODES; i++) {
            const double t = plain.at[i];
            rules->graded[ends].at[i] = t * (c[0] + t * (c[1] + t * c[2]));
            rules->graded[ends].weights[i] = plain.weights[i] * (c[0] + t * (2 * c[1] + 3 * t * c[2]));
        }
    }
    for (int i = 0; i < CELL_NODES; i++) {
        double legendre[CELL_NODES] = {1, 2 * plain.at[i] - 1};
        for (int n = 2; n < CELL_NODES; n++)
            legendre[n] = ((2 * n - 1) * legendre[1] * legendre[n - 1] - (n - 1) * legendre[n - 2]) / n;
        for (int j = 0; j < 2; j++) rules->null_rules[j][i] = legendre[CELL_NODES - 1 - j];
    }
    rules->patch_error = rules->tolerance / 2;
    rules->panel = 6 * pow(rules->tolerance, 0.1);
}

static void store_series(pair_rules *rules, int set, int n, series_kind kind, double complex value) {
    const double parts[2] = {creal(value), cimag(value)};
    for (int part = 0; part < 2; part++) {
        rules->series_double[set][part][n][kind] = parts[part];
        rules->series_single[set][part][n][kind] = fabs(parts[part]) < 1e-30 ? 0 : (float)parts[part];
    }
}

/* For an integrand of the given degree of homogeneity, apart from the polynomial. */
static double set_factor(int set, int homogeneity) {
    return set == PLAIN_SERIES ? 1 : 2.0 / (4 + set + homogeneity);
}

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
        rules->series_phase[terms / 2 - 1] = term_limit(omitted, 15 * rules->tolerance);
    }
}

acefmm_status pair_rules_create(double complex k, double tolerance, pair_rules *rules) {
    *rules = (pair_rules){.tolerance = tolerance};
    choose_pieces(rules);
    choose_cells(rules);
    choose_series(k, rules);
    return choose_levels(rules);
}

/* In a smooth current the charges that neighbouring functions put on a triangle cancel to about |k| radius.
   Where the near field ends between those functions, the errors of their potentials do not. */
int rules_tier(double phase) {
    int tier = 0;
    for (double least = 0.15; phase < least && tier < TIERS - 1; tier++) least /= 4;
    return tier;
}

int rules_terms(const pair_rules *rules, double phase) {
    int terms = 2;
    while (terms < MOST_TERMS && phase >= rules->series_phase[terms / 2 - 1]) terms += 2;
    return terms;
}

int rules_level(const pair_rules *rules, int tier, double nearness, double phase) {
    int level = 0;
    while (level < LEVELS && (nearness > rules->nearness[tier][level] || phase > rules->phase[level]))
        level++;
    return level;
}
