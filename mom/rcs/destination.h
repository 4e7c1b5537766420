/* Where the name of an output leads, and how a run keeps other runs away from it. */
#ifndef RCS_DESTINATION_H
#define RCS_DESTINATION_H

#include <limits.h>
#include <stdbool.h>

/* Follows symbolic links to a file that need not exist yet, and writes its absolute `path`. If the name
   stands for a descriptor of this process, as /dev/stderr does, it writes that `descriptor` instead, which is
   otherwise -1. Sets errno on failure. */
bool destination_find(const char *name, char path[PATH_MAX], int *descriptor);

/* Creates an empty file, and returns a descriptor that holds a lock on it. What a dead run left there is
   replaced, and never written through: it might be a link. On failure it returns -1 and sets errno, to
   EWOULDBLOCK if a living run has the file. */
int destination_claim(const char *path);

/* Whether `path` still names that file. On a file system without locks, a later run may have replaced it. */
bool destination_is_held(const char *path, int claim);

#endif
