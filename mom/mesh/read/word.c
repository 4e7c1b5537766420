#include "mesh/read/word.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A double holds 15 digits and 10^22 exactly, so their product or quotient is correctly rounded. The other
   two are chosen far beyond the 17 digits and the exponents that a double has. */
enum { KEPT_DIGITS = 40, EXACT_DIGITS = 15, EXACT_POWER = 22, HUGE_EXPONENT = 100000 };

/* The number digits * 10^exponent. */
typedef struct decimal {
    char digits[KEPT_DIGITS + 24]; /* without leading zeros, and with room for the exponent */
    int count;
    int64_t exponent;
} decimal;

static bool starts_fraction(const char *text) {
    while (is_digit(*text)) text++;
    return *text == '.';
}

word word_take(const char **text) {
    const char *start = *text;
    while (is_blank(*start)) start++;
    const char *end = start;
    for (; *end && !is_blank(*end); end++)
        if (*end == '-' && end > start && is_digit(end[-1]) && starts_fraction(end + 1)) break;
    *text = end;
    return (word){start, (int)(end - start)};
}

word word_trimmed(const char *text, size_t length) {
    while (length > 0 && is_blank(text[length - 1])) length--;
    for (; length > 0 && is_blank(*text); length--) text++;
    return (word){text, (int)length};
}

static bool begins_with(word w, const char *text, size_t length) {
    if ((size_t)w.length < length) return false;
    for (size_t i = 0; i < length; i++)
        if (lower_case(w.text[i]) != lower_case(text[i])) return false;
    return true;
}

bool word_starts_with(word w, const char *text) {
    return begins_with(w, text, strlen(text));
}

bool word_is(word w, const char *text) {
    return (size_t)w.length == strlen(text) && word_starts_with(w, text);
}

bool word_is_one_of(word w, const char *choices) {
    for (word choice = word_take(&choices); choice.length > 0; choice = word_take(&choices))
        if (choice.length == w.length && begins_with(w, choice.text, (size_t)w.length)) return true;
    return false;
}

/* Removes a leading sign, and tells whether it was a minus. */
static bool take_sign(word *w) {
    if (w->length == 0 || (w->text[0] != '-' && w->text[0] != '+')) return false;
    w->length--;
    return *w->text++ == '-';
}

bool word_to_integer(word w, int64_t *value) {
    const bool negative = take_sign(&w);
    int64_t sum = 0;
    for (int i = 0; i < w.length; i++) {
        if (!is_digit(w.text[i]) || sum >= INT64_MAX / 100) return false;
        sum = 10 * sum + (w.text[i] - '0');
    }
    *value = negative ? -sum : sum;
    return w.length > 0;
}

/* Removes the digits and the decimal mark from the front of the word. */
static bool take_mantissa(word *w, decimal *d, bool *has_mark) {
    bool has_digit = false;
    for (; w->length > 0; w->text++, w->length--) {
        const char c = *w->text;
        if (!is_digit(c)) {
            if (*has_mark || (c != '.' && c != ',')) break;
            *has_mark = true;
            continue;
        }
        has_digit = true;
        d->exponent -= *has_mark;
        if (d->count == KEPT_DIGITS)
            d->exponent++;
        else if (d->count > 0 || c != '0')
            d->digits[d->count++] = c;
    }
    return has_digit;
}

/* Short numbers are one exact operation (Clinger, "How to read floating point numbers accurately"). The rest
   go to strtod without a decimal mark, the only thing in which locales differ. */
static double decimal_value(decimal *d) {
    static const double powers[EXACT_POWER + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                   1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                   1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    for (; d->count > 0 && d->digits[d->count - 1] == '0'; d->count--) d->exponent++;
    if (d->count == 0) return 0;
    if (d->count <= EXACT_DIGITS && llabs(d->exponent) <= EXACT_POWER) {
        int64_t whole = 0;
        for (int i = 0; i < d->count; i++) whole = 10 * whole + (d->digits[i] - '0');
        return d->exponent < 0 ? (double)whole / powers[-d->exponent] : (double)whole * powers[d->exponent];
    }
    (void)snprintf(d->digits + d->count, sizeof d->digits - (size_t)d->count, "e%d",
                   (int)MAX(-HUGE_EXPONENT, MIN(HUGE_EXPONENT, d->exponent)));
    return strtod(d->digits, NULL);
}

bool word_to_real(word w, double *value) {
    const bool negative = take_sign(&w);
    decimal d = {0};
    bool has_mark = false;
    if (!take_mantissa(&w, &d, &has_mark)) return false;
    if (w.length > 0) {
        const char letter = lower_case(w.text[0]);
        if (letter == 'e' || letter == 'd' || letter == 'q')
            w = (word){w.text + 1, w.length - 1};
        else if (!has_mark || (letter != '+' && letter != '-'))
            return false;
        int64_t exponent = 0;
        if (!word_to_integer(w, &exponent)) return false;
        d.exponent += exponent;
    }
    *value = negative ? -decimal_value(&d) : decimal_value(&d);
    return true;
}

bool word_is_number(word w) {
    double value = 0;
    return word_to_real(w, &value);
}

shown_word word_shown(word w) {
    shown_word shown = {0};
    for (int i = 0; i < w.length && i + 1 < (int)sizeof shown.text; i++)
        shown.text[i] = (char)(w.text[i] >= ' ' && w.text[i] <= '~' ? w.text[i] : '?');
    return shown;
}
