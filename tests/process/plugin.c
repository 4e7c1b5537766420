/* A host's plug-in that holds the static library, and passes on its names. */
#include "acefmm/core.h"

int (*const plugin_rank)(void) = acefmm_rank;
