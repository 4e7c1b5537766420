/* M2L of Cartesian expansions, as a product runs them. Moments change to a reduced basis once for
   each box, go through two thin real matrices for each pair, and change back to locals. In a reduced row the
   two parts of a complex number lie side by side. */
#ifndef ACE_TRANSLATION_H
#define ACE_TRANSLATION_H

#include "ace/reduced_basis.h"
#include "base/dispatch.h"

/* Lengths are in reals. Widths are padded to whole vectors, for row_loops. */
typedef struct translation {
    int inputs, rank, outputs;
    int rank_width, output_width;
    void *reduce, *expand; /* [inputs][rank_width] and [rank][output_width] */
} translation;

/* The translations of one piece of a kernel, for all the levels where it has the same shape. */
typedef struct translation_set {
    const struct translation_loops *loops;
    precision precision;
    kernel_piece piece;
    translation *members; /* for each octant offset */
    int lengths[2];       /* of the reduced rows at each end, padded */
    void *signs[2];       /* [mirror][length] */
    int widest;           /* rank_width */
} translation_set;

/* Adds a matrix times the reals from[] of one row to the reals to[] of another. */
typedef struct change_block {
    int inputs, outputs, width;
    int *from, *to;
    void *matrix; /* [inputs][width] */
} change_block;

/* From a row of moments to one part of a reduced row, or from that to a row of locals. */
typedef struct basis_change {
    change_block blocks[PARITIES];
    size_t work_bytes;
    double flops;
} basis_change;

enum { CHANGE_ROWS = 12 }; /* two or three whole tiles of row_loops.multiply */

typedef struct translation_loops {
    /* For up to CHANGE_ROWS rows. */
    void (*change)(const basis_change *change, void *const *to, const void *const *from, int count, int sign,
                   void *work);

    /* Writes the two matrices of an offset whose step i is negative if bit i of `mirror` is set. */
    void (*mirror)(const translation_set *set, const translation *member, int mirror, void *reduce,
                   void *expand);
} translation_loops;

SIMD_DECLARE(translation_loops);

/* What a set is made from. It is needed only at set-up. */
typedef struct factored_set {
    translation_design design;
    const octant_offset *offsets;
    local_index count;
    reduced_basis bases[2]; /* translation_set_create makes these */
} factored_set;

acefmm_status translation_set_create(pool *owner, pool *scratch, precision p, factored_set *factored,
                                     translation_set *set);

/* For a level with moments of up to the factored set's order, and a kernel `ratio` times the factored set's.
 */
acefmm_status basis_change_create(pool *owner, const factored_set *factored, const translation_set *set,
                                  translation_end end, int order, double ratio, basis_change *change);

#endif
