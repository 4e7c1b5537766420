/* Names from outside, written so that they stay text. Bytes that are not UTF-8, and characters that XML
   forbids, become U+FFFD. */
#ifndef RCS_ESCAPE_H
#define RCS_ESCAPE_H

#include "rcs/output.h"

/* With its quotation marks. */
void print_json_string(output *o, const char *text);

/* Fit for character data and for attributes. */
void print_xml_text(output *o, const char *text);

#endif
