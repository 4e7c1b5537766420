/* The table of the command's flags, which both parsing and --help follow. */
#ifndef RCS_FLAGS_H
#define RCS_FLAGS_H

#include "rcs/settings.h"

typedef enum flag_kind {
    FLAG_HEADING, /* in the help only */
    FLAG_SWITCH,  /* sets a bool */
    FLAG_FILE,    /* a const char * */
    FLAG_CHOICE,  /* an int: the place of the word among `choices` */
    FLAG_INTEGER, /* an int */
    FLAG_NUMBER,  /* a double */
    FLAG_LIST     /* a value_list */
} flag_kind;

typedef struct flag {
    flag_kind kind;
    const char *name, *value, *help; /* `value` stands for the argument in the help */
    size_t field;                    /* offset in the settings */
    double lowest, highest;          /* allowed, for each number */
    const char *const *choices;
    const unit *units;
    const char *alias;
    const char *ending; /* of the format of a file */
} flag;

enum { MOST_FLAGS = 128 };

/* Its place in the table, under MOST_FLAGS. */
int flag_number(const flag *f);

/* Null if there is no such flag. `length` is that of `name`. */
const flag *flag_find(const char *name, size_t length);

#endif
