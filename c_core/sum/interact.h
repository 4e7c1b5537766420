/* For *.simd.c files: what a source adds at a target, from r = t - s and the kernel's ladder g. The form is a
   constant wherever these are used, so the imaginary parts of real data cost nothing. */
#ifndef SUM_INTERACT_H
#define SUM_INTERACT_H

#include "base/simd.h"
#include "sum/form.h"

typedef struct number {
    vec re, im;
} number;

typedef struct pair {
    vec r[3];
    number g[MOST_RUNGS];
    number k2, inverse_k2; /* for Maxwell */
} pair;

INLINE number scaled(vec factor, number a) {
    return (number){factor * a.re, factor * a.im};
}

INLINE void add_scaled(number *sum, vec factor, number a) {
    sum->re += factor * a.re;
    sum->im += factor * a.im;
}

INLINE number product(form f, number a, number b) {
    if (f.parts == 1) return scaled(a.re, b);
    return (number){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

INLINE void add_product(form f, number *sum, number a, number b) {
    add_scaled(sum, a.re, b);
    if (f.parts == 1) return;
    sum->re -= a.im * b.im;
    sum->im += a.im * b.re;
}

/* r . v */
INLINE number along(const pair *p, const number v[3]) {
    number sum = scaled(p->r[0], v[0]);
    add_scaled(&sum, p->r[1], v[1]);
    add_scaled(&sum, p->r[2], v[2]);
    return sum;
}

/* out += a r x v */
INLINE void add_cross(form f, const pair *p, number a, const number v[3], number out[3]) {
    UNROLL for (int i = 0; i < 3; i++) {
        number cross = scaled(p->r[(i + 1) % 3], v[(i + 2) % 3]);
        add_scaled(&cross, -p->r[(i + 2) % 3], v[(i + 1) % 3]);
        add_product(f, &out[i], a, cross);
    }
}

/* out += a v + b r (r . v) */
INLINE void add_dyadic(form f, const pair *p, number a, number b, const number v[3], number out[3]) {
    const number radial_part = product(f, b, along(p, v));
    UNROLL for (int i = 0; i < 3; i++) {
        add_product(f, &out[i], a, v[i]);
        add_scaled(&out[i], p->r[i], radial_part);
    }
}

/* With w_n = g_n q - g_(n+1) r . d the potential is w_0, the gradient w_1 r - g_1 d, and the Hessian
   w_1 I + w_2 r r - g_2 (d r + r d). */
INLINE void interact_scalar(form f, const pair *p, const number *in, number *out) {
    const number *dipole = in + 1;
    const vec minus = vec_all(-1);
    number w[3] = {out[0]};
    UNROLL for (int n = 0; n <= f.target_level; n++) {
        if (n == 0) add_product(f, &w[0], p->g[0], in[0]);
        if (n > 0) w[n] = product(f, p->g[n], in[0]);
        if (f.source_level > 0) add_product(f, &w[n], p->g[n + 1], scaled(minus, along(p, dipole)));
    }
    out[0] = w[0];
    if (f.target_level == 0) return;
    UNROLL for (int i = 0; i < 3; i++) {
        add_scaled(&out[1 + i], p->r[i], w[1]);
        if (f.source_level > 0) add_product(f, &out[1 + i], scaled(minus, p->g[1]), dipole[i]);
    }
    if (f.target_level == 1) return;
    UNROLL for (int entry = 0; entry < 6; entry++) {
        const int i = TENSOR_AXES[entry][0], j = TENSOR_AXES[entry][1];
        if (i == j) add_scaled(&out[4 + entry], vec_all(1), w[1]);
        add_scaled(&out[4 + entry], p->r[i], scaled(p->r[j], w[2]));
        if (f.source_level == 0) continue;
        add_scaled(&out[4 + entry], -p->r[i], product(f, p->g[2], dipole[j]));
        add_scaled(&out[4 + entry], -p->r[j], product(f, p->g[2], dipole[i]));
    }
}

/* With G = (g_0 + g_1 / k^2) I + g_2 r r / k^2: E = G J + g_1 r x M and curl E = g_1 r x J + k^2 G M. */
INLINE void interact_maxwell(form f, const pair *p, const number *in, number *out) {
    number a = p->g[0], k2_a = p->g[1];
    add_product(f, &a, p->inverse_k2, p->g[1]);
    add_product(f, &k2_a, p->k2, p->g[0]);
    add_dyadic(f, p, a, product(f, p->inverse_k2, p->g[2]), in, out);
    if (f.source_level > 0) add_cross(f, p, p->g[1], in + 3, out);
    if (f.target_level > 0) add_cross(f, p, p->g[1], in, out + 3);
    if (f.source_level > 0 && f.target_level > 0) add_dyadic(f, p, k2_a, p->g[2], in + 3, out + 3);
}

/* The ladder is that of 1 / r: g_1 = -1 / r^3 and g_2 = 3 / r^5. */
INLINE void interact_stokes(form f, const pair *p, const number *in, number *out) {
    add_dyadic(f, p, p->g[0], scaled(vec_all(-1), p->g[1]), in, out);
    if (f.target_level == 0) return;
    add_cross(f, p, p->g[1], in, out + 3);
    const number stress = scaled(-2 * p->g[2].re, along(p, in));
    UNROLL for (int entry = 0; entry < 6; entry++) {
        add_scaled(&out[6 + entry], p->r[TENSOR_AXES[entry][0]], scaled(p->r[TENSOR_AXES[entry][1]], stress));
    }
}

INLINE void interact(form f, const pair *p, const number *in, number *out) {
    if (f.family == FAMILY_SCALAR) interact_scalar(f, p, in, out);
    if (f.family == FAMILY_MAXWELL) interact_maxwell(f, p, in, out);
    if (f.family == FAMILY_STOKES) interact_stokes(f, p, in, out);
}

#endif
