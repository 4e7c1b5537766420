#include "scatter/costs.h"

#include <omp.h>

void costs_start(run_costs *c) {
    c->step_began = omp_get_wtime();
}

void costs_charge(run_costs *c, run_step step) {
    const double now = omp_get_wtime();
    c->step_seconds[step] += now - c->step_began;
    c->step_began = now;
}

void costs_add_products(run_costs *c, const mom_operator *op) {
    const operator_counts counts = operator_counts_of(op);
    const engine_profile profile = operator_profile_of(op);
    c->products.products += counts.products;
    c->products.seconds += counts.seconds;
    c->products.flops += counts.flops;
    c->products.bytes_sent += counts.bytes_sent;
    for (size_t p = 0; p < COUNT_OF(profile.seconds); p++) {
        c->phases.seconds[p] += profile.seconds[p];
        c->phases.flops[p] += profile.flops[p];
        c->phases.bytes[p] += profile.bytes[p];
    }
}
