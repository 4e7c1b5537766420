#include "base/status.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static _Thread_local char message[MESSAGE_BYTES];

void message_set(const char *format, ...) {
    char text[MESSAGE_BYTES] = ""; /* an argument may be the previous message */
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    memcpy(message, text, sizeof text);
}

const char *acefmm_error_message(void) {
    return message;
}

const char *acefmm_version(void) {
    return ACEFMM_VERSION;
}
