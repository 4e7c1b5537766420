/* The notes and warnings of a mesh or a run, which rank 0 hands to the host. A message puts the names of the
   problem's fields in backquotes, and acefmm-rcs turns them into its flags (rcs/wording.c). */
#ifndef MESH_MESSAGES_H
#define MESH_MESSAGES_H

#include "acefmm/scatter.h"
#include "base/numbers.h"
#include "base/status.h"

/* A zeroed one drops all messages. */
typedef struct message_sink {
    acefmm_scatter_on_message *take;
    void *context;
    int64_t warnings; /* so far */
    bool is_open;     /* on rank 0 alone */
} message_sink;

/* Takes a message to standard error. */
acefmm_scatter_on_message message_print;

/* Messages kept as lines of text, for a caller that asks afterwards. A warning's line begins with
   "warning: ". Lines that do not fit are left out. */
typedef struct message_log {
    char text[8 * MESSAGE_BYTES];
} message_log;

/* Empties the log, and gives a sink that writes to it. */
message_sink message_log_begin(message_log *log);

/* Not collective. */
void message_note(message_sink *sink, const char *format, ...) __attribute__((format(printf, 2, 3)));
void message_warn(message_sink *sink, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* A quantity for people, such as "3.5 GHz", "12 MB" or "4 min". */
typedef struct quantity {
    char text[32];
} quantity;

quantity quantity_in(const char *symbol, double value);
quantity quantity_of_time(double seconds);

#endif
