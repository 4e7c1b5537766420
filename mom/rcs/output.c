#include "rcs/output.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { SUFFIX_ROOM = 16 };

typedef struct file_name {
    char text[PATH_MAX + SUFFIX_ROOM];
} file_name;

static file_name with_suffix(const char *path, const char *suffix) {
    file_name name;
    (void)snprintf(name.text, sizeof name.text, "%s%s", path, suffix);
    return name;
}

static bool is_standard_output(const output *o) {
    return strcmp(o->name, "-") == 0 || strcmp(o->name, "/dev/stdout") == 0;
}

static acefmm_status cannot_write(const output *o, acefmm_status status, int cause) {
    if (cause == ENOSPC || cause == EDQUOT) status = ACEFMM_ERROR_FILE;
    return RCS_FAIL(status, "cannot write %.800s: %s", is_standard_output(o) ? "to standard output" : o->name,
                    strerror(cause));
}

/* realpath, for a file that need not exist yet. Sets errno on failure. */
static bool resolve(const char *name, char path[PATH_MAX]) {
    if (realpath(name, path)) return true;
    if (errno != ENOENT || !*name || name[strlen(name) - 1] == '/') return false;
    file_name folder = with_suffix(name, ""), file = folder;
    if (!realpath(dirname(folder.text), path)) return false;
    const size_t used = strlen(path);
    errno = ENAMETOOLONG;
    return (size_t)snprintf(path + used, PATH_MAX - used, "/%s", basename(file.text)) < PATH_MAX - used;
}

/* A file left by a killed run is replaced, never written through: it might be a link. */
static FILE *partial_create(output *o) {
    const file_name partial = with_suffix(o->path, ".partial");
    (void)unlink(partial.text);
    FILE *stream = fopen(partial.text, "wxe");
    o->has_partial = stream != NULL;
    struct stat earlier;
    if (stream && stat(o->path, &earlier) == 0) (void)fchmod(fileno(stream), earlier.st_mode & ACCESSPERMS);
    return stream;
}

acefmm_status output_prepare(output *o, const char *name) {
    *o = (output){.name = name};
    if (!name || is_standard_output(o)) return ACEFMM_SUCCESS;
    struct stat found;
    if (stat(name, &found) == 0) {
        if (S_ISDIR(found.st_mode)) return cannot_write(o, ACEFMM_ERROR_ARGUMENT, EISDIR);
        if (access(name, W_OK) != 0) return cannot_write(o, ACEFMM_ERROR_ARGUMENT, errno);
        if (!S_ISREG(found.st_mode)) return ACEFMM_SUCCESS;
    }
    if (!resolve(name, o->path) || !(o->stream = partial_create(o)))
        return cannot_write(o, ACEFMM_ERROR_ARGUMENT, errno);
    output_discard(o);
    return ACEFMM_SUCCESS;
}

bool output_overwrites(const output *o, const char *name) {
    char path[PATH_MAX];
    return *o->path && name && resolve(name, path) && strcmp(path, o->path) == 0;
}

acefmm_status output_open(output *o) {
    if (!o->name) return ACEFMM_SUCCESS;
    if (*o->path)
        o->stream = partial_create(o);
    else
        o->stream = is_standard_output(o) ? stdout : fopen(o->name, "we");
    return o->stream ? ACEFMM_SUCCESS : cannot_write(o, ACEFMM_ERROR_FILE, errno);
}

void output_print(output *o, const char *format, ...) {
    if (!o->stream || o->failure) return;
    va_list arguments;
    va_start(arguments, format);
    if (vfprintf(o->stream, format, arguments) < 0) o->failure = errno;
    va_end(arguments);
}

acefmm_status output_flush(output *o) {
    if (o->stream && !o->failure && fflush(o->stream) != 0) o->failure = errno;
    return o->failure ? cannot_write(o, ACEFMM_ERROR_FILE, o->failure) : ACEFMM_SUCCESS;
}

acefmm_status output_close(output *o) {
    RCS_TRY(output_flush(o));
    if (o->has_partial && o->stream && fsync(fileno(o->stream)) != 0 && errno != EINVAL) o->failure = errno;
    if (o->stream && o->stream != stdout && fclose(o->stream) != 0) o->failure = errno;
    o->stream = NULL;
    return output_flush(o);
}

acefmm_status output_publish(output *o, const char *suffix) {
    if (!o->has_partial) return ACEFMM_SUCCESS;
    if (rename(with_suffix(o->path, ".partial").text, with_suffix(o->path, suffix).text) != 0)
        return cannot_write(o, ACEFMM_ERROR_FILE, errno);
    o->has_partial = false;
    return ACEFMM_SUCCESS;
}

void output_discard(output *o) {
    if (o->stream && o->stream != stdout) (void)fclose(o->stream);
    if (o->has_partial) (void)unlink(with_suffix(o->path, ".partial").text);
    o->stream = NULL;
    o->has_partial = false;
}
