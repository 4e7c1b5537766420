#include "scatter/state_file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

typedef struct successor_name {
    char text[PATH_MAX + sizeof ".partial"];
} successor_name;

static successor_name successor_of(const state_file *f) {
    successor_name name;
    (void)snprintf(name.text, sizeof name.text, "%s.partial", f->path);
    return name;
}

static int create(const char *path) {
    return open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, DEFFILEMODE);
}

/* The run that held the file until just now may have given the name to a successor. A file system without
   locks lets every run pass. */
static int hold(state_file *f) {
    struct stat opened, named;
    if (flock(f->descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) return EWOULDBLOCK;
    if (fstat(f->descriptor, &opened) != 0) return errno;
    if (stat(f->path, &named) != 0 || named.st_ino != opened.st_ino) return EWOULDBLOCK;
    f->length = (uint64_t)opened.st_size;
    return 0;
}

int state_file_open(state_file *f, const char *path, bool is_needed) {
    struct stat found;
    if (stat(path, &found) == 0 && !S_ISREG(found.st_mode)) return EINVAL;
    *f = (state_file){.path = path, .descriptor = open(path, O_RDWR | O_CLOEXEC)};
    if (f->descriptor < 0) {
        const bool is_forbidden = errno == EACCES && !is_needed;
        if (errno != ENOENT && !is_forbidden) return errno;
        if (is_forbidden || (lstat(path, &found) == 0 && S_ISLNK(found.st_mode))) (void)unlink(path);
        f->descriptor = create(path);
        if (f->descriptor < 0) return errno == EEXIST && !is_forbidden ? EWOULDBLOCK : errno;
        f->was_created = true;
    }
    const int cause = hold(f);
    f->is_open = cause == 0;
    if (f->is_open)
        (void)unlink(successor_of(f).text);
    else
        (void)close(f->descriptor);
    return cause;
}

void state_file_close(state_file *f) {
    if (!f->is_open) return;
    if (f->was_created && f->length == 0) (void)unlink(f->path);
    (void)close(f->descriptor);
    f->is_open = false;
}

static void write_at(state_file *f, uint64_t offset, const char *data, size_t bytes) {
    for (size_t done = 0; done < bytes && !f->failure;) {
        const ssize_t written = pwrite(f->descriptor, data + done, bytes - done, (off_t)(offset + done));
        if (written > 0)
            done += (size_t)written;
        else if (written == 0 || errno != EINTR)
            f->failure = written == 0 ? EIO : errno;
    }
}

int state_file_flush(state_file *f) {
    write_at(f, f->length - f->held, f->buffer, f->held);
    f->held = 0;
    return f->failure;
}

void state_file_append(state_file *f, const void *data, size_t bytes) {
    if (f->held + bytes > sizeof f->buffer) (void)state_file_flush(f);
    if (bytes > sizeof f->buffer)
        write_at(f, f->length, data, bytes);
    else {
        memcpy(f->buffer + f->held, data, bytes);
        f->held += bytes;
    }
    f->length += bytes;
}

int state_file_cut(state_file *f, uint64_t length) {
    f->length = length;
    f->held = 0;
    f->failure = 0;
    return ftruncate(f->descriptor, (off_t)length) == 0 ? 0 : errno;
}

bool state_file_read(const state_file *f, uint64_t offset, void *data, size_t bytes) {
    for (size_t done = 0; done < bytes;) {
        const ssize_t got = pread(f->descriptor, (char *)data + done, bytes - done, (off_t)(offset + done));
        if (got > 0)
            done += (size_t)got;
        else if (got == 0 || errno != EINTR)
            return false;
    }
    return true;
}

double state_file_room(const state_file *f) {
    struct statvfs disk;
    struct rlimit limit;
    double room = INFINITY;
    if (fstatvfs(f->descriptor, &disk) == 0 && disk.f_blocks > 0)
        room = (double)f->length + (double)disk.f_bavail * (double)disk.f_frsize;
    return getrlimit(RLIMIT_FSIZE, &limit) == 0 ? fmin(room, (double)limit.rlim_cur) : room;
}

void state_file_begin_successor(const state_file *f, state_file *successor) {
    *successor =
        (state_file){.path = f->path, .was_created = true, .descriptor = create(successor_of(f).text)};
    successor->is_open = successor->descriptor >= 0;
    if (successor->is_open)
        (void)flock(successor->descriptor, LOCK_EX | LOCK_NB);
    else
        successor->failure = errno;
}

void state_file_copy(state_file *to, const state_file *from, uint64_t offset, uint64_t bytes) {
    char piece[STATE_BUFFER_BYTES];
    for (uint64_t done = 0; done < bytes && !to->failure; done += sizeof piece) {
        const size_t count = MIN(sizeof piece, bytes - done);
        if (state_file_read(from, offset + done, piece, count))
            state_file_append(to, piece, count);
        else
            to->failure = EIO;
    }
}

/* The contents reach the disk before the name does, lest a crash of the machine lose what was long safe. */
int state_file_succeed(state_file *f, state_file *successor) {
    int cause = state_file_flush(successor);
    if (!cause && successor->length > 0 && fdatasync(successor->descriptor) != 0 && errno != EINVAL)
        cause = errno;
    if (!cause && rename(successor_of(f).text, f->path) != 0) cause = errno;
    if (!cause) {
        (void)close(f->descriptor);
        *f = *successor;
    } else if (successor->is_open) {
        (void)unlink(successor_of(f).text);
        (void)close(successor->descriptor);
    }
    return cause;
}
