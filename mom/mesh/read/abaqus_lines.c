#include "mesh/read/abaqus_lines.h"

#include <string.h>

acefmm_status abaqus_next_line(source *s) {
    do TRY(source_next_line(s));
    while (word_starts_with(first_word(s), "**"));
    return ACEFMM_SUCCESS;
}

bool abaqus_at_keyword(const source *s) {
    return s->line[strspn(s->line, " \t")] == '*';
}

static word unquoted(word w) {
    const bool quoted = w.length >= 2 && w.text[0] == '"' && w.text[w.length - 1] == '"';
    return quoted ? (word){w.text + 1, w.length - 2} : w;
}

word abaqus_take_field(const char **text) {
    const char *start = *text, *end = start;
    for (bool quoted = false; *end && (quoted || *end != ','); end++) quoted ^= *end == '"';
    *text = end + (*end == ',');
    return unquoted(word_trimmed(start, (size_t)(end - start)));
}

/* Hand-written decks leave a comma at the end of a keyword line that data follows. */
static bool continues_keyword(const source *s) {
    const char *rest = s->line;
    const word first = abaqus_take_field(&rest);
    return !s->ended && !abaqus_at_keyword(s) &&
           (memchr(first.text, '=', (size_t)first.length) ||
            word_is_one_of(first, "GENERATE INTERNAL UNSORTED"));
}

acefmm_status keyword_read(source *s, keyword *k) {
    size_t length = 0;
    k->where = source_place(s);
    do {
        const word line = source_as_typed(s, word_trimmed(s->line, strlen(s->line)));
        if (length + (size_t)line.length >= KEYWORD_BYTES)
            return DAMAGE(s, "the keyword and its parameters are longer than %d bytes", KEYWORD_BYTES);
        memcpy(k->text + length, line.text, (size_t)line.length);
        length += (size_t)line.length;
        k->text[length] = '\0';
        TRY(abaqus_next_line(s));
    } while (k->text[length - 1] == ',' && continues_keyword(s));

    char *name = k->text, *c = strchr(k->text, '*') + 1;
    for (; *c && *c != ','; c++)
        if (!is_blank(*c)) *name++ = *c;
    k->name = (word){k->text, (int)(name - k->text)};
    k->parameters = c;
    return ACEFMM_SUCCESS;
}

static bool find_parameter(const keyword *k, const char *parameter, word *value) {
    for (const char *rest = k->parameters; *rest;) {
        const word field = abaqus_take_field(&rest);
        const char *equals = memchr(field.text, '=', (size_t)field.length), *end = field.text + field.length;
        if (!word_is(word_trimmed(field.text, (size_t)((equals ? equals : end) - field.text)), parameter))
            continue;
        if (equals) *value = unquoted(word_trimmed(equals + 1, (size_t)(end - equals - 1)));
        return true;
    }
    return false;
}

bool keyword_has(const keyword *k, const char *parameter) {
    word value;
    return find_parameter(k, parameter, &value);
}

word keyword_value(const keyword *k, const char *parameter) {
    word value = {"", 0};
    find_parameter(k, parameter, &value);
    return value;
}

acefmm_status abaqus_read_reals(source *s, int most, double *values, int *count) {
    for (*count = 0; *s->rest;) {
        const word field = abaqus_take_field(&s->rest);
        if (*count == most && field.length > 0) return DAMAGE(s, "the line has more than %d numbers", most);
        if (*count == most) continue;
        values[*count] = 0;
        if (field.length > 0 && !word_to_real(field, &values[*count]))
            return DAMAGE(s, "expected a finite number but found \"%s\"", word_shown(field).text);
        ++*count;
    }
    return ACEFMM_SUCCESS;
}

acefmm_status abaqus_read_label(source *s, const char *what, int32_t *label) {
    int64_t value = 0;
    TRY(value_parse_integer(source_place(s), abaqus_take_field(&s->rest), what, &value));
    if (value < 0 || value > INT32_MAX) return DAMAGE(s, "%s must be from 0 to %d", what, INT32_MAX);
    *label = (int32_t)value;
    return ACEFMM_SUCCESS;
}
