/* A list of frequencies or angles, in any order. */
#ifndef SCATTER_NUMBER_LIST_H
#define SCATTER_NUMBER_LIST_H

#include "base/numbers.h"

typedef struct number_list {
    double *values;
    int count;
} number_list;

typedef struct interval {
    double low, high;
} interval;

/* The list must not be empty. */
static inline interval number_list_bounds(const number_list *list) {
    interval bounds = {list->values[0], list->values[0]};
    for (int i = 1; i < list->count; i++)
        bounds = (interval){fmin(bounds.low, list->values[i]), fmax(bounds.high, list->values[i])};
    return bounds;
}

#endif
