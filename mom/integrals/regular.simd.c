#include "integrals/regular.h"

#include "integrals/pair_moments.h"

INLINE void place_sources(const test_triangle *test, const triangle_set *sources, int first,
                          vec corners[3][3]) {
    const real inverse = (real)(1 / test->radius);
    UNROLL for (int c = 0; c < 3; c++) {
        vec offset[3];
        UNROLL for (int i = 0; i < 3; i++) {
            offset[i] = vec_load_offset(&sources->corners[c][i][first], test->centre[i]) * inverse;
        }
        UNROLL for (int a = 0; a < 3; a++) {
            const double *axis = test->axes[a];
            corners[c][a] = offset[0] * (real)axis[0] + offset[1] * (real)axis[1] + offset[2] * (real)axis[2];
        }
    }
}

/* What the rules allow, rounded once. */
typedef struct rule_limits {
    real nearness[TRIANGLE_RULES], phase[TRIANGLE_RULES];
} rule_limits;

INLINE vec_bits rule_of(const rule_limits *limits, vec radius, vec distance, vec phase) {
    const vec nearness = radius / vec_max(distance, radius);
    vec_bits rule = {0};
    for (int i = 0; i < TRIANGLE_RULES; i++) {
        const vec_bits beyond = (nearness > limits->nearness[i]) | (phase > limits->phase[i]);
        if (!vec_lanes_set(beyond)) break;
        rule -= beyond;
    }
    return rule;
}

/* Keeps a triangle's squared distance from itself off zero. Any value far under rounding serves. */
static const double tiny_square = 1e-20;

/* Distances are bounded from below along the line of the centroids. Two rules that differ by one step are
   made equal, since fewer classes fill the lanes better. */
INLINE vec_bits class_of(const test_triangle *test, const rule_limits *limits, vec corners[3][3],
                         vec radius) {
    vec line[3];
    UNROLL for (int a = 0; a < 3; a++) line[a] =
        (corners[0][a] + corners[1][a] + corners[2][a]) * (real)(1.0 / 3);
    const vec squared = vec_dot3(line, line), inverse = vec_rsqrt(squared + (real)tiny_square);
    vec to_source = squared, test_extent = {0};
    UNROLL for (int c = 0; c < 3; c++) {
        to_source = vec_min(to_source, vec_dot3(corners[c], line));
        test_extent =
            vec_max(test_extent, (real)test->corners[c][0] * line[0] + (real)test->corners[c][1] * line[1]);
    }
    vec wave = vec_all((real)test->phase);
    if (cimag(test->k) < 0) { /* where loss has left nothing, there is no wave to resolve */
        const vec loss = (real)-cimag(test->k) * (to_source - test_extent) * inverse;
        const vec needed = vec_log((1 + wave * (1 + radius)) * (real)(DECAY_MARGIN / test->rules->tolerance));
        wave = vec_select(loss > needed, (vec){0}, wave);
    }
    vec_bits own = rule_of(limits, vec_all(1), to_source * inverse, wave);
    vec_bits other = rule_of(limits, radius, (squared - test_extent) * inverse, wave * radius);
    own -= other == own + 1;
    other -= own == other + 1;
    const vec_bits near = (own == TRIANGLE_RULES) | (other == TRIANGLE_RULES);
    return (near & NEAR_CLASS) | (~near & (own * TRIANGLE_RULES + other));
}

static void classify(const test_triangle *test, const triangle_set *sources, source_view *view) {
    typedef int32_t classes __attribute__((vector_size(LANES * sizeof(int32_t))));
    const test_triangle own = *test; /* stores cannot change a copy, so what it holds is converted once */
    rule_limits limits;
    for (int i = 0; i < TRIANGLE_RULES; i++) {
        limits.nearness[i] = (real)own.rules->nearness[own.tier][i];
        limits.phase[i] = (real)own.rules->phase[i];
    }
    for (int first = 0; first < sources->count; first += LANES) {
        vec corners[3][3];
        place_sources(&own, sources, first, corners);
        UNROLL for (int i = 0; i < 9; i++) {
            vec_store((real *)view->corners[i / 3][i % 3] + first, corners[i / 3][i % 3]);
        }
        const vec radius = vec_load_doubles(&sources->radii[first]) * (real)(1 / own.radius);
        const classes found = __builtin_convertvector(class_of(&own, &limits, corners, radius), classes);
        memcpy(&view->classes[first], &found, sizeof found);
    }
}

INLINE void gather_sources(const source_view *view, const int16_t *triangles, pair_corners *corners) {
    UNROLL for (int i = 0; i < 9; i++) {
        const real *row = (const real *)view->corners[i / 3][i % 3];
        vec gathered = {0};
        UNROLL for (int lane = 0; lane < LANES; lane++) gathered[lane] = row[triangles[lane]];
        corners->source[i / 3][i % 3] = gathered;
    }
}

/* Enough independent samples for the passes of pair_moments.h to overlap, and few enough for the first cache.
   A cost (docs/tuning.md), chosen; time another with bench_integrals_fill. */
enum { SAMPLES_AT_ONCE = 48 };

typedef struct test_node {
    real at[2], weight;
} test_node;

typedef struct rule_pair {
    int test_count, source_count;
    test_node tests[MOST_RULE_NODES];
    source_node sources[MOST_RULE_NODES];
} rule_pair;

/* Both rules have `fixed` nodes, unless that is zero. */
INLINE void sum_moments(const rule_pair *p, int fixed, cvec exponent, bool lossy, bool with_curl,
                        pair_moments *sum) {
    pair_moments m = {0};
    const int test_count = fixed ? fixed : p->test_count, count = fixed ? fixed : p->source_count;
    const int batch = 1 + SAMPLES_AT_ONCE / count;
    kernel_sample samples[MOST_RULE_NODES + SAMPLES_AT_ONCE];
    for (int first = 0; first < test_count; first += batch) {
        const test_node *nodes = &p->tests[first];
        const int points = MIN(batch, test_count - first);
        for (int i = 0; i < points; i++) {
            const vec x[2] = {vec_all(nodes[i].at[0]), vec_all(nodes[i].at[1])};
            sample_distances(p->sources, count, x, samples + i * count);
        }
        sample_waves(exponent, lossy, points * count, samples);
        for (int i = 0; i < points; i++) {
            const vec x[2] = {vec_all(nodes[i].at[0]), vec_all(nodes[i].at[1])};
            const fields f =
                fields_of_samples(p->sources, count, x, samples + i * count, exponent, lossy, with_curl);
            moments_add(&m, x, vec_all(nodes[i].weight), (const fields *[]){&f, &f, &f}, with_curl);
        }
    }
    *sum = m;
}

static void integrate(const test_triangle *test, const source_view *view, int class, const int16_t *triangles,
                      int count, double complex *entries) {
    const tabulated_rule *outer = &test->rules->triangle_rules[class / TRIANGLE_RULES],
                         *inner = &test->rules->triangle_rules[class % TRIANGLE_RULES];
    const double(*c)[2] = test->corners;
    const cvec exponent = cvec_all(-I * test->k);
    rule_pair p;
    pair_corners corners;
    p.test_count = outer->count;
    p.source_count = inner->count;
    for (int n = 0; n < outer->count; n++) {
        const double *node = outer->nodes_double[n];
        for (int a = 0; a < 2; a++)
            p.tests[n].at[a] =
                (real)(c[0][a] + node[0] * (c[1][a] - c[0][a]) + node[1] * (c[2][a] - c[0][a]));
        p.tests[n].weight = (real)node[2];
    }
    for (int i = 0; i < 6; i++) corners.test[i / 2][i % 2] = vec_all((real)c[i / 2][i % 2]);
    for (int first = 0; first < count; first += LANES) {
        gather_sources(view, triangles + first, &corners);
        place_nodes(inner, &corners, p.sources);
        pair_moments m;
        if (cimag(test->k) != 0)
            sum_moments(&p, 0, exponent, true, true, &m);
        else if (!test->needs_curl)
            sum_moments(&p, 0, exponent, false, false, &m);
        else if (inner->count == 3 && outer->count == 3)
            sum_moments(&p, 3, exponent, false, true, &m);
        else if (inner->count == 4 && outer->count == 4)
            sum_moments(&p, 4, exponent, false, true, &m);
        else
            sum_moments(&p, 0, exponent, false, true, &m);
        moments_to_entries(test, &m, &corners, entries + first, SET_STRIDE);
    }
}

const regular_loops SIMD_NAME(regular_loops) = {classify, integrate};
