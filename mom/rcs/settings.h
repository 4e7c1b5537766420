/* The command line. */
#ifndef RCS_SETTINGS_H
#define RCS_SETTINGS_H

#include "rcs/output.h"
#include "rcs/values.h"

enum { MOST_ROWS = 20000000 }; /* frequencies times directions */

typedef enum polarisation { POL_V, POL_H, POL_BOTH } polarisation;
typedef enum formulation {
    FORMULATION_AUTO,
    FORMULATION_CFIE,
    FORMULATION_EFIE,
    FORMULATION_MFIE
} formulation;
typedef enum solver_kind { SOLVER_AUTO, SOLVER_GMRES, SOLVER_LU } solver_kind;
typedef enum output_kind {
    OUTPUT_CSV,
    OUTPUT_REPORT,
    OUTPUT_PLOT,
    OUTPUT_CURRENTS,
    OUTPUT_KINDS
} output_kind;

/* The words for the values of those enums, and for the units of length. Each list ends with null. */
extern const char *const polarisation_names[], *const formulation_names[], *const solver_names[],
                                                                               *const unit_names[];

/* Angles are in degrees, frequencies in Hz and lengths in the mesh's unit. */
typedef struct settings {
    const char *mesh;
    int unit;
    double scale, max_edge;

    value_list frequencies, incident, theta, phi;
    bool monostatic;
    int polarisations, formulation, solver; /* of the enums above */
    double alpha, residual;
    int max_iterations, restart; /* zero leaves them to the solver */
    int preconditioner;          /* a preconditioner_kind */
    bool no_compression;
    acefmm_options library;

    const char *outputs[OUTPUT_KINDS]; /* null if not wanted */
    bool check, resume, quiet, verbose, help, version;
} settings;

/* `arguments` come after the program name and end with null. The settings point into them and into `owner`.
   With --help or --version nothing else is read. */
acefmm_status settings_read(pool *owner, char *const *arguments, settings *s);

void settings_print_help(output *o);

/* Metres in one unit of the mesh file. */
double settings_metres(const settings *s);

static inline bool settings_solves(const settings *s, polarisation p) {
    return s->polarisations == POL_BOTH || s->polarisations == (int)p;
}

/* An incident direction is a wave, and has a right-hand side, or column, for each polarisation solved. */
static inline int settings_columns(const settings *s) {
    return s->polarisations == POL_BOTH ? 2 : 1;
}

static inline polarisation settings_polarisation(const settings *s, int column) {
    return (polarisation)(s->polarisations == POL_BOTH ? column % 2 : s->polarisations);
}

static inline size_t settings_directions(const settings *s) {
    return (size_t)s->theta.count * (size_t)s->phi.count;
}

static inline int settings_waves(const settings *s) {
    return s->monostatic ? (int)settings_directions(s) : 1;
}

#endif
