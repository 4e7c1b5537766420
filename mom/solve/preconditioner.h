/* Approximations of a matrix's inverse, made from blocks of its entries. */
#ifndef SOLVE_PRECONDITIONER_H
#define SOLVE_PRECONDITIONER_H

#include "solve/patches.h"
#include "system/linear_map.h"

/* Numbered like ACEFMM_PRECONDITIONER_*. */
typedef enum preconditioner_kind {
    PRECONDITIONER_AUTO,
    PRECONDITIONER_NONE,
    PRECONDITIONER_BLOCK,         /* inverses of diagonal blocks: enough for the CFIE on an even mesh */
    PRECONDITIONER_SPARSE_INVERSE /* overlapping patches: for open surfaces, ducts and fine or graded meshes
                                   */
} preconditioner_kind;

typedef struct preconditioner {
    linear_map map;
    preconditioner_kind kind; /* never PRECONDITIONER_AUTO */

    /* Its plan. */
    patch_set set;
    number_format *formats; /* [patch] */
    double reader_bytes;    /* that reading the patches' entries takes */
} preconditioner;

/* Collective. The result lives as long as `owner`, and keeps the team of `matrix` but nothing else. The
   automatic choice spends more on set-up the more `right_hand_sides` are expected. */
acefmm_status preconditioner_create(pool *owner, const matrix_entries *matrix, preconditioner_kind kind,
                                    int right_hand_sides, preconditioner *created);

/* Collective. The same in two steps. The first reads no entry, so the matrix need not have its values yet. */
acefmm_status preconditioner_plan(pool *owner, const matrix_entries *matrix, preconditioner_kind kind,
                                  int right_hand_sides, preconditioner *planned);
acefmm_status preconditioner_fill(pool *owner, const matrix_entries *matrix, preconditioner *planned);

/* Between the two: what the second, and applying it to so many vectors at once, will take. */
part_bytes preconditioner_bytes(const preconditioner *planned, int vectors);

/* "none", "block" or "sparse inverse". */
const char *preconditioner_name(preconditioner_kind kind);

#endif
