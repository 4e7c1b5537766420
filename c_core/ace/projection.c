#include "ace/projection.h"

#include "base/gauss.h"
#include "base/lapack.h"

enum { MOST_POINTS = 3 * MAX_ORDER / 2 + 5 };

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
    const int points = 3 * order / 2 + 5, pairs = (order + 1) * (order + 1);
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
    const size_t points = (size_t)p->points, pairs = (size_t)(p->order + 1) * (size_t)(p->order + 1);
    return points * points * pairs + points * pairs;
}

/* The terms with the given degrees in x and y, from `line`, which still runs over the z nodes. */
static void project_z(const projection *p, const int a[2], const int b[2], const double *line, double *matrix,
                      size_t leading) {
    const int size = p->order + 1, rows = size - b[0] - b[1];
    for (int a2 = 0; a[0] + a[1] + a2 < size; a2++) {
        double sums[MAX_ORDER + 1] = {0};
        for (int z = 0; z < p->points; z++)
            for (int b2 = 0; b2 < rows; b2++) sums[b2] += line[z] * p->weights[(z * size + a2) * size + b2];
        double *column = matrix + (size_t)moment_index(a[0], a[1], a2) * leading;
        for (int b2 = 0; b2 < rows; b2++) column[moment_index(b[0], b[1], b2)] = sums[b2];
    }
}

void projection_apply(const projection *p, const double *values, double *matrix, size_t leading,
                      double *work) {
    const int size = p->order + 1, pairs = size * size, points = p->points, plane = points * points;
    double *planes = work, *lines = work + (size_t)plane * (size_t)pairs;
    matrix_product("TT", plane, pairs, points, 1, values, points, p->weights, pairs, 0, planes, plane);
    for (int first = 0; first < pairs; first++) {
        int a[2] = {first / size, 0}, b[2] = {first % size, 0};
        matrix_product("TT", points, (size - a[0]) * size, points, 1, planes + (size_t)first * (size_t)plane,
                       points, p->weights, pairs, 0, lines, points);
        for (a[1] = 0; a[0] + a[1] < size; a[1]++)
            for (b[1] = 0; b[0] + b[1] < size; b[1]++)
                project_z(p, a, b, lines + (size_t)(a[1] * size + b[1]) * (size_t)points, matrix, leading);
    }
}
