/* Fourier transforms of functions, with one direction to a lane. */
#ifndef INTEGRALS_FOURIER_H
#define INTEGRALS_FOURIER_H

#include "base/dispatch.h"
#include "integrals/waves.h"

/* A chunk's points are placed once and stay in cache for all directions. A cost (docs/tuning.md), chosen;
   time another with bench_integrals_fill. */
enum { CHUNK_FUNCTIONS = 64 };

/* Some functions, and their quadrature points in the precision of the loops. */
typedef struct wave_chunk {
    const wave_request *request;
    const triangle_rule *rule;
    local_index first;
    int count;
    void *points; /* room for CHUNK_POINT_REALS for each node of the rule on each half */
} wave_chunk;

enum { CHUNK_POINT_REALS = 6 };

/* The arguments are those of waves.h, and only the chunk's functions take part. */
typedef struct fourier_loops {
    void (*excite)(const wave_chunk *chunk, double complex *b, size_t leading);
    void (*radiate)(const wave_chunk *chunk, const double complex *x, size_t leading, int vectors,
                    double complex *amplitudes); /* adds */
} fourier_loops;

SIMD_DECLARE(fourier_loops);

#endif
