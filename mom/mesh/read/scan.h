/* Numbers from a source. In text they are the next words of the line, and `type` is ignored; in binary data
   they are the next bytes. `what` names the value in messages: "a node number". */
#ifndef MESH_READ_SCAN_H
#define MESH_READ_SCAN_H

#include "mesh/read/source.h"

typedef enum value_type { INT8, UINT8, INT16, UINT16, INT32, UINT32, INT64, FLOAT32, FLOAT64 } value_type;

size_t value_bytes(value_type type);
double value_decode(const unsigned char *bytes, value_type type, bool big_endian);

/* Knows the names of PLY and of VTK. */
bool value_type_named(word name, value_type *type);

acefmm_status value_integer(source *s, value_type type, const char *what, int64_t *value);
acefmm_status value_real(source *s, value_type type, const char *what, double *value);
acefmm_status value_point(source *s, value_type type, double point[3]);
acefmm_status values_skip(source *s, value_type type, const char *what, int64_t count);

/* Reads how many `things` follow, and refuses more than the rest of the file can hold. */
acefmm_status value_count(source *s, value_type type, const char *things, int64_t *count);
acefmm_status value_check_count(const source *s, const char *things, int64_t count);

/* For words that the reader has cut out itself. */
acefmm_status value_parse_integer(place where, word w, const char *what, int64_t *value);

/* In text, move to the line of the next record, and check that nothing is left on it. */
acefmm_status record_begin(source *s, const char *what);
acefmm_status record_end(source *s, const char *what);

/* In text, moves to the next line if this one is used up. */
acefmm_status record_continue(source *s, const char *what);

int words_left(const source *s);
int integers_left(const source *s); /* up to the first other word */
word first_word(const source *s);

#endif
