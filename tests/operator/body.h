/* A meshed body as a host would pass it, and the means to hold its products against dense rows. */
#ifndef TESTS_OPERATOR_BODY_H
#define TESTS_OPERATOR_BODY_H

#include "acefmm/rwg.h"
#include "integrals/function.h"
#include "support/check.h"
#include "support/shapes.h"

#define WAVENUMBER (2 * PI) /* lengths are in wavelengths */

typedef struct body {
    pool *memory;
    mesh mesh;
    local_index count;
    local_index (*pairs)[2];
    acefmm_rwg_problem problem; /* replicated, counted from 0 */
    acefmm_options options;
    rwg_function *functions; /* for the reference: a test changes them as it changes the problem */

    local_index row_count, *rows; /* of the reference */
    double complex *entries;      /* [column][row] */
} body;

/* The CFIE, over the impedance; alpha = 1 is the EFIE. */
body body_of(mesh m, double complex k, double alpha);

/* A thin rod, three wavelengths long: several levels with few unknowns. It has all rows of its reference. */
body small_rod(pool *memory);

/* Integrates up to `rows` rows, far better than the tolerance of the options. */
void body_integrate(body *b, local_index rows);

/* Of a body with all its rows. */
double complex body_entry(const body *b, int64_t m, int64_t n);

/* An acefmm_rwg_entry whose context is such a body. */
void entry_of_body(void *context, int64_t m, int64_t n, acefmm_complex *value);

/* On all ranks. */
acefmm_rwg *body_operator(const body *b);

double complex *new_vectors(const body *b, int vectors);
double complex *random_vectors(const body *b, int vectors);

/* The unknowns of a current that follows a plane wave: its part across each edge. */
double complex *wave_vector(const body *b);

/* This rank's rows, counted from 0. */
typedef struct pattern {
    int64_t *start;
    int *columns;
} pattern;

pattern pattern_of(pool *memory, acefmm_rwg *op);

/* All rows of a host's own list: the pairs closer than `narrow` in most rows, and than `wide` in the rest.
   The columns descend, and one row is empty if the two differ. */
pattern own_list(const body *b, double narrow, double wide);

/* A part of Z x on the reference's rows. `near` may be null for the whole. */
double complex *exact_product(const body *b, const pattern *near, int part, const double complex *x);

/* Of y against `exact`, on the reference's rows. */
double rows_error(const body *b, const double complex *y, const double complex *exact);

typedef struct errors {
    double whole, far; /* each relative to its own norm; far is 0 if all pairs are near */
} errors;

errors product_errors(const body *b, acefmm_rwg *op, const pattern *near, const double complex *x);

/* Checks the promise of the tolerance for a random and a smooth vector, and that some pairs are far. */
void check_products(const body *b, acefmm_rwg *op);

/* The same for a new operator with the library's integrals. */
void check_body(const body *b);

#endif
