/* An array of basis functions of one kind. Each is a record that can be sent between ranks as bytes. */
#ifndef OPERATOR_FUNCTIONS_H
#define OPERATOR_FUNCTIONS_H

#include "operator/points.h"

typedef struct function_set {
    const void *records; /* rwg_function, or point_function */
    local_index count;
    int most_points; /* that a point_function has room for, the same on all ranks; 0 for RWG functions */
} function_set;

static inline size_t record_bytes(const function_set *set) {
    return set->most_points ? point_function_bytes(set->most_points) : sizeof(rwg_function);
}

static inline const void *record_at(const function_set *set, size_t i) {
    return (const char *)set->records + i * record_bytes(set);
}

#endif
