#include "integrals/triangle_rule.h"

#include "base/gauss.h"
#include "base/numbers.h"

/* The `count` distinct orderings of the point (a, b, 1 - a - b), in the rule of that degree. */
typedef struct orbit {
    int degree, count;
    double weight, a, b;
} orbit;

/* Dunavant, "High degree efficient symmetrical Gaussian quadrature rules for the triangle": those with
   positive weights and inner points, refined to full precision. */
static const orbit orbits[] = {
    {1, 1, 1.0, 0.3333333333333333, 0.3333333333333333},
    {2, 3, 0.3333333333333333, 0.16666666666666666, 0.16666666666666666},
    {4, 3, 0.22338158967801147, 0.4459484909159649, 0.4459484909159649},
    {4, 3, 0.10995174365532187, 0.09157621350977074, 0.09157621350977074},
    {5, 1, 0.225, 0.3333333333333333, 0.3333333333333333},
    {5, 3, 0.1323941527885062, 0.4701420641051151, 0.4701420641051151},
    {5, 3, 0.12593918054482714, 0.10128650732345634, 0.10128650732345634},
    {6, 3, 0.11678627572637937, 0.24928674517091043, 0.24928674517091043},
    {6, 3, 0.05084490637020682, 0.06308901449150223, 0.06308901449150223},
    {6, 6, 0.08285107561837357, 0.053145049844816945, 0.3103524510337844},
    {8, 1, 0.14431560767778717, 0.3333333333333333, 0.3333333333333333},
    {8, 3, 0.09509163426728462, 0.4592925882927232, 0.4592925882927232},
    {8, 3, 0.10321737053471824, 0.1705693077517602, 0.1705693077517602},
    {8, 3, 0.03245849762319808, 0.05054722831703098, 0.05054722831703098},
    {8, 6, 0.027230314174434993, 0.008394777409957605, 0.2631128296346381},
    {9, 1, 0.09713579628279884, 0.3333333333333333, 0.3333333333333333},
    {9, 3, 0.03133470022713907, 0.4896825191987376, 0.4896825191987376},
    {9, 3, 0.07782754100477428, 0.43708959149293664, 0.43708959149293664},
    {9, 3, 0.07964773892721025, 0.18820353561903272, 0.18820353561903272},
    {9, 3, 0.02557767565869803, 0.04472951339445271, 0.04472951339445271},
    {9, 6, 0.043283539377289376, 0.036838412054736286, 0.2219629891607657},
    {10, 1, 0.09081799038275358, 0.3333333333333333, 0.3333333333333333},
    {10, 3, 0.036725957756466705, 0.4855776333836574, 0.4855776333836574},
    {10, 3, 0.04532105943552794, 0.10948157548503705, 0.10948157548503705},
    {10, 6, 0.07275791684542011, 0.14170721941487996, 0.30793983876412095},
    {10, 6, 0.028327242531057485, 0.025003534762686387, 0.2466725606399027},
    {10, 6, 0.009421666963732823, 0.009540815400299458, 0.06680325101220026},
    {12, 3, 0.025731066440455336, 0.48821738977380486, 0.48821738977380486},
    {12, 3, 0.043692544538038405, 0.43972439229446025, 0.43972439229446025},
    {12, 3, 0.0628582242178851, 0.2712103850121159, 0.2712103850121159},
    {12, 3, 0.034796112930708945, 0.12757614554158592, 0.12757614554158592},
    {12, 3, 0.006166261051559018, 0.02131735045321037, 0.02131735045321037},
    {12, 6, 0.040371557766380926, 0.115343494534698, 0.2757132696855142},
    {12, 6, 0.022356773202303445, 0.022838332222257028, 0.28132558098993954},
    {12, 6, 0.017316231108658892, 0.02573405054833023, 0.11625191590759715},
};

enum { MOST_SYMMETRIC_DEGREE = 12, MOST_SYMMETRIC_NODES = 33 };

static acefmm_status symmetric_rule(pool *owner, int degree, triangle_rule *rule) {
    triangle_node *nodes = NULL;
    TRY(NEW(owner, nodes, MOST_SYMMETRIC_NODES));
    const orbit *o = orbits;
    while (o->degree < degree) o++;
    *rule = (triangle_rule){o->degree, 0, nodes};
    for (; o < orbits + COUNT_OF(orbits) && o->degree == rule->degree; o++) {
        const double at[3] = {o->a, o->b, 1 - o->a - o->b};
        for (int i = 0; i < o->count; i++) {
            const int step = 1 + i / 3;
            nodes[rule->count++] =
                (triangle_node){{at[i % 3], at[(i + step) % 3], at[(i + 2 * step) % 3]}, o->weight};
        }
    }
    return ACEFMM_SUCCESS;
}

/* Gauss-Legendre on a square with one side collapsed, which costs one degree. */
static acefmm_status product_rule(pool *owner, int degree, triangle_rule *rule) {
    SCRATCH(scratch);
    const int n = (degree + 3) / 2;
    double *x = NULL, *w = NULL;
    triangle_node *nodes = NULL;
    TRY(NEW(&scratch, x, n));
    TRY(NEW(&scratch, w, n));
    TRY(NEW(owner, nodes, n * n));
    gauss_legendre(n, x, w);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            const double out = (1 + x[i]) / 2, across = (1 + x[j]) / 2;
            nodes[i * n + j] =
                (triangle_node){{out * across, out * (1 - across), 1 - out}, w[i] * w[j] * out / 2};
        }
    *rule = (triangle_rule){2 * n - 2, n * n, nodes};
    return ACEFMM_SUCCESS;
}

acefmm_status triangle_rule_create(pool *owner, int degree, triangle_rule *rule) {
    return degree <= MOST_SYMMETRIC_DEGREE ? symmetric_rule(owner, degree, rule)
                                           : product_rule(owner, degree, rule);
}

/* The linear factor leaves degree p - 1 for the wave, whose next Chebyshev coefficient along an edge is about
   (phase / 4)^p / p!. The rules were found to miss up to p / missed_divisor of that term: an error margin,
   for test_integrals_waves (see rules.h). */
static const double missed_divisor = 40;

int triangle_degree_for_wave(double phase, double tolerance) {
    enum { MOST_DEGREE = 200 }; /* chosen to bound the time; it serves edges of some forty wavelengths */
    int degree = 2;
    for (double term = square(phase / 4) / 2;
         term * degree / missed_divisor > tolerance && degree < MOST_DEGREE;)
        term *= phase / 4 / ++degree;
    return degree;
}
