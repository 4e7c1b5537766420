/* Numbers, lists and ranges as they are typed on a command line. `flag` names the option in messages. */
#ifndef RCS_VALUES_H
#define RCS_VALUES_H

#include "rcs/failure.h"

enum { MOST_VALUES = 1000000 };

/* A suffix and what it multiplies by. A table ends with a null name, and case does not matter. */
typedef struct unit {
    const char *name;
    double factor;
} unit;

typedef struct value_list {
    double *values;
    int count;
} value_list;

typedef struct range {
    double start, stop, step;
    double count; /* of its values; under 1 if the step is zero or leads away from the stop */
} range;

range range_of(double start, double stop, double step);
bool range_ends_on_stop(const range *r);

/* One finite number, followed by one of `units` if there are any. */
acefmm_status number_read(const char *flag, const char *text, const unit *units, double *number);

/* Comma-separated numbers and ranges start:stop:step. Each number carries its own unit. They replace
   what the list held, and a zeroed list is empty. Free its values with free, even after a failure. */
acefmm_status value_list_read(const char *flag, const char *text, const unit *units, value_list *list);

void value_list_bounds(const value_list *list, double *lowest, double *highest);

#endif
