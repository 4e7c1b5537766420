/* What the command says on standard error. Only the speaking rank prints, and every line begins with the
   program's name. */
#ifndef RCS_CONSOLE_H
#define RCS_CONSOLE_H

#include "rcs/failure.h"

#define PROGRAM_NAME "acefmm-rcs"
#define PRINTS __attribute__((format(printf, 1, 2)))

/* Opening also starts the clock. `quiet` leaves only warnings and errors. */
void console_open(bool speaks);
void console_set_quiet(bool quiet);

/* Wall time since console_open. */
double console_seconds(void);

void console_note(const char *format, ...) PRINTS;
void console_warn(const char *format, ...) PRINTS;
void console_error(const char *text);

/* The first few warnings so far, for the report; null past the last. */
const char *console_warning(int index);

/* A terminal gets one line that is rewritten, and a log a new line now and then. `done` is the share of the
   work since progress_begin, from which the time left is estimated. */
void progress_begin(void);
void progress_show(double done, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* A quantity for people, such as "3.5 GHz" or "4 min". The library's own way to write one is not public, so
   tests/rcs/wording.c holds these to it. */
typedef struct phrase {
    char text[32];
} phrase;

phrase phrase_of(double value, const char *symbol);
phrase phrase_of_seconds(double seconds);

#endif
