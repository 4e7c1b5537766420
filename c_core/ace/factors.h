/* The translation across one offset, as the product of two thin matrices in double precision. It serves all
   the offsets that the symmetries of the cube relate to its base, the one with x >= y >= z >= 0. */
#ifndef ACE_FACTORS_H
#define ACE_FACTORS_H

#include "ace/moments.h"
#include "base/pool.h"
#include "kernels/green.h"

/* An error e in the entry for a source term of degree m and a target term of degree n counts as
   e weights[SOURCE_END][m] weights[TARGET_END][n]; their root sum of squares may reach `allowed`. */
typedef struct translation_accuracy {
    double allowed, weights[2][MAX_ORDER + 1];
} translation_accuracy;

/* In small boxes a wave kernel's imaginary part is nearly constant. The two parts then go apart, each as a
   real kernel, which nearly halves the cost. */
typedef enum kernel_piece { REAL_PART, IMAGINARY_PART, BOTH_PARTS } kernel_piece;

typedef struct translation_design {
    const green *kernel;
    kernel_piece piece;
    moment_format format;
    double box_size;
    translation_accuracy accuracy;
} translation_design;

static inline int piece_parts(kernel_piece piece) {
    return piece == BOTH_PARTS ? 2 : 1;
}

/* The weighted matrix, in units of the allowed error, is target diag(values)^-1 source^H. */
typedef struct factors {
    local_index base;     /* its number */
    int parts;            /* of a number */
    int terms, rank;      /* both fall with the distance */
    double squared_error; /* under 0.6 */
    double numbers[];     /* the values, then [end][rank][terms][part] */
} factors;

static inline const double *factors_column(const factors *f, translation_end end, int column) {
    return f->numbers + f->rank + (size_t)((int)end * f->rank + column) * (size_t)(f->terms * f->parts);
}

static inline size_t factors_bytes(const factors *f) {
    return sizeof *f + (size_t)f->rank * (size_t)(1 + 2 * f->terms * f->parts) * sizeof *f->numbers;
}

/* Factors one after another, in no order. */
typedef struct factor_list {
    char *items;
    size_t bytes, capacity;
} factor_list;

/* Which of the (count, 3) `steps` to factor: numbers first, first + stride and so on. */
typedef struct base_choice {
    const int64_t *steps;
    local_index count, first, stride;
} base_choice;

acefmm_status factors_append(pool *owner, int threads, const translation_design *design, base_choice bases,
                             factor_list *list);

/* The factor by which the piece of kernel exceeds that of `model` at distances from `nearest` to `farthest`
   boxes, or 0 unless there is one and the model's translations are accurate enough to serve for it. */
double design_ratio(const translation_design *design, const translation_design *model, double nearest,
                    double farthest);

#endif
