/* What the library says unasked: that a result may be wrong, or that a call will take very long. */
#ifndef BASE_WARNING_H
#define BASE_WARNING_H

#include "base/team.h"

/* Not collective. Rank 0 prints one line, "acefmm: warning: ...", on standard error, unless options->quiet or
   the environment's ACEFMM_QUIET is set. The text names the thing, the cause and the way out. */
void warning_print(const team *t, const acefmm_options *options, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
