/* The length unit of an IGES file, and its count of faces. The file is records of 80 columns, with the letter
   of their section in the 73rd. The global section is one list of fields, in which a text is written as its
   length, an H and its letters. The directory has two records for each entity. */
#include "mesh/cad/model.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* The unit is field 14 of the global section, and comes after a few names of files and programs. */
enum { GLOBAL_BYTES = 4096, UNIT_FIELD = 14, NAMED_UNIT = 3 };

enum { BOUNDED_SURFACE = 143, TRIMMED_SURFACE = 144, EXTERNAL_REFERENCE = 416, FACE = 510 };

/* By their flag. The default is the inch. */
static const struct {
    const char *name;
    double metres;
} units[] = {{"INCH", 0.0254}, {"IN", 0.0254},   {"MM", 1e-3}, {"", 0},
             {"FT", 0.3048},   {"MI", 1609.344}, {"M", 1},     {"KM", 1e3},
             {"MIL", 2.54e-5}, {"UM", 1e-6},     {"CM", 0.01}, {"UIN", 2.54e-8}};

static bool read_record(FILE *file, char record[IGES_COLUMNS + 1]) {
    size_t used = 0;
    for (int c = 0; used < IGES_COLUMNS && (c = getc_unlocked(file)) != EOF;) {
        const bool ends_line = c == '\n' || c == '\r';
        if (ends_line && used > 0) break;
        if (!ends_line) record[used++] = (char)c;
    }
    memset(record + used, 0, IGES_COLUMNS + 1 - used);
    return used > 0;
}

/* The letters of a field that is a text, or else the field itself with a length of 0. */
static const char *letters_of(const char *field, size_t *length) {
    char *end = NULL;
    const size_t stated = strtoul(field, &end, 10);
    *length = *end == 'H' ? strnlen(end + 1, stated) : 0;
    return *end == 'H' ? end + 1 : field;
}

static const char *next_field(const char *field, char delimiter) {
    size_t length = 0;
    const char *letters = letters_of(field, &length), *end = strchrnul(letters + length, delimiter);
    return *end ? end + 1 : end;
}

/* The first field is the delimiter, unless that is a comma. */
static double unit_of(const char *field) {
    size_t length = 0;
    const char *letters = letters_of(field, &length), *delimiter = length == 1 ? letters : ",";
    for (int number = 1; number < UNIT_FIELD; number++) field = next_field(field, *delimiter);
    const size_t flag = strtoul(field, NULL, 10);
    if (flag != NAMED_UNIT) return flag < COUNT_OF(units) ? units[flag].metres : 0;
    letters = letters_of(next_field(field, *delimiter), &length);
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (strlen(units[i].name) == length && strncasecmp(units[i].name, letters, length) == 0)
            return units[i].metres;
    return 0;
}

acefmm_status iges_scan(FILE *file, cad_model *model) {
    char record[IGES_COLUMNS + 1] = "", global[GLOBAL_BYTES] = "";
    for (size_t used = 0, entries = 0; record[IGES_SECTION_COLUMN] != 'T';) {
        if (!read_record(file, record))
            return FAIL(ACEFMM_ERROR_MESH,
                        "this IGES file is cut short before its last record; export it again");
        if (record[IGES_SECTION_COLUMN] == 'G' && used + IGES_SECTION_COLUMN < sizeof global) {
            memcpy(global + used, record, IGES_SECTION_COLUMN);
            used += IGES_SECTION_COLUMN;
        }
        if (record[IGES_SECTION_COLUMN] != 'D' || entries++ % 2 != 0) continue;
        record[8] = '\0'; /* the entity's type fills the first eight columns */
        const long type = strtol(record, NULL, 10);
        model->faces += type == BOUNDED_SURFACE || type == TRIMMED_SURFACE || type == FACE;
        model->names_others |= type == EXTERNAL_REFERENCE;
    }
    model->unit = unit_of(global);
    return ACEFMM_SUCCESS;
}
