/* From the fields of a source triangle to the entries of a pair, in the frame of pair.h. For *.simd.c files.

   x is a test point, y a source point, and G = grad g. As G is parallel to x - y, the source half with tip v
   has the mean curl G x (x - v), whose part in the plane is z^ x E with E = G_z (x - v) + v_z G. */
#ifndef INTEGRALS_PAIR_MOMENTS_H
#define INTEGRALS_PAIR_MOMENTS_H

#include "integrals/complex_vec.h"
#include "integrals/pair.h"

/* Means over y. Vectors of two components are the part in the plane. */
typedef struct fields {
    cvec g, y_g[2], gradient[3];
} fields;

/* Means over x and y. */
typedef struct pair_moments {
    cvec g, x_g[2], y_g[2], x_dot_y_g;
    cvec gradient[3], x_normal[2], x_squared_normal; /* G, x G_z and |x|^2 G_z */
    cvec gradient_dot_x, gradient_cross_x;
} pair_moments;

/* The corners of both triangles, from the origin of x and y. */
typedef struct pair_corners {
    vec test[3][2], source[3][3];
} pair_corners;

/* Adds a test point. Moments of degree p in x and y take their fields from f[p]. */
INLINE void moments_add(pair_moments *m, const vec x[2], vec weight, const fields *const f[3],
                        bool with_curl) {
    const vec weighted[2] = {weight * x[0], weight * x[1]};
    m->g = cvec_add_scaled(m->g, f[0]->g, weight);
    UNROLL for (int a = 0; a < 2; a++) {
        m->x_g[a] = cvec_add_scaled(m->x_g[a], f[1]->g, weighted[a]);
        m->y_g[a] = cvec_add_scaled(m->y_g[a], f[1]->y_g[a], weight);
        m->x_dot_y_g = cvec_add_scaled(m->x_dot_y_g, f[2]->y_g[a], weighted[a]);
    }
    if (!with_curl) return;
    UNROLL for (int a = 0; a < 3; a++) m->gradient[a] =
        cvec_add_scaled(m->gradient[a], f[0]->gradient[a], weight);
    UNROLL for (int a = 0; a < 2; a++) {
        m->x_normal[a] = cvec_add_scaled(m->x_normal[a], f[1]->gradient[2], weighted[a]);
        m->gradient_dot_x = cvec_add_scaled(m->gradient_dot_x, f[1]->gradient[a], weighted[a]);
        m->gradient_cross_x =
            cvec_add_scaled(m->gradient_cross_x, f[1]->gradient[a], a ? -weighted[0] : weighted[1]);
    }
    m->x_squared_normal =
        cvec_add_scaled(m->x_squared_normal, f[2]->gradient[2], weighted[0] * x[0] + weighted[1] * x[1]);
}

/* The means of H and of x . H, where H is the weighted field that f is tested with. */
typedef struct tested_field {
    cvec mean[2], dot_x;
} tested_field;

INLINE void add_curl(const test_triangle *test, const pair_moments *m, const vec tip[3], tested_field *h) {
    const cvec rotated = cvec_all(test->rotated_weight), curl = cvec_all(test->curl_weight);
    cvec e[2];
    UNROLL for (int a = 0; a < 2; a++) {
        e[a] =
            cvec_add_scaled(cvec_add_scaled(m->x_normal[a], m->gradient[2], -tip[a]), m->gradient[a], tip[2]);
        h->mean[a] = cvec_add_product(h->mean[a], rotated, e[a]);
    }
    const cvec flat = cvec_subtract(m->x_squared_normal, cvec_dot2(m->x_normal, tip));
    h->dot_x = cvec_add_product(h->dot_x, rotated, cvec_add_scaled(flat, m->gradient_dot_x, tip[2]));
    if (test->curl_weight == 0) return;
    const cvec e_cross_x = cvec_add_scaled(cvec_cross2(m->x_normal, tip), m->gradient_cross_x, tip[2]);
    h->mean[0] = cvec_subtract(h->mean[0], cvec_multiply(curl, e[1]));
    h->mean[1] = cvec_add_product(h->mean[1], curl, e[0]);
    h->dot_x = cvec_add_product(h->dot_x, curl, e_cross_x);
}

/* Stores entry e of each lane from entries[e * stride] on. */
INLINE void moments_to_entries(const test_triangle *test, const pair_moments *m, const pair_corners *corners,
                               double complex *entries, size_t stride) {
    const cvec current = cvec_all(test->current_weight);
    const cvec charge = cvec_multiply(cvec_all(test->charge_weight), m->g);
    for (int j = 0; j < 3; j++) {
        const vec *tip = corners->source[j];
        tested_field h;
        UNROLL for (int a = 0; a < 2; a++) {
            h.mean[a] = cvec_multiply(current, cvec_add_scaled(m->y_g[a], m->g, -tip[a]));
        }
        h.dot_x = cvec_add_product(charge, current, cvec_subtract(m->x_dot_y_g, cvec_dot2(m->x_g, tip)));
        if (test->needs_curl) add_curl(test, m, tip, &h);
        UNROLL for (int i = 0; i < 3; i++) {
            cvec_store(entries + (3 * i + j) * stride,
                       cvec_subtract(h.dot_x, cvec_dot2(h.mean, corners->test[i])));
        }
    }
}

/* A quadrature point of the source; the weight includes 1 / (4 pi). */
typedef struct source_node {
    vec at[3], weight;
} source_node;

INLINE void place_nodes(const tabulated_rule *rule, const pair_corners *corners, source_node *nodes) {
    const vec(*c)[3] = corners->source;
    const real(*given)[3] = rule->BY_PRECISION(nodes_single, nodes_double);
    vec legs[2][3];
    UNROLL for (int i = 0; i < 6; i++) legs[i / 3][i % 3] = c[1 + i / 3][i % 3] - c[0][i % 3];
    for (int n = 0; n < rule->count; n++) {
        UNROLL for (int a = 0; a < 3; a++) nodes[n].at[a] =
            c[0][a] + given[n][0] * legs[0][a] + given[n][1] * legs[1][a];
        nodes[n].weight = vec_all(given[n][2]) * (real)(1 / (4 * PI));
    }
}

/* The kernel between a test point and a source node. It is found in three passes, because one loop would be a
   chain of dependent operations too long for the processor to overlap with the next. */
typedef struct kernel_sample {
    vec distance, inverse;
    cvec wave;
} kernel_sample;

INLINE void sample_distances(const source_node *nodes, int count, const vec x[2], kernel_sample *samples) {
    for (int n = 0; n < count; n++) {
        const vec apart[3] = {x[0] - nodes[n].at[0], x[1] - nodes[n].at[1], nodes[n].at[2]};
        const vec squared = vec_dot3(apart, apart), inverse = vec_rsqrt(squared);
        samples[n].distance = squared * inverse;
        samples[n].inverse = inverse;
    }
}

/* `exponent` is -jk. */
INLINE void sample_waves(cvec exponent, bool lossy, int count, kernel_sample *samples) {
    for (int n = 0; n < count; n++) samples[n].wave = cvec_wave(exponent, samples[n].distance, lossy);
}

INLINE fields fields_of_samples(const source_node *nodes, int count, const vec x[2],
                                const kernel_sample *samples, cvec exponent, bool lossy, bool with_curl) {
    fields f = {0};
    for (int n = 0; n < count; n++) {
        const source_node *y = &nodes[n];
        const vec inverse = samples[n].inverse, apart[3] = {x[0] - y->at[0], x[1] - y->at[1], -y->at[2]};
        const cvec g = cvec_scale(samples[n].wave, inverse * y->weight);
        f.g = cvec_add(f.g, g);
        UNROLL for (int a = 0; a < 2; a++) f.y_g[a] = cvec_add_scaled(f.y_g[a], g, y->at[a]);
        if (!with_curl) continue;
        const cvec rate = {(lossy ? exponent.re - inverse : -inverse) * inverse, exponent.im * inverse};
        const cvec slope = cvec_multiply(g, rate);
        UNROLL for (int a = 0; a < 3; a++) f.gradient[a] = cvec_add_scaled(f.gradient[a], slope, apart[a]);
    }
    return f;
}

#endif
