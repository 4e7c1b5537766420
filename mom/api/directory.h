/* From the host's numbers of unknowns to their places in tree order. */
#ifndef API_DIRECTORY_H
#define API_DIRECTORY_H

#include "api/handle.h"

/* Collective. Fails if a number belongs to no unknown, or if two unknowns have the same. */
acefmm_status directory_find(acefmm_rwg *h, const global_index *numbers, local_index count, address *found);

#endif
