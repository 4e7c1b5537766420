/* Makes a line plain for the readers, and finds what was typed for the names in it. */
#include "mesh/read/source.h"

#include <string.h>

enum { DOS_END_OF_FILE = 0x1a };

/* What editors put in: byte-order marks, and typographic spaces, minus signs and quotes. */
typedef struct typographic_form {
    const char *typed, *plain;
} typographic_form;

/* The one that the text starts with, or null. */
static const typographic_form *typographic_form_at(const char *text) {
    static const typographic_form forms[] = {{"\xef\xbb\xbf", ""},  {"\xe2\x80\x8b", ""},
                                             {"\xc2\xa0", " "},     {"\xe2\x80\xaf", " "},
                                             {"\xe2\x88\x92", "-"}, {"\xe2\x80\x93", "-"},
                                             {"\xe2\x80\x98", "'"}, {"\xe2\x80\x99", "'"},
                                             {"\f", " "},           {"\v", " "}};
    for (const typographic_form *f = forms; f < forms + COUNT_OF(forms); f++)
        if (*text == f->typed[0] && strncmp(text, f->typed, strlen(f->typed)) == 0) return f;
    return NULL;
}

static acefmm_status keep_typed_line(source *s, size_t length) {
    TRY(GROW(s->owner, s->typed, s->typed_room, length + 1));
    memcpy(s->typed, s->line, length);
    s->typed[length] = '\0';
    s->retyped = true;
    return ACEFMM_SUCCESS;
}

acefmm_status source_make_line_plain(source *s, size_t *length) {
    while (*length > 0 && (s->line[*length - 1] == '\0' || s->line[*length - 1] == DOS_END_OF_FILE))
        --*length;
    size_t kept = 0;
    for (size_t i = 0; i < *length;) {
        if (s->line[i] == '\0' && !s->binary) return DAMAGE(s, "there is binary data in the text");
        const typographic_form *form = typographic_form_at(s->line + i);
        if (!form) {
            s->line[kept++] = s->line[i++];
            continue;
        }
        if (!s->retyped) TRY(keep_typed_line(s, *length));
        i += strlen(form->typed);
        if (form->plain[0]) s->line[kept++] = form->plain[0];
    }
    s->line[ *length = kept] = '\0';
    return ACEFMM_SUCCESS;
}

/* Moves along a typed line by what became `count` characters of the plain one. */
static const char *pass_typed(const char *typed, size_t count) {
    while (count > 0) {
        const typographic_form *form = typographic_form_at(typed);
        typed += form ? strlen(form->typed) : 1;
        count -= form ? strlen(form->plain) : 1;
    }
    return typed;
}

word source_as_typed(const source *s, word w) {
    if (!s->retyped) return w;
    const char *start = pass_typed(s->typed, (size_t)(w.text - s->line));
    return (word){start, (int)(pass_typed(start, (size_t)w.length) - start)};
}
