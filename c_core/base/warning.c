#include "base/warning.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* For programs that cannot set the option, such as relinked ones. */
static bool is_quiet_by_environment(void) {
    const char *text = getenv("ACEFMM_QUIET");
    return text && *text && strcmp(text, "0") != 0;
}

void warning_print(const team *t, const acefmm_options *options, const char *format, ...) {
    if (t->rank != 0 || options->quiet || is_quiet_by_environment()) return;
    char text[MESSAGE_BYTES] = "";
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    (void)fprintf(stderr, "acefmm: warning: %s\n", text);
}
