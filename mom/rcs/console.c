#include "rcs/console.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

/* The report holds so many warnings. A terminal that claims too few columns is taken to have the usual
 * number. */
enum { KEPT_WARNINGS = 16, FEWEST_COLUMNS = 20, USUAL_COLUMNS = 80 };

/* Seconds between two showings of progress, chosen for the reader. A log waits for a share of the time spent,
   within bounds, so that a run of hours leaves only dozens of lines. */
static const double terminal_pause = 0.1, shortest_log_pause = 5, log_pause_share = 0.1,
                    longest_log_pause = 300;

static struct {
    bool speaks, quiet, terminal;
    bool line_is_open; /* the terminal shows progress, with no newline after it */
    double opened, progress_began, progress_shown;
    int warning_count;
    char warnings[KEPT_WARNINGS][LINE_BYTES];
} console;

static double clock_seconds(void) {
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void console_open(bool speaks) {
    const char *kind = getenv("TERM");
    console.speaks = speaks;
    console.terminal = isatty(STDERR_FILENO) && !(kind && strcmp(kind, "dumb") == 0);
    if (console.opened == 0) console.opened = clock_seconds();
}

void console_set_quiet(bool quiet) {
    console.quiet = quiet;
}

double console_seconds(void) {
    return clock_seconds() - console.opened;
}

static const char erase_line[] = "\r\033[K";

/* File names and file contents reach messages, and must not steer the terminal or forge a line of the log. */
static void print_line(const char *label, const char *text) {
    if (!console.speaks) return;
    char line[LINE_BYTES];
    (void)snprintf(line, sizeof line, "%s", text);
    for (char *c = line; *c; c++)
        if ((unsigned char)*c < ' ' || *c == '\177') *c = '?';
    (void)fprintf(stderr, "%s" PROGRAM_NAME ": %s%s\n", console.line_is_open ? erase_line : "", label, line);
    console.line_is_open = false;
}

#define FORMAT_INTO(buffer, format)                                                                          \
    do {                                                                                                     \
        va_list arguments;                                                                                   \
        va_start(arguments, format);                                                                         \
        (void)vsnprintf(buffer, sizeof(buffer), format, arguments);                                          \
        va_end(arguments);                                                                                   \
    } while (0)

void console_note(const char *format, ...) {
    char text[LINE_BYTES];
    FORMAT_INTO(text, format);
    if (!console.quiet) print_line("", text);
}

void console_warn(const char *format, ...) {
    char text[LINE_BYTES];
    FORMAT_INTO(text, format);
    print_line("warning: ", text);
    if (console.warning_count < KEPT_WARNINGS)
        memcpy(console.warnings[console.warning_count++], text, sizeof text);
}

void console_error(const char *text) {
    print_line("error: ", text);
}

const char *console_warning(int index) {
    return index < console.warning_count ? console.warnings[index] : NULL;
}

void progress_begin(void) {
    console.progress_began = console.progress_shown = console_seconds();
}

static void rewrite_line(const char *text) {
    struct winsize window = {0};
    const int columns = ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > FEWEST_COLUMNS
                            ? window.ws_col
                            : USUAL_COLUMNS;
    (void)fprintf(stderr, "%s" PROGRAM_NAME ": %.*s", erase_line, columns - (int)sizeof PROGRAM_NAME - 2,
                  text);
    console.line_is_open = true;
}

void progress_show(double done, const char *format, ...) {
    const double now = console_seconds(), spent = now - console.progress_began;
    const double pause = console.terminal
                             ? terminal_pause
                             : fmin(fmax(shortest_log_pause, log_pause_share * spent), longest_log_pause);
    if (!console.speaks || console.quiet || now - console.progress_shown < pause) return;
    console.progress_shown = now;
    char activity[256], line[LINE_BYTES];
    FORMAT_INTO(activity, format);
    if (done > 0)
        (void)snprintf(line, sizeof line, "%.0f%%, about %s left; %s", 100 * done,
                       phrase_of_seconds(spent * (1 - done) / done).text, activity);
    if (console.terminal)
        rewrite_line(done > 0 ? line : activity);
    else
        print_line("", done > 0 ? line : activity);
}

phrase phrase_of(double value, const char *symbol) {
    static const char *const prefixes[] = {"", "k", "M", "G", "T", "P"};
    size_t power = 0;
    for (; value >= 1000 && power + 1 < COUNT_OF(prefixes); power++) value /= 1000;
    phrase p;
    (void)snprintf(p.text, sizeof p.text, "%.4g %s%s", value, prefixes[power], symbol);
    return p;
}

phrase phrase_of_seconds(double seconds) {
    phrase p;
    if (seconds < 100)
        (void)snprintf(p.text, sizeof p.text, "%.*f s", seconds < 0.1 ? 2 : seconds < 10, seconds);
    else if (seconds < 100 * 60)
        (void)snprintf(p.text, sizeof p.text, "%.0f min", seconds / 60);
    else
        (void)snprintf(p.text, sizeof p.text, "%.3g h", seconds / 3600);
    return p;
}
