#include "mesh/read/includes.h"

#include <limits.h>
#include <string.h>
#include <sys/stat.h>

/* These stop a file that includes itself, once or many times over. Both are chosen. */
enum { INCLUDE_DEPTH_LIMIT = 16, INCLUDE_LIMIT = 100000 };

static bool is_beside(const char *neighbour, word name, const char *ending, char path[PATH_MAX]) {
    const char *slash = name.length > 0 && name.text[0] == '/' ? NULL : strrchr(neighbour, '/');
    const int folder = slash ? (int)(slash - neighbour) + 1 : 0;
    if (snprintf(path, PATH_MAX, "%.*s%.*s%s", folder, neighbour, name.length, name.text, ending) >= PATH_MAX)
        return false;
    for (char *c = strchr(path + folder, '\\'); c; c = strchr(c, '\\')) *c = '/';
    struct stat about;
    return stat(path, &about) == 0 && S_ISREG(about.st_mode);
}

static bool find_file(const includes *all, place where, word name, char path[PATH_MAX]) {
    if (!all->main->on_disk) return false;
    return is_beside(where.name, name, "", path) || is_beside(where.name, name, ".gz", path) ||
           is_beside(all->main->name, name, "", path) || is_beside(all->main->name, name, ".gz", path);
}

acefmm_status include_read(includes *all, place where, word name, bool *found) {
    char path[PATH_MAX], *kept_path = NULL;
    if (all->depth == INCLUDE_DEPTH_LIMIT || ++all->count > INCLUDE_LIMIT)
        return DAMAGE_AT(where, "there are too many nested includes; does a file include itself?");
    const bool exists = find_file(all, where, name, path);
    if (found) *found = exists;
    if (!exists && found) return ACEFMM_SUCCESS;
    if (!exists) return DAMAGE_AT(where, "the included file %.*s is not found", name.length, name.text);
    TRY(NEW(all->names, kept_path, strlen(path) + 1));
    memcpy(kept_path, path, strlen(path) + 1);

    SCRATCH(scratch);
    CLOSED_AT_EXIT FILE *file = NULL;
    source included;
    TRY(source_open_path(&scratch, kept_path, all->main->input->expansion, &file, &included));
    source_begin_text(&included);
    all->depth++;
    TRY(all->read(all->context, &included));
    all->depth--;
    return source_finish(&included);
}
