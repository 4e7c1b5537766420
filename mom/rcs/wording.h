/* The library's messages name the fields of acefmm_scatter_problem, in backquotes. The user knows flags. */
#ifndef RCS_WORDING_H
#define RCS_WORDING_H

#include "acefmm/scatter.h"
#include "rcs/failure.h"

typedef struct wording {
    char text[LINE_BYTES];
} wording;

/* The message with flags for fields. The names of the problem's files stay as they are. */
wording wording_of(const acefmm_scatter_problem *problem, const char *message);

#endif
