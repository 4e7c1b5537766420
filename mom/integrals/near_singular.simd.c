#include "integrals/near_singular.h"

#include "integrals/rim_potentials.h"

enum {
    PATCH_NODES = SIDE_NODES * SIDE_NODES,
    MONITORS = 4,         /* g and its gradient */
    MOST_WAITING = 128,   /* patches, which bounds the depth of halving */
    MOST_HALVINGS = 20000 /* which bounds the time for a pair; both are chosen */
};

/* Beyond this many of its radii, a source's closed forms cancel and a Gauss rule takes their place. That rule
   is picked as for a source so many times larger, and the series as for points so many times farther apart,
   since the null rules cannot see the errors of either. All are chosen. */
static const double distant_radii = 8, distant_rule_margin = 2, series_margin = 1.3;

/* One real number stands for a complex field: its real part less this much of its imaginary part. Chosen. */
static const double imaginary_weight = 0.4;

typedef struct near_singular_pair {
    const test_triangle *test;
    const near_source *source;
    pair_corners corners;
    face face;
    real scales[MONITORS]; /* turn an error into a fraction of what is allowed */
    int distant_rule;
} near_singular_pair;

typedef struct patch_samples {
    real at[2][PATCH_NODES], weights[PATCH_NODES];
    real monitors[MONITORS][PATCH_NODES]; /* weighted */
} patch_samples;

/* Errors are measured against the triangles' own terms. Between triangles of different sizes it is the change
   of the potential across the smaller that counts. */
static void set_scales(near_singular_pair *pair) {
    const test_triangle *test = pair->test;
    const near_source *source = pair->source;
    const double larger = fmax(1, source->radius), smaller = fmin(1, source->radius);
    const double gradient = 1 / (2 * fmax(test->area, source->area));
    const double potential = fmin(smaller / (2 * PI * square(larger)), gradient / test->phase);
    double height = 0;
    for (int c = 0; c < 3; c++) height = fmax(height, fabs(source->corners[c][2]));
    const double allowed = test->rules->patch_error;
    pair->scales[0] = (real)(1 / (allowed * potential));
    pair->scales[3] = test->needs_curl ? (real)(1 / (allowed * gradient)) : 0;
    pair->scales[1] = pair->scales[2] = pair->scales[3] * (real)fmin(1, height / source->radius);
}

static void prepare_pair(const test_triangle *test, const near_source *source, near_singular_pair *pair) {
    pair->test = test;
    pair->source = source;
    for (int a = 0; a < 3; a++) {
        for (int c = 0; c < 3; c++) {
            pair->corners.source[c][a] = vec_all((real)source->corners[c][a]);
            if (a < 2) pair->corners.test[c][a] = vec_all((real)test->corners[c][a]);
        }
    }
    face_of_source(&pair->corners, &pair->face);
    set_scales(pair);
    pair->distant_rule = rules_choose(test->rules, TIERS - 1, distant_rule_margin / distant_radii,
                                      distant_rule_margin * test->phase * source->radius);
}

static void place_samples(const test_triangle *test, const patch *p, patch_samples *s) {
    const line_rule *u = &test->rules->graded[p->gradings[0]], *v = &test->rules->graded[p->gradings[1]];
    const double(*c)[2][2] = p->corners;
    const double inverse_area = 1 / test->area;
    for (int i = 0; i < SIDE_NODES; i++) {
        double start[2], along_v[2], along_u[2], twist[2];
        for (int a = 0; a < 2; a++) {
            along_u[a] = c[1][0][a] - c[0][0][a];
            twist[a] = c[1][1][a] - c[0][1][a] - along_u[a];
            start[a] = c[0][0][a] + u->at[i] * along_u[a];
            along_v[a] = c[0][1][a] - c[0][0][a] + u->at[i] * twist[a];
        }
        const double base = along_u[0] * along_v[1] - along_u[1] * along_v[0];
        const double slope = twist[0] * along_v[1] - twist[1] * along_v[0];
        for (int j = 0; j < SIDE_NODES; j++) {
            const int n = i * SIDE_NODES + j;
            for (int a = 0; a < 2; a++) s->at[a][n] = (real)(start[a] + v->at[j] * along_v[a]);
            s->weights[n] = (real)(u->weights[i] * inverse_area * v->weights[j] * (base + v->at[j] * slope));
        }
    }
}

static fields fields_by_rule(const test_triangle *test, const source_node *nodes, int count, const vec x[2]) {
    const cvec exponent = cvec_all(-I * test->k);
    kernel_sample samples[MOST_RULE_NODES];
    sample_distances(nodes, count, x, samples);
    sample_waves(exponent, cimag(test->k) != 0, count, samples);
    return fields_of_samples(nodes, count, x, samples, exponent, true, true);
}

static void sample_patch(const near_singular_pair *pair, patch_extent extent, patch_samples *s,
                         pair_moments *m) {
    const test_triangle *test = pair->test;
    const bool distant = extent.to_centre - extent.radius > distant_radii * pair->source->radius &&
                         pair->distant_rule < TRIANGLE_RULES;
    const double farthest =
        MIN(pair->source->diameter, extent.to_centre + extent.radius + pair->source->radius);
    const int count = rules_terms(test->rules, series_margin * test->phase * farthest);
    const tabulated_rule *rule = &test->rules->triangle_rules[distant ? pair->distant_rule : 0];
    source_node nodes[MOST_RULE_NODES];
    if (distant) place_nodes(rule, &pair->corners, nodes);
    *m = (pair_moments){0};
    for (int n = 0; n < PATCH_NODES; n += LANES) {
        const vec x[2] = {vec_load(&s->at[0][n]), vec_load(&s->at[1][n])}, weight = vec_load(&s->weights[n]);
        fields f;
        if (distant) {
            f = fields_by_rule(test, nodes, rule->count, x);
        } else {
            face_point p;
            face_sums sums;
            face_locate(&pair->face, x, &p);
            if (test->phase * farthest < MOST_SERIES_PHASE) {
                face_term terms[MOST_TERMS];
                face_terms(&pair->face, &p, (real)test->phase, count, vec_all((real)count), terms);
                sums = face_sum(test, PLAIN_SERIES, terms, count);
            } else {
                sums = rim_sums(test, &pair->face, &p);
            }
            f = face_fields(&pair->face, &p, &sums);
        }
        moments_add(m, x, weight, (const fields *[]){&f, &f, &f}, true);
        UNROLL for (int i = 0; i < MONITORS; i++) {
            const cvec value = i == 0 ? f.g : f.gradient[i - 1];
            vec_store(&s->monitors[i][n],
                      (value.re - (real)imaginary_weight * value.im) * (weight * pair->scales[i]));
        }
    }
}

/* The size of the last two Legendre coefficients along u and along v, summed over the lines of nodes. */
static void estimate_errors(const pair_rules *rules, const patch_samples *s, double errors[2]) {
    real sums[2][SIDE_NODES] = {{0}}, null[2][SIDE_NODES];
    for (int i = 0; i < 2 * SIDE_NODES; i++) null[i % 2][i / 2] = (real)rules->null_rules[i % 2][i / 2];
    for (int monitor = 0; monitor < MONITORS; monitor++) {
        const real *values = s->monitors[monitor];
        _Pragma("omp simd") for (int line = 0; line < SIDE_NODES; line++) {
            real c[2][2] = {{0}};
            UNROLL for (int i = 0; i < SIDE_NODES; i++) {
                UNROLL for (int j = 0; j < 2; j++) {
                    c[0][j] += null[j][i] * values[i * SIDE_NODES + line];
                    c[1][j] += null[j][i] * values[line * SIDE_NODES + i];
                }
            }
            UNROLL for (int way = 0; way < 2; way++) {
                sums[way][line] +=
                    BY_PRECISION(fabsf, fabs)(c[way][0]) + BY_PRECISION(fabsf, fabs)(c[way][1]);
            }
        }
    }
    errors[0] = errors[1] = 0;
    for (int i = 0; i < 2 * SIDE_NODES; i++) errors[i % 2] += sums[i % 2][i / 2];
}

/* Adds the patch to the total and returns -1, or returns the direction in which it must be halved first. */
static int try_patch(const near_singular_pair *pair, const patch *p, bool must_accept, pair_moments *total) {
    const patch_extent extent = patch_extent_of(p, pair->source);
    const int blind_way = patch_too_coarse(p, extent, pair->test, pair->source);
    if (!must_accept && blind_way >= 0) return blind_way;
    patch_samples samples;
    pair_moments m;
    double errors[2];
    place_samples(pair->test, p, &samples);
    sample_patch(pair, extent, &samples, &m);
    estimate_errors(pair->test->rules, &samples, errors);
    if (!must_accept && errors[0] + errors[1] > 1) return errors[1] > errors[0];
    enum { VECTORS = sizeof m / sizeof(vec) };
    vec sums[VECTORS], parts[VECTORS];
    memcpy(sums, total, sizeof m);
    memcpy(parts, &m, sizeof m);
    for (int i = 0; i < VECTORS; i++) sums[i] += parts[i];
    memcpy(total, sums, sizeof m);
    return -1;
}

static bool integrate(const test_triangle *test, const near_source *source, double complex *entries) {
    near_singular_pair pair;
    patch waiting[MOST_WAITING];
    pair_moments total = {0};
    int halvings = 0;
    prepare_pair(test, source, &pair);
    for (int count = near_singular_patches(test, source, waiting); count > 0;) {
        patch *last = &waiting[count - 1];
        const int way = try_patch(&pair, last, count == MOST_WAITING || halvings == MOST_HALVINGS, &total);
        if (way < 0) {
            count--;
        } else {
            patch_halve(last, way, &waiting[count++]);
            halvings++;
        }
    }
    double complex parts[PAIR_ENTRIES][LANES];
    moments_to_entries(test, &total, &pair.corners, parts[0], LANES);
    for (size_t e = 0; e < PAIR_ENTRIES; e++)
        for (int lane = 0; lane < LANES; lane++) entries[e * SET_STRIDE] += parts[e][lane];
    return halvings < MOST_HALVINGS;
}

const near_singular_loops SIMD_NAME(near_singular_loops) = {integrate};
