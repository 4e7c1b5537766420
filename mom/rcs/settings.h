/* The command line. */
#ifndef RCS_SETTINGS_H
#define RCS_SETTINGS_H

#include "acefmm/scatter.h"
#include "rcs/output.h"
#include "rcs/slips.h"

enum { MOST_ROWS = 20000000 }; /* frequencies times directions */
enum { NO_UNIT = -1 };

typedef enum polarisation { POL_V, POL_H, POL_BOTH } polarisation;
typedef enum output_kind {
    OUTPUT_CSV,
    OUTPUT_REPORT,
    OUTPUT_PLOT,
    OUTPUT_CURRENTS,
    OUTPUT_MESH,
    OUTPUT_FAULTS,
    OUTPUT_KINDS
} output_kind;

/* The words for a polarisation, ACEFMM_FORMULATION_*, ACEFMM_SOLVER_* and the units of length. Each list ends
 * with null. */
extern const char *const polarisation_names[], *const formulation_names[], *const solver_names[],
                                                                               *const unit_names[];

/* Angles are in degrees, frequencies in Hz and lengths in the mesh's unit. */
typedef struct settings {
    const char *mesh;
    int unit; /* among unit_names, or NO_UNIT */
    double scale, max_edge, remesh;
    value_list rotation;
    bool no_join;

    value_list frequencies, incident, theta, phi;
    bool monostatic;
    int polarisations;           /* a polarisation */
    int formulation, solver;     /* ACEFMM_FORMULATION_* and ACEFMM_SOLVER_* */
    double alpha, residual;      /* a negative alpha leaves it to the library */
    int max_iterations, restart; /* zero leaves them to the solver */
    int preconditioner;          /* ACEFMM_PRECONDITIONER_* */
    bool no_compression;
    acefmm_options library;

    const char *outputs[OUTPUT_KINDS]; /* null if not wanted */
    bool check, resume, quiet, verbose, help, version;
    slip_list slips;
} settings;

/* `arguments` come after the program name and end with null. The settings point into them. With --help or
   --version nothing else is read. Release the settings even after a failure. */
acefmm_status settings_read(char *const *arguments, settings *s);
void settings_release(settings *s);

/* What the library is to do. The problem points into the settings, and has no checkpoint and no callbacks. */
acefmm_scatter_problem settings_problem(const settings *s);

void settings_print_help(output *o);

/* Metres in one unit of the mesh file, unless it states a unit that counts too. */
double settings_metres(const settings *s);

static inline bool settings_solves(const settings *s, polarisation p) {
    return s->polarisations == POL_BOTH || s->polarisations == (int)p;
}

static inline size_t settings_directions(const settings *s) {
    return (size_t)s->theta.count * (size_t)s->phi.count;
}

#endif
