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

int64_t source_offset(const source *s) {
    return s->window_offset + (int64_t)s->start;
}

place source_place(const source *s) {
    return (place){s->name, s->binary ? -source_offset(s) : s->line_number};
}

int64_t source_bytes_left(const source *s) {
    return s->size < 0 ? INT64_MAX : s->size - source_offset(s);
}

/* A failure is kept until the reader finds that bytes are missing. */
static void read_on(source *s) {
    size_t count = 0;
    memmove(s->window, s->window + s->start, s->end - s->start);
    s->window_offset += (int64_t)s->start;
    s->end -= s->start;
    s->start = 0;
    s->read_status = stream_read(s->input, s->window + s->end, s->window_bytes - s->end, &count);
    if (s->read_status == ACEFMM_SUCCESS)
        s->end += count;
    else
        (void)snprintf(s->read_fault, MESSAGE_BYTES, "%s", acefmm_error_message());
}

bool source_has_bytes(source *s, size_t count) {
    if (s->end - s->start < count && s->input && s->read_status == ACEFMM_SUCCESS) read_on(s);
    return s->end - s->start >= count;
}

static acefmm_status check_reading(const source *s) {
    return s->read_status == ACEFMM_SUCCESS ? ACEFMM_SUCCESS : FAIL(s->read_status, "%s", s->read_fault);
}

static acefmm_status fill_first_window(source *s, int64_t size) {
    s->size = size;
    s->end = 0;
    s->window_bytes = size < 0 ? WINDOW_BYTES : (size_t)MIN(WINDOW_BYTES, size + SPARE_BYTES);
    TRY(NEW(s->owner, s->window, s->window_bytes));
    if (!source_has_bytes(s, s->window_bytes)) s->size = (int64_t)s->end;
    return check_reading(s);
}

acefmm_status source_open(pool *owner, const char *name, FILE *file, int64_t size, expansion *budget,
                          source *s) {
    static const char gzip_mark[] = "\x1f\x8b\x08";
    *s = (source){.owner = owner, .name = name, .unit_bytes = 1, .rest = ""};
    TRY(NEW(owner, s->read_fault, MESSAGE_BYTES));
    if (file) {
        TRY(NEW(owner, s->input, 1));
        *s->input = (stream){.name = name, .file = file, .expansion = budget, .is_pipe = size < 0};
    }
    budget->stored += MAX(size, 0);
    TRY(fill_first_window(s, size));
    if (memcmp(s->window, gzip_mark, strlen(gzip_mark)) != 0) return ACEFMM_SUCCESS;
    TRY(stream_begin_gzip(s->input, owner, s->window, s->window_bytes, s->end));
    return fill_first_window(s, -1);
}

acefmm_status source_open_path(pool *owner, const char *path, expansion *budget, FILE **file, source *s) {
    *file = fopen(path, "rbe");
    if (!*file) return FAIL(ACEFMM_ERROR_FILE, "%s: cannot be opened: %s", path, strerror(errno));
    struct stat about;
    const bool regular = fstat(fileno(*file), &about) == 0 && S_ISREG(about.st_mode);
    TRY(source_open(owner, path, *file, regular ? (int64_t)about.st_size : -1, budget, s));
    s->on_disk = true;
    return ACEFMM_SUCCESS;
}

acefmm_status source_finish(source *s) {
    while (s->input->gzip && source_has_bytes(s, 1)) s->start = s->end;
    return check_reading(s);
}

void source_close_file(FILE **file) {
    if (*file) (void)fclose(*file);
}

source source_preview(const source *s) {
    source preview = *s;
    preview.input = NULL;
    preview.line = NULL;
    preview.line_room = 0;
    preview.typed = NULL;
    preview.typed_room = 0;
    return preview;
}

void source_begin_copy(source *s, pool *owner, source *copy) {
    *copy = (source){.owner = owner,
                     .name = s->name,
                     .size = source_offset(s),
                     .window_offset = source_offset(s),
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
    if (!source_has_bytes(s, (size_t)s->unit_bytes)) return END_OF_FILE;
    s->start += (size_t)s->unit_bytes;
    return unit_at(s, s->start - (size_t)s->unit_bytes);
}

int64_t source_next_character(source *s) {
    const int64_t unit = s->unit_bytes == 1 && s->start < s->end ? s->window[s->start++] : next_unit(s);
    s->line_number += unit == '\n';
    return unit;
}

/* UTF-16 gives a character beyond 16 bits as two surrogates of ten bits each. */
static int64_t join_surrogates(source *s, int64_t unit) {
    if (s->unit_bytes != 2 || unit >> 10 != HIGH_SURROGATE >> 10) return unit;
    if (!source_has_bytes(s, 2) || unit_at(s, s->start) >> 10 != LOW_SURROGATE >> 10) return unit;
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
        if (unit == '\r' && source_has_bytes(s, (size_t)s->unit_bytes) && unit_at(s, s->start) == '\n')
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

acefmm_status source_next_line(source *s) {
    for (size_t length = 0; length == 0 && !s->ended;) {
        bool odd = false;
        s->retyped = false;
        s->line_number++;
        TRY(read_raw_line(s, &length, &odd));
        s->line_number -= s->ended;
        if (s->copy) TRY(append_to_copy(s->copy, s->line, length));
        if (s->copy) TRY(append_to_copy(s->copy, "\n", 1));
        if (odd) TRY(source_make_line_plain(s, &length));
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

acefmm_status source_ends_early(const source *s, const char *expected) {
    TRY(check_reading(s));
    return DAMAGE(s, "the file ends where %s should be; it is cut short", expected);
}

acefmm_status source_require_line(source *s, const char *expected) {
    TRY(source_next_line(s));
    return s->ended ? source_ends_early(s, expected) : ACEFMM_SUCCESS;
}

acefmm_status source_bytes(source *s, size_t count, const char *expected, void *bytes) {
    if (!source_has_bytes(s, count)) return source_ends_early(s, expected);
    memcpy(bytes, s->window + s->start, count);
    s->start += count;
    return ACEFMM_SUCCESS;
}

acefmm_status source_skip_past(source *s, const char *mark, const char *expected) {
    const size_t length = strlen(mark);
    for (const unsigned char *found = NULL; !found;) {
        if (!source_has_bytes(s, length)) return source_ends_early(s, expected);
        const unsigned char *unread = s->window + s->start;
        found = memmem(unread, s->end - s->start, mark, length);
        const size_t count = found ? (size_t)(found - unread) + length : s->end - s->start - (length - 1);
        if (s->copy) TRY(append_to_copy(s->copy, unread, count));
        s->start += count;
    }
    return ACEFMM_SUCCESS;
}
