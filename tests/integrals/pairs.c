/* Single pairs of triangles: against brute force where that converges, and beyond it against their own parts.
 */
#include "integrals/block.h"
#include "reference.h"
#include "support/check.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double tolerances[] = {1e-1, 1e-2, 1e-3, 1e-4, 1e-6, 1e-8};

typedef struct pair_case {
    const char *name;
    double complex k;
    triangle source;
    int order; /* of the reference */
} pair_case;

static const triangle base = {{{0, 0, 0}, {1, 0, 0}, {0.4, 0.8, 0}}};

static void halves_of(const triangle *t, test_weights weights, rwg_function halves[3]) {
    const double *corners[3] = {t->corners[0], t->corners[1], t->corners[2]};
    for (int tip = 0; tip < 3; tip++) {
        halves[tip] = (rwg_function){0};
        function_set_half(&halves[tip], 0, corners, tip, weights);
        halves[tip].scale = 1;
    }
}

static pair_matrices library_pair(double complex k, double tolerance, const triangle *test,
                                  const triangle *source) {
    static const test_weights units[OPERATORS] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    SCRATCH(scratch);
    block_filler *filler = NULL;
    pair_matrices z;
    REQUIRE(block_filler_create(&scratch, k, tolerance, 1, &filler));
    for (int op = 0; op < OPERATORS; op++) {
        rwg_function tests[3], sources[3];
        halves_of(test, units[op], tests);
        halves_of(source, units[op], sources);
        block_fill(filler, 0, (function_list){tests, NULL, 3}, (function_list){sources, NULL, 3}, DOUBLE,
                   z.entries[op], 3);
    }
    REQUIRE(block_filler_verdict(filler));
    return z;
}

static double norm_of(const double complex *a, const double complex *minus) {
    double sum = 0;
    for (int i = 0; i < 9; i++) sum += squared_modulus(a[i] - (minus ? minus[i] : 0));
    return sqrt(sum);
}

/* Errors count against the pair's entries and the lesser of the triangles' own; those of K against M's. */
static void check_pair(const char *name, double complex k, const triangle *test, const triangle *source,
                       const pair_matrices *expected, double accuracy) {
    const pair_matrices own[2] = {library_pair(k, 1e-2, test, test), library_pair(k, 1e-2, source, source)};
    printf("%-28s", name);
    for (size_t t = 0; t < COUNT_OF(tolerances) && tolerances[t] >= accuracy; t++) {
        const pair_matrices got = library_pair(k, tolerances[t], test, source);
        printf(" |");
        for (int op = 0; op < OPERATORS; op++) {
            const int like = MIN(op, OPERATOR_M);
            const double size =
                norm_of(expected->entries[op], NULL) +
                fmin(norm_of(own[0].entries[like], NULL), norm_of(own[1].entries[like], NULL));
            const double error = norm_of(got.entries[op], expected->entries[op]) / size;
            printf(" %5.3f", error / tolerances[t]);
            CHECK_BELOW(error, tolerances[t]);
        }
    }
    printf("\n");
}

static void test_against_brute_force(void) {
    const triangle bent = {{{0, 0, 0}, {1, 0, 0}, {0.7, -0.6, 0.4}}};
    const triangle corner = {{{0, 0, 0}, {-0.9, 0.3, 0.3}, {-0.4, -0.7, -0.2}}};
    const pair_case cases[] = {
        {"self", 0.6, base, 14},
        {"self, negative k", CMPLX(-2, -1), base, 14},
        {"self, skin", CMPLX(9, -9), base, 18},
        {"edge", 0.6, bent, 14},
        {"edge, static", 1e-6, bent, 14},
        {"edge, coarse", 4, bent, 14},
        {"edge, very coarse", 12, bent, 18},
        {"edge, skin", CMPLX(9, -9), bent, 18},
        {"edge, flat", 0.6, {{{0, 0, 0}, {1, 0, 0}, {0.5, -0.9, 0}}}, 14},
        {"wedge", 0.6, {{{0, 0, 0}, {1, 0, 0}, {0.6, 0.7, 0.35}}}, 24},
        {"corner", 0.6, corner, 14},
        {"corner, lossy", CMPLX(1, -3), corner, 14},
        {"corner, small", 0.6, {{{0, 0, 0}, {-0.2, 0.05, 0.1}, {-0.1, -0.2, 0}}}, 24},
        {"beside", 0.6, {{{1.2, 0.1, 0}, {1.9, 0.8, 0.2}, {0.7, 0.9, 0.1}}}, 6},
        {"above", CMPLX(2, -1), {{{0.1, 0.6, 0.2}, {0.5, -0.2, 0.3}, {1, 0.7, 0.15}}}, 6},
        {"above, tiny", 0.6, {{{0.4, 0.3, 1e-3}, {0.401, 0.3, 2e-3}, {0.4, 0.301, 1e-3}}}, 6},
        {"far", 0.6, {{{4, 1, 2}, {4.5, 1.7, 2}, {4, 1.6, 2.8}}}, 8},
        {"far, coarse", -7, {{{4, 1, 2}, {4.5, 1.7, 2}, {4, 1.6, 2.8}}}, 12},
    };
    for (const pair_case *c = cases; c < cases + COUNT_OF(cases); c++) {
        const pair_matrices expected = reference_pair(c->k, &base, &c->source, c->order);
        check_pair(c->name, c->k, &base, &c->source, &expected, 1e-6);
    }
}

/* A half is linear, so on the part with barycentric corners b it is a sum of that part's halves. Cutting a
   corner off the triangle changes which corners are shared, and with them the method. */
static pair_matrices from_parts(double complex k, const triangle *test, const triangle *source) {
    static const double parts[3][3][3] = {{{1, 0, 0}, {0.5, 0.5, 0}, {0.5, 0, 0.5}},
                                          {{0.5, 0.5, 0}, {0, 1, 0}, {0.5, 0, 0.5}},
                                          {{0.5, 0, 0.5}, {0, 1, 0}, {0, 0, 1}}};
    pair_matrices sum = {0};
    for (int p = 0; p < 3; p++) {
        const double(*b)[3] = parts[p];
        triangle part = {0};
        for (int i = 0; i < 27; i++)
            part.corners[i / 9][i % 3] += b[i / 9][i / 3 % 3] * test->corners[i / 3 % 3][i % 3];
        const pair_matrices z = library_pair(k, 1e-8, &part, source);
        for (int c = 0; c < 3; c++) {
            double flux[3]; /* of the whole triangle's halves through the side opposite corner c */
            cross3(b[(c + 1) % 3], b[(c + 2) % 3], flux);
            for (int e = 0; e < 9 * OPERATORS; e++)
                sum.entries[e / 9][e % 9] += flux[e % 3] * z.entries[e / 9][c + 3 * (e % 9 / 3)];
        }
    }
    return sum;
}

static void check_hard_pair(const char *name, double complex k, const triangle *first,
                            const triangle *second) {
    pair_matrices expected = from_parts(k, first, second);
    check_pair(name, k, first, second, &expected, 1e-6);

    /* L and K are symmetric, and the two triangles are treated quite differently. */
    const pair_matrices reverse = library_pair(k, 1e-8, second, first);
    for (int e = 0; e < 9; e++) {
        expected.entries[OPERATOR_L][e] = reverse.entries[OPERATOR_L][e / 3 + 3 * (e % 3)];
        expected.entries[OPERATOR_K][e] = reverse.entries[OPERATOR_K][e / 3 + 3 * (e % 3)];
    }
    check_pair("  transposed", k, first, second, &expected, 1e-6);
}

static void test_hard_pairs(void) {
    const pair_case cases[] = {
        {"knife edge", 0.6, {{{0, 0, 0}, {1, 0, 0}, {0.7, 0.6, 1e-3}}}, 0},
        {"folded corner", 0.6, {{{0, 0, 0}, {0.9, 0.5, 1e-3}, {-0.1, 0.9, 2e-3}}}, 0},
        {"sliver on an edge", 0.6, {{{0, 0, 0}, {1, 0, 0}, {0.3, -4e-3, 2e-3}}}, 0},
        {"needle at a corner", 0.6, {{{0, 0, 0}, {1.1, -0.01, 0}, {1.1, -0.02, 0.004}}}, 0},
        {"tiny at a corner", 0.6, {{{0, 0, 0}, {-1e-3, 2e-4, 3e-4}, {-2e-4, -1e-3, 0}}}, 0},
        {"huge at a corner", 0.02, {{{0, 0, 0}, {-50, 10, 15}, {-10, -50, 0}}}, 0},
        {"thin plate", 0.6, {{{0.1, 0.6, 1e-3}, {0.5, -0.2, 1e-3}, {1, 0.7, 1e-3}}}, 0},
        {"foil", 0.6, {{{0, 0, -1e-6}, {1, 0, -1e-6}, {0.4, 0.8, -1e-6}}}, 0},
        {"hanging node", 0.6, {{{0.3, 0, 0}, {1.4, 0, 0}, {0.7, -0.6, 0.4}}}, 0},
        {"fin on a face", 0.6, {{{0.2, 0.1, 0}, {0.7, 0.3, 0}, {0.5, 0.3, 0.8}}}, 0},
        {"piercing", 0.6, {{{0.2, 0.1, -0.2}, {0.9, 0.4, -0.1}, {0.5, 0.3, 0.8}}}, 0},
        {"metal corner", CMPLX(200, -200), {{{0, 0, 0}, {-0.9, 0.3, 0.3}, {0.4, -0.7, -0.2}}}, 0},
        {"metal", CMPLX(60, -60), {{{0, 0, 0}, {1, 0, 0}, {0.7, -0.6, 0.4}}}, 0},
    };
    for (const pair_case *c = cases; c < cases + COUNT_OF(cases); c++)
        check_hard_pair(c->name, c->k, &base, &c->source);
}

/* With a skin far thinner than the triangles, g has the integral -1 / (2 pi k^2) across a flat edge of length
   1, where the halves' normal parts are 1 and -1. The edge's ends add about 1 / |k| of that. */
static void test_thin_skin(void) {
    const double complex k = CMPLX(3e4, -3e4);
    const triangle other = {{{0, 0, 0}, {1, 0, 0}, {0.4, -0.8, 0}}};
    const double along = (pow(0.6, 3) + pow(0.4, 3)) / (3 * square(0.8)); /* of f . f along the edge */
    const double complex expected = (1 - along) / (2 * PI * k * k);
    CHECK_BELOW(cabs(library_pair(k, 1e-8, &base, &other).entries[OPERATOR_L][8] / expected - 1), 1e-3);
}

/* A speck of 1e-9 just above a triangle is past what halving can resolve, and must not pass for done. */
static void test_giving_up(void) {
    SCRATCH(scratch);
    const triangle speck = {{{0.4, 0.3, 1e-9}, {0.4 + 1e-9, 0.3, 2e-9}, {0.4, 0.3 + 1e-9, 1e-9}}};
    block_filler *filler = NULL;
    rwg_function tests[3], sources[3];
    double complex entry = 0;
    halves_of(&base, (test_weights){1, 0, 0}, tests);
    halves_of(&speck, (test_weights){1, 0, 0}, sources);
    REQUIRE(block_filler_create(&scratch, 0.6, 1e-8, 2, &filler));
    block_fill(filler, 1, (function_list){tests, NULL, 1}, (function_list){sources, NULL, 1}, DOUBLE, &entry,
               1);
    CHECK_FAILS(block_filler_verdict(filler), ACEFMM_ERROR_TOLERANCE, "at (0.4, 0.3,");
}

/* Random corners, squeezed toward a line or a plane, with up to three in common. */
static void test_random_pairs(int count) {
    uint64_t seed = 1;
    for (int n = 0; n < count; n++) {
        const double widths[3] = {1, pow(30, -square(random_uniform(&seed))),
                                  pow(1e3, -square(random_uniform(&seed)))};
        const double size = pow(100, pow(2 * random_uniform(&seed) - 1, 3));
        const double phase = 0.03 * pow(300, random_uniform(&seed)),
                     loss = n % 3 ? 0 : PI * random_uniform(&seed);
        triangle test, source;
        for (int i = 0; i < 9; i++) test.corners[i / 3][i % 3] = widths[i % 3] * random_uniform(&seed);
        for (int i = 0; i < 9; i++) {
            const double near =
                test.corners[0][i % 3] + size * widths[i % 3] * (2 * random_uniform(&seed) - 1);
            source.corners[i / 3][i % 3] = i / 3 < n % 4 ? test.corners[i / 3][i % 3] : near;
        }
        char name[32];
        (void)snprintf(name, sizeof name, "random %d", n);
        const double complex k = phase / fmax(1, size) * cexp(-I * loss);
        pair_matrices expected = from_parts(k, &test, &source);
        if (n % 4 == 3) /* the parts lack f.f / 2 */
            memcpy(expected.entries[OPERATOR_M], reference_pair(k, &test, &source, 1).entries[OPERATOR_M],
                   sizeof expected.entries[0]);
        check_pair(name, k, &test, &source, &expected, 1e-6);
    }
}

int main(int argc, char **argv) {
    printf("errors of L, M and K as fractions of each tolerance\n");
    test_against_brute_force();
    test_hard_pairs();
    test_thin_skin();
    test_giving_up();
    test_random_pairs(argc > 1 ? (int)strtol(argv[1], NULL, 10) : 100);
    return check_exit_status();
}
