#include "rcs/escape.h"

#include <string.h>

enum { REPLACEMENT = 0xfffd };

/* Decodes the UTF-8 character at *text and steps over it. */
static unsigned next_character(const char **text) {
    static const unsigned smallest[] = {0, 0x80, 0x800, 0x10000};
    const unsigned lead = (unsigned char)*(*text)++;
    if (lead < 0x80) return lead;
    if (lead < 0xc0 || lead >= 0xf8) return REPLACEMENT;
    const int following = lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : 3;
    unsigned code = lead & (0x3fU >> following);
    for (int i = 0; i < following; i++) {
        if (((unsigned char)**text & 0xc0) != 0x80) return REPLACEMENT;
        code = code << 6 | ((unsigned char)*(*text)++ & 0x3f);
    }
    const bool is_surrogate = code >= 0xd800 && code < 0xe000;
    return code < smallest[following] || code > 0x10ffff || is_surrogate ? REPLACEMENT : code;
}

static bool is_plain(unsigned code, const char *special) {
    return code >= ' ' && code < 0x7f && !strchr(special, (int)code);
}

void print_json_string(output *o, const char *text) {
    output_print(o, "\"");
    while (*text) {
        const unsigned code = next_character(&text), beyond = code - 0x10000;
        if (is_plain(code, "\"\\"))
            output_print(o, "%c", (int)code);
        else if (code < 0x10000)
            output_print(o, "\\u%04x", code);
        else
            output_print(o, "\\u%04x\\u%04x", 0xd800 + (beyond >> 10), 0xdc00 + (beyond & 0x3ff));
    }
    output_print(o, "\"");
}

void print_xml_text(output *o, const char *text) {
    while (*text) {
        const unsigned code = next_character(&text);
        if (is_plain(code, "<>&\"'"))
            output_print(o, "%c", (int)code);
        else
            output_print(o, "&#%u;", code < ' ' || code == 0xfffe || code == 0xffff ? REPLACEMENT : code);
    }
}
