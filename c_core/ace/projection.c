#include "ace/projection.h"

#include "base/gauss.h"
#include "base/lapack.h"

/* The Chebyshev points along an axis. Offsets range twice as wide as positions, but the corners of that range
   have little weight, so half as many again as the order will do. An error margin (docs/tuning.md). */
#define POINTS_FOR(order) (3 * (order) / 2 + 5)
enum { MOST_POINTS = POINTS_FOR(MAX_ORDER) };

/* moments[n][a][b] is the mean of q_b(x) q_a(y) T_n((x - y) / 2), with T_n the Chebyshev polynomial. */
static void chebyshev_moments(const projection *p, double *moments) {
    const int size = p->order + 1, count = (p->order + p->points) / 2 + 1;
    double nodes[MOST_POINTS], weights[MOST_POINTS], q[MOST_POINTS][MAX_ORDER + 1];
    gauss_legendre(count, nodes, weights);
    for (int i = 0; i < count; i++) legendre_values(p->order, nodes[i], q[i]);
    for (int n = 0; n < p->points; n++)
        for (int y = 0; y < count; y++) {
            double over_x[MAX_ORDER + 1] = {0};
            for (int x = 0; x < count; x++) {
                const double weight = weights[x] * weights[y] / 4 * cos(n * acos((nodes[x] - nodes[y]) / 2));
                for (int b = 0; b < size; b++) over_x[b] += weight * q[x][b];
            }
            for (int a = 0; a < size; a++)
                for (int b = 0; b < size && a + b <= n; b++)
                    moments[(n * size + a) * size + b] += q[y][a] * over_x[b];
        }
}

acefmm_status projection_create(pool *owner, int order, projection *made) {
    SCRATCH(scratch);
    const int points = POINTS_FOR(order), pairs = (order + 1) * (order + 1);
    *made = (projection){.order = order, .points = points};
    double *moments = NULL;
    TRY(NEW(&scratch, moments, points * pairs));
    TRY(NEW(owner, made->nodes, points));
    TRY(NEW(owner, made->weights, points * pairs));
    chebyshev_moments(made, moments);
    for (int i = 0; i < points; i++) {
        const double angle = PI * (i + 0.5) / points;
        made->nodes[i] = 2 * cos(angle);
        for (int n = 0; n < points; n++) {
            const double share = (n == 0 ? 1 : 2 * cos(n * angle)) / points;
            for (int j = 0; j < pairs; j++) made->weights[i * pairs + j] += share * moments[n * pairs + j];
        }
    }
    return ACEFMM_SUCCESS;
}

size_t projection_work_count(const projection *p) {
    const size_t points = (size_t)p->points, size = (size_t)p->order + 1;
    return (points * points + points + size) * size * size;
}

/* The terms with the given degrees along x and the source's along y. `lines` is [b1][z node]. */
static void project_z(const projection *p, int a0, int b0, int a1, const double *lines, double *matrix,
                      size_t leading, double *work) {
    const int size = p->order + 1, sources = size - a0 - a1, targets = size - b0;
    matrix_product("NN", sources * size, targets, p->points, 1, p->weights, size * size, lines, p->points, 0,
                   work, sources * size);
    for (int a2 = 0; a2 < sources; a2++) {
        double *column = matrix + (size_t)moment_index(a0, a1, a2) * leading;
        for (int rest = 0; rest < targets; rest++) { /* b1 + b2; such terms are consecutive */
            double *terms = column + moment_index(b0, rest, 0);
            for (int b2 = 0; b2 <= rest; b2++) terms[b2] = work[((rest - b2) * sources + a2) * size + b2];
        }
    }
}

void projection_apply(const projection *p, const double *values, double *matrix, size_t leading,
                      double *work) {
    const int size = p->order + 1, pairs = size * size, points = p->points, plane = points * points;
    double *planes = work, *lines = planes + (size_t)plane * (size_t)pairs,
           *rest = lines + (size_t)points * (size_t)pairs;
    matrix_product("TT", plane, pairs, points, 1, values, points, p->weights, pairs, 0, planes, plane);
    for (int first = 0; first < pairs; first++) {
        const int a0 = first / size, b0 = first % size;
        matrix_product("TT", points, (size - a0) * size, points, 1, planes + (size_t)first * (size_t)plane,
                       points, p->weights, pairs, 0, lines, points);
        for (int a1 = 0; a0 + a1 < size; a1++)
            project_z(p, a0, b0, a1, lines + (size_t)(a1 * size) * (size_t)points, matrix, leading, rest);
    }
}
