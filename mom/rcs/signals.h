/* SIGTERM, SIGINT and SIGUSR1. Each ends the process as it would unhandled, but first lets a solve save its
   state, and removes the files that hold nothing. */
#ifndef RCS_SIGNALS_H
#define RCS_SIGNALS_H

#include "rcs/output.h"

/* The outputs, and the name of the state file, which may be empty, must last until signals_release. */
void signals_catch(const output *outputs, int count, const char *state_path);
void signals_release(void);

/* While they are deferred, a signal is only noted. A further SIGINT, a second or more later, ends the process
   even so. */
void signals_defer(bool defers);

/* The first that was noted, or zero. */
int signals_noted(void);

const char *signal_name(int number);

/* Ends the process by that signal, so that a shell or a batch system sees what happened. */
_Noreturn void signals_end_by(int number);

#endif
