/* The notes and warnings of a run, which rank 0 hands to the host. A message puts the names of the problem's
   fields in backquotes, and acefmm-rcs turns them into its flags (rcs/wording.c). */
#ifndef SCATTER_MESSAGES_H
#define SCATTER_MESSAGES_H

#include "acefmm/scatter.h"
#include "base/numbers.h"

/* A zeroed one drops all messages. */
typedef struct message_sink {
    acefmm_scatter_on_message *take;
    void *context;
    int64_t warnings; /* so far */
    bool is_open;     /* on rank 0 alone */
} message_sink;

/* Takes the host's callback, or else standard error if `verbose`. */
message_sink message_sink_for(const acefmm_scatter_problem *problem, int rank, bool verbose);

/* Not collective. Call them between host_enter and host_leave. */
void message_note(message_sink *sink, const char *format, ...) __attribute__((format(printf, 2, 3)));
void message_warn(message_sink *sink, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* A quantity for people, such as "3.5 GHz", "12 MB" or "4 min". */
typedef struct quantity {
    char text[32];
} quantity;

quantity quantity_in(const char *symbol, double value);
quantity quantity_of_time(double seconds);

#endif
