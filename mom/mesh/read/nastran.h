/* The parts of the Nastran reader: cards in any of the three field formats, and coordinate systems. */
#ifndef MESH_READ_NASTRAN_H
#define MESH_READ_NASTRAN_H

#include "mesh/read/builder.h"

/* No card of interest needs more, and later fields are dropped. */
enum { CARD_FIELDS = 16, FIELD_BYTES = 40 };

typedef struct card {
    place where;
    char name[FIELD_BYTES]; /* without the star of large fields */
    char fields[CARD_FIELDS][FIELD_BYTES];
    int field_count;  /* a line counts in full, however few fields it shows */
    bool awaits_more; /* its last line names a continuation */
} card;

/* Reads the card that starts on the line in hand, and moves to the line after it. */
acefmm_status card_read(source *s, card *c);

word card_name(const card *c);
word card_field(const card *c, int field);

/* A blank field leaves *value as it is. */
acefmm_status card_integer(const card *c, int field, const char *what, int64_t *value);
acefmm_status card_point(const card *c, int first_field, double point[3]);

/* A blank field is a failure. */
acefmm_status card_required(const card *c, int field, const char *what, int64_t *value);

/* The coordinate systems of a deck, and which one each grid is given in. */
typedef struct frames {
    builder *b;
    struct frame *list;
    size_t count, room;
    index_set by_number;
    struct framed_grid *grids; /* [node] */
    size_t grid_room;
    int64_t default_frame; /* from GRDSET */
} frames;

enum { FRAME_BLANK = -1 };

/* For CORD1R, CORD2C and the like. */
acefmm_status frames_add(frames *f, const card *c);

/* Notes the system of the node just added. */
acefmm_status frames_assign(frames *f, place where, int64_t number);

/* Moves every node to the basic system. */
acefmm_status frames_apply(frames *f);

#endif
