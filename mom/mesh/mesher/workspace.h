/* A private temporary folder for another program, and the starting of that program.

   The library catches no signals, and the host may be killed at any moment. So a small process, the janitor,
   waits until its line to this one closes, for whatever reason. Then it ends the program and all that the
   program has started, and removes the folder. */
#ifndef MESH_MESHER_WORKSPACE_H
#define MESH_MESHER_WORKSPACE_H

#include "base/status.h"

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <sys/types.h>

typedef struct workspace {
    char folder[PATH_MAX];  /* absolute */
    pid_t janitor, program; /* 0 if there is none */
    int janitor_line;
    int output; /* the descriptor from which to read all that the program prints */
} workspace;

/* One that is closed when it goes out of scope. */
#define WORKSPACE(name) __attribute__((cleanup(workspace_close))) workspace name = {0}

acefmm_status workspace_open(workspace *w);
void workspace_close(workspace *w);

typedef struct workspace_path {
    char text[PATH_MAX + NAME_MAX];
} workspace_path;

workspace_path workspace_path_of(const workspace *w, const char *name);

/* Creates a file in the folder, and has `write` fill it, with decimal points in any locale. */
typedef void file_writer(FILE *file, const void *context);
acefmm_status workspace_write(const workspace *w, const char *name, file_writer *write, const void *context);

/* Starts arguments[0], from the PATH unless it holds a slash. Returns zero or an errno. */
int workspace_start(workspace *w, char *const *arguments, char *const *environment);

/* Whether the program has ended by itself. */
bool workspace_program_has_ended(const workspace *w);

/* Ends the program if it still runs, and whatever it has started. Returns its status as `waitpid` does, or 0
   if the host has taken that. */
int workspace_stop(workspace *w);

#endif
