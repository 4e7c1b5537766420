/* From the host's tables to the records of the operator. */
#ifndef API_PROBLEM_H
#define API_PROBLEM_H

#include "acefmm/rwg.h"
#include "api/numbering.h"
#include "base/route.h"
#include "operator/basis/basis.h"

/* What the host calls an unknown and its parts. */
typedef struct unknown_tag {
    global_index number;
    global_index triangles[2]; /* plus and minus */
    double scale;              /* the host's own factor */
    address home;              /* in the host's vectors */
    int8_t sides[2];           /* of those triangles, as the host counts them from 0; -1 for a missing half */
} unknown_tag;

/* The host's numbers for its nodes, triangles or unknowns. */
typedef struct labels {
    const char *noun;
    local_index count;
    global_index first; /* they are consecutive from this, unless `listed` has any */
    numbering listed;
} labels;

static inline global_index label_of(const labels *l, local_index position) {
    return l->listed.count ? l->listed.numbers[position] : l->first + position;
}

/* The position that has this number, or -1. */
local_index labels_find(const labels *l, global_index number);

typedef struct problem {
    acefmm_rwg_problem given;
    labels nodes, triangles, unknowns;
    const struct basis_reader *reader;
    size_t record_bytes; /* that hold any function of any rank */
} problem;

/* Collective. Checks all that can be checked without reading the functions. */
acefmm_status problem_read(team *t, pool *owner, const acefmm_rwg_problem *given, problem *p);

/* This rank's unknowns from `first` on. */
typedef struct unknown_set {
    local_index first;
    function_set functions;
    unknown_tag *tags; /* without `home` */
} unknown_set;

acefmm_status problem_unknowns(pool *owner, const problem *p, local_index first, local_index count,
                               unknown_set *unknowns);

/* How the host's description of a basis becomes its records. */
typedef struct basis_reader {
    const basis_operations *basis;
    bool has_triangles;

    /* Sets p->record_bytes to what this rank's functions need, after any checks that this takes. */
    acefmm_status (*measure)(problem *p);

    /* Writes the records, and what the tags say about triangles. */
    acefmm_status (*read)(const problem *p, const unknown_set *unknowns, void *records);

    /* Gives a record other weights. With `bare_scale`, it also drops any edge length from its scale, which
       leaves that number. */
    void (*restate)(void *record, test_weights weights, const double *bare_scale);

    /* Reflects a source in the plane on which this coordinate is zero. */
    void (*mirror)(void *record, int axis);

    /* The factor that `without_length` drops. */
    double (*length)(const void *record);
} basis_reader;

extern const basis_reader table_reader; /* RWG functions, from any of the tables */
extern const basis_reader point_reader; /* ACEFMM_BASIS_POINTS */

/* Those of a row, or with weights_per_triangle, of a triangle. */
test_weights problem_weights(const problem *p, local_index position);

static inline global_index integer_at(const void *array, int bytes, size_t i) {
    return bytes == sizeof(int32_t) ? ((const int32_t *)array)[i] : ((const int64_t *)array)[i];
}

static inline global_index basis_at(const problem *p, size_t i) {
    return integer_at(p->given.basis, p->given.index_bytes, i);
}

/* The position of the first value that is not finite, or `count`. */
size_t first_not_finite(const double *values, size_t count);

#endif
