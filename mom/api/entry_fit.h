/* Fits a sample of the host's entries by a few terms, such as the library's L, M and K. */
#ifndef API_ENTRY_FIT_H
#define API_ENTRY_FIT_H

#include "base/numbers.h"

/* L, M and K, and their products in pairs. */
enum { OPERATORS = 3, MOST_TERMS = 6 };

/* Enough that a fault in one function in a hundred shows in several entries. Chosen, not fitted. */
enum { MOST_EQUATIONS = 384 };

/* For the terms. They are then far better than a host's entries, and a fit ignores what lies below. */
#define FIT_INTEGRAL_TOLERANCE 1e-6

/* Each sample is divided by its own size, so that all count alike. */
typedef struct equations {
    int count;
    double complex terms[MOST_TERMS][MOST_EQUATIONS], entries[MOST_EQUATIONS];
} equations;

/* Least squares by the terms whose bits are set in `used`. Returns the misfit, relative to the entries. */
double fit_terms(const equations *q, unsigned used, double complex weights[MOST_TERMS]);

/* The same by as few of the first OPERATORS terms as will do. */
double fit_operators(const equations *q, double complex weights[MOST_TERMS]);

/* A further operator, or a less usual convention, must earn its place. */
bool clearly_better(double misfit, double than);

#endif
