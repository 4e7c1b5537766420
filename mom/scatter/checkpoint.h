/* The file that lets a killed run continue: a header, then a record appended for each solve that converged.
   Since version 2, the records of an unfinished solve (scatter/entry_store.h) lie among those. All is in the
   machine's byte order, which the version number shows too. Rank 0 alone uses it, and nothing here is
   collective. */
#ifndef SCATTER_CHECKPOINT_H
#define SCATTER_CHECKPOINT_H

#include "mesh/messages.h"
#include "scatter/entry_store.h"
#include "scatter/request.h"

typedef struct checkpoint_header {
    char magic[16];
    uint64_t version;
    uint64_t options, mesh; /* digests */
} checkpoint_header;

/* A zeroed checkpoint keeps nothing. */
typedef struct checkpoint {
    const char *path;
    checkpoint_header header;
    const scatter_request *request;
    scattering_matrix *results;
    state_file file;
    entry_store store;
    bool has_plain_cfie; /* the file that is resumed was begun without the corrections */
    bool has_begun;      /* the file has this run's header; until then it is as an earlier run left it */
} checkpoint;

/* Does nothing unless the request names a checkpoint. If it asks to resume, the file is read into `results`,
   and solved[solve] is set for what it held. The checkpoint keeps `request` and `results`, and holds the
   file against other runs. */
acefmm_status checkpoint_open(checkpoint *c, const scatter_request *request, uint64_t mesh_digest,
                              message_sink *messages, scattering_matrix *results, bool *solved);

/* Call it before writing to the store. */
acefmm_status checkpoint_begin(checkpoint *c);

/* Appends the results of some waves, and hands them to the operating system. */
acefmm_status checkpoint_save(checkpoint *c, int frequency, const int *waves, int count);

void checkpoint_close(checkpoint *c);

#endif
