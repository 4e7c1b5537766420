/* A host whose entries come from a crude rule of its own, and the mistakes that it can make. */
#ifndef TESTS_OPERATOR_CRUDE_HOST_H
#define TESTS_OPERATOR_CRUDE_HOST_H

#include "body.h"

typedef struct host {
    body body;
    double complex l_weight, m_weight, k_weight;
    double complex k; /* with a negative real part for exp(-iwt) */
    triangle_rule rule;
    bool is_single; /* it adds up in single precision */

    bool without_length, swapped;
    int flipped_every; /* if not zero, one function in so many has the other sign */
    bool has_ground;   /* a conductor at z = 0 */

    bool transposed_blocks;
    int turns; /* of the sides of a block */
} host;

/* One that agrees with the body's problem, by a rule of up to the fourth degree. */
host host_of(body b, int degree);

/* An acefmm_rwg_entry and an acefmm_rwg_pair, whose context is a host. Points that coincide are left out. */
void host_entry(void *context, int64_t m, int64_t n, acefmm_complex *value);
void host_pair(void *context, int64_t test, int64_t source, acefmm_complex *block);

#endif
