/* Files that a mesh file names, to be read in its place. */
#ifndef MESH_READ_INCLUDES_H
#define MESH_READ_INCLUDES_H

#include "mesh/read/source.h"

typedef acefmm_status included_reader(void *context, source *s);

/* Set the first four fields and zero the rest. */
typedef struct includes {
    pool *names; /* holds the files' names, to which places point */
    const source *main;
    included_reader *read;
    void *context;
    int count, depth;
} includes;

/* Reads the file that is named at `where`. It is looked for beside the file that names it and then beside the
   main one, with .gz appended if need be; backslashes count as slashes. If there is none, that is a failure
   unless `found` is given. */
acefmm_status include_read(includes *all, place where, word name, bool *found);

#endif
