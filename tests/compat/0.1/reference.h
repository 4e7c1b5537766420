/* What the programs of this folder hold the library against. Nothing here calls it. The Fortran programs use
   these functions too, so those that Fortran 77 needs have its names and take pointers. */
#ifndef COMPAT_REFERENCE_H
#define COMPAT_REFERENCE_H

#include <complex.h>
#include <stdbool.h>

/* ---- Verdicts: verdicts.c. A failed one ends the program. ---- */

#define EXPECT(condition) expect(condition, #condition, __FILE__, __LINE__)
#define SUCCEEDS(call) EXPECT((call) == ACEFMM_SUCCESS)
void expect(bool holds, const char *what, const char *file, int line);

/* Whether the relative L2 distance is within the bound. NaN is not. */
bool is_close(int count, const double complex *got, const double complex *exact, double bound);

/* Fills an array with numbers between -1 and 1, the same on every rank. */
void noise(int count, double *numbers);

/* ---- Point sums, pair by pair: direct.c ---- */

/* The numbers of acefmm_kernel_kind. OWN is 1 / (1 + r^2). */
enum { HELMHOLTZ = 1, MAXWELL, LAPLACE, YUKAWA, STOKESLET, POWER, LOG, GAUSSIAN, MULTIQUADRIC, POLYHARMONIC };
enum { OWN = POLYHARMONIC + 1, DIRECT_ENTRIES = 12 };

/* `parameter` is k of exp(-jkr) for waves. `second` holds dipoles, or Maxwell's magnetic currents. For each
   target, `exact` gets
       scalar kernels: the value, then for Helmholtz, Laplace and Yukawa the gradient and the Hessian;
       Maxwell: E and its curl;
       Stokeslet: the velocity, the rotlet and the stresslet. */
void direct_sum(int kind, double complex parameter, int source_count, const double *sources,
                const double complex *strengths, const double complex *second, int target_count,
                const double *targets, double complex (*exact)[DIRECT_ENTRIES]);

/* ---- A ribbon of triangles and its dense matrix: ribbon.c ----

   Triangle t has the nodes t, t + 1 and t + 2. Unknown n flows from triangle n to triangle n + 1. Singular
   integrals are left out, which a host that gives its own near values is free to do. On a flat ribbon M has
   none, so there it is exact. */

enum { NODES = 202, TRIANGLES = NODES - 2, UNKNOWNS = TRIANGLES - 1 };

/* Makes the ribbon and its matrix for k and the weights of L, M and K. Its tables count from 1. */
void ribbon_(const int *curved, const double complex *k, const double complex weights[3], double (*nodes)[3],
             int (*triangles)[3], int (*pairs)[2]);

/* Z(m,n), and what two triangles add to Z for the sides opposite their corners. Both count from 1. */
void matrix_(const int *m, const int *n, double complex *value);
void block_(const int *test, const int *source, double complex *block);

/* The quadrature points of an unknown, which counts from 0, as ACEFMM_BASIS_POINTS takes them. */
enum { POINTS = 6 };
void ribbon_points(int unknown, double (*points)[3], double (*currents)[3], double *charges,
                   double (*normals)[3]);

#endif
