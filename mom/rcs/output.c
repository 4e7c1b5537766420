#include "rcs/output.h"

#include "rcs/destination.h"

#include <errno.h>
#include <fcntl.h>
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

static acefmm_status in_use(const output *o, acefmm_status status) {
    return RCS_FAIL(
        status, "another run is writing %.800s: wait for it to end, or give each run its own file", o->name);
}

/* One that closes on exec was not inherited: a library has opened it for itself. */
static bool is_inherited_for_writing(int descriptor) {
    return fcntl(descriptor, F_GETFD) == 0 && (fcntl(descriptor, F_GETFL) & O_ACCMODE) != O_RDONLY;
}

acefmm_status output_prepare(output *o, const char *name) {
    *o = (output){.name = name};
    if (!name || is_standard_output(o)) return ACEFMM_SUCCESS;
    struct stat found;
    char path[PATH_MAX];
    const bool exists = stat(name, &found) == 0;
    if (exists && S_ISDIR(found.st_mode)) return cannot_write(o, ACEFMM_ERROR_ARGUMENT, EISDIR);
    if (!destination_find(name, path, &o->descriptor)) return cannot_write(o, ACEFMM_ERROR_ARGUMENT, errno);
    o->is_descriptor = o->descriptor >= 0;
    if (o->is_descriptor)
        return is_inherited_for_writing(o->descriptor) ? ACEFMM_SUCCESS
                                                       : cannot_write(o, ACEFMM_ERROR_ARGUMENT, EBADF);
    if (exists && S_ISSOCK(found.st_mode)) return cannot_write(o, ACEFMM_ERROR_ARGUMENT, ENXIO);
    if (exists && access(name, W_OK) != 0) return cannot_write(o, ACEFMM_ERROR_ARGUMENT, errno);
    if (!exists || S_ISREG(found.st_mode)) memcpy(o->path, path, strlen(path) + 1);
    return ACEFMM_SUCCESS;
}

bool output_overwrites(const output *o, const char *name) {
    static const char *const suffixes[] = {"", PARTIAL_SUFFIX, UNCONVERGED_SUFFIX, STATE_SUFFIX,
                                           (STATE_SUFFIX PARTIAL_SUFFIX)};
    char path[PATH_MAX];
    int descriptor = -1;
    if (!*o->path || !name) return false;
    if (!realpath(name, path) && !destination_find(name, path, &descriptor)) return false;
    for (size_t i = 0; i < COUNT_OF(suffixes); i++)
        if (strcmp(path, with_suffix(o->path, suffixes[i]).text) == 0) return true;
    return false;
}

acefmm_status output_claim(output *o) {
    if (!*o->path) return ACEFMM_SUCCESS;
    (void)snprintf(o->partial, sizeof o->partial, "%s" PARTIAL_SUFFIX, o->path);
    o->descriptor = destination_claim(o->partial);
    if (o->descriptor < 0)
        return errno == EWOULDBLOCK ? in_use(o, ACEFMM_ERROR_ARGUMENT)
                                    : cannot_write(o, ACEFMM_ERROR_ARGUMENT, errno);
    o->has_partial = true;
    struct stat earlier;
    if (stat(o->path, &earlier) == 0) (void)fchmod(o->descriptor, earlier.st_mode & ACCESSPERMS);
    return ACEFMM_SUCCESS;
}

/* A copy of a descriptor goes on where the original stands, whereas opening its name would truncate a log. */
acefmm_status output_open(output *o) {
    if (!o->name) return ACEFMM_SUCCESS;
    if (o->has_partial || o->is_descriptor) {
        const int copy = fcntl(o->descriptor, F_DUPFD_CLOEXEC, 0);
        o->stream = copy < 0 ? NULL : fdopen(copy, "w");
    } else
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
    if (!destination_is_held(o->partial, o->descriptor)) return in_use(o, ACEFMM_ERROR_FILE);
    if (rename(o->partial, with_suffix(o->path, suffix).text) != 0)
        return cannot_write(o, ACEFMM_ERROR_FILE, errno);
    output_discard(o);
    return ACEFMM_SUCCESS;
}

void output_remove_partial(const output *o) {
    if (o->has_partial && destination_is_held(o->partial, o->descriptor)) (void)unlink(o->partial);
}

void output_discard(output *o) {
    if (o->stream && o->stream != stdout) (void)fclose(o->stream);
    output_remove_partial(o);
    if (o->has_partial) (void)close(o->descriptor);
    o->stream = NULL;
    o->has_partial = false;
}
