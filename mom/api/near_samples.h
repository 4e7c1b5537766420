/* A sample of the host's near values, taken while they are stored: some of the outermost pairs of some rows.
   There any quadrature of the host's is fair, so the values must agree with the kernel of the far product. */
#ifndef API_NEAR_SAMPLES_H
#define API_NEAR_SAMPLES_H

#include "api/entry_fit.h"
#include "api/handle.h"

enum { ROW_SAMPLES = 2 };

/* A *reading* is a way in which the host may have meant its blocks of two triangles: with its signs already
   in them, transposed, and with its sides numbered 0, 1 or 2 times READ_TURNED further on. It is the sum of
   those, and reading 0 is the one that the library takes. */
enum { READ_SIGNED = 1, READ_TRANSPOSED = 2, READ_TURNED = 4, READINGS = 3 * READ_TURNED };

typedef struct near_sample {
    address functions[2]; /* test and source */
    double complex values[READINGS];

    /* It is zero, and so is its row's diagonal. A host whose test functions are not its basis passes both as
       unknowns, and may leave zeros in the blocks that it does not use. */
    bool is_unused;
} near_sample;

typedef struct near_sampler {
    acefmm_rwg *handle;
    const unknown_tag *tags;           /* by column */
    const struct column_place *places; /* by column */
    int rows;                          /* to sample, on all ranks */
    int readings;                      /* 1, unless the values come by pairs of triangles */
    near_sample *samples;
    int count;
} near_sampler;

/* Collective. It keeps `tags`. */
acefmm_status near_sampler_create(acefmm_rwg *h, pool *owner, const unknown_tag *tags, int readings,
                                  near_sampler *s);

/* Gives the places within the row of the pairs to sample, and returns their number: for most rows, none. */
int near_sampler_choose(const near_sampler *s, const sparsity_row *r, local_index chosen[ROW_SAMPLES]);

/* Keeps a chosen pair, with its value as reading 0. Any other readings are the caller's to set. */
near_sample *near_sampler_add(near_sampler *s, const sparsity_row *r, local_index chosen);

/* The samples of all ranks. */
typedef struct sample_set {
    int count, readings;
    const near_sample *samples;
    function_set functions; /* the test function and the source of each sample in turn */
    const basis_reader *reader;
    double complex k;

    /* Set by the comparison. */
    double distances[MOST_EQUATIONS];
    double weights[MOST_EQUATIONS];     /* one over the size that such an entry may have */
    double complex own[MOST_EQUATIONS]; /* the library's entries, times those weights */
} sample_set;

/* Collective. Brings the samples to rank 0; the other ranks get an empty set. Unused ones are left out,
   unless all are. */
acefmm_status near_sampler_gather(const near_sampler *s, pool *owner, sample_set **set);

#endif
