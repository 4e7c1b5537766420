/* Where a solve keeps its state, so that a later run can continue it on any number of ranks.

   A journal holds entries, each named by a part and a number. Writing replaces an entry, but a later run sees
   only what a commit has covered. All ranks make the same calls. A write that fails is the journal's own
   affair, and does not fail the solve. */
#ifndef SOLVE_JOURNAL_H
#define SOLVE_JOURNAL_H

#include "base/numbers.h"
#include "base/status.h"

/* State files hold these numbers. */
typedef enum journal_part {
    JOURNAL_COLUMNS,    /* which right-hand sides the batch has: the journal writes this itself */
    JOURNAL_BATCH,      /* the small arrays of the batch (solve/batch.h) */
    JOURNAL_VECTORS,    /* and its long ones */
    JOURNAL_CYCLE,      /* the small arrays of the cycle of GMRES that is in hand */
    JOURNAL_START,      /* the solution from which it began */
    JOURNAL_SOLUTION,   /* the best that it has found */
    JOURNAL_STEPS,      /* of its Hessenberg matrix */
    JOURNAL_DIRECTIONS, /* Z = M V, where M is the preconditioner */
    JOURNAL_BASIS,      /* V */
    JOURNAL_PARTS
} journal_part;

typedef struct journal_entry {
    journal_part part;
    int number;
} journal_entry;

/* The bytes that a solve may write just now, for each purpose. They may be negative. */
typedef struct journal_allowance {
    double directions, basis, solution;
    bool is_due, is_overdue; /* for a commit of the basis, and for one of less */
    bool is_last;            /* the run is about to stop */
} journal_allowance;

typedef struct solve_journal {
    void *context;
    int saved_columns; /* the first so many of the sweep are a batch that an earlier run left unfinished */

    /* Comes before each series of writes. Forming the solution would take `work_seconds`. */
    acefmm_status (*allow)(void *context, double work_seconds, journal_allowance *allowance);

    /* Says which of the sweep's columns the entries are about. */
    acefmm_status (*describe)(void *context, int first, int count);

    /* Data that all ranks have, in whole words of 8 bytes. A read must ask for as much as was written. */
    acefmm_status (*write)(void *context, journal_entry entry, const void *data, size_t bytes);
    acefmm_status (*read)(void *context, journal_entry entry, void *data, size_t bytes);

    /* A vector of the linear map. */
    acefmm_status (*write_vector)(void *context, journal_entry entry, precision stored,
                                  const double complex *x);
    acefmm_status (*read_vector)(void *context, journal_entry entry, precision stored, double complex *x);

    /* Covers the first counts[part] entries of each part, and forgets the others. */
    acefmm_status (*commit)(void *context, const int counts[JOURNAL_PARTS]);

    /* Commits nothing at all. */
    acefmm_status (*clear)(void *context);
} solve_journal;

#endif
