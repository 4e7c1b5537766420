/* Who takes part in a call, and what the user has set in the environment. */
#ifndef RELINK_SESSION_H
#define RELINK_SESSION_H

#include "base/team.h"

/* Whether this call is shared among all ranks. Calls from other threads than the main one, or from inside a
   parallel region, never are: ranks could make them in different orders. */
bool session_is_shared(void);

/* All ranks if the call is shared, which starts MPI on first use, and otherwise this thread alone. */
acefmm_status session_team(team **t);

/* The number in an environment variable; `otherwise` if it holds none, or a negative one. */
double session_setting(const char *name, double otherwise);

/* Writes a line to standard error; only the first rank does so in a shared call. */
void session_say(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Returns the `ier` for the status of a call, the same on all ranks that shared it, and reports a failure. */
int session_conclude(acefmm_status status);

#endif
