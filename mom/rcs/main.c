/* acefmm-rcs: the radar cross section of a conducting body, from its mesh. */
#include "base/host.h"
#include "base/options.h"
#include "operator/operator.h"
#include "rcs/console.h"
#include "rcs/run.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>

enum { EXIT_BAD_INPUT = 2, EXIT_NOT_CONVERGED = 3, EXIT_NO_RESOURCES = 4 };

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
    TRY(output_open(&o));
    if (s->help)
        settings_print_help(&o);
    else
        output_print(&o, PROGRAM_NAME " %s\n", acefmm_version());
    return output_close(&o);
}

static acefmm_status run_on_team(team *t, acefmm_status reading, settings *s) {
    const acefmm_options asked = s->library;
    TRY(team_conclude(t, reading));
    TRY(team_conclude(t, options_read(t, &asked, OPERATOR_TIGHTEST_TOLERANCE, &s->library)));
    console_set_quiet(s->quiet);
    host_enter(t->threads);
    const acefmm_status status = run_command(t, s);
    host_leave(t->threads);
    return status;
}

int main(int argc, char **argv) {
    SCRATCH(memory);
    settings s;
    team t;
    /* A closed pipe or a file past its size limit then makes a write fail, which is reported. */
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);
    console_open(true);
    const acefmm_status reading = settings_read(&memory, argv + (argc > 0), &s);
    if (s.help || s.version) return finish(print_help_or_version(&s));
    const acefmm_status opening = team_open(&t, ACEFMM_COMM_WORLD, options_threads(&s.library));
    if (opening != ACEFMM_SUCCESS) return finish(opening);
    console_open(t.rank == 0);
    const int exit_status = finish(run_on_team(&t, reading, &s));
    team_close(&t);
    /* Waits for rank 0 to say why the run failed: mpirun kills all ranks once one exits with an error. */
    MPI_Finalize();
    return exit_status;
}
