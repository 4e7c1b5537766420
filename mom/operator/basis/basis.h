/* A basis: a kind of function, as a table of operations. The rest of the operator knows functions only
   through this table, so a further kind is one more file that fills it in. Each function is a record that is
   complete in itself and can be sent between ranks as bytes. */
#ifndef OPERATOR_BASIS_BASIS_H
#define OPERATOR_BASIS_BASIS_H

#include "base/pool.h"
#include "integrals/function.h"

typedef struct basis_operations basis_operations;

/* An array of functions of one basis. */
typedef struct function_set {
    const basis_operations *basis;
    size_t record_bytes; /* the same on all ranks */
    const void *records;
    local_index count;
} function_set;

static inline const void *record_at(const function_set *set, size_t i) {
    return (const char *)set->records + i * set->record_bytes;
}

/* Other records of the same basis. */
static inline function_set function_set_like(const function_set *set, const void *records,
                                             local_index count) {
    return (function_set){set->basis, set->record_bytes, records, count};
}

/* The members `indices` of a set, or if that is null, the `count` from `first` on. */
typedef struct selection {
    const function_set *set;
    const local_index *indices;
    local_index first, count;
} selection;

static inline local_index selected_index(selection s, local_index i) {
    return s.indices ? s.indices[i] : s.first + i;
}

/* What the choices of tree and precision rest on. */
typedef struct function_summary {
    double centre[3], radius; /* of a ball that holds the function */
    double strength;          /* about the integral of |f| */
    double cost; /* an entry takes the product of its two functions' costs; that of an RWG function is 1 */
    test_weights weights[2]; /* of its two sides */
    bool is_neutral;         /* no current leaves it, whether it is weighted as a test function or not */
} function_summary;

/* Of its current, for an unknown of 1. The unknowns of a smooth current go as the inverse. */
static inline double function_density(const function_summary *f) {
    return f->radius > 0 ? f->strength / square(f->radius) : f->strength;
}

/* Makes entries of Z between the functions of one basis. */
typedef struct integrator {
    const basis_operations *basis;
    double complex k;
    void *state; /* the basis's own */
} integrator;

/* Any thread may call an operation that takes no pool. */
struct basis_operations {
    const char *name; /* for messages, as in "a basis given by points" */

    function_summary (*summarise)(const void *record);

    /* Gives a point of the function, such that those with close anchors share work in a fill. Returns its
       longest edge, or the like. */
    double (*anchor)(const void *record, double anchor[3]);

    /* About its unknown in the current that is the tangential part of field exp(-j wavevector . r). */
    double complex (*wave_coefficient)(const void *record, const double wavevector[3], const double field[3]);

    /* Whether `fill` is right for functions that touch. If not, the host must give the near values. */
    bool has_singular_integrals;

    /* Sets how->state, for fills that leave at most `tolerance` in a product. Null if there is no state. */
    acefmm_status (*prepare)(pool *owner, double tolerance, int threads, integrator *how);

    /* block[i + j * leading] = Z(tests i, sources j), as complex numbers of the precision `stored`. Allocates
       nothing. Calls may run at once if they differ in `thread`, which counts from 0. */
    void (*fill)(const integrator *how, int thread, selection tests, selection sources, precision stored,
                 void *block, size_t leading);

    /* Fails if any fill so far has missed the tolerance. Null if none can. */
    acefmm_status (*verdict)(const integrator *how);

    /* How its functions enter P2M and L2P (basis/samples.h). */
    const struct sample_operations *samples;
};

static inline function_summary summary_of(const function_set *set, local_index i) {
    return set->basis->summarise(record_at(set, i));
}

double smallest_radius(const function_set *set, local_index first, local_index count);

acefmm_status integrator_create(pool *owner, const basis_operations *basis, double complex k,
                                double tolerance, int threads, integrator *created);

static inline void integrator_fill(const integrator *how, int thread, selection tests, selection sources,
                                   precision stored, void *block, size_t leading) {
    how->basis->fill(how, thread, tests, sources, stored, block, leading);
}

acefmm_status integrator_verdict(const integrator *how);

#endif
