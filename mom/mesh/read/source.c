#include "mesh/read/source.h"

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <string.h>
#include <sys/stat.h>

/* The window on a short file has zeros to spare, so that its header can be examined without more checks. The
   sizes are chosen. */
enum {
    SPARE_BYTES = 128,
    WINDOW_BYTES = 1 << 19, /* a format's mark must come within them */
    LINE_LIMIT = 1 << 26,
    LINE_SPARE_BYTES = 256, /* kept free in a line, for a run of characters to be copied at once */
    ENCODING_UNITS = 64,    /* the encoding is told from so many, of which three in four must be Latin-1 */
    END_OF_FILE = -1,
    DOS_END_OF_FILE = 0x1a,
    HIGH_SURROGATE = 0xd800,
    LOW_SURROGATE = 0xdc00
};

void place_message_set(place where, const char *format, ...) {
    char cause[MESSAGE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (where.line > 0)
        message_set("%s:%" PRId64 ": %s", where.name, where.line, cause);
    else if (where.line < 0)
        message_set("%s: byte %" PRId64 ": %s", where.name, -where.line, cause);
    else
        message_set("%s: %s", where.name, cause);
}

static int64_t bytes_read(const source *s) {
    return s->window_offset + (int64_t)s->start;
}

place source_place(const source *s) {
    return (place){s->name, s->binary ? -bytes_read(s) : s->line_number};
}

int64_t source_bytes_left(const source *s) {
    return s->size < 0 ? INT64_MAX : s->size - bytes_read(s);
}

/* Whether `count` unread bytes are in the window, after reading on if need be. */
static bool have_bytes(source *s, size_t count) {
    if (s->end - s->start >= count) return true;
    if (!s->file || s->read_error) return false;
    memmove(s->window, s->window + s->start, s->end - s->start);
    s->window_offset += (int64_t)s->start;
    s->end -= s->start;
    s->start = 0;
    s->end += fread(s->window + s->end, 1, s->window_bytes - s->end, s->file);
    if (ferror(s->file)) s->read_error = errno ? errno : EIO;
    return s->end >= count;
}

static acefmm_status check_reading(const source *s) {
    if (!s->read_error) return ACEFMM_SUCCESS;
    return FAIL(ACEFMM_ERROR_FILE, "%s: cannot be read: %s", s->name, strerror(s->read_error));
}

acefmm_status source_open(pool *owner, const char *name, FILE *file, int64_t size, source *s) {
    *s = (source){.owner = owner, .name = name, .file = file, .size = size, .unit_bytes = 1, .rest = ""};
    s->window_bytes = size < 0 ? WINDOW_BYTES : (size_t)MIN(WINDOW_BYTES, size + SPARE_BYTES);
    TRY(NEW(owner, s->window, s->window_bytes));
    if (!have_bytes(s, s->window_bytes)) s->size = (int64_t)s->end;
    return check_reading(s);
}

acefmm_status source_open_path(pool *owner, const char *path, FILE **file, source *s) {
    *file = fopen(path, "rbe");
    if (!*file) return FAIL(ACEFMM_ERROR_FILE, "%s: cannot be opened: %s", path, strerror(errno));
    struct stat about;
    const bool regular = fstat(fileno(*file), &about) == 0 && S_ISREG(about.st_mode);
    TRY(source_open(owner, path, *file, regular ? (int64_t)about.st_size : -1, s));
    s->on_disk = true;
    return ACEFMM_SUCCESS;
}

void source_close_file(FILE **file) {
    if (*file) (void)fclose(*file);
}

source source_preview(const source *s) {
    source preview = *s;
    preview.file = NULL;
    preview.line = NULL;
    preview.line_room = 0;
    preview.typed = NULL;
    preview.typed_room = 0;
    return preview;
}

void source_begin_copy(source *s, pool *owner, source *copy) {
    *copy = (source){.owner = owner,
                     .name = s->name,
                     .size = bytes_read(s),
                     .window_offset = bytes_read(s),
                     .unit_bytes = 1,
                     .big_endian = s->big_endian,
                     .line_number = s->line_number,
                     .rest = "",
                     .comment_marks = s->comment_marks,
                     .binary = s->binary};
    s->copy = copy;
}

void source_end_copy(source *s) {
    s->copy = NULL;
}

static int64_t unit_at(const source *s, size_t offset) {
    int64_t unit = 0;
    for (int i = 0; i < s->unit_bytes; i++)
        unit = unit << 8 | s->window[offset + (size_t)(s->big_endian ? i : s->unit_bytes - 1 - i)];
    return unit;
}

/* Whether the file starts, in the encoding set, with a byte-order mark or with plain characters. */
static bool encoding_fits(const source *s) {
    const size_t unit = (size_t)s->unit_bytes, units = MIN(s->end / unit, ENCODING_UNITS);
    if (units > 0 && unit_at(s, 0) == 0xfeff) return true;
    size_t plain = 0;
    for (size_t i = 0; i < units; i++) plain += unit_at(s, i * unit) > 0 && unit_at(s, i * unit) < 0x100;
    return 4 * plain > 3 * units;
}

void source_begin_text(source *s) {
    for (int encoding = 0; encoding < 4; encoding++) {
        s->unit_bytes = encoding < 2 ? 4 : 2;
        s->big_endian = encoding % 2;
        if (encoding_fits(s)) return;
    }
    s->unit_bytes = 1;
    s->big_endian = false;
}

static int64_t next_unit(source *s) {
    if (!have_bytes(s, (size_t)s->unit_bytes)) return END_OF_FILE;
    s->start += (size_t)s->unit_bytes;
    return unit_at(s, s->start - (size_t)s->unit_bytes);
}

/* UTF-16 gives a character beyond 16 bits as two surrogates of ten bits each. */
static int64_t join_surrogates(source *s, int64_t unit) {
    if (s->unit_bytes != 2 || unit >> 10 != HIGH_SURROGATE >> 10) return unit;
    if (!have_bytes(s, 2) || unit_at(s, s->start) >> 10 != LOW_SURROGATE >> 10) return unit;
    return 0x10000 + ((unit - HIGH_SURROGATE) << 10) + (next_unit(s) - LOW_SURROGATE);
}

/* Appends a character as UTF-8, or a byte of a narrow encoding as it is. */
static size_t append_character(const source *s, int64_t character, size_t length) {
    static const uint8_t lead_bytes[] = {0, 0xc0, 0xe0, 0xf0};
    int trailing =
        s->unit_bytes == 1 ? 0 : (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    s->line[length++] = (char)(lead_bytes[trailing] | character >> 6 * trailing);
    while (trailing-- > 0) s->line[length++] = (char)(0x80 | (character >> 6 * trailing & 0x3f));
    return length;
}

/* Copies the run of ordinary characters that makes up nearly every line. */
static size_t append_plain_run(source *s, size_t length) {
    const unsigned char *run = s->window + s->start;
    const size_t most = s->unit_bytes == 1 ? MIN(s->end - s->start, s->line_room - 4 - length) : 0;
    size_t count = 0;
    while (count < most && run[count] >= ' ' && run[count] < 0x80) count++;
    memcpy(s->line + length, run, count);
    s->start += count;
    return length + count;
}

/* Lines end in LF, CR LF or CR. `odd` tells whether there was anything but printable ASCII and tabs. */
static acefmm_status read_raw_line(source *s, size_t *length, bool *odd) {
    for (*length = 0;;) {
        if (*length > LINE_LIMIT) return DAMAGE(s, "the line is longer than %d bytes", LINE_LIMIT);
        if (*length + LINE_SPARE_BYTES > s->line_room)
            TRY(GROW(s->owner, s->line, s->line_room, *length + LINE_SPARE_BYTES));
        *length = append_plain_run(s, *length);
        const int64_t unit = next_unit(s);
        if (unit == '\r' && have_bytes(s, (size_t)s->unit_bytes) && unit_at(s, s->start) == '\n')
            next_unit(s);
        s->ended = unit == END_OF_FILE && *length == 0;
        s->cut_line |= unit == END_OF_FILE && *length > 0;
        if (unit == END_OF_FILE || unit == '\n' || unit == '\r') break;
        *odd |= unit != '\t';
        *length = append_character(s, join_surrogates(s, unit), *length);
    }
    s->line[*length] = '\0';
    return check_reading(s);
}

static acefmm_status append_to_copy(source *copy, const void *bytes, size_t count) {
    TRY(GROW(copy->owner, copy->window, copy->window_bytes, copy->end + count));
    memcpy(copy->window + copy->end, bytes, count);
    copy->end += count;
    copy->size += (int64_t)count;
    return ACEFMM_SUCCESS;
}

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

static acefmm_status plain_characters(source *s, size_t *length) {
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

acefmm_status source_next_line(source *s) {
    for (size_t length = 0; length == 0 && !s->ended;) {
        bool odd = false;
        s->retyped = false;
        s->line_number++;
        TRY(read_raw_line(s, &length, &odd));
        s->line_number -= s->ended;
        if (s->copy) TRY(append_to_copy(s->copy, s->line, length));
        if (s->copy) TRY(append_to_copy(s->copy, "\n", 1));
        if (odd) TRY(plain_characters(s, &length));
        if (s->comment_marks) length = strcspn(s->line, s->comment_marks);
        while (length > 0 && is_blank(s->line[length - 1])) length--;
        s->after_line = s->line[length];
        s->line[length] = '\0';
    }
    s->rest = s->line;
    return ACEFMM_SUCCESS;
}

void source_restore_comment(source *s) {
    s->line[strlen(s->line)] = s->after_line;
    s->after_line = '\0';
}

static acefmm_status ends_early(const source *s, const char *expected) {
    TRY(check_reading(s));
    return DAMAGE(s, "the file ends where %s should be; it is cut short", expected);
}

acefmm_status source_require_line(source *s, const char *expected) {
    TRY(source_next_line(s));
    return s->ended ? ends_early(s, expected) : ACEFMM_SUCCESS;
}

acefmm_status source_bytes(source *s, size_t count, const char *expected, void *bytes) {
    if (!have_bytes(s, count)) return ends_early(s, expected);
    memcpy(bytes, s->window + s->start, count);
    s->start += count;
    return ACEFMM_SUCCESS;
}

acefmm_status source_skip_past(source *s, const char *mark, const char *expected) {
    const size_t length = strlen(mark);
    for (const unsigned char *found = NULL; !found;) {
        if (!have_bytes(s, length)) return ends_early(s, expected);
        const unsigned char *unread = s->window + s->start;
        found = memmem(unread, s->end - s->start, mark, length);
        const size_t count = found ? (size_t)(found - unread) + length : s->end - s->start - (length - 1);
        if (s->copy) TRY(append_to_copy(s->copy, unread, count));
        s->start += count;
    }
    return ACEFMM_SUCCESS;
}
