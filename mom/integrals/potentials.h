/* The fields of a uniform triangle at any point, from the series of g in powers of R. For *.simd.c files.

   Each power is integrated in closed form, by the recurrences of Jarvenpaa, Taskinen and Yla-Oijala,
   "Singularity extraction technique for integral equation methods with higher order basis functions on plane
   triangles and tetrahedra". */
#ifndef INTEGRALS_POTENTIALS_H
#define INTEGRALS_POTENTIALS_H

#include "integrals/pair_moments.h"

/* Stands in for a length of zero on an edge, where the gradient is infinite but never used. It is chosen far
   under rounding, and far enough from underflow to divide by. */
#define TINY_LENGTH BY_PRECISION(1e-15F, 1e-30)

/* A triangle in a frame of its own. Edge e leaves corner e; its outward normal is (tangent y, -tangent x). */
typedef struct face {
    vec origin[3], axes[3][3];
    vec corners[3][2], tangents[3][2], lengths[3];
    vec twice_area, inverse_area;
} face;

/* A point as the edges see it. */
typedef struct face_point {
    vec foot[2], height; /* its projection on the plane, in the frame of the pair, and how far above it is */
    vec inside[3];       /* signed distance from each edge's line to the foot */
    vec along[3][2];     /* where the edge begins and ends, measured from the foot */
    vec distances[3];    /* to the corners */
    vec spokes[3][2];    /* from the foot to the corners */
} face_point;

INLINE void face_set_edges(face *f) {
    UNROLL for (int e = 0; e < 3; e++) {
        const vec *from = f->corners[e], *to = f->corners[(e + 1) % 3];
        const vec edge[2] = {to[0] - from[0], to[1] - from[1]};
        const vec squared = edge[0] * edge[0] + edge[1] * edge[1], inverse = vec_rsqrt(squared);
        f->lengths[e] = squared * inverse;
        UNROLL for (int a = 0; a < 2; a++) f->tangents[e][a] = edge[a] * inverse;
    }
    const vec sine = f->tangents[2][0] * f->tangents[0][1] - f->tangents[2][1] * f->tangents[0][0];
    f->twice_area = sine * f->lengths[0] * f->lengths[2];
    f->inverse_area = 2 / f->twice_area;
}

INLINE void face_of_source(const pair_corners *corners, face *f) {
    vec legs[2][3];
    UNROLL for (int a = 0; a < 3; a++) {
        f->origin[a] = corners->source[0][a];
        f->axes[0][a] = legs[0][a] = corners->source[1][a] - f->origin[a];
        legs[1][a] = corners->source[2][a] - f->origin[a];
    }
    vec_cross3(legs[0], legs[1], f->axes[2]);
    UNROLL for (int i = 0; i < 3; i += 2) {
        const vec inverse = vec_rsqrt(vec_dot3(f->axes[i], f->axes[i]));
        UNROLL for (int a = 0; a < 3; a++) f->axes[i][a] *= inverse;
    }
    vec_cross3(f->axes[2], f->axes[0], f->axes[1]);
    UNROLL for (int a = 0; a < 2; a++) {
        f->corners[0][a] = (vec){0};
        UNROLL for (int c = 0; c < 2; c++) f->corners[c + 1][a] = vec_dot3(legs[c], f->axes[a]);
    }
    face_set_edges(f);
}

/* `at` is in the face's own frame. Leaves the foot unset. */
INLINE void face_locate_own(const face *f, const vec at[3], face_point *p) {
    p->height = at[2];
    UNROLL for (int e = 0; e < 3; e++) {
        const vec x = p->spokes[e][0] = f->corners[e][0] - at[0],
                  y = p->spokes[e][1] = f->corners[e][1] - at[1];
        p->distances[e] = vec_sqrt(x * x + y * y + at[2] * at[2]);
        p->inside[e] = x * f->tangents[e][1] - y * f->tangents[e][0];
        p->along[e][0] = x * f->tangents[e][0] + y * f->tangents[e][1];
        p->along[e][1] = p->along[e][0] + f->lengths[e];
    }
}

/* For the test point x. */
INLINE void face_locate(const face *f, const vec x[2], face_point *p) {
    const vec offset[3] = {x[0] - f->origin[0], x[1] - f->origin[1], -f->origin[2]};
    const vec at[3] = {vec_dot3(offset, f->axes[0]), vec_dot3(offset, f->axes[1]),
                       vec_dot3(offset, f->axes[2])};
    face_locate_own(f, at, p);
    UNROLL for (int a = 0; a < 2; a++) p->foot[a] = x[a] - at[2] * f->axes[2][a];
}

/* Signed like the height, and zero in the plane: Van Oosterom and Strackee, "The solid angle of a plane
   triangle". */
INLINE vec solid_angle(const face *f, const face_point *p) {
    vec below = p->distances[0] * p->distances[1] * p->distances[2];
    UNROLL for (int c = 0; c < 3; c++) {
        const vec *a = p->spokes[(c + 1) % 3], *b = p->spokes[(c + 2) % 3];
        below += p->distances[c] * (a[0] * b[0] + a[1] * b[1] + p->height * p->height);
    }
    return vec_select(p->height == 0, (vec){0}, 2 * vec_atan2(f->twice_area * p->height, below));
}

/* The integral of 1 / R along an edge whose line passes at the distance sqrt(closest). R - l and R + l are
   found without cancellation from their product, which is `closest`. */
INLINE vec edge_logarithm(const face *f, const face_point *p, int e, vec closest) {
    const vec start = p->distances[e] + vec_abs(p->along[e][0]);
    const vec end = p->distances[(e + 1) % 3] + vec_abs(p->along[e][1]);
    const vec detour = vec_select(p->along[e][0] < 0, closest / start, start) +
                       vec_select(p->along[e][1] > 0, closest / end, end);
    return vec_log1p(2 * f->lengths[e] / (detour + TINY_LENGTH));
}

/* Term n belongs to R^(n - 1), and is multiplied by |k|^n / area. */
typedef struct face_term {
    vec surface;  /* its integral over the face */
    vec edges[2]; /* its integral around the face, times the outward normal */
    vec rise;     /* the derivative of `surface` with respect to the height */
} face_term;

/* The recurrences link every second term. */
typedef struct term_chain {
    vec lines[3], surface, rise;
} term_chain;

INLINE void chain_emit(const face *f, const face_point *p, int n, vec factor, term_chain *chain,
                       face_term *term) {
    vec flux = p->height * chain->rise, normals[2] = {{0}, {0}};
    UNROLL for (int e = 0; e < 3; e++) {
        flux += p->inside[e] * chain->lines[e];
        normals[0] += f->tangents[e][1] * chain->lines[e];
        normals[1] -= f->tangents[e][0] * chain->lines[e];
    }
    chain->surface = flux * (1 / (real)(n + 1));
    *term = (face_term){
        chain->surface * factor, {normals[0] * factor, normals[1] * factor}, chain->rise * factor};
}

/* Fills an even `count` of terms; those from `wanted` on are zero in their lane. */
INLINE void face_terms(const face *f, const face_point *p, real phase, int count, vec wanted,
                       face_term *terms) {
    vec closest[3], powers[3], factor = f->inverse_area;
    term_chain chains[2] = {{.rise = -solid_angle(f, p)}, {.rise = {0}}};
    UNROLL for (int e = 0; e < 3; e++) {
        closest[e] = p->inside[e] * p->inside[e] + p->height * p->height;
        chains[0].lines[e] = edge_logarithm(f, p, e, closest[e]);
        chains[1].lines[e] = f->lengths[e];
        powers[e] = p->distances[e];
    }
    UNROLL for (int n = 0; n < 2; n++, factor *= phase) chain_emit(f, p, n, factor, &chains[n], &terms[n]);
    for (int first = 2; first < count; first += 2) {
        factor = vec_select(wanted > (real)first, factor, (vec){0});
        UNROLL for (int odd = 0; odd < 2; odd++, factor *= phase) {
            const int n = first + odd;
            term_chain *chain = &chains[odd];
            UNROLL for (int e = 0; e < 3; e++) {
                const vec ends = p->along[e][1] * powers[(e + 1) % 3] - p->along[e][0] * powers[e];
                chain->lines[e] = (ends + (real)(n - 1) * closest[e] * chain->lines[e]) * (1 / (real)n);
            }
            UNROLL for (int c = 0; c < 3; c++) powers[c] *= p->distances[c];
            chain->rise = (real)(n - 1) * p->height * chain->surface;
            chain_emit(f, p, n, factor, chain, &terms[n]);
        }
    }
}

/* Means over a face, in its own frame. The moment is about the foot, and the gradient acts at the point. */
typedef struct face_sums {
    cvec g, moment[2], gradient[3], radial;
} face_sums;

enum { SUM_G, SUM_MOMENT, SUM_GRADIENT = 3, SUM_RADIAL = 6, SUM_COUNT };

INLINE void sum_terms(const real (*series)[SERIES_KINDS], const face_term *terms, int first, int count,
                      int step, vec sums[SUM_COUNT]) {
    UNROLL for (int i = 0; i < SUM_COUNT; i++) sums[i] = (vec){0};
    for (int n = first; n < count; n += step) {
        sums[SUM_G] += series[n][SERIES_POTENTIAL] * terms[n].surface;
        sums[SUM_RADIAL] += series[n][SERIES_RADIAL] * terms[n].surface;
        sums[SUM_GRADIENT + 2] += series[n][SERIES_GRADIENT] * terms[n].rise;
        UNROLL for (int a = 0; a < 2; a++) {
            sums[SUM_MOMENT + a] += series[n][SERIES_MOMENT] * terms[n].edges[a];
            sums[SUM_GRADIENT + a] -= series[n][SERIES_GRADIENT] * terms[n].edges[a];
        }
    }
}

/* Without loss, even terms are real and odd ones imaginary. */
INLINE face_sums face_sum(const test_triangle *test, int set, const face_term *terms, int count) {
    const real(*series)[MOST_TERMS][SERIES_KINDS] =
        test->rules->BY_PRECISION(series_single, series_double)[set];
    const int step = cimag(test->k) == 0 ? 2 : 1;
    vec re[SUM_COUNT], im[SUM_COUNT];
    sum_terms(series[0], terms, 0, count, step, re);
    sum_terms(series[1], terms, 1, count, step, im);
    face_sums s = {.g = {re[SUM_G], im[SUM_G]}, .radial = {re[SUM_RADIAL], im[SUM_RADIAL]}};
    const vec lowered = vec_all((real)(1 / square(test->phase)));
    UNROLL for (int a = 0; a < 2; a++) {
        s.moment[a] = cvec_scale((cvec){re[SUM_MOMENT + a], im[SUM_MOMENT + a]}, lowered);
    }
    UNROLL for (int a = 0; a < 3; a++) s.gradient[a] = (cvec){re[SUM_GRADIENT + a], im[SUM_GRADIENT + a]};
    return s;
}

/* Turns the sums over a source into the frame of the pair. */
INLINE fields face_fields(const face *f, const face_point *p, const face_sums *s) {
    fields out = {.g = s->g};
    UNROLL for (int a = 0; a < 3; a++) {
        const vec in_plane[2] = {f->axes[0][a], f->axes[1][a]};
        out.gradient[a] = cvec_add_scaled(cvec_dot2(s->gradient, in_plane), s->gradient[2], f->axes[2][a]);
        if (a < 2) out.y_g[a] = cvec_add_scaled(cvec_dot2(s->moment, in_plane), s->g, p->foot[a]);
    }
    return out;
}

#endif
