/* A fingerprint of bytes, to notice change and damage. Stored state depends on it. */
#ifndef BASE_DIGEST_H
#define BASE_DIGEST_H

#include "base/numbers.h"

#include <string.h>

static inline uint64_t digest_add(uint64_t digest, const void *data, size_t bytes) {
    for (size_t done = 0; done < bytes; done += sizeof digest) {
        uint64_t word = 0;
        memcpy(&word, (const char *)data + done, MIN(sizeof word, bytes - done));
        digest = hash64(digest + word + 1);
    }
    return hash64(digest + bytes);
}

#endif
