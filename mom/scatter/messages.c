#include "scatter/messages.h"

#include "base/host.h"
#include "base/status.h"

#include <stdarg.h>
#include <stdio.h>

static void print_message(void *context, int kind, const char *text) {
    (void)context;
    (void)fprintf(stderr, "acefmm: %s%s\n", kind == ACEFMM_MESSAGE_WARNING ? "warning: " : "", text);
}

message_sink message_sink_for(const acefmm_scatter_problem *problem, int rank, bool verbose) {
    message_sink sink = {.take = problem->on_message, .context = problem->context, .is_open = rank == 0};
    if (!sink.take && verbose) sink.take = print_message;
    return sink;
}

/* A file's name can hold any byte, and must not break the line in two. */
static void hand_over(message_sink *sink, int kind, const char *format, va_list arguments) {
    char text[MESSAGE_BYTES];
    if (!sink->is_open) return;
    sink->warnings += kind == ACEFMM_MESSAGE_WARNING;
    if (!sink->take) return;
    (void)vsnprintf(text, sizeof text, format, arguments);
    for (size_t i = 0; text[i]; i++)
        if ((unsigned char)text[i] < ' ') text[i] = '?';
    host_leave(1);
    sink->take(sink->context, kind, text);
    host_enter(1);
}

void message_note(message_sink *sink, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    hand_over(sink, ACEFMM_MESSAGE_NOTE, format, arguments);
    va_end(arguments);
}

void message_warn(message_sink *sink, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    hand_over(sink, ACEFMM_MESSAGE_WARNING, format, arguments);
    va_end(arguments);
}

quantity quantity_in(const char *symbol, double value) {
    static const char *const prefixes[] = {"", "k", "M", "G", "T", "P"};
    size_t power = 0;
    for (; value >= 1000 && power + 1 < COUNT_OF(prefixes); power++) value /= 1000;
    quantity q;
    (void)snprintf(q.text, sizeof q.text, "%.4g %s%s", value, prefixes[power], symbol);
    return q;
}

quantity quantity_of_time(double seconds) {
    quantity q;
    if (seconds < 100)
        (void)snprintf(q.text, sizeof q.text, "%.*f s", seconds < 0.1 ? 2 : seconds < 10, seconds);
    else if (seconds < 100 * 60)
        (void)snprintf(q.text, sizeof q.text, "%.0f min", seconds / 60);
    else
        (void)snprintf(q.text, sizeof q.text, "%.3g h", seconds / 3600);
    return q;
}
