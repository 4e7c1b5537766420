#include "mesh/cad/model.h"

#include "mesh/read/read.h"
#include "mesh/read/source.h"
#include "mesh/write/c_locale.h"

#include <errno.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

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
    if (is_iges(head)) return CAD_IGES;
    head += strspn(head, " \t\r\n");
    if (starts_with(head, "ISO-10303-21")) return CAD_STEP;
    if (starts_with(head, "DBRep_DrawableShape") || starts_with(head, "CASCADE Topology")) return CAD_BREP;
    return CAD_NONE;
}

/* OpenCASCADE refuses a STEP file that has one. */
static acefmm_status open_past_mark(pool *owner, const char *path, expansion *budget, FILE **file,
                                    source *s) {
    static const char byte_order_mark[] = "\xef\xbb\xbf";
    const size_t length = strlen(byte_order_mark);
    TRY(source_open_path(owner, path, budget, file, s));
    if (source_has_bytes(s, length) && memcmp(s->window + s->start, byte_order_mark, length) == 0)
        s->start += length;
    return ACEFMM_SUCCESS;
}

acefmm_status cad_format_of(const char *path, cad_format *format) {
    SCRATCH(scratch);
    CLOSED_AT_EXIT FILE *file = NULL;
    source s;
    expansion budget = {0};
    struct stat about;
    char head[256] = "";
    *format = CAD_NONE;
    if (stat(path, &about) != 0 || !S_ISREG(about.st_mode)) return ACEFMM_SUCCESS;
    const acefmm_status opening = open_past_mark(&scratch, path, &budget, &file, &s);
    if (opening != ACEFMM_SUCCESS) return opening == ACEFMM_ERROR_MEMORY ? opening : ACEFMM_SUCCESS;
    memcpy(head, s.window + s.start, MIN(sizeof head - 1, s.end - s.start));
    *format = format_of_content(head);
    const char *ending = strrchr(path, '.');
    const bool is_program =
        ending && (strcasecmp(ending, ".geo") == 0 || strcmp(ending, ".geo_unrolled") == 0);
    if (*format != CAD_NONE || !is_program) return ACEFMM_SUCCESS;
    mesh m;
    const acefmm_status reading = mesh_read(&scratch, path, &m, NULL);
    if (reading != ACEFMM_SUCCESS) *format = CAD_GEO;
    return reading == ACEFMM_ERROR_MEMORY ? reading : ACEFMM_SUCCESS;
}

const char *cad_format_name(cad_format format) {
    static const char *const names[] = {"", "STEP", "IGES", "BREP", "Gmsh geometry"};
    return names[format];
}

const char *cad_copy_name(cad_format format) {
    return format == CAD_STEP ? "model.step" : format == CAD_IGES ? "model.iges" : "model.brep";
}

static void copy_rest(FILE *copy, const void *context) {
    for (source *s = *(source *const *)context; source_has_bytes(s, 1); s->start = s->end)
        (void)fwrite(s->window + s->start, 1, s->end - s->start, copy);
}

static acefmm_status make_copy(const workspace *w, const char *path, cad_model *model) {
    SCRATCH(scratch);
    CLOSED_AT_EXIT FILE *file = NULL;
    source s, *const from = &s;
    expansion budget = {0};
    TRY(open_past_mark(&scratch, path, &budget, &file, &s));
    TRY(workspace_write(w, cad_copy_name(model->format), copy_rest, &from));
    model->bytes = (double)source_offset(&s);
    return source_finish(&s);
}

/* Links are not followed, since a program's includes lie beside the name that it was given by. */
static acefmm_status locate_program(const char *path, cad_model *model) {
    char folder[PATH_MAX] = "";
    errno = ENAMETOOLONG;
    if ((*path == '/' || getcwd(folder, sizeof folder)) &&
        snprintf(model->program, PATH_MAX, "%s%s%s", folder, *folder ? "/" : "", path) < PATH_MAX)
        return ACEFMM_SUCCESS;
    return FAIL(ACEFMM_ERROR_FILE, "it cannot be handed to Gmsh: %s", strerror(errno));
}

acefmm_status cad_model_read(const workspace *w, const char *path, cad_format format, cad_model *model) {
    C_LOCALE(locale);
    *model = (cad_model){.format = format};
    if (format == CAD_GEO) return locate_program(path, model);
    TRY(make_copy(w, path, model));
    if (format == CAD_BREP) return ACEFMM_SUCCESS;
    CLOSED_AT_EXIT FILE *copy = fopen(workspace_path_of(w, cad_copy_name(format)).text, "rbe");
    if (!copy) return FAIL(ACEFMM_ERROR_FILE, "its temporary copy cannot be opened: %s", strerror(errno));
    return format == CAD_STEP ? step_scan(copy, model) : iges_scan(copy, model);
}
