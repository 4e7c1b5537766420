/* As much of XML as VTK's files need: tags with attributes, and the words between them. A library would stop
   at the raw bytes that such a file may end with. */
#ifndef MESH_READ_XML_H
#define MESH_READ_XML_H

#include "mesh/read/source.h"

/* Chosen. What a tag holds beyond it is passed over. */
enum { XML_TAG_BYTES = 8192 };

/* Set `s` and zero the rest. */
typedef struct xml {
    source *s;
    bool at_tag; /* its < has been read */
    char text[XML_TAG_BYTES];
    word name;     /* of the tag in hand; that of a closing one starts with a slash */
    bool is_empty; /* it closes itself */
} xml;

/* Moves past any text and comments to the end of the next tag. The end of the file is a failure. */
acefmm_status xml_next_tag(xml *x, const char *expected);

/* Of the tag in hand; it is empty if there is none. */
word xml_attribute(const xml *x, const char *name);

/* The next word before the next tag, or an empty one. It takes the place of the tag in hand. */
word xml_next_word(xml *x);

#endif
