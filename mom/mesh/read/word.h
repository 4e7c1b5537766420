/* Words and numbers in text. Nothing here depends on the process's locale. */
#ifndef MESH_READ_WORD_H
#define MESH_READ_WORD_H

#include "base/numbers.h"

/* Not ended by a zero. */
typedef struct word {
    const char *text;
    int length;
} word;

static inline bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static inline bool is_blank(char c) {
    return c == ' ' || c == '\t';
}

static inline char lower_case(char c) {
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

/* Takes the next word between blanks from a zero-ended text; its length is 0 at the end. Numbers that touch,
   as in "1.5-2.5" from a fixed Fortran format, are two words. */
word word_take(const char **text);

word word_trimmed(const char *text, size_t length);

/* These ignore case. `choices` are separated by single spaces. */
bool word_is(word w, const char *text);
bool word_starts_with(word w, const char *text);
bool word_is_one_of(word w, const char *choices);

bool word_to_integer(word w, int64_t *value);

/* Takes a decimal point or comma, and exponents marked by E, D, Q or, after a point, only a sign. The result
   is correctly rounded, and may be infinite. */
bool word_to_real(word w, double *value);

bool word_is_number(word w);

/* A short printable copy for a message: `word_shown(w).text`. */
typedef struct shown_word {
    char text[40];
} shown_word;
shown_word word_shown(word w);

#endif
