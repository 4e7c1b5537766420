/* The small least-squares problem of one cycle of block GMRES, the same on all ranks.

   The basis V has `size` columns that have been multiplied by the matrix A, then `band` candidates that have
   not. The right-hand sides are V G, and A V(:, 0 .. size - 1) = V H. Each step turns the candidates so that
   the most useful ones come first, and multiplies only those (Robbe and Sadkane, "Exact and inexact
   breakdowns in the block GMRES method"). H = Q T is kept as the Householder reflectors of the steps. */
#ifndef SOLVE_HESSENBERG_H
#define SOLVE_HESSENBERG_H

#include "base/numbers.h"
#include "base/pool.h"

typedef struct hessenberg {
    pool *owner;
    int size, band;
    double complex *residual; /* (band, band): the residuals of the right-hand sides in orthonormal axes */
    double complex *overlap;  /* (band, band): those axes' parts along the candidates */
    double complex *work;
    struct hessenberg_step *steps;
    size_t step_count, step_capacity;
} hessenberg;

/* Leaves h->residual zero for the caller to set to G. The arrays lie in `owner`. */
acefmm_status hessenberg_start(pool *owner, int band, hessenberg *h);

/* Begins a step toward `width` directions (band by width) in the axes of the residual. Unless width is band,
   the caller multiplies the candidates by I + y z, where `turn` holds y (band by width) and then z. It writes
   the new columns of H to `*columns`, of size + band + width rows. */
acefmm_status hessenberg_begin_step(hessenberg *h, int width, const double complex *directions,
                                    double complex *turn, double complex **columns);

/* Returns false, and ends the cycle without the step, if the new columns depend on the old ones to within the
   relative error `noise`. */
bool hessenberg_finish_step(hessenberg *h, double noise);

/* All that a finished step has added. With the residual and the overlap, the pieces are the whole state. */
typedef struct hessenberg_piece {
    int width;
    void *data;
    size_t bytes;
} hessenberg_piece;

hessenberg_piece hessenberg_step_piece(const hessenberg *h, int number);

/* Adds a finished step, whose piece the caller must fill. */
acefmm_status hessenberg_append_step(hessenberg *h, int width);

/* y (size by band) minimises G - H y. */
void hessenberg_solve(const hessenberg *h, double complex *y);

#endif
