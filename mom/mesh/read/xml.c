#include "mesh/read/xml.h"

#include <string.h>

static bool is_space(int64_t c) {
    return c >= 0 && c <= ' ';
}

/* From after its <!-- */
static void skip_comment(source *s) {
    int dashes = 0;
    for (int64_t c = source_next_character(s); c != END_OF_FILE; c = source_next_character(s)) {
        if (c == '>' && dashes == 2) return;
        dashes = c == '-' ? MIN(dashes + 1, 2) : 0;
    }
}

/* From after its <. A comment leaves no text. */
static acefmm_status read_tag(xml *x, const char *expected, size_t *length) {
    for (int64_t quote = 0, latest = 0;;) {
        const int64_t c = source_next_character(x->s);
        if (c == END_OF_FILE) return source_ends_early(x->s, expected);
        x->is_empty = latest == '/';
        if (c == '>' && !quote) return ACEFMM_SUCCESS;
        if (quote ? c == quote : c == '"' || c == '\'') quote = quote ? 0 : c;
        if (*length + 1 < sizeof x->text)
            x->text[(*length)++] = (char)(is_space(c) ? ' ' : c > 0xff ? '?' : c);
        latest = c;
        if (*length != 3 || memcmp(x->text, "!--", 3) != 0) continue;
        skip_comment(x->s);
        *length = 0;
        return ACEFMM_SUCCESS;
    }
}

acefmm_status xml_next_tag(xml *x, const char *expected) {
    size_t length = 0;
    while (length == 0) {
        for (int64_t c = x->at_tag ? '<' : 0; c != '<';) {
            c = source_next_character(x->s);
            if (c == END_OF_FILE) return source_ends_early(x->s, expected);
        }
        x->at_tag = false;
        TRY(read_tag(x, expected, &length));
    }
    x->text[length] = '\0';
    x->name = (word){x->text, 1 + (int)strcspn(x->text + 1, " /")};
    return ACEFMM_SUCCESS;
}

word xml_attribute(const xml *x, const char *name) {
    for (const char *rest = x->text + x->name.length, *equals = NULL; (equals = strchr(rest, '='));) {
        const char *opening = equals + 1 + strspn(equals + 1, " ");
        const char *closing = *opening == '"' || *opening == '\'' ? strchr(opening + 1, *opening) : NULL;
        if (!closing) break;
        if (word_is(word_trimmed(rest, (size_t)(equals - rest)), name))
            return word_trimmed(opening + 1, (size_t)(closing - opening - 1));
        rest = closing + 1;
    }
    return (word){"", 0};
}

word xml_next_word(xml *x) {
    int length = 0;
    while (!x->at_tag) {
        const int64_t c = source_next_character(x->s);
        x->at_tag = c == '<';
        if (x->at_tag || c == END_OF_FILE || (is_space(c) && length > 0)) break;
        if (!is_space(c) && length < XML_TAG_BYTES) x->text[length++] = (char)(c > 0xff ? '?' : c);
    }
    return (word){x->text, length};
}
