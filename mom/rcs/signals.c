#include "rcs/signals.h"

#include <signal.h>
#include <stdatomic.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

/* One request can arrive twice at once: `timeout` signals both the process and its group. */
enum { REPEAT_MILLISECONDS = 1000 };

/* As a shell reports a process that a signal ended. */
enum { EXIT_BY_SIGNAL = 128 };

/* The handler may run on any thread. */
static struct {
    atomic_bool has_files, defers, ignores_keyboard;
    atomic_int noted;
    atomic_llong noted_at;
    const output *outputs;
    int count;
    const char *state_path;
} watch;

void signals_end_by(int number) {
    (void)signal(number, SIG_DFL);
    (void)raise(number);
    _exit(EXIT_BY_SIGNAL + number); /* the first process of a container survives its own signal */
}

static void remove_leftovers(void) {
    struct stat state;
    if (lstat(watch.state_path, &state) == 0 && S_ISREG(state.st_mode) && state.st_size == 0)
        (void)unlink(watch.state_path);
    for (int i = 0; i < watch.count; i++) output_remove_partial(&watch.outputs[i]);
}

static void handle(int number, siginfo_t *origin, void *context) {
    (void)context;
    if (number == SIGINT && watch.ignores_keyboard && origin->si_code != SI_USER) return;
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    const long long milliseconds = now.tv_sec * 1000LL + now.tv_nsec / 1000000;
    if (!watch.noted) {
        watch.noted_at = milliseconds;
        watch.noted = number;
    }
    if (watch.defers && (number != SIGINT || milliseconds - watch.noted_at < REPEAT_MILLISECONDS)) return;
    if (watch.has_files) remove_leftovers();
    signals_end_by(number);
}

/* A signal that the parent had ignored stays so. But a script's shell ignores SIGINT for its background jobs
   only to keep the keyboard's from them, so one that is sent by `kill` still counts. */
void signals_catch(const output *outputs, int count, const char *state_path) {
    static const int numbers[] = {SIGTERM, SIGINT, SIGUSR1};
    watch.outputs = outputs;
    watch.count = count;
    watch.state_path = state_path;
    watch.has_files = true;
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        struct sigaction action = {.sa_sigaction = handle, .sa_flags = SA_SIGINFO | SA_RESTART | SA_NODEFER},
                         earlier;
        (void)sigemptyset(&action.sa_mask);
        const bool is_ignored = sigaction(numbers[i], NULL, &earlier) == 0 && earlier.sa_handler == SIG_IGN;
        if (numbers[i] == SIGINT) watch.ignores_keyboard = is_ignored;
        if (numbers[i] == SIGINT || !is_ignored) (void)sigaction(numbers[i], &action, NULL);
    }
}

void signals_release(void) {
    watch.has_files = false;
}

void signals_defer(bool defers) {
    watch.defers = defers;
}

int signals_noted(void) {
    return watch.noted;
}

const char *signal_name(int number) {
    return number == SIGINT ? "SIGINT" : number == SIGUSR1 ? "SIGUSR1" : "SIGTERM";
}
