/* A file that appears whole or not at all. It is written as PATH.partial and then renamed, so an earlier
   result survives any failure. Devices and pipes are written directly. */
#ifndef RCS_OUTPUT_H
#define RCS_OUTPUT_H

#include "rcs/failure.h"

#include <limits.h>
#include <stdio.h>

/* A zeroed output is not wanted, and every call on it does nothing. */
typedef struct output {
    const char *name;    /* as given; "-" is standard output */
    char path[PATH_MAX]; /* absolute and free of links; empty unless it is a regular file */
    FILE *stream;        /* between output_open and output_close */
    bool has_partial;
    int failure; /* errno of the first write that failed */
} output;

/* Finds out whether `name`, which may be null, can be written, and leaves no trace. */
acefmm_status output_prepare(output *o, const char *name);

/* Whether writing `o` would destroy the file `name`. */
bool output_overwrites(const output *o, const char *name);

acefmm_status output_open(output *o);

/* A failure waits until the next flush or close. */
void output_print(output *o, const char *format, ...) __attribute__((format(printf, 2, 3)));
acefmm_status output_flush(output *o);
acefmm_status output_close(output *o);

/* Renames the closed file to its path followed by `suffix`. */
acefmm_status output_publish(output *o, const char *suffix);

/* Removes what has not been published. */
void output_discard(output *o);

#endif
