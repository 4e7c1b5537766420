/* A mesh file as a stream of lines or bytes. Only a window of it is in memory, and it is read once, so it may
   be a pipe or be compressed by gzip. Lines come out the same whatever the encoding and line ends. */
#ifndef MESH_READ_SOURCE_H
#define MESH_READ_SOURCE_H

#include "mesh/read/stream.h"
#include "mesh/read/word.h"

enum { END_OF_FILE = -1 };

/* Where something was read. */
typedef struct place {
    const char *name;
    int64_t line; /* from 1; in binary data, minus the offset in bytes; 0 for the file as a whole */
} place;

typedef struct source {
    pool *owner;
    const char *name;
    stream *input; /* null in a preview */
    int64_t size;  /* bytes once unpacked, or -1 if unknown */
    bool on_disk;  /* so it may include other files */

    unsigned char *window;
    size_t window_bytes;
    size_t start, end; /* of what is unread in the window */
    int64_t window_offset;
    acefmm_status read_status;
    char *read_fault; /* its message */
    int unit_bytes;   /* of a character: 1, 2 or 4 */
    bool big_endian;

    char *line; /* in UTF-8, without its comment or trailing blanks */
    size_t line_room;
    int64_t line_number;
    const char *rest;  /* of the line */
    bool ended;        /* there are no more lines, and `line` is empty */
    bool cut_line;     /* the last line had no line end */
    char decimal_mark; /* the first one seen */
    char after_line;   /* what the zero that ends `line` stands in place of */
    char *typed;       /* the line as the file has it, if `retyped` */
    size_t typed_room;
    bool retyped;        /* typographic characters were made plain in `line` */
    struct source *copy; /* gets what is read, if it is not null */

    /* For the reader to set. */
    const char *comment_marks; /* each starts a comment that runs to the end of the line */
    bool binary; /* values are bytes, in the order of `big_endian`, and lines may hold anything */
} source;

/* Opens `file`, which stays the caller's to close, and fills the window. */
acefmm_status source_open(pool *owner, const char *name, FILE *file, int64_t size, expansion *budget,
                          source *s);

/* Opens the file at `path`. Declare it as `CLOSED_AT_EXIT FILE *file = NULL`. */
acefmm_status source_open_path(pool *owner, const char *path, expansion *budget, FILE **file, source *s);
#define CLOSED_AT_EXIT __attribute__((cleanup(source_close_file)))
void source_close_file(FILE **file);

/* Reads a compressed file to its end, where the checksum is. */
acefmm_status source_finish(source *s);

/* Finds the encoding. Call it once, before the first line. */
void source_begin_text(source *s);

/* A second source of what is unread in the window, for looking ahead. */
source source_preview(const source *s);

/* Between these calls, the lines that are read and the bytes that are skipped are collected in `copy`, which
   can then be read in its turn and gives the same places. It lies in `owner`. */
void source_begin_copy(source *s, pool *owner, source *copy);
void source_end_copy(source *s);

/* Moves to the next line that is not blank, or sets `ended`. */
acefmm_status source_next_line(source *s);

/* The same, but the end of the file is a failure that names what was expected. */
acefmm_status source_require_line(source *s, const char *expected);

/* Puts the comment and the trailing blanks back on the line, for a name that may hold a comment mark. */
void source_restore_comment(source *s);

/* For source_next_line: replaces typographic characters in the line, and refuses zeros in text. */
acefmm_status source_make_line_plain(source *s, size_t *length);

/* A stretch of the line with the bytes that the file has there, for a name. It lasts as long as the line. */
word source_as_typed(const source *s, word w);

/* The failure for a file that ends before what is expected. */
acefmm_status source_ends_early(const source *s, const char *expected);

/* For text that is not read by lines: the next unit of the encoding, or END_OF_FILE. It counts line feeds. */
int64_t source_next_character(source *s);

/* Whether so many are left, which must be few. */
bool source_has_bytes(source *s, size_t count);

acefmm_status source_bytes(source *s, size_t count, const char *expected, void *bytes);

/* Moves over bytes of any kind to just after the next `mark`. */
acefmm_status source_skip_past(source *s, const char *mark, const char *expected);

/* The bytes read so far. */
int64_t source_offset(const source *s);

/* INT64_MAX if the size is unknown. */
int64_t source_bytes_left(const source *s);

place source_place(const source *s);

/* FAIL for a damaged file, with the place before the text. */
#define DAMAGE_AT(where, ...) (place_message_set(where, __VA_ARGS__), ACEFMM_ERROR_MESH)
#define DAMAGE(s, ...) DAMAGE_AT(source_place(s), __VA_ARGS__)
void place_message_set(place where, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
