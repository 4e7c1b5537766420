#include "mesh/messages.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static const char *prefix_of(int kind) {
    return kind == ACEFMM_MESSAGE_WARNING ? "warning: " : "";
}

void message_print(void *context, int kind, const char *text) {
    (void)context;
    (void)fprintf(stderr, "acefmm: %s%s\n", prefix_of(kind), text);
}

static void log_message(void *context, int kind, const char *text) {
    message_log *log = context;
    char *end = log->text + strlen(log->text);
    const size_t room = sizeof log->text - (size_t)(end - log->text);
    if ((size_t)snprintf(end, room, "%s%s\n", prefix_of(kind), text) >= room) *end = '\0';
}

message_sink message_log_begin(message_log *log) {
    log->text[0] = '\0';
    return (message_sink){.take = log_message, .context = log, .is_open = true};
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
    sink->take(sink->context, kind, text);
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
