#include "operator/basis/basis.h"

double smallest_radius(const function_set *set, local_index first, local_index count) {
    double radius = INFINITY;
    for (local_index i = first; i < first + count; i++) radius = fmin(radius, summary_of(set, i).radius);
    return radius;
}

acefmm_status integrator_create(pool *owner, const basis_operations *basis, double complex k,
                                double tolerance, int threads, integrator *created) {
    *created = (integrator){.basis = basis, .k = k};
    return basis->prepare ? basis->prepare(owner, tolerance, threads, created) : ACEFMM_SUCCESS;
}

acefmm_status integrator_verdict(const integrator *how) {
    return how->basis->verdict ? how->basis->verdict(how) : ACEFMM_SUCCESS;
}
