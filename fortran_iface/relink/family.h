/* All that differs between the two libraries. The build sets FMM3D_RELEASE. */
#ifndef RELINK_FAMILY_H
#define RELINK_FAMILY_H

#include "base/numbers.h"

#if FMM3D_RELEASE == 1
#define LIBRARY_NAME "acefmm-legacy"
#define KERNEL_SCALE (4 * PI) /* from acefmm's exp(ikr) / (4 pi r) */
typedef int32_t integer;
#else
#define LIBRARY_NAME "acefmm-fmm3d"
#define KERNEL_SCALE 1.0
typedef int64_t integer;
#endif

/* Only 1 switches a flag on. */
static inline bool is_on(const integer *flag) {
    return *flag == 1;
}

#endif
