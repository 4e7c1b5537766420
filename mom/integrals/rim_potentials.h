/* The fields of a uniform triangle that is many wavelengths or skin depths wide. For *.simd.c files.

   In polar coordinates about the foot of the point the radial integrals are exact. With the height d, the
   wave E = exp(-jkR) and the angle b, what is left runs around the rim:

       int g = sum int [E(|d|) - E(R)] / (jk) db        d/dd int g = sum int [d E(R) / R - sign(d) E(|d|)] db
       int (y - foot) g = sum normal int E(R) / (-jk) dl        grad int g = -sum normal int E(R) / R dl

   each over 4 pi. Substituting l = R0 sinh u, with R0 the distance to the edge's line, makes these smooth. */
#ifndef INTEGRALS_RIM_POTENTIALS_H
#define INTEGRALS_RIM_POTENTIALS_H

#include "integrals/potentials.h"

/* A panel spans at most PANEL_PHASE radians of the wave for each unit of its width in u. The distance to an
   edge's line, which may be zero, gets LINE_CLEARANCE times the tolerance of such a span added. A medium
   without loss is given LEAST_LOSS, to have a finite depth. All are chosen. */
#define PANEL_PHASE 3.0
#define LINE_CLEARANCE 1e-3
#define LEAST_LOSS 1e-12

typedef struct rim_walk {
    const pair_rules *rules;
    cvec exponent;
    bool lossy;
    real longest_step;
    vec height, sign, alive; /* beyond the distance `alive`, loss has left nothing of E */
    cvec overhead;           /* E(|d|) */
    cvec potential, rise;    /* the two integrals over b */
    cvec plain, inverse;     /* the two over l, for the present edge */
} rim_walk;

INLINE void walk_panel(rim_walk *w, vec inside, vec closest, vec from, vec width) {
    const line_rule *rule = &w->rules->graded[0];
    for (int n = 0; n < SIDE_NODES; n++) {
        const vec rising = from * vec_exp(width * (real)rule->at[n]), falling = closest * closest / rising;
        const vec along = (rising - falling) / 2, distance = (rising + falling) / 2;
        const vec step = width * (real)rule->weights[n];
        const vec turn = step * inside / (inside * inside + along * along + TINY_LENGTH);
        const cvec wave = cvec_wave(w->exponent, distance, w->lossy);
        w->potential = cvec_add_scaled(w->potential, cvec_subtract(w->overhead, wave), turn * distance);
        w->rise = cvec_add_scaled(w->rise, wave, turn * w->height);
        w->rise = cvec_add_scaled(w->rise, w->overhead, -turn * distance * w->sign);
        w->plain = cvec_add_scaled(w->plain, wave, step * distance);
        w->inverse = cvec_add_scaled(w->inverse, wave, step);
    }
}

/* Along the part of an edge from `from` to `to` on one side of the foot; 0 <= from <= to. */
static void walk_outward(rim_walk *w, vec inside, vec from, vec to) {
    const vec closest = vec_sqrt(inside * inside + w->height * w->height) +
                        (real)(LINE_CLEARANCE * w->rules->tolerance) * w->longest_step;
    const vec dead = vec_sqrt(vec_max(w->alive * w->alive - closest * closest, (vec){0}));
    const vec stop = vec_min(to, vec_max(from, dead));
    const vec tail = vec_atan2(inside * (to - stop), inside * inside + stop * to);
    w->potential = cvec_add_scaled(w->potential, w->overhead, tail);
    w->rise = cvec_add_scaled(w->rise, w->overhead, -tail * w->sign);

    const real stretch = (real)exp(w->rules->panel);
    vec rising = from + vec_sqrt(from * from + closest * closest); /* R0 exp(u) */
    const vec last = stop + vec_sqrt(stop * stop + closest * closest);
    while (vec_lanes_set(rising < last)) {
        const vec next = vec_min(last, vec_min(rising * stretch, rising + 2 * w->longest_step));
        walk_panel(w, inside, closest, rising, vec_log(next / rising));
        rising = next;
    }
}

static face_sums rim_sums(const test_triangle *test, const face *f, const face_point *p) {
    const double loss = -cimag(test->k);
    const vec zero = {0};
    rim_walk w = {.rules = test->rules,
                  .exponent = cvec_all(-I * test->k),
                  .lossy = loss > 0,
                  .longest_step = (real)(PANEL_PHASE * test->rules->panel / test->phase),
                  .height = p->height,
                  .sign = vec_select(p->height == 0, zero, vec_times_sign(vec_all(1), p->height)),
                  .alive =
                      vec_all((real)(log(DECAY_MARGIN / test->rules->tolerance) / fmax(loss, LEAST_LOSS)))};
    w.overhead = cvec_wave(w.exponent, vec_abs(p->height), w.lossy);
    const vec mean = f->inverse_area * (real)(1 / (4 * PI));
    const cvec over_jk = cvec_scale(cvec_all(1 / (I * test->k)), mean);
    face_sums s = {0};
    for (int e = 0; e < 3; e++) {
        const vec start = p->along[e][0], end = p->along[e][1];
        const vec inward[2] = {-f->tangents[e][1], f->tangents[e][0]};
        w.plain = w.inverse = (cvec){0};
        walk_outward(&w, p->inside[e], vec_max(start, zero), vec_max(end, zero));
        walk_outward(&w, p->inside[e], vec_max(-end, zero), vec_max(-start, zero));
        for (int a = 0; a < 2; a++) {
            s.moment[a] = cvec_add_scaled(s.moment[a], cvec_multiply(w.plain, over_jk), inward[a]);
            s.gradient[a] = cvec_add_scaled(s.gradient[a], w.inverse, inward[a] * mean);
        }
    }
    s.g = cvec_multiply(w.potential, over_jk);
    s.gradient[2] = cvec_scale(w.rise, mean);
    return s;
}

#endif
