#include "operator/basis/triangle_samples.h"
#include "ace/moments.h"
#include "base/simd.h"

/* values[node][axis][n] = q_n there, by q_(n+1) = (t q_n - b_n q_(n-1)) / b_(n+1) with b_n = n / sqrt(4 n^2 -
 * 1). */
static void tabulate(const triangle_batch *batch, int order, const triangle_rule *rule, vec *values) {
    real b[MAX_ORDER + 1] = {0}, inverse[MAX_ORDER + 1] = {0};
    for (int n = 1; n <= order; n++) {
        b[n] = (real)(n / sqrt(4.0 * n * n - 1));
        inverse[n] = 1 / b[n];
    }
    vec corners[3][3];
    for (int i = 0; i < 9; i++)
        for (int lane = 0; lane < LANES; lane++)
            corners[i / 3][i % 3][lane] = (real)batch->corners[i / 3][i % 3][lane];
    for (int node = 0; node < rule->count; node++)
        for (int axis = 0; axis < 3; axis++, values += order + 1) {
            vec t = {0}, previous = {0};
            for (int c = 0; c < 3; c++) t += (real)rule->nodes[node].at[c] * corners[c][axis];
            values[0] = vec_all(1);
            for (int n = 0; n < order; n++) {
                values[n + 1] = (t * values[n] - b[n] * previous) * inverse[n + 1];
                previous = values[n];
            }
        }
}

static void integrate(const triangle_batch *batch, int order, const triangle_rule *rule, void *work,
                      void *samples) {
    enum { MOST_NODES = (MAX_ORDER + 4) * (MAX_ORDER + 4) / 4 };
    real weights[MOST_NODES][3];
    for (int node = 0; node < rule->count; node++)
        for (int c = 0; c < 3; c++)
            weights[node][c] = (real)(rule->nodes[node].weight * rule->nodes[node].at[c]);
    tabulate(batch, order, rule, work);

    const int terms = moment_count(order), span = order + 1;
    int degrees[3] = {0, 0, 0};
    for (int a = 0; a < terms; a++, moment_next(degrees)) {
        vec sums[3] = {{0}, {0}, {0}};
        const vec *q = work;
        for (int node = 0; node < rule->count; node++, q += 3 * span) {
            const vec p = q[degrees[0]] * q[span + degrees[1]] * q[2 * span + degrees[2]];
            UNROLL for (int c = 0; c < 3; c++) sums[c] += weights[node][c] * p;
        }
        for (int lane = 0; lane < batch->count; lane++)
            UNROLL for (int c = 0; c < 3; c++)((real *)samples)[(3 * lane + c) * terms + a] = sums[c][lane];
    }
}

const sample_loops SIMD_NAME(sample_loops) = {LANES, integrate};
