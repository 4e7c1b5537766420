/* A square matrix known by blocks of its entries, with as much geometry as a solver needs to choose the
   blocks. Its rows are spread over the ranks like those of its linear map (system/linear_map.h). */
#ifndef SYSTEM_ENTRIES_H
#define SYSTEM_ENTRIES_H

#include "base/numbers.h"
#include "base/route.h"

typedef struct ball {
    double centre[3], radius;
} ball;

typedef struct unknown_description {
    ball ball;          /* holds the unknown's function */
    double anchor[3];   /* a point of it; functions with close anchors share work when filled together */
    double width;       /* its longest edge, or the like */
    double density;     /* of its current, for an unknown of 1 */
    bool is_first_kind; /* its row is mostly an equation of the first kind, such as the EFIE */
} unknown_description;

/* The unknowns that a reader covers, and how it numbers them. */
typedef enum entry_scope {
    SCOPE_OWNED,      /* this rank's rows */
    SCOPE_NEIGHBOURS, /* those, and after them any ghosts: unknowns of other ranks that lie close to them */
    SCOPE_ALL         /* the rows of all ranks, rank by rank */
} entry_scope;

/* The unknowns `indices` of a reader, or if that is null, the `count` from `first` on. */
typedef struct unknown_list {
    const local_index *indices;
    local_index first, count;
} unknown_list;

static inline local_index unknown_at(unknown_list list, local_index i) {
    return list.indices ? list.indices[i] : list.first + i;
}

/* Access to the entries among the unknowns of one scope. Its arrays belong to the pool that opened it. */
typedef struct entry_reader {
    local_index count;
    local_index first_owned; /* the number of this rank's row 0 */
    const address *origins;  /* the rank and row of each unknown; null for SCOPE_OWNED */

    /* This rank's rows fall into runs that are compact in space. These are their lengths. */
    local_index cluster_count;
    const local_index *cluster_sizes;

    const void *state; /* the operations' own */
} entry_reader;

typedef struct entry_operations {
    /* Collective. Unless the scope is SCOPE_ALL, no block will have more than `widest` rows or columns. */
    acefmm_status (*open)(const void *context, pool *owner, entry_scope scope, int widest,
                          entry_reader *reader);

    /* Any thread may call it. */
    unknown_description (*describe)(const entry_reader *reader, local_index unknown);

    /* block[i + j * leading] = A(rows i, columns j), as complex numbers of the precision `stored`. Allocates
       nothing. Calls may run at once if they differ in `thread`, which counts from 0. */
    void (*fill)(const entry_reader *reader, int thread, unknown_list rows, unknown_list columns,
                 precision stored, void *block, size_t leading);

    /* Fails if any block so far has missed the tolerance. */
    acefmm_status (*verdict)(const entry_reader *reader);
} entry_operations;

typedef struct matrix_entries {
    team *team;
    local_index rows;
    global_index total; /* rows on all ranks */
    double tolerance;   /* the relative error that the entries may leave in a product */
    double complex k;   /* the wavenumber, which says how large a function is */
    bool needs_double;  /* the matrix is applied in double precision, so its inverse should be too */
    const entry_operations *operations;
    const void *context;
} matrix_entries;

#endif
