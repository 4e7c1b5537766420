/* Writing JSON. `key` is null for the items of a list and for the outermost value. */
#ifndef RCS_JSON_H
#define RCS_JSON_H

#include "rcs/output.h"

typedef struct json {
    output *file;
    int depth;
    bool after_value;
} json;

/* `bracket` is one of { [ to open, and its partner to close. */
void json_open(json *j, const char *key, char bracket);
void json_close(json *j, char bracket);

/* Whole numbers are written as such, and what is not finite as null. */
void json_number(json *j, const char *key, double value);
void json_flag(json *j, const char *key, bool value);
void json_text(json *j, const char *key, const char *text);

#endif
