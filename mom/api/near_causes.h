/* Why a host's near values differ from the library's kernel: which usual mistake would give them. */
#ifndef API_NEAR_CAUSES_H
#define API_NEAR_CAUSES_H

#include "api/near_samples.h"

enum { CAUSE_BYTES = 720 };

typedef struct near_cause {
    int mismatch;           /* ACEFMM_MISMATCH_*, never NONE */
    double difference;      /* the norm of the weighted differences that it leaves */
    char text[CAUSE_BYTES]; /* the cause and the way out */
} near_cause;

/* The cause that fits a compared set best. If that leaves a misfit over `acceptable`, the cause is put down
   to the kernel. */
acefmm_status near_cause_find(const sample_set *set, double acceptable, near_cause *cause);

#endif
