#include "mesh/cad/model.h"

#include "mesh/read/source.h"
#include "mesh/write/c_locale.h"

#include <errno.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

static bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

/* The first record is number 1 of the start section, or of the global one. */
static bool is_iges(const char *head) {
    if (strcspn(head, "\r\n") < IGES_COLUMNS || !strchr("SG", head[IGES_SECTION_COLUMN])) return false;
    const char *number = head + IGES_SECTION_COLUMN + 1;
    return number + strspn(number, " 0") == head + IGES_COLUMNS - 1 && head[IGES_COLUMNS - 1] == '1';
}

static cad_format format_of_content(const char *head) {
    static const char byte_order_mark[] = "\xef\xbb\xbf";
    if (starts_with(head, byte_order_mark)) head += strlen(byte_order_mark);
    if (is_iges(head)) return CAD_IGES;
    head += strspn(head, " \t\r\n");
    if (starts_with(head, "ISO-10303-21")) return CAD_STEP;
    if (starts_with(head, "DBRep_DrawableShape") || starts_with(head, "CASCADE Topology")) return CAD_BREP;
    return CAD_NONE;
}

cad_format cad_format_of(const char *path) {
    struct stat about;
    char head[256] = "";
    if (stat(path, &about) != 0 || !S_ISREG(about.st_mode)) return CAD_NONE;
    CLOSED_AT_EXIT FILE *file = fopen(path, "rbe");
    if (!file || fread(head, 1, sizeof head - 1, file) == 0) return CAD_NONE;
    const cad_format format = format_of_content(head);
    const char *ending = strrchr(path, '.');
    const bool is_program =
        ending && (strcasecmp(ending, ".geo") == 0 || strcmp(ending, ".geo_unrolled") == 0);
    return format == CAD_NONE && is_program ? CAD_GEO : format;
}

const char *cad_format_name(cad_format format) {
    static const char *const names[] = {"", "STEP", "IGES", "BREP", "Gmsh geometry"};
    return names[format];
}

acefmm_status cad_model_read(const char *path, cad_format format, cad_model *model) {
    C_LOCALE(locale);
    struct stat about;
    CLOSED_AT_EXIT FILE *file = fopen(path, "rbe");
    if (!file || fstat(fileno(file), &about) != 0)
        return FAIL(ACEFMM_ERROR_FILE, "cannot be opened: %s", strerror(errno));
    *model = (cad_model){.format = format, .path = path, .bytes = (double)about.st_size};
    if (format == CAD_STEP) return step_scan(file, model);
    return format == CAD_IGES ? iges_scan(file, model) : ACEFMM_SUCCESS;
}
