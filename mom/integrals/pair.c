#include "integrals/pair.h"

#include <float.h>

static void set_frame(test_triangle *t) {
    double leg[3];
    subtract3(t->world[1], t->world[0], t->axes[0]);
    subtract3(t->world[2], t->world[0], leg);
    cross3(t->axes[0], leg, t->axes[2]);
    t->area = norm3(t->axes[2]) / (2 * square(t->radius));
    cross3(t->axes[2], t->axes[0], t->axes[1]);
    for (int a = 0; a < 3; a++) {
        const double inverse = 1 / norm3(t->axes[a]);
        for (int i = 0; i < 3; i++) t->axes[a][i] *= inverse;
        t->centre[a] = (t->world[0][a] + t->world[1][a] + t->world[2][a]) / 3;
    }
    for (int c = 0; c < 3; c++) {
        subtract3(t->world[c], t->centre, leg);
        for (int a = 0; a < 2; a++) t->corners[c][a] = dot3(leg, t->axes[a]) / t->radius;
    }
}

/* Rounding the charge's part of an entry must leave the current's, which is phase^2 of it, unless the entry
   is to be rounded anyway. So in single precision the error allowed in the current's part must be so many
   roundings of the charge's, and in a rounded entry that part need only be about eight of them. Under the
   first tolerance, some 800 roundings, all is done in double precision. All three are chosen. */
static const double tightest_in_single = 1e-4, current_roundings = 20, least_stored_current = 1e-6;

static precision least_precision(double tolerance, double phase, precision stored) {
    if (tolerance < tightest_in_single) return DOUBLE;
    const double least =
        stored == SINGLE ? least_stored_current : current_roundings * FLT_EPSILON / tolerance;
    return square(phase) > least ? SINGLE : DOUBLE;
}

test_triangle test_triangle_of(const pair_rules *rules, double complex k, precision stored,
                               const triangle_set *set, int triangle) {
    test_triangle t = {.rules = rules, .radius = set->radii[triangle]};
    triangle_set_corners(set, triangle, t.world);
    set_frame(&t);
    t.k = k * t.radius;
    t.phase = sqrt(squared_modulus(t.k));
    t.tier = rules_tier(t.phase);
    t.precision = least_precision(rules->tolerance, t.phase, stored);

    const test_weights *w = set->weights[triangle];
    t.current_weight = w->l * t.radius;
    t.charge_weight = -4 * t.current_weight / (t.k * t.k);
    t.rotated_weight = w->m * (double)set->windings[triangle];
    t.curl_weight = w->k;
    t.identity_weight = w->m / (2 * t.area);
    t.needs_curl = w->m != 0 || w->k != 0;
    return t;
}

/* Heights lost in the rounding of the coordinates become zero, so that coplanar means principal value. The
   count of roundings is chosen to cover those of the file and of the change of frame. */
static const double coplanar_roundings = 16;

static void place_corner(const test_triangle *test, const double world[3], double corner[3]) {
    const double inverse = 1 / test->radius;
    double offset[3];
    subtract3(world, test->centre, offset);
    for (int a = 0; a < 3; a++) corner[a] = dot3(offset, test->axes[a]) * inverse;
    const double magnitude = 1 + (fabs(world[0]) + fabs(world[1]) + fabs(world[2])) * inverse;
    if (fabs(corner[2]) < coplanar_roundings * DBL_EPSILON * magnitude) corner[2] = 0;
}

near_source near_source_of(const test_triangle *test, const triangle_set *set, int triangle) {
    near_source s;
    s.radius = set->radii[triangle] / test->radius;
    s.shared = 0;
    double world[3][3], legs[2][3], normal[3], farthest = 0;
    triangle_set_corners(set, triangle, world);
    for (int c = 0; c < 3; c++) {
        place_corner(test, world[c], s.corners[c]);
        s.twins[c] = -1;
        for (int t = 0; t < 3; t++) {
            const double corner[3] = {test->corners[t][0], test->corners[t][1], 0};
            if (same_point(world[c], test->world[t])) {
                s.twins[c] = t;
                s.shared++;
                for (int a = 0; a < 3; a++) s.corners[c][a] = corner[a];
            }
            subtract3(s.corners[c], corner, legs[0]);
            farthest = MAX(farthest, dot3(legs[0], legs[0]));
        }
    }
    for (int c = 0; c < 2; c++) subtract3(s.corners[c + 1], s.corners[0], legs[c]);
    cross3(legs[0], legs[1], normal);
    s.area = norm3(normal) / 2;
    s.diameter = sqrt(farthest);
    return s;
}

/* The closed forms find a first moment, of the size of radius times area, from terms of the size of
   diameter^3. The series magnifies their rounding further: by flat_gain up to flat_phase, and by
   exp(phase) / gain_divisor from there on, which about continues it. Rounding may take 1 / rounding_divisor
   of the tolerance. All are chosen. */
static const double flat_gain = 2, flat_phase = 2, gain_divisor = 4, rounding_divisor = 4;

bool pair_series_precision(const test_triangle *test, const near_source *source, precision *enough) {
    const double phase = test->phase * source->diameter;
    const double smaller = MIN(test->area, source->area * source->radius);
    const double growth = square(source->diameter) * source->diameter / smaller *
                          (phase < flat_phase ? flat_gain : exp(phase) / gain_divisor);
    const double allowed = test->rules->tolerance / (rounding_divisor * growth);
    *enough = FLT_EPSILON < allowed ? test->precision : DOUBLE;
    return phase < MOST_SERIES_PHASE && DBL_EPSILON < allowed;
}

void pair_complete_self(const test_triangle *test, double complex *entries) {
    const double(*c)[2] = test->corners;
    double spread = 0;
    for (int i = 0; i < 3; i++) spread += (square(c[i][0]) + square(c[i][1])) / 12;
    for (size_t i = 0; i < 3; i++)
        for (size_t j = 0; j <= i; j++) {
            double complex *entry = &entries[(3 * i + j) * SET_STRIDE],
                           *mirror = &entries[(3 * j + i) * SET_STRIDE];
            const double overlap = spread + c[i][0] * c[j][0] + c[i][1] * c[j][1];
            *entry = *mirror = (*entry + *mirror) / 2 + test->identity_weight * overlap;
        }
}
