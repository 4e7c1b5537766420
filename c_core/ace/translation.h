/* Translations of Cartesian expansions. Each is the product of two thin real matrices, stored once for all
   the offsets that the symmetries of the cube relate. A complex expansion counts as a real one of twice the
   length. */
#ifndef ACE_TRANSLATION_H
#define ACE_TRANSLATION_H

#include "ace/orientation.h"
#include "kernels/green.h"

/* An error e in the entry for a source term of degree m and a target term of degree n counts as
   e source_weights[m] target_weights[n]; their root sum of squares may reach `allowed`. */
typedef struct translation_accuracy {
    double allowed;
    double source_weights[MAX_ORDER + 1], target_weights[MAX_ORDER + 1];
} translation_accuracy;

typedef struct translation_design {
    const green *kernel;
    precision precision;
    moment_format format;
    double box_size;
    translation_accuracy accuracy;
} translation_design;

/* In small boxes a wave kernel's imaginary part is nearly constant. Its real part then goes apart, acting on
   each part of an expansion alone at half the cost. */
typedef enum kernel_piece { REAL_PART, IMAGINARY_PART, BOTH_PARTS } kernel_piece;

typedef struct translation {
    int64_t base[3];
    kernel_piece piece;
    int parts;             /* of an expansion that it takes together */
    int terms, length;     /* that it uses, fewer at a distance, and those padded to whole vectors */
    int rank, width;       /* likewise */
    void *reduce, *expand; /* [part][terms][width] and [part][rank][length], for row_loops */
    double scale;          /* of their product */
    const translation_design *made_for; /* this level or a coarser one */
} translation;

typedef struct translation_set {
    translation_design design;
    int pieces;
    term_symmetry symmetry;
    translation *members; /* [base][piece] */
    int count, widest;    /* the most parts times width */
} translation_set;

/* `bases` is (count, 3). Where the kernel only changes by a factor from the level of `coarser`, which may be
   null, its matrices are shared. */
acefmm_status translation_set_create(pool *owner, int threads, const translation_design *design,
                                     const int64_t *bases, int count, const translation_set *coarser,
                                     translation_set *set);

/* Writes the two matrices of one offset. */
void translation_orient(const translation_set *set, const translation *base, orientation turn, void *reduce,
                        void *expand);

#endif
