/* The faults of a mesh, as acefmm_mesh_faults gives them. */
#ifndef API_FAULT_ARRAYS_H
#define API_FAULT_ARRAYS_H

#include "acefmm/mesh.h"
#include "mesh/repair/repair.h"

#include <string.h>

static inline void faults_copy_out(const mesh_faults *faults, int64_t *count, int32_t *kinds,
                                   double *corners) {
    static const int32_t public_kinds[FAULT_KINDS] = {
        [FAULT_OPEN_EDGE] = ACEFMM_FAULT_OPEN_EDGE,
        [FAULT_JUNCTION] = ACEFMM_FAULT_JUNCTION,
        [FAULT_SLIVER] = ACEFMM_FAULT_SLIVER,
        [FAULT_SELF_INTERSECTION] = ACEFMM_FAULT_SELF_INTERSECTION,
        [FAULT_CONTACT] = ACEFMM_FAULT_CONTACT,
        [FAULT_GAP] = ACEFMM_FAULT_GAP};
    if (count) *count = (int64_t)faults->count;
    for (size_t i = 0; i < faults->count; i++) {
        const mesh_fault *f = &faults->list[i];
        if (kinds) kinds[i] = public_kinds[f->kind];
        for (size_t c = 0; corners && c < 3; c++)
            memcpy(corners + 9 * i + 3 * c, f->corners[MIN(c, (size_t)f->corner_count - 1)],
                   sizeof f->corners[0]);
    }
}

#endif
