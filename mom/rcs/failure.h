/* The command's own failures. They travel like the library's: a status, with its text in
   acefmm_error_message. */
#ifndef RCS_FAILURE_H
#define RCS_FAILURE_H

#include "acefmm/core.h"

#include <stdbool.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Of a line of text for the user. */
enum { LINE_BYTES = 1024 };

void failure_set(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Records the text and yields the status. */
#define RCS_FAIL(status, ...) (failure_set(__VA_ARGS__), (status))

#define RCS_TRY(call)                                                                                        \
    do {                                                                                                     \
        const acefmm_status outcome_ = (call);                                                               \
        if (outcome_ != ACEFMM_SUCCESS) return outcome_;                                                     \
    } while (0)

/* Gives the array at `address`, which is null or from this call, room for `count` items. Free it with free.
 */
acefmm_status array_resize(void *address, size_t count, size_t item_bytes);
#define RESIZE(array, count) array_resize(&(array), (size_t)(count), sizeof *(array))

#endif
