/* A file that only grows at its end, and that one run at a time holds. A function that returns an int returns
   zero or an errno. Nothing here is collective. */
#ifndef SCATTER_STATE_FILE_H
#define SCATTER_STATE_FILE_H

#include "base/numbers.h"

/* Short records are gathered into writes of a few pages. */
enum { STATE_BUFFER_BYTES = 1 << 14 };

/* A zeroed one is closed. */
typedef struct state_file {
    const char *path;
    bool is_open, was_created;
    int descriptor;
    int failure;     /* of the first append that failed; later ones do nothing */
    uint64_t length; /* with what the buffer holds */
    size_t held;
    char buffer[STATE_BUFFER_BYTES];
} state_file;

/* Opens the file as it is, or creates it. One that may not be written is replaced, unless it `is_needed`.
   EWOULDBLOCK means that another run holds it, and EINVAL that it is no regular file. */
int state_file_open(state_file *f, const char *path, bool is_needed);

/* Removes a file that was created and is still empty. */
void state_file_close(state_file *f);

void state_file_append(state_file *f, const void *data, size_t bytes);

/* Hands all to the operating system, and returns any failure so far. */
int state_file_flush(state_file *f);

/* Shortens the file, and forgets any failure and what is not flushed. */
int state_file_cut(state_file *f, uint64_t length);

/* Of what is flushed. */
bool state_file_read(const state_file *f, uint64_t offset, void *data, size_t bytes);

/* The length that the file could reach, as the free space and the process's limits are now. */
double state_file_room(const state_file *f);

/* To replace a file in one step: begin its successor, PATH.partial, append to that, and let it succeed. After
   a failure `f` is as it was, and the successor is gone. */
void state_file_begin_successor(const state_file *f, state_file *successor);
void state_file_copy(state_file *to, const state_file *from, uint64_t offset, uint64_t bytes);
int state_file_succeed(state_file *f, state_file *successor);

#endif
