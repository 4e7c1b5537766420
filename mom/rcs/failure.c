#include "rcs/failure.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void failure_set(const char *format, ...) {
    char text[LINE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    (void)acefmm_refuse(ACEFMM_COMM_NONE, ACEFMM_ERROR_ARGUMENT, text);
}

acefmm_status array_resize(void *address, size_t count, size_t item_bytes) {
    void *array = NULL;
    memcpy(&array, address, sizeof array);
    array = reallocarray(array, count > 0 ? count : 1, item_bytes);
    if (!array)
        return RCS_FAIL(ACEFMM_ERROR_MEMORY, "out of memory: could not allocate %.3g MB",
                        1e-6 * (double)count * (double)item_bytes);
    memcpy(address, &array, sizeof array);
    return ACEFMM_SUCCESS;
}
