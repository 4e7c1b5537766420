/* One basis for one end of all the translations of a level.

   Fields that come from afar are far fewer than the polynomials that carry them: those of a kernel that
   solves a differential equation number about P^2, not P^3 / 6. The leading singular vectors of all the
   factors together give them for any kernel. They are ordered by importance, so a distant offset needs only
   the first few.

   Each has one parity along each axis. A mirror image of an offset therefore only changes signs, and the
   change of basis falls into eight small blocks. */
#ifndef ACE_REDUCED_BASIS_H
#define ACE_REDUCED_BASIS_H

#include "ace/factors.h"

/* An offset with no negative step. */
typedef struct octant_offset {
    const factors *factors; /* of its base */
    int axes[3];            /* axis i of the base is axis axes[i] of the offset */
} octant_offset;

/* Sets `axes` and the steps of the base. */
void octant_offset_find(const int64_t step[3], octant_offset *offset, int64_t base[3]);

typedef struct parity_block {
    int term_count, vector_count;
    int *terms;           /* of this parity, ascending */
    int *places;          /* of its vectors among all, ascending */
    double *vectors;      /* [vector][term], in weighted terms */
    double *coefficients; /* [vector][column] */
} parity_block;

/* The columns are the real vectors that make up the factors: [offset][rank][part]. */
typedef struct reduced_basis {
    parity_block blocks[PARITIES];
    int count;
    uint8_t *parities;           /* of each vector */
    const double **coefficients; /* [vector][column] */
    size_t *first_column;        /* of each offset, and the end */
    double squared_error;        /* of all columns together, at most */
} reduced_basis;

acefmm_status reduced_basis_create(pool *owner, int order, translation_end end, const octant_offset *offsets,
                                   local_index count, reduced_basis *basis);

/* How many vectors an offset needs if those left out may add `squared_error`. */
int reduced_basis_needs(const reduced_basis *basis, local_index offset, double squared_error);

#endif
