/* A file that appears whole or not at all. It is written as PATH.partial and then renamed, so an earlier
   result survives any failure. A run holds a lock on PATH.partial from its start, so no two write one path.
   Devices, pipes and the process's own descriptors are written directly. */
#ifndef RCS_OUTPUT_H
#define RCS_OUTPUT_H

#include "rcs/failure.h"

#include <limits.h>
#include <stdio.h>

#define PARTIAL_SUFFIX ".partial"
#define UNCONVERGED_SUFFIX ".unconverged"
#define STATE_SUFFIX ".state"

/* A zeroed output is not wanted, and every call on it does nothing. */
typedef struct output {
    const char *name;    /* as given; "-" is standard output */
    char path[PATH_MAX]; /* absolute and free of links; empty unless it is a regular file */
    char partial[PATH_MAX + sizeof PARTIAL_SUFFIX];
    FILE *stream; /* between output_open and output_close */
    bool is_descriptor, has_partial;
    int descriptor; /* that the name stands for, or that holds the partial file */
    int failure;    /* errno of the first write that failed */
} output;

/* Finds out where `name`, which may be null, leads, and whether that may be written. It leaves no trace. */
acefmm_status output_prepare(output *o, const char *name);

/* Whether writing `o`, or a file that goes with it, would destroy the file `name`. */
bool output_overwrites(const output *o, const char *name);

/* Creates the partial file. Fails if it cannot, or if another run is writing the same output. */
acefmm_status output_claim(output *o);

acefmm_status output_open(output *o);

/* A failure waits until the next flush or close. */
void output_print(output *o, const char *format, ...) __attribute__((format(printf, 2, 3)));
acefmm_status output_flush(output *o);
acefmm_status output_close(output *o);

/* Renames the closed file to its path followed by `suffix`. */
acefmm_status output_publish(output *o, const char *suffix);

/* Safe in a signal handler. */
void output_remove_partial(const output *o);

/* Removes what has not been published, and lets other runs have the path. */
void output_discard(output *o);

#endif
