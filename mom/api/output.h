/* Results in a struct that begins with its size. */
#ifndef API_OUTPUT_H
#define API_OUTPUT_H

#include "base/options.h"

#include <string.h>

/* Copies the fields that the caller's release knew from `full` to `result`, which keeps its size. */
static inline acefmm_status output_write(const void *full, size_t full_size, void *result, const char *name) {
    size_t size = 0;
    if (!result) return FAIL(ACEFMM_ERROR_ARGUMENT, "the place for the %s is a null pointer", name);
    memcpy(&size, result, sizeof size);
    if (size <= sizeof size || size > full_size)
        return FAIL(ACEFMM_ERROR_ARGUMENT, "%s has size %zu: set it to the size of the struct", name, size);
    memcpy((char *)result + sizeof size, (const char *)full + sizeof size, size - sizeof size);
    return ACEFMM_SUCCESS;
}

#endif
