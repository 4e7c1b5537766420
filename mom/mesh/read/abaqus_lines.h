/* The lines of an Abaqus deck. One that starts with a star holds a keyword and its parameters, and those
   after it hold its data. Commas part the fields of both, and two stars start a comment. */
#ifndef MESH_READ_ABAQUS_LINES_H
#define MESH_READ_ABAQUS_LINES_H

#include "mesh/read/scan.h"

/* Chosen, at sixteen of the longest lines that Abaqus takes. */
enum { KEYWORD_BYTES = 4096 };

typedef struct keyword {
    place where;
    word name; /* without its star and its blanks */
    char text[KEYWORD_BYTES];
    const char *parameters;
} keyword;

/* Moves to the next line that is no comment. */
acefmm_status abaqus_next_line(source *s);

bool abaqus_at_keyword(const source *s);

/* Takes the next field, without its blanks and quotes. */
word abaqus_take_field(const char **text);

/* Reads the keyword of the line in hand, and moves to the line after it and its continuations. */
acefmm_status keyword_read(source *s, keyword *k);

bool keyword_has(const keyword *k, const char *parameter);
word keyword_value(const keyword *k, const char *parameter); /* empty if it has none */

/* Reads the rest of the line as at most `most` numbers. A blank field is 0. */
acefmm_status abaqus_read_reals(source *s, int most, double *values, int *count);

/* The next field, as the number of a node or an element. */
acefmm_status abaqus_read_label(source *s, const char *what, int32_t *label);

#endif
