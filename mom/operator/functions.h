/* An array of basis functions of one kind. Each is a record that can be sent between ranks as bytes. */
#ifndef OPERATOR_FUNCTIONS_H
#define OPERATOR_FUNCTIONS_H

#include "integrals/block.h"
#include "operator/points.h"

typedef struct function_set {
    const void *records; /* rwg_function, or point_function */
    local_index count;
    int most_points; /* that a point_function has room for, the same on all ranks; 0 for RWG functions */
} function_set;

static inline size_t record_bytes(const function_set *set) {
    return set->most_points ? point_function_bytes(set->most_points) : sizeof(rwg_function);
}

static inline const void *record_at(const function_set *set, size_t i) {
    return (const char *)set->records + i * record_bytes(set);
}

/* Other records of the same kind. */
static inline function_set function_set_like(const function_set *set, const void *records,
                                             local_index count) {
    return (function_set){records, count, set->most_points};
}

double function_anchor(const function_set *set, local_index i, double anchor[3]);

/* What the choices of tree and precision rest on. */
typedef struct function_outline {
    double centre[3], radius; /* of a ball that holds the function */
    double strength;          /* about the integral of |f| */
    test_weights weights[2];  /* of its two sides */
    bool is_neutral;          /* no current leaves it, whether it is weighted as a test function or not */
} function_outline;

function_outline outline_of(const function_set *set, local_index i);

double smallest_radius(const function_set *set, local_index first, local_index count);

/* About the unknown of function i in the current that is the tangential part of field exp(-j wavevector . r).
 */
double complex wave_coefficient(const function_set *set, local_index i, const double wavevector[3],
                                const double field[3]);

/* Entries of Z between functions of either kind. */
typedef struct integrator {
    double complex k;
    block_filler *filler; /* null for points */
} integrator;

acefmm_status integrator_create(pool *owner, const function_set *kind, double complex k, double tolerance,
                                int threads, integrator *created);

/* The members `indices` of a set, or if that is null, the `count` from `first` on. */
typedef struct selection {
    const function_set *set;
    const local_index *indices;
    local_index first, count;
} selection;

static inline local_index selected_index(selection s, local_index i) {
    return s.indices ? s.indices[i] : s.first + i;
}

/* block[i + j * tests.count] = Z(tests i, sources j), as in block_fill. Points need DOUBLE. */
void integrator_fill(const integrator *how, int thread, selection tests, selection sources, precision stored,
                     void *block, size_t leading);

acefmm_status integrator_verdict(const integrator *how);

#endif
