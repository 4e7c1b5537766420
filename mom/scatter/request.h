/* What a run is asked to do, after the public layer has checked it, and the shape of its results.

   A wave is one incident direction, and a solve is one wave at one frequency. A solve has a right-hand side,
   or column, for each polarisation asked for. */
#ifndef SCATTER_REQUEST_H
#define SCATTER_REQUEST_H

#include "acefmm/scatter.h"
#include "scatter/angle_grid.h"

#define LIGHT_SPEED 299792458.0

typedef struct scatter_request {
    acefmm_scatter_problem problem; /* with alpha filled in; it points to none of the host's arrays */
    bool corrects_cfie;             /* no formulation or alpha was asked for */
    acefmm_options options;
    const char *name; /* of the mesh, for messages; on rank 0 only */
    number_list frequencies;
    angle_grid waves;    /* the same as `observed` in a monostatic run */
    angle_grid observed; /* of which a monostatic wave uses only its own direction */
} scatter_request;

/* The word for each ACEFMM_FORMULATION_*. */
static inline const char *formulation_name(int formulation) {
    static const char *const names[] = {"auto", "cfie", "efie", "mfie"};
    return names[formulation];
}

static inline double wavenumber_at(double hertz) {
    return 2 * PI * hertz / LIGHT_SPEED;
}

static inline int request_waves(const scatter_request *r) {
    return (int)angle_grid_size(&r->waves);
}

static inline size_t request_solves(const scatter_request *r) {
    return (size_t)r->frequencies.count * angle_grid_size(&r->waves);
}

/* The number of a solve: its place in the results and in a checkpoint. */
static inline size_t request_solve(const scatter_request *r, int frequency, int wave) {
    return (size_t)frequency * angle_grid_size(&r->waves) + (size_t)wave;
}

/* In which each wave is observed. */
static inline size_t request_directions(const scatter_request *r) {
    return r->problem.monostatic ? 1 : angle_grid_size(&r->observed);
}

/* Of each solve. */
static inline int request_columns(const scatter_request *r) {
    return r->problem.polarisation == ACEFMM_POLARISATION_BOTH ? 2 : 1;
}

/* The incident polarisation of a column: 0 for v and 1 for h. */
static inline int request_polarisation(const scatter_request *r, int column) {
    const int asked = r->problem.polarisation;
    return asked == ACEFMM_POLARISATION_BOTH ? column % 2 : asked == ACEFMM_POLARISATION_H;
}

/* The far field in one direction, in metres, for exp(+jwt). A run's results are [solve][direction] of these.
 */
typedef struct scattering_matrix {
    double complex amplitudes[2][2]; /* [incident][received] */
} scattering_matrix;

#endif
