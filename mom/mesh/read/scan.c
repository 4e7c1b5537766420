#include "mesh/read/scan.h"

#include <inttypes.h>
#include <string.h>

size_t value_bytes(value_type type) {
    static const size_t sizes[] = {[INT8] = 1,   [UINT8] = 1, [INT16] = 2,   [UINT16] = 2, [INT32] = 4,
                                   [UINT32] = 4, [INT64] = 8, [FLOAT32] = 4, [FLOAT64] = 8};
    return sizes[type];
}

bool value_type_named(word name, value_type *type) {
    static const char *const names[] = {[INT8] = "char int8 signed_char vtktypeint8",
                                        [UINT8] = "uchar uint8 unsigned_char vtktypeuint8",
                                        [INT16] = "short int16 vtktypeint16",
                                        [UINT16] = "ushort uint16 unsigned_short vtktypeuint16",
                                        [INT32] = "int int32 vtkidtype vtktypeint32",
                                        [UINT32] = "uint uint32 unsigned_int vtktypeuint32",
                                        [INT64] =
                                            "long unsigned_long int64 uint64 vtktypeint64 vtktypeuint64",
                                        [FLOAT32] = "float float32",
                                        [FLOAT64] = "double float64"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (word_is_one_of(name, names[i])) {
            *type = (value_type)i;
            return true;
        }
    return false;
}

static int64_t integer_of(uint64_t bits, value_type type) {
    const uint64_t sign = type == INT8 ? 0x80 : type == INT16 ? 0x8000 : type == INT32 ? 0x80000000 : 0;
    return (int64_t)((bits ^ sign) - sign);
}

static double real_of(uint64_t bits, value_type type) {
    const union {
        uint32_t bits;
        float value;
    } narrow = {(uint32_t)bits};
    const union {
        uint64_t bits;
        double value;
    } wide = {bits};
    return type == FLOAT32 ? narrow.value : type == FLOAT64 ? wide.value : (double)integer_of(bits, type);
}

double value_decode(const unsigned char *bytes, value_type type, bool big_endian) {
    const size_t size = value_bytes(type);
    uint64_t bits = 0;
    for (size_t i = 0; i < size; i++) bits = bits << 8 | bytes[big_endian ? i : size - 1 - i];
    return real_of(bits, type);
}

static acefmm_status read_binary(source *s, value_type type, const char *what, double *value) {
    unsigned char bytes[sizeof(uint64_t)] = {0};
    TRY(source_bytes(s, value_bytes(type), what, bytes));
    *value = value_decode(bytes, type, s->big_endian);
    return ACEFMM_SUCCESS;
}

static bool is_whole(double value) {
    return fabs(value) < 0x1p53 && value == floor(value);
}

static acefmm_status unexpected(place where, word w, const char *what) {
    if (w.length == 0) return DAMAGE_AT(where, "%s is missing", what);
    return DAMAGE_AT(where, "expected %s but found \"%s\"", what, word_shown(w).text);
}

/* Array languages write integers as 1.0000000e+00, which is taken; 1.000 might mean a thousand, and is not.
 */
acefmm_status value_parse_integer(place where, word w, const char *what, int64_t *value) {
    if (word_to_integer(w, value)) return ACEFMM_SUCCESS;
    double real = 0;
    const bool like_thousands = w.length > 4 && (w.text[w.length - 4] == '.' || w.text[w.length - 4] == ',');
    if (like_thousands || !word_to_real(w, &real) || !is_whole(real)) return unexpected(where, w, what);
    *value = (int64_t)real;
    return ACEFMM_SUCCESS;
}

acefmm_status value_integer(source *s, value_type type, const char *what, int64_t *value) {
    if (!s->binary) return value_parse_integer(source_place(s), word_take(&s->rest), what, value);
    double real = 0;
    TRY(read_binary(s, type, what, &real));
    if (!is_whole(real)) return DAMAGE(s, "expected %s but found %g", what, real);
    *value = (int64_t)real;
    return ACEFMM_SUCCESS;
}

/* Beside 0.5, 1,234 is more likely over a thousand than under two. */
static acefmm_status check_decimal_mark(source *s, word w) {
    int i = 0;
    while (i < w.length && w.text[i] != '.' && w.text[i] != ',') i++;
    if (i == w.length) return ACEFMM_SUCCESS;
    if (!s->decimal_mark) s->decimal_mark = w.text[i];
    if (s->decimal_mark == w.text[i]) return ACEFMM_SUCCESS;
    return DAMAGE(s, "\"%s\" has another decimal mark than the numbers before it; use points throughout",
                  word_shown(w).text);
}

acefmm_status value_real(source *s, value_type type, const char *what, double *value) {
    if (!s->binary) {
        const word w = word_take(&s->rest);
        return word_to_real(w, value) ? check_decimal_mark(s, w) : unexpected(source_place(s), w, what);
    }
    return read_binary(s, type, what, value);
}

acefmm_status value_point(source *s, value_type type, double point[3]) {
    for (int axis = 0; axis < 3; axis++) TRY(value_real(s, type, "a finite coordinate", &point[axis]));
    return ACEFMM_SUCCESS;
}

acefmm_status values_skip(source *s, value_type type, const char *what, int64_t count) {
    for (int64_t i = 0; i < count; i++) {
        unsigned char bytes[sizeof(uint64_t)];
        if (s->binary)
            TRY(source_bytes(s, value_bytes(type), what, bytes));
        else if (word_take(&s->rest).length == 0)
            return DAMAGE(s, "%s is missing", what);
    }
    return ACEFMM_SUCCESS;
}

acefmm_status value_check_count(const source *s, const char *things, int64_t count) {
    if (count < 0) return DAMAGE(s, "the number of %s is %" PRId64 ", which is negative", things, count);
    if (count - (s->binary ? 0 : (int64_t)strnlen(s->rest, (size_t)count)) > source_bytes_left(s))
        return DAMAGE(s,
                      "%" PRId64 " %s are announced, but only %" PRId64 " bytes follow; the file is cut "
                      "short or the count is wrong",
                      count, things, source_bytes_left(s));
    return ACEFMM_SUCCESS;
}

acefmm_status value_count(source *s, value_type type, const char *things, int64_t *count) {
    TRY(value_integer(s, type, "a count", count));
    return value_check_count(s, things, *count);
}

acefmm_status record_begin(source *s, const char *what) {
    return s->binary ? ACEFMM_SUCCESS : source_require_line(s, what);
}

acefmm_status record_end(source *s, const char *what) {
    if (s->binary || !*s->rest) return ACEFMM_SUCCESS;
    return DAMAGE(s, "\"%s\" is left over after %s", word_shown(word_take(&s->rest)).text, what);
}

acefmm_status record_continue(source *s, const char *what) {
    return *s->rest ? ACEFMM_SUCCESS : record_begin(s, what);
}

int words_left(const source *s) {
    int count = 0;
    for (const char *rest = s->rest; word_take(&rest).length > 0;) count++;
    return count;
}

int integers_left(const source *s) {
    int count = 0;
    int64_t value = 0;
    for (const char *rest = s->rest; word_to_integer(word_take(&rest), &value);) count++;
    return count;
}

word first_word(const source *s) {
    const char *line = s->line;
    return word_take(&line);
}
