/* The length unit of a STEP file (ISO 10303-21), and its count of faces. A context lists the units of a
   shape. A length unit is the metre with a prefix, or is converted by a measure, which is a number of another
   unit:

       #1=(GLOBAL_UNIT_ASSIGNED_CONTEXT((#2,#5,#6))...);
       #2=(CONVERSION_BASED_UNIT('INCH',#3)LENGTH_UNIT()...);
       #3=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#4);
       #4=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.)); */
#include "mesh/cad/model.h"

#include "base/pool.h"

#include <stdlib.h>
#include <string.h>

/* A statement is cut off after so many bytes, which is several times the longest of those above. A unit is
   converted through no more steps than the second number. */
enum { STATEMENT_BYTES = 1024, MOST_CONVERSIONS = 8 };

/* A length unit or a measure: `factor` times the entity `base`, or times a metre if that is 0. */
typedef struct length {
    long long entity, base;
    double factor;
} length;

typedef struct units {
    length *lengths;
    size_t count, room;
    char context[STATEMENT_BYTES]; /* the list of the first */
} units;

static void skip_comment(FILE *file) {
    for (int last = 0, c = 0; (c = getc_unlocked(file)) != EOF && !(last == '*' && c == '/');) last = c;
}

/* In upper case, without blanks, comments and strings. Returns false at the end of the file. */
static bool read_statement(FILE *file, char text[STATEMENT_BYTES]) {
    size_t used = 0;
    bool is_in_string = false;
    for (int c = 0, last = 0; (c = getc_unlocked(file)) != EOF; last = c) {
        is_in_string ^= c == '\'';
        if (is_in_string || c == '\'' || c <= ' ') continue;
        if (c == ';') {
            text[used] = '\0';
            return true;
        }
        if (last == '/' && c == '*')
            skip_comment(file);
        else if (c != '/' && used + 1 < STATEMENT_BYTES)
            text[used++] = (char)(c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c);
    }
    return false;
}

/* What follows a word, or null. */
static const char *after(const char *text, const char *word) {
    const char *found = text ? strstr(text, word) : NULL;
    return found ? found + strlen(word) : NULL;
}

static long long next_reference(const char *text) {
    const char *number = after(text, "#");
    return number ? strtoll(number, NULL, 10) : -1;
}

static double prefix_factor(const char *text) {
    static const struct {
        const char *name;
        double factor;
    } prefixes[] = {{"$", 1},          {".KILO.", 1e3},   {".HECTO.", 1e2},  {".DECA.", 10},  {".DECI.", 0.1},
                    {".CENTI.", 0.01}, {".MILLI.", 1e-3}, {".MICRO.", 1e-6}, {".NANO.", 1e-9}};
    for (size_t i = 0; i < COUNT_OF(prefixes); i++)
        if (strncmp(text, prefixes[i].name, strlen(prefixes[i].name)) == 0) return prefixes[i].factor;
    return 0;
}

static acefmm_status note_units(pool *owner, const char *text, units *u) {
    const char *context = after(text, "GLOBAL_UNIT_ASSIGNED_CONTEXT("), *prefix = after(text, "SI_UNIT(");
    const char *bare = after(text, "MEASURE_WITH_UNIT("), *typed = after(bare, "MEASURE(");
    const char *measure = typed ? typed : bare; /* some writers leave out the number's type */
    length found = {.entity = next_reference(text), .factor = 1};
    if (context && !*u->context) memcpy(u->context, context, strcspn(context, ")"));
    if (measure) {
        found.factor = strtod(measure, NULL);
        found.base = next_reference(measure);
    } else if (!strstr(text, "LENGTH_UNIT("))
        return ACEFMM_SUCCESS;
    else if (prefix)
        found.factor = prefix_factor(prefix);
    else
        found.base = next_reference(after(text, "CONVERSION_BASED_UNIT("));
    TRY(GROW(owner, u->lengths, u->room, u->count + 1));
    u->lengths[u->count++] = found;
    return ACEFMM_SUCCESS;
}

/* 0 if the entity is no length. */
static double metres_in(const units *u, long long entity) {
    double metres = 1;
    for (int step = 0; step < MOST_CONVERSIONS; step++) {
        size_t i = 0;
        while (i < u->count && u->lengths[i].entity != entity) i++;
        if (i == u->count) break;
        metres *= u->lengths[i].factor;
        entity = u->lengths[i].base;
        if (entity == 0) return metres > 0 && isfinite(metres) ? metres : 0;
    }
    return 0;
}

acefmm_status step_scan(FILE *file, cad_model *model) {
    SCRATCH(scratch);
    units u = {0};
    char text[STATEMENT_BYTES] = "";
    while (strcmp(text, "END-ISO-10303-21") != 0) {
        if (!read_statement(file, text))
            return FAIL(ACEFMM_ERROR_MESH,
                        "this STEP file is cut short before END-ISO-10303-21; export it again");
        model->faces += strstr(text, "=ADVANCED_FACE(") || strstr(text, "=FACE_SURFACE(");
        model->names_others |= strstr(text, "=DOCUMENT_FILE(") != NULL;
        if (strstr(text, "_UNIT")) TRY(note_units(&scratch, text, &u));
    }
    for (const char *at = strchr(u.context, '#'); at && model->unit == 0; at = strchr(at + 1, '#'))
        model->unit = metres_in(&u, next_reference(at));
    return ACEFMM_SUCCESS;
}
