#include "api/vectors.h"

/* Replicas may differ by this share of their largest entry, as a host's own rounding may make them. */
static const double replica_slack = 1e-6;

local_index vector_length(const acefmm_rwg *h) {
    return h->is_served && h->team.rank != 0 ? 0 : h->length;
}

static route *host_route(const acefmm_rwg *h) {
    return h->is_served ? h->to_leader : h->to_host;
}

acefmm_status vector_require(const acefmm_rwg *h, const char *name, const double complex *host) {
    if (host || vector_length(h) == 0) return ACEFMM_SUCCESS;
    return FAIL(ACEFMM_ERROR_ARGUMENT, "the vector %s is a null pointer", name);
}

enum { LARGEST, CHECKSUM, NEGATED_CHECKSUM, SUMMARY };

/* The checksum weighs the values by a Weyl sequence, so it is not finite if one of them is not. */
static void summarise(const double *values, size_t count, double summary[SUMMARY]) {
    double largest = 0, sum = 0;
#pragma omp simd reduction(max : largest) reduction(+ : sum)
    for (size_t i = 0; i < count; i++) {
        largest = MAX(largest, fabs(values[i]));
        sum += values[i] * (0x1p-63 * (int32_t)((uint32_t)i * UINT32_C(0x9e3779b9)));
    }
    summary[LARGEST] = largest;
    summary[CHECKSUM] = sum;
    summary[NEGATED_CHECKSUM] = -sum;
}

acefmm_status vector_read(acefmm_rwg *h, const char *name, const double complex *host, int v,
                          double complex *in_tree, double *largest) {
    const size_t length = vector_length(h);
    const double complex *x = length > 0 ? host + v * length : NULL;
    const bool replicated = !h->distributed && !h->is_served;
    double summary[SUMMARY] = {0};
    if (x) summarise((const double *)x, 2 * length, summary);
    if (!isfinite(summary[CHECKSUM]))
        return FAIL(ACEFMM_ERROR_ARGUMENT,
                    "entry %zu of %s (vector %d, on rank %d) is not finite (NaN or infinite)",
                    first_not_finite((const double *)x, 2 * length) / 2 + h->index_base, name,
                    v + h->index_base, h->team.rank);
    TRY(team_reduce(&h->team, REDUCE_MAX, summary, SUMMARY));
    *largest = summary[LARGEST];
    const double spread = 0x1p32 * (summary[CHECKSUM] + summary[NEGATED_CHECKSUM]);
    if (replicated && spread > replica_slack * *largest * sqrt((double)length))
        return FAIL(ACEFMM_ERROR_ARGUMENT,
                    "ranks disagree on %s: pass the same whole vector on every rank, or use acefmm_rwg_serve",
                    name);
    if (!replicated) route_return(host_route(h), x, in_tree, sizeof *x);
    for (local_index i = 0; replicated && x && i < operator_layout(h->op)->owned; i++)
        in_tree[i] = x[h->tags[i].home.index];
    return ACEFMM_SUCCESS;
}

void vector_write(acefmm_rwg *h, const double complex *in_tree, double complex *host, int v) {
    double complex *y = vector_length(h) > 0 ? host + (size_t)v * h->length : NULL;
    route_start(host_route(h), in_tree, y, sizeof *y);
    route_finish(host_route(h), y, sizeof *y);
}
