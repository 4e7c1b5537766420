/* The kernels of point sums. Each is known by its ladder g_n = (d / (r dr))^n K, from which all Cartesian
   derivatives follow: grad g_n = g_(n+1) times the vector r. */
#ifndef KERNELS_RADIAL_H
#define KERNELS_RADIAL_H

#include "acefmm/sum.h"
#include "base/dispatch.h"
#include "base/status.h"

enum { MOST_RUNGS = 4 };

typedef struct radial {
    int kind;
    double complex k; /* as in green.h */
    double parameter;
    double coincidence; /* K is zero up to this distance */
    acefmm_radial_function function;
    void *context;
    const struct radial_table *table; /* stands in for `function`, unless null */
} radial;

/* For `count` squared distances, padded to whole vectors: rung n of item i, without the rule's factor, goes
   to ladder[n * stride + i], or for a wave to rows 2 n (real part) and 2 n + 1. */
typedef void climb_function(const radial *kernel, const void *squares, int count, int rungs, void *ladder,
                            size_t stride);

typedef struct kernel_rule {
    const char *name;
    climb_function *climb;
    double factor;
    double flops;          /* of one value, with its distance, counted from its formula */
    const char *parameter; /* its name, or null if there is none */
    double least, most;    /* of the parameter */
} kernel_rule;

typedef struct kernel_rules {
    const kernel_rule *of; /* each kind, from 1 */
    int end;
} kernel_rules;

SIMD_DECLARE(kernel_rules);

const kernel_rule *radial_rule(const radial *kernel, precision p);

static inline bool radial_is_wave(const radial *kernel) {
    return kernel->kind == ACEFMM_KERNEL_HELMHOLTZ || kernel->kind == ACEFMM_KERNEL_MAXWELL;
}

/* Checks a kernel of the caller's. */
acefmm_status radial_read(const acefmm_kernel *given, int time_sign, radial *kernel);

/* values[i] = g_rung(r[i]), with the rule's factor. */
void radial_values(const radial *kernel, int rung, size_t count, const double *r, double complex *values);

/* The failure of a kernel that is NaN or infinite at r. */
acefmm_status radial_not_finite(const radial *kernel, double r);

#endif
