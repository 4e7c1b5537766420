/* With G = int w f . f' and X = int w f . n x f', the defect is G - X^T G^-1 X. */
#include "system/fan_defect.h"

#include "integrals/triangle_set.h"

/* Two functions of a junction can be the same on the triangles that count. A pivot that elimination leaves
   under this share of its first value is such a repeat. It is far over rounding, and under the pivots of any
   triangle that repair keeps. */
static const double repeated_pivot = 1e-13;

/* A function on one triangle, where it is slope (r - tip). */
typedef struct half {
    int function, side;
    const double *rim[2]; /* the corners other than the node */
    double slope, tip[3]; /* about the node */
} half;

/* The matrix (G X; X^T G), of which the upper triangle counts. */
typedef struct fan_matrix {
    int functions;
    double entries[2 * MOST_FAN_FUNCTIONS][2 * MOST_FAN_FUNCTIONS];
} fan_matrix;

static bool same_triangle(const half *a, const half *b) {
    const int first = !same_point(a->rim[0], b->rim[0]);
    return same_point(a->rim[0], b->rim[first]) && same_point(a->rim[1], b->rim[!first]);
}

/* Those that have a corner at the node. Returns their number. */
static int list_halves(const double node[3], function_list fan, half *halves) {
    int count = 0;
    for (int i = 0; i < fan.count; i++)
        for (int side = 0; side < 2; side++) {
            const rwg_function *f = function_at(fan, i);
            const double *corners[] = {f->ends[0], f->ends[1], f->tips[side]};
            int hub = 0;
            while (hub < 3 && !same_point(corners[hub], node)) hub++;
            if (hub == 3 || !f->winding[side]) continue;
            halves[count] = (half){.function = i,
                                   .side = side,
                                   .rim = {corners[(hub + 1) % 3], corners[(hub + 2) % 3]},
                                   .slope = side == 0 ? f->scale : -f->scale};
            subtract3(f->tips[side], node, halves[count++].tip);
        }
    return count;
}

/* Under the weight w a triangle has a third of its area, its centre of mass lies halfway from the node to the
   middle of the far side, and its variance is a fifth of that of the corners weighted 2 : 1 : 1. */
static void add_triangle(const double node[3], function_list fan, const half *halves, int count,
                         fan_matrix *m) {
    double normal[3], legs[2][3], centre[3];
    const double area = function_normal(function_at(fan, halves->function), halves->side, normal);
    for (int i = 0; i < 2; i++) subtract3(halves->rim[i], node, legs[i]);
    for (int axis = 0; axis < 3; axis++) centre[axis] = (legs[0][axis] + legs[1][axis]) / 4;
    const double variance =
        ((dot3(legs[0], legs[0]) + dot3(legs[1], legs[1])) / 4 - dot3(centre, centre)) / 5;
    for (const half *b = halves; b < halves + count; b++) {
        double from_b[3], turned[3];
        subtract3(centre, b->tip, from_b);
        cross3(normal, from_b, turned);
        for (const half *a = halves; a < halves + count; a++) {
            double from_a[3];
            subtract3(centre, a->tip, from_a);
            const double factor = a->slope * b->slope / (12 * area);
            m->entries[a->function][b->function] += factor * (dot3(from_a, from_b) + variance);
            m->entries[a->function][m->functions + b->function] += factor * dot3(from_a, turned);
        }
    }
}

/* Brings the halves on the triangle of the first to the front. Returns their number. */
static int gather_triangle(half *halves, int count) {
    int gathered = 1;
    for (int i = 1; i < count; i++) {
        if (!same_triangle(halves, &halves[i])) continue;
        const half moved = halves[gathered];
        halves[gathered++] = halves[i];
        halves[i] = moved;
    }
    return gathered;
}

static bool tests_mfie(function_list fan, const half *halves, int count) {
    for (const half *h = halves; h < halves + count; h++)
        if (function_at(fan, h->function)->weights[h->side].m != 0) return true;
    return false;
}

/* Leaves the Schur complement of the first G in place of the second. LAPACK's Cholesky factors would refuse a
   singular G. */
static void eliminate(fan_matrix *m) {
    const int n = m->functions;
    double first[MOST_FAN_FUNCTIONS];
    for (int i = 0; i < n; i++) {
        first[i] = m->entries[i][i];
        for (int j = i; j < n; j++) m->entries[n + i][n + j] = m->entries[i][j];
    }
    for (int p = 0; p < n; p++) {
        const double *pivot_row = m->entries[p];
        if (!(pivot_row[p] > repeated_pivot * first[p])) continue;
        for (int i = p + 1; i < 2 * n; i++) {
            if (pivot_row[i] == 0) continue;
            const double factor = pivot_row[i] / pivot_row[p];
#pragma omp simd
            for (int j = i; j < 2 * n; j++) m->entries[i][j] -= factor * pivot_row[j];
        }
    }
}

void fan_defect(const double node[3], function_list fan, float *defect) {
    const int n = fan.count;
    half halves[2 * MOST_FAN_FUNCTIONS];
    fan_matrix m;
    m.functions = n;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) m.entries[i][j] = m.entries[i][n + j] = 0;
    const int count = list_halves(node, fan, halves);
    for (int first = 0, together; first < count; first += together) {
        together = gather_triangle(halves + first, count - first);
        if (tests_mfie(fan, halves + first, together)) add_triangle(node, fan, halves + first, together, &m);
    }
    eliminate(&m);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) defect[i * n + j] = (float)m.entries[n + MIN(i, j)][n + MAX(i, j)];
}
