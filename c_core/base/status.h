/* Failures: a status travels up through TRY, and its text waits in the failing thread. */
#ifndef BASE_STATUS_H
#define BASE_STATUS_H

#include "acefmm/core.h"

enum { MESSAGE_BYTES = 1024 };

void message_set(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Records the text and yields the status: `return FAIL(ACEFMM_ERROR_MESH, "node %d is not finite", i);` */
#define FAIL(status, ...) (message_set(__VA_ARGS__), (status))

#define TRY(call)                                                                                            \
    do {                                                                                                     \
        const acefmm_status tried_ = (call);                                                                 \
        if (tried_ != ACEFMM_SUCCESS) return tried_;                                                         \
    } while (0)

#endif
