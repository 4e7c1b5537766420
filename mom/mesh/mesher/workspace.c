#include "mesh/mesher/workspace.h"

#include "mesh/write/c_locale.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

/* The janitor is a shell, since a fork of a rank would share its memory and its connections. Its script is
   this constant. It gets the folder as $0, and each line of its input replaces the process group to end. */
static const char janitor_script[] = "trap '' HUP INT TERM USR1 USR2\n"
                                     "while read -r line; do group=$line; done\n"
                                     "[ -z \"$group\" ] || kill -s KILL -- \"-$group\"\n"
                                     "command -p rm -rf -- \"$0\" || command -p rm -rf -- \"$0\"\n";

static int redirect(posix_spawn_file_actions_t *actions, int input, int output) {
    int cause = input < 0 ? 0 : posix_spawn_file_actions_adddup2(actions, input, STDIN_FILENO);
    for (int to = STDOUT_FILENO; !cause && to <= STDERR_FILENO; to++)
        cause = output < 0 ? posix_spawn_file_actions_addopen(actions, to, "/dev/null", O_WRONLY, 0)
                           : posix_spawn_file_actions_adddup2(actions, output, to);
    if (!cause && input < 0)
        cause = posix_spawn_file_actions_addopen(actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
#if defined(__GLIBC__) && __GLIBC__ * 100 + __GLIBC_MINOR__ >= 234
    if (!cause) cause = posix_spawn_file_actions_addclosefrom_np(actions, STDERR_FILENO + 1);
#endif
    return cause;
}

/* The child leads a process group of its own, and has none of the host's settings for signals. A negative
   descriptor stands for /dev/null. Returns zero or an errno. */
static int spawn(pid_t *child, char *const *arguments, char *const *environment, int input, int output) {
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    sigset_t none, all;
    (void)sigemptyset(&none);
    (void)sigfillset(&all);
    (void)posix_spawn_file_actions_init(&actions);
    (void)posix_spawnattr_init(&attributes);
    (void)posix_spawnattr_setsigmask(&attributes, &none);
    (void)posix_spawnattr_setsigdefault(&attributes, &all);
    (void)posix_spawnattr_setflags(&attributes,
                                   POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
    int cause = redirect(&actions, input, output);
    if (!cause) cause = posix_spawnp(child, arguments[0], &actions, &attributes, arguments, environment);
    if (cause) *child = 0;
    (void)posix_spawnattr_destroy(&attributes);
    (void)posix_spawn_file_actions_destroy(&actions);
    return cause;
}

static int wait_for(pid_t child) {
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
    return status;
}

/* The line is a socket, since writing to a pipe whose reader has died would raise SIGPIPE in the host. */
static int start_janitor(workspace *w) {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) return errno;
    const int cause = spawn(&w->janitor, (char *[]){"/bin/sh", "-c", (char *)janitor_script, w->folder, NULL},
                            (char *[]){NULL}, ends[0], -1);
    (void)close(ends[0]);
    if (cause) (void)close(ends[1]);
    w->janitor_line = ends[1];
    return cause;
}

static void tell_janitor(const workspace *w) {
    char line[32] = "\n";
    if (w->program) (void)snprintf(line, sizeof line, "%d\n", w->program);
    (void)send(w->janitor_line, line, strlen(line), MSG_NOSIGNAL);
}

acefmm_status workspace_open(workspace *w) {
    const char *variable = getenv("TMPDIR"), *parent = variable && *variable ? variable : "/tmp";
    char absolute[PATH_MAX];
    errno = ENAMETOOLONG;
    if (!realpath(parent, absolute) ||
        snprintf(w->folder, sizeof w->folder, "%s/acefmm-XXXXXX", absolute) >= PATH_MAX ||
        !mkdtemp(w->folder))
        return FAIL(ACEFMM_ERROR_FILE,
                    "no temporary folder can be made in %.300s: %s; name another in TMPDIR", parent,
                    strerror(errno));
    const int cause = start_janitor(w);
    if (!cause) return ACEFMM_SUCCESS;
    (void)rmdir(w->folder);
    return FAIL(ACEFMM_ERROR_FILE, "/bin/sh, which removes temporary files, cannot be started: %s",
                strerror(cause));
}

void workspace_close(workspace *w) {
    if (!w->janitor) return;
    (void)workspace_stop(w);
    (void)shutdown(w->janitor_line, SHUT_RDWR); /* a fork of the host may hold a copy */
    (void)close(w->janitor_line);
    (void)wait_for(w->janitor);
    w->janitor = 0;
}

workspace_path workspace_path_of(const workspace *w, const char *name) {
    workspace_path path;
    (void)snprintf(path.text, sizeof path.text, "%s/%s", w->folder, name);
    return path;
}

acefmm_status workspace_write(const workspace *w, const char *name, file_writer *write, const void *context) {
    C_LOCALE(locale);
    FILE *file = fopen(workspace_path_of(w, name).text, "we");
    if (file) {
        write(file, context);
        const bool is_whole = !ferror(file);
        if (fclose(file) == 0 && is_whole) return ACEFMM_SUCCESS;
    }
    return FAIL(ACEFMM_ERROR_FILE, "a temporary file cannot be written in %.300s: %s; name another in TMPDIR",
                w->folder, strerror(errno));
}

int workspace_start(workspace *w, char *const *arguments, char *const *environment) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) return errno;
    const int cause = spawn(&w->program, arguments, environment, -1, ends[1]);
    tell_janitor(w);
    (void)close(ends[1]);
    if (cause) (void)close(ends[0]);
    w->output = ends[0];
    return cause;
}

/* It is not reaped yet, so that no other process can get the number of its group. */
bool workspace_program_has_ended(const workspace *w) {
    siginfo_t info = {0};
    return waitid(P_PID, (id_t)w->program, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid != 0;
}

int workspace_stop(workspace *w) {
    const pid_t program = w->program;
    if (!program) return 0;
    (void)kill(-program, SIGKILL);
    w->program = 0;
    tell_janitor(w);
    (void)close(w->output);
    return wait_for(program);
}
