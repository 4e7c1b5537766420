/* What launchers say in the environment: the share of cores, and the warning of a launcher that MPI ignores.
 */
#include "base/cores.h"
#include "base/launcher.h"
#include "process/line.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void set(const char *name, const char *value) {
    CHECK((value ? setenv(name, value, 1) : unsetenv(name)) == 0);
}

static int slurm_ranks(const char *tasks, const char *node) {
    set("SLURM_STEP_TASKS_PER_NODE", tasks);
    set("SLURM_NODEID", node);
    return launch_read().size_on_node;
}

static void test_variables(void) {
    set("SLURM_NTASKS", "11"); /* of a batch script, which is one process */
    CHECK(launch_read().size == 1 && !launch_read().launcher);
    set("SLURM_STEP_NUM_TASKS", "11");
    CHECK(launch_read().size == 11);
    CHECK(slurm_ranks("4(x2),3", "0") == 4 && slurm_ranks("4(x2),3", "1") == 4 &&
          slurm_ranks("4(x2),3", "2") == 3);
    CHECK(slurm_ranks("4(x2),3", "3") == 1 && slurm_ranks("", "0") == 1 && slurm_ranks(",,x(", "5") == 1);
    CHECK(slurm_ranks(NULL, NULL) == 1);
    set("PMI_SIZE", "6");
    set("MPI_LOCALNRANKS", "2");
    CHECK(launch_read().size == 6 && launch_read().size_on_node == 2);
    set("PMI_SIZE", "-6");
    CHECK(launch_read().size == 11);
    set("PMI_SIZE", NULL);
    set("SLURM_STEP_NUM_TASKS", NULL);
}

/* Of a rank on a node of 64 cores that may use `own` of them, as may `sharers` of the team's ranks. */
static int share(int own, int sharers, int team_ranks, int launched_ranks, double quota) {
    core_view view = {
        .team_ranks = team_ranks, .quota = quota, .launched_ranks = launched_ranks, .launcher_cores = 64};
    for (int core = 0; core < own; core++) {
        view.own[core] = 1;
        view.all[core] = (uint16_t)sharers;
    }
    view.own[CPU_SETSIZE] = 1;
    view.all[CPU_SETSIZE] = (uint16_t)team_ranks;
    return cores_share(&view);
}

static void test_shares(void) {
    CHECK(share(64, 4, 4, 4, INFINITY) == 16); /* unbound */
    CHECK(share(8, 1, 4, 4, INFINITY) == 8);   /* each bound to its own cores */
    CHECK(share(6, 3, 3, 3, INFINITY) == 2);   /* all in one cpuset */
    CHECK(share(2, 4, 4, 4, INFINITY) == 1);
    CHECK(share(64, 2, 2, 2, 5.5) == 2 && share(64, 1, 1, 1, 0.5) == 1);
    CHECK(share(64, 1, 1, 16, INFINITY) == 4 &&
          share(64, 2, 2, 16, INFINITY) == 4); /* ranks outside the team */
    CHECK(share(2, 1, 1, 16, INFINITY) == 2 && share(64, 1, 1, 4, 8) == 2);
    CHECK(share(0, 0, 4, 4, INFINITY) == 16); /* too many cores to list */
}

static int threads_alone(void) {
    team t;
    REQUIRE(team_open(&t, ACEFMM_COMM_NONE, 0));
    return t.threads;
}

static void test_without_communicator(void) {
    set("OMP_NUM_THREADS", NULL);
    set("PMI_SIZE", "100000");
    set("MPI_LOCALNRANKS", "100000");
    CHECK(threads_alone() == 1);
    set("PMI_SIZE", NULL);
}

static int warnings_of_sum(int comm) {
    char text[2 * MESSAGE_BYTES];
    int warnings = 0;
    FILE *said = tmpfile();
    const int error = dup(STDERR_FILENO);
    if (!said || dup2(fileno(said), STDERR_FILENO) < 0) return -1;
    const acefmm_status status = line_once(comm, 1);
    CHECK(dup2(error, STDERR_FILENO) >= 0 && close(error) == 0 && fseek(said, 0, SEEK_SET) == 0);
    REQUIRE(status);
    while (fgets(text, sizeof text, said))
        warnings += strstr(text, "acefmm: warning: srun started 4 processes") == text;
    (void)fclose(said);
    return warnings;
}

int main(void) {
    const char *const inherited[] = {"OMPI_COMM_WORLD_SIZE", "MV2_COMM_WORLD_SIZE", "PMI_SIZE",
                                     "SLURM_STEP_NUM_TASKS"};
    (void)acefmm_rank();
    for (size_t i = 0; i < COUNT_OF(inherited); i++) set(inherited[i], NULL);
    test_variables();
    test_shares();
    test_without_communicator();
    set("SLURM_STEP_NUM_TASKS", "4");
    CHECK(warnings_of_sum(ACEFMM_COMM_NONE) == 0);
    CHECK(warnings_of_sum(ACEFMM_COMM_WORLD) == 1);
    CHECK(warnings_of_sum(ACEFMM_COMM_WORLD) == 0);
    return check_exit_status();
}
