#include "integrals/singular.h"

#include "integrals/potentials.h"

static void load_corners(const piece_batch *batch, pair_corners *corners) {
    for (int c = 0; c < 3; c++) {
        for (int a = 0; a < 2; a++) corners->test[c][a] = vec_load_doubles(batch->test[c][a]);
        for (int a = 0; a < 3; a++) corners->source[c][a] = vec_load_doubles(batch->source[c][a]);
    }
}

static void find_terms(const test_triangle *test, const piece_batch *batch, const face *f,
                       const face_point *p, face_term *restrict terms) {
    face_terms(f, p, (real)test->phase, batch->most_terms, vec_load_doubles(batch->terms), terms);
}

static void add_entries(const test_triangle *test, const piece_batch *batch, const pair_moments *m,
                        const pair_corners *corners) {
    double complex entries[PAIR_ENTRIES][LANES];
    moments_to_entries(test, m, corners, entries[0], LANES);
    for (int lane = 0; lane < batch->count; lane++)
        for (size_t e = 0; e < PAIR_ENTRIES; e++) batch->entries[lane][e * SET_STRIDE] += entries[e][lane];
}

static void along_test_edge(const test_triangle *test, const piece_batch *batch) {
    pair_corners corners;
    face source;
    load_corners(batch, &corners);
    face_of_source(&corners, &source);
    pair_moments m = {0};
    for (int n = 0; n < test->rules->smooth.count; n++) {
        const vec x[2] = {vec_load_doubles(batch->nodes[n][0]), vec_load_doubles(batch->nodes[n][1])};
        face_point p;
        face_term terms[MOST_TERMS];
        fields f[3];
        face_locate(&source, x, &p);
        find_terms(test, batch, &source, &p, terms);
        UNROLL for (int degree = 0; degree < 3; degree++) {
            const face_sums sums = face_sum(test, degree, terms, batch->most_terms);
            f[degree] = face_fields(&source, &p, &sums);
        }
        moments_add(&m, x, vec_load_doubles(batch->nodes[n][3]), (const fields *[]){&f[0], &f[1], &f[2]},
                    true);
    }
    add_entries(test, batch, &m, &corners);
}

/* The mean over the test triangle of (x - y) . G within the plane. */
INLINE cvec spread(const face_sums *s, vec height) {
    return cvec_add_scaled(s->radial, s->gradient[2], -height);
}

/* Adds a source point y, given the sums over the test triangle for each degree. Their gradients act at y, so
   are -G; and as G is parallel to x - y, the mean of (x - y) G_z is that of -y_z G. */
INLINE void add_source_point(pair_moments *m, const vec y[3], vec weight, const face_sums s[3]) {
    m->g = cvec_add_scaled(m->g, s[0].g, weight);
    UNROLL for (int a = 0; a < 2; a++) {
        m->x_g[a] = cvec_add_scaled(m->x_g[a], cvec_add_scaled(s[1].moment[a], s[1].g, y[a]), weight);
        m->y_g[a] = cvec_add_scaled(m->y_g[a], s[1].g, weight * y[a]);
        m->x_dot_y_g =
            cvec_add_scaled(m->x_dot_y_g, cvec_add_scaled(s[2].moment[a], s[2].g, y[a]), weight * y[a]);
        const cvec normal = cvec_add_scaled(cvec_scale(s[1].gradient[a], y[2]), s[1].gradient[2], -y[a]);
        m->x_normal[a] = cvec_add_scaled(m->x_normal[a], normal, weight);
    }
    UNROLL for (int a = 0; a < 3; a++) m->gradient[a] =
        cvec_add_scaled(m->gradient[a], s[0].gradient[a], -weight);
    const cvec dot_x = cvec_subtract(spread(&s[1], y[2]), cvec_dot2(s[1].gradient, y));
    m->gradient_dot_x = cvec_add_scaled(m->gradient_dot_x, dot_x, weight);
    m->gradient_cross_x = cvec_add_scaled(m->gradient_cross_x, cvec_cross2(s[1].gradient, y), -weight);
    const cvec in_plane = cvec_add_scaled(spread(&s[2], y[2]), cvec_dot2(s[2].gradient, y), vec_all(-2));
    const cvec squared =
        cvec_add_scaled(cvec_scale(in_plane, y[2]), s[2].gradient[2], y[0] * y[0] + y[1] * y[1]);
    m->x_squared_normal = cvec_add_scaled(m->x_squared_normal, squared, -weight);
}

static void along_source_edge(const test_triangle *test, const piece_batch *batch) {
    pair_corners corners;
    face own;
    load_corners(batch, &corners);
    memcpy(own.corners, corners.test, sizeof own.corners);
    face_set_edges(&own);
    pair_moments m = {0};
    for (int n = 0; n < test->rules->smooth.count; n++) {
        vec y[3];
        face_point p;
        face_term terms[MOST_TERMS];
        face_sums sums[3];
        UNROLL for (int a = 0; a < 3; a++) y[a] = vec_load_doubles(batch->nodes[n][a]);
        face_locate_own(&own, y, &p);
        find_terms(test, batch, &own, &p, terms);
        UNROLL for (int degree = 0; degree < 3; degree++) {
            sums[degree] = face_sum(test, degree, terms, batch->most_terms);
        }
        add_source_point(&m, y, vec_load_doubles(batch->nodes[n][3]), sums);
    }
    add_entries(test, batch, &m, &corners);
}

const singular_loops SIMD_NAME(singular_loops) = {LANES, {along_test_edge, along_source_edge}};
