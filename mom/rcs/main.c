/* acefmm-rcs: the radar cross section of a conducting body, from its mesh. */
#include "rcs/command.h"
#include "rcs/console.h"
#include "rcs/limited_start.h"
#include "rcs/ranks.h"
#include "rcs/signals.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>

enum { EXIT_BAD_INPUT = 2, EXIT_NOT_CONVERGED = 3, EXIT_NO_RESOURCES = 4 };

typedef void start_routine(int argc, char **argv, char **environment);
__attribute__((section(".preinit_array"), used)) static start_routine *const before_libraries = limited_start;

static int finish(acefmm_status status) {
    if (status == ACEFMM_SUCCESS) return EXIT_SUCCESS;
    console_error(acefmm_error_message());
    if (status == ACEFMM_ERROR_CONVERGENCE) return EXIT_NOT_CONVERGED;
    if (status == ACEFMM_ERROR_MEMORY || status == ACEFMM_ERROR_FILE || status == ACEFMM_ERROR_LIBRARY)
        return EXIT_NO_RESOURCES;
    return EXIT_BAD_INPUT;
}

/* These need no MPI, so they work on a login node that forbids it. Under a launcher one rank answers. */
static acefmm_status print_help_or_version(const settings *s) {
    const char *rank = getenv("PMIX_RANK");
    if (rank && strcmp(rank, "0") != 0) return ACEFMM_SUCCESS;
    output o = {.name = "-"};
    RCS_TRY(output_open(&o));
    if (s->help)
        settings_print_help(&o);
    else
        output_print(&o, PROGRAM_NAME " %s\n", acefmm_version());
    return output_close(&o);
}

static int run_on_all_ranks(acefmm_status reading, const settings *s) {
    acefmm_status status = ranks_start();
    if (status != ACEFMM_SUCCESS) return finish(status);
    console_open(acefmm_rank() == 0);
    console_set_quiet(s->quiet);
    status = ranks_agree(reading);
    int stopped_by = 0;
    const int exit_status = finish(status == ACEFMM_SUCCESS ? command_run(s, &stopped_by) : status);
    ranks_end();
    if (stopped_by) signals_end_by(stopped_by);
    return exit_status;
}

int main(int argc, char **argv) {
    settings s;
    /* A closed pipe or a file past its size limit then makes a write fail, which is reported. */
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);
    console_open(true);
    const acefmm_status reading = settings_read(argv + (argc > 0), &s);
    const int exit_status =
        s.help || s.version ? finish(print_help_or_version(&s)) : run_on_all_ranks(reading, &s);
    settings_release(&s);
    return exit_status;
}
