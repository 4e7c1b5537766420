/* Arguments that are valid, but probably not what was meant. They keep their meaning and earn a warning,
   which waits here until the ranks know which of them speaks. */
#ifndef RCS_SLIPS_H
#define RCS_SLIPS_H

#include "rcs/values.h"

/* Further slips of one command line go unsaid. */
enum { MOST_SLIPS = 8 };

typedef struct slip_list {
    int count;
    char warnings[MOST_SLIPS][LINE_BYTES];
} slip_list;

void slips_add(slip_list *slips, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Looks for ranges in another order, and for radians. value_list_read must have accepted `text`. A list with
   no `units` holds angles. */
void slips_in_list(slip_list *slips, const char *flag, const char *text, const unit *units);

/* Looks for a name whose ending promises another format than `ending`, such as "svg". */
void slips_in_file_name(slip_list *slips, const char *flag, const char *name, const char *ending);

#endif
