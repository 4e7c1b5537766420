/* The file that lets a killed sweep continue: a header, then a record appended for each solved wave. All is
   in the machine's byte order, which the version number shows too. Rank 0 alone uses it. */
#ifndef RCS_STATE_H
#define RCS_STATE_H

#include "rcs/results.h"

typedef struct state_header {
    char magic[16];
    uint64_t version;
    uint64_t options, mesh; /* digests */
} state_header;

/* A zeroed state keeps nothing. */
typedef struct state {
    char path[PATH_MAX + 8];
    state_header header;
    const settings *settings;
    amplitude *results;
    FILE *stream; /* null until there is something to keep */
} state;

/* The state lies beside `csv`, if that is a regular file. With --resume it is read into `results`, and
   solved[frequency][wave] is set for what it held. */
acefmm_status state_open(state *z, const settings *s, const output *csv, uint64_t mesh_digest,
                         amplitude *results, bool *solved);

/* Appends the results of some waves, and hands them to the system. */
acefmm_status state_save(state *z, int frequency, const int *waves, int count);

/* The file is removed if the run is `complete`. */
void state_close(state *z, bool complete);

#endif
