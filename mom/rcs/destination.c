#include "rcs/destination.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

/* As many as Linux follows. */
enum { MOST_LINKS = 40 };

/* Ranks outlive a killed mpirun by about a second, so a claim is tried for three before it fails. */
enum { CLAIM_TRIES = 60, CLAIM_PAUSE_NANOSECONDS = 50000000 };

static bool join(char path[PATH_MAX], const char *folder, const char *file) {
    errno = ENAMETOOLONG;
    return snprintf(path, PATH_MAX, "%s%s%s", folder, *folder && strcmp(folder, "/") != 0 ? "/" : "", file) <
           PATH_MAX;
}

static bool lists_descriptors(const char *folder) {
    char own[PATH_MAX];
    return realpath("/dev/fd", own) && strcmp(folder, own) == 0;
}

bool destination_find(const char *name, char path[PATH_MAX], int *descriptor) {
    char next[PATH_MAX], copy[PATH_MAX], folder[PATH_MAX];
    *descriptor = -1;
    if (!join(next, "", name)) return false;
    for (int links = 0; links <= MOST_LINKS; links++) {
        errno = ENOENT;
        if (!*next || next[strlen(next) - 1] == '/') return false;
        memcpy(copy, next, strlen(next) + 1);
        if (!realpath(dirname(copy), folder) || !join(path, folder, basename(next))) return false;
        const ssize_t length = readlink(path, copy, sizeof copy - 1);
        if (lists_descriptors(folder)) {
            if (length >= 0) *descriptor = (int)strtol(basename(next), NULL, 10);
            return length >= 0;
        }
        if (length < 0) return errno == EINVAL || errno == ENOENT;
        copy[length] = '\0';
        if (!join(next, *copy == '/' ? "" : folder, copy)) return false;
    }
    errno = ELOOP;
    return false;
}

bool destination_is_held(const char *path, int claim) {
    struct stat named, held;
    return lstat(path, &named) == 0 && fstat(claim, &held) == 0 && named.st_dev == held.st_dev &&
           named.st_ino == held.st_ino;
}

/* Where the file system has no locks, every file counts as free. */
static bool lock(const char *path, int file) {
    return (flock(file, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) && destination_is_held(path, file);
}

/* Returns zero or an errno. NFS locks only a file that is open for writing. */
static int remove_abandoned(const char *path) {
    const int flags = O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC;
    int file = open(path, O_RDWR | flags), cause = 0;
    if (file < 0 && errno == ENOENT) return 0;
    if (file < 0) file = open(path, O_RDONLY | flags);
    if (file >= 0 && !lock(path, file))
        cause = EWOULDBLOCK;
    else if (unlink(path) != 0 && errno != ENOENT)
        cause = errno;
    if (file >= 0) (void)close(file);
    return cause;
}

static int try_to_claim(const char *path) {
    errno = remove_abandoned(path);
    if (errno != 0) return -1;
    const int file = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, DEFFILEMODE);
    if (file < 0 ? errno != EEXIST : lock(path, file)) return file;
    if (file >= 0) (void)close(file);
    errno = EWOULDBLOCK;
    return -1;
}

int destination_claim(const char *path) {
    for (int tries = 1;; tries++) {
        const int file = try_to_claim(path);
        if (file >= 0 || errno != EWOULDBLOCK || tries == CLAIM_TRIES) return file;
        (void)nanosleep(&(struct timespec){.tv_nsec = CLAIM_PAUSE_NANOSECONDS}, NULL);
    }
}
