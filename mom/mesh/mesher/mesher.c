#include "mesh/mesher/mesher.h"

#include "mesh/read/read.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define SCRIPT "job.geo"
#define RESULT "result.msh"
#define MARK "acefmm "

/* Gmsh can loop for ever on a bad face, so a job has a limit on its time. Gmsh takes about 40 microseconds a
   triangle and a few seconds for a megabyte of STEP, and these allow some thirty times that. Chosen. */
static const double least_seconds = 120, seconds_a_byte = 1e-4, seconds_a_triangle = 1e-3;

/* How soon the end of Gmsh is seen if something that it started keeps its output open, or if it has closed
   that. */
enum { OPEN_POLL_MILLISECONDS = 200, CLOSED_POLL_MILLISECONDS = 2 };

/* Gmsh may be linked to MPI, and must not take itself for one of our ranks. */
static const char *const launcher_prefixes[] = {"OMPI_",  "OPAL_",  "ORTE_", "PRTE_", "PMI_",   "PMIX_",
                                                "I_MPI_", "HYDRA_", "MV2_",  "MPI_",  "MPICH_", "SLURM_"};

/* Gmsh's errors, and OpenCASCADE's, which Gmsh passes over although parts of the model are then missing. */
static const char *const error_marks[] = {"Error   : ", "Fatal   : ", "*** ERR "};

typedef struct watch {
    mesher_job *job;
    char line[MESSAGE_BYTES / 2], last_words[MESSAGE_BYTES / 2];
    size_t length;
    bool is_in_escape, is_done;
} watch;

/* Left to itself, Gmsh turns to MeshAdapt on a face that has come out badly, and on a sharp cone or a thin
   tube that takes minutes or never ends. */
void mesher_script_begin(FILE *script, int algorithm) {
    (void)fprintf(
        script,
        "General.NumThreads = 1; Mesh.MaxNumThreads1D = 1; Mesh.MaxNumThreads2D = 1;\n"
        "Mesh.Algorithm = %d; Mesh.ElementOrder = 1; Mesh.RecombineAll = 0;\n"
        "Mesh.SubdivisionAlgorithm = 0; Mesh.MeshOnlyVisible = 0; Mesh.MeshOnlyEmpty = 0;\n"
        "Mesh.MeshSizeFactor = 1; Mesh.MeshSizeFromPoints = 0; Mesh.MeshSizeExtendFromBoundary = 0;\n"
        "Mesh.AlgorithmSwitchOnFailure = 0; Background Field = 0;\n",
        algorithm);
}

void mesher_script_end(FILE *script, mesher_result result) {
    static const char *const formats[] = {
        [RESULT_MESH] = "Mesh 2; Mesh.Format = 1; Mesh.MshFileVersion = 2.2; Mesh.Binary = 1;",
        [RESULT_MESH_AND_SOLIDS] =
            "Mesh 1; Mesh 2; Mesh.Format = 1; Mesh.MshFileVersion = 4.1; Mesh.Binary = 1;",
        [RESULT_FACETS] =
            "Delete Meshes; Mesh.Format = 27; Mesh.StlOneSolidPerSurface = 1; Mesh.Binary = 0;"};
    (void)fprintf(script,
                  "%s\nMesh.SaveAll = 0; Mesh.SaveParametric = 0;\n"
                  "Save \"" RESULT "\";\n"
                  "Printf(\"" MARK "done\");\n",
                  formats[result]);
}

static bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

static bool is_passed_on(const char *entry, char *const *own, size_t own_count) {
    for (size_t i = 0; i < COUNT_OF(launcher_prefixes); i++)
        if (starts_with(entry, launcher_prefixes[i])) return false;
    for (size_t i = 0; i < own_count; i++)
        if (strncmp(entry, own[i], strcspn(own[i], "=") + 1) == 0) return false;
    return true;
}

/* The option files in Gmsh's home folder are scripts, so it gets an empty one. One thread makes its result
   the same in every run. */
static acefmm_status make_environment(pool *owner, const workspace *w, const char *model, char ***entries) {
    const char *const own[][2] = {{"GMSH_HOME", w->folder},
                                  {"TMPDIR", w->folder},
                                  {"OMP_NUM_THREADS", "1"},
                                  {"OPENBLAS_NUM_THREADS", "1"},
                                  {MESHER_MODEL_VARIABLE, model ? model : ""}};
    size_t inherited = 0, count = 0;
    while (environ && environ[inherited]) inherited++;
    TRY(NEW(owner, *entries, COUNT_OF(own) + inherited + 1));
    for (; count < COUNT_OF(own); count++) {
        const size_t bytes = strlen(own[count][0]) + strlen(own[count][1]) + 2;
        TRY(NEW(owner, (*entries)[count], bytes));
        (void)snprintf((*entries)[count], bytes, "%s=%s", own[count][0], own[count][1]);
    }
    for (size_t i = 0; i < inherited; i++)
        if (is_passed_on(environ[i], *entries, COUNT_OF(own))) (*entries)[count++] = environ[i];
    return ACEFMM_SUCCESS;
}

static acefmm_status start(workspace *w, const mesher_job *job) {
    SCRATCH(scratch);
    char **environment = NULL, *named = getenv("ACEFMM_GMSH"), *program = named && *named ? named : "gmsh";
    workspace_path script = workspace_path_of(w, SCRIPT);
    TRY(make_environment(&scratch, w, job->model, &environment));
    const int cause =
        workspace_start(w, (char *[]){program, script.text, "-v", "3", "-parse_and_exit", NULL}, environment);
    if (!cause) return ACEFMM_SUCCESS;
    return FAIL(ACEFMM_ERROR_FILE,
                "meshing needs Gmsh, but '%.200s' cannot be started: %s. Install it (apt install gmsh, conda "
                "install -c conda-forge gmsh, or from gmsh.info), and put it on the PATH or name it in "
                "ACEFMM_GMSH",
                program, strerror(cause));
}

static acefmm_status end_line(watch *w) {
    w->line[w->length] = '\0';
    w->length = 0;
    if (starts_with(w->line, MARK)) {
        w->is_done |= strcmp(w->line, MARK "done") == 0;
        return w->job->take_line ? w->job->take_line(w->job, w->line + strlen(MARK)) : ACEFMM_SUCCESS;
    }
    for (size_t i = 0; !w->job->tolerates_errors && i < COUNT_OF(error_marks); i++) {
        const char *text = w->line + strspn(w->line, " "), *mark = error_marks[i];
        if (starts_with(text, "****")) text++;
        if (starts_with(text, mark)) return FAIL(ACEFMM_ERROR_MESH, "Gmsh says: %s", text + strlen(mark));
    }
    if (*w->line) memcpy(w->last_words, w->line, sizeof w->line);
    return ACEFMM_SUCCESS;
}

/* OpenCASCADE colours its lines with escape sequences, which end in 'm'. */
static acefmm_status take_byte(watch *w, char byte) {
    const bool is_hidden = w->is_in_escape || (unsigned char)byte < ' ';
    w->is_in_escape = byte == '\033' || (w->is_in_escape && byte != 'm' && byte != '\n');
    if (byte == '\n') return end_line(w);
    if (!is_hidden && w->length + 1 < sizeof w->line) w->line[w->length++] = byte;
    return ACEFMM_SUCCESS;
}

static double clock_seconds(void) {
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static acefmm_status check_time(const mesher_job *job, double spent) {
    const char *text = getenv("ACEFMM_GMSH_SECONDS");
    const long given = text ? strtol(text, NULL, 10) : 0;
    const double usual = least_seconds + seconds_a_byte * job->bytes + seconds_a_triangle * job->triangles;
    const double limit = given > 0 ? (double)given : usual;
    if (spent <= limit) return ACEFMM_SUCCESS;
    return FAIL(ACEFMM_ERROR_LIMIT,
                "Gmsh has not ended after %.0f s: simplify the model, or allow more in ACEFMM_GMSH_SECONDS",
                limit);
}

/* Until Gmsh has ended and all that it printed is read. */
static acefmm_status follow(const workspace *space, watch *w) {
    const double began = clock_seconds();
    struct pollfd output = {.fd = space->output, .events = POLLIN};
    for (;;) {
        char bytes[4096];
        const bool has_ended = workspace_program_has_ended(space);
        const int pause = output.fd < 0 ? CLOSED_POLL_MILLISECONDS : OPEN_POLL_MILLISECONDS;
        const int ready = poll(&output, 1, has_ended ? 0 : pause);
        const ssize_t count = ready > 0 ? read(output.fd, bytes, sizeof bytes) : -1;
        if (count == 0) output.fd = -1;
        for (ssize_t i = 0; i < count; i++) TRY(take_byte(w, bytes[i]));
        if (has_ended && ready == 0) return end_line(w);
        TRY(check_time(w->job, clock_seconds() - began));
    }
}

static acefmm_status judge_end(const watch *w, int status) {
    const char *joint = *w->last_words ? ", after saying: " : "";
    if (WIFSIGNALED(status))
        return FAIL(ACEFMM_ERROR_MESH, "Gmsh crashed (%s)%s%s", strsignal(WTERMSIG(status)), joint,
                    w->last_words);
    if (w->is_done && (WEXITSTATUS(status) == 0 || w->job->tolerates_errors)) return ACEFMM_SUCCESS;
    if (WEXITSTATUS(status) == 0 && w->job->model && *w->job->model)
        return FAIL(ACEFMM_ERROR_MESH,
                    "Gmsh ended before the model was meshed: remove any Exit or Abort from it");
    return FAIL(ACEFMM_ERROR_MESH, "Gmsh ended with status %d and no sound mesh%s%s", WEXITSTATUS(status),
                joint, w->last_words);
}

acefmm_status mesher_run(workspace *w, mesher_job *job, pool *owner, mesh *result) {
    const workspace_path path = workspace_path_of(w, RESULT);
    watch seen = {.job = job};
    (void)unlink(path.text);
    TRY(workspace_write(w, SCRIPT, job->write_script, job->context));
    TRY(start(w, job));
    const acefmm_status following = follow(w, &seen);
    const int status = workspace_stop(w);
    TRY(following);
    TRY(judge_end(&seen, status));
    const acefmm_status reading = mesh_read(owner, path.text, result, NULL);
    if (reading == ACEFMM_SUCCESS || reading == ACEFMM_ERROR_MEMORY) return reading;
    return FAIL(ACEFMM_ERROR_MESH, "Gmsh left no mesh that can be read (%.600s)", acefmm_error_message());
}
