/* A line has a name or continuation mark, eight small or four large fields, and a closing mark. They lie in
   columns, 8 + 64 + 8 wide, or between commas. */
#include "mesh/read/nastran.h"

#include <string.h>

enum { MARK_COLUMNS = 8, DATA_COLUMNS = 64, LINE_COLUMNS = 80 };

/* The fields that hold grids and elements; later ones may hold remarks. */
enum { CHECKED_FIELDS = 6 };

word card_name(const card *c) {
    return (word){c->name, (int)strlen(c->name)};
}

word card_field(const card *c, int field) {
    return (word){c->fields[field], (int)strlen(c->fields[field])};
}

/* A word too long to keep is spoilt, so that it cannot pass for a shorter number. */
static void copy_word(word w, char text[FIELD_BYTES]) {
    const size_t length = (size_t)MIN(w.length, FIELD_BYTES - 1);
    memcpy(text, w.text, length);
    text[length] = '\0';
    if (w.length >= FIELD_BYTES) text[length - 1] = '?';
}

static void add_field(card *c, word w) {
    if (c->field_count < CARD_FIELDS) copy_word(w, c->fields[c->field_count++]);
}

static bool has_blank(word w) {
    for (int i = 0; i < w.length; i++)
        if (is_blank(w.text[i])) return true;
    return false;
}

/* Tabs are tab stops, unless there is one word between each two and a number is too long for its columns. */
static bool tabs_separate(const char *line) {
    bool too_long = false;
    if (!strchr(line, '\t') || strchr(line, '*')) return false;
    for (;;) {
        const size_t length = strcspn(line, "\t");
        const word w = word_trimmed(line, length);
        if (has_blank(w)) return false;
        too_long |= w.length >= MARK_COLUMNS && word_is_number(w);
        if (!line[length]) return too_long;
        line += length + 1;
    }
}

static bool is_free_field(const char *line) {
    const char *comma = strchr(line, ',');
    return comma && !has_blank(word_trimmed(line, (size_t)(comma - line)));
}

/* The name or continuation mark. It is empty if the first columns are. */
static word line_mark(const char *line) {
    if (is_free_field(line)) return word_trimmed(line, strcspn(line, ","));
    const size_t indent = strspn(line, " ");
    const char *text = line + indent;
    if (indent >= MARK_COLUMNS) return (word){text, 0};
    return (word){text, (int)MIN(strcspn(text, " \t"), MARK_COLUMNS)};
}

static bool is_continuation(word mark) {
    return mark.length == 0 || mark.text[0] == '+' || mark.text[0] == '*';
}

/* In the place of the closing mark, "+1" is one too. */
static bool is_closing_mark(word w, bool in_its_place) {
    return is_continuation(w) &&
           (!word_is_number(w) || (in_its_place && !memchr(w.text, '.', (size_t)w.length)));
}

/* Some writers run on past the closing mark's place instead of continuing the line. */
static void split_at_separators(const char *line, const char *separator, int per_line, card *c) {
    int count = 0;
    for (const char *next = strpbrk(line, separator); next; count++) {
        const word w = word_trimmed(next + 1, strcspn(next + 1, separator));
        next = strpbrk(next + 1, separator);
        const bool is_mark = is_closing_mark(w, count == per_line) && (!next || !next[strspn(next, ", \t")]);
        c->awaits_more = is_mark && w.length > 0;
        if (is_mark) break;
        add_field(c, w);
    }
    for (; count == 0 || count % per_line != 0; count++) add_field(c, (word){"", 0});
}

/* A tab moves to the next multiple of eight columns. */
static void expand_tabs(const char *line, char columns[LINE_COLUMNS]) {
    memset(columns, ' ', LINE_COLUMNS);
    for (size_t column = 0; *line && column < LINE_COLUMNS; line++) {
        if (*line != '\t') columns[column] = *line;
        column += *line == '\t' ? MARK_COLUMNS - column % MARK_COLUMNS : 1;
    }
}

/* A continuation mark may have blanks in it, as in "+     A1", but "+ 1. 2." is a mark and two fields. */
static bool is_only_mark(word first_columns) {
    if (!has_blank(first_columns)) return true;
    return is_continuation(first_columns) && !memchr(first_columns.text, '.', (size_t)first_columns.length);
}

/* Fails, changing nothing, if the columns cut through the words: the line is then only spaced out. */
static bool split_at_columns(const char *line, int per_line, card *c) {
    char columns[LINE_COLUMNS];
    const size_t width = (size_t)(DATA_COLUMNS / per_line);
    word fields[MARK_COLUMNS];
    expand_tabs(line, columns);
    if (!is_only_mark(word_trimmed(columns, MARK_COLUMNS))) return false;
    for (int i = 0; i < per_line; i++) {
        fields[i] = word_trimmed(columns + MARK_COLUMNS + (size_t)i * width, width);
        if (has_blank(fields[i]) && i < CHECKED_FIELDS) return false;
    }
    for (int i = 0; i < per_line; i++) add_field(c, fields[i]);
    c->awaits_more = word_trimmed(columns + MARK_COLUMNS + DATA_COLUMNS, MARK_COLUMNS).length > 0;
    return true;
}

static void split_at_blanks(const char *text, int per_line, card *c) {
    c->awaits_more = false;
    for (int count = 0; *text || count % per_line != 0; count++) {
        const word w = word_take(&text);
        if (count < per_line || (word_is_number(w) && !is_closing_mark(w, count == per_line)))
            add_field(c, w);
    }
}

static void split_line(const char *line, word mark, card *c) {
    const int per_line = memchr(mark.text, '*', (size_t)mark.length) ? 4 : 8;
    if (is_free_field(line))
        split_at_separators(line, ",", per_line, c);
    else if (tabs_separate(line))
        split_at_separators(line, "\t", per_line, c);
    else if (!split_at_columns(mark.length > 0 ? mark.text : line, per_line, c))
        split_at_blanks(mark.text + mark.length, per_line, c);
}

acefmm_status card_read(source *s, card *c) {
    word mark = line_mark(s->line);
    *c = (card){.where = source_place(s)};
    copy_word(mark, c->name);
    c->name[strcspn(c->name, "*")] = '\0';
    do {
        split_line(s->line, mark, c);
        TRY(source_next_line(s));
        mark = line_mark(s->line);
    } while (!s->ended && is_continuation(mark) && !word_is(first_word(s), "INCLUDE"));
    return ACEFMM_SUCCESS;
}

acefmm_status card_required(const card *c, int field, const char *what, int64_t *value) {
    const word w = card_field(c, field);
    if (w.length == 0) return DAMAGE_AT(c->where, "%s lacks %s", c->name, what);
    if (word_to_integer(w, value)) return ACEFMM_SUCCESS;
    return DAMAGE_AT(c->where, "%s has \"%s\" where %s should be", c->name, word_shown(w).text, what);
}

acefmm_status card_integer(const card *c, int field, const char *what, int64_t *value) {
    return c->fields[field][0] ? card_required(c, field, what, value) : ACEFMM_SUCCESS;
}

acefmm_status card_point(const card *c, int first_field, double point[3]) {
    if (c->awaits_more && c->field_count < first_field + 3)
        return DAMAGE_AT(c->where, "the continuation of %s does not follow it", c->name);
    for (int axis = 0; axis < 3; axis++) {
        const word w = card_field(c, first_field + axis);
        point[axis] = 0;
        if (w.length > 0 && !word_to_real(w, &point[axis]))
            return DAMAGE_AT(c->where, "%s has \"%s\" where a finite coordinate should be", c->name,
                             word_shown(w).text);
    }
    return builder_check_point(c->where, point);
}
