/* A conductor at a given wavenumber, with the CFIE on its closed parts and the EFIE on the rest. */
#ifndef TESTS_SOLVE_SCATTERER_H
#define TESTS_SOLVE_SCATTERER_H

#include "base/team.h"
#include "integrals/function.h"
#include "mesh/mesh.h"
#include "solve/dense_lu.h"

typedef struct scatterer {
    team *team;
    double k;
    function_list all, mine; /* mine is this rank's share, in the order of its vectors */
} scatterer;

/* `alpha` is the weight of the EFIE on closed parts. Of three or more ranks, the second gets no functions. */
scatterer scatterer_create(team *t, pool *owner, const mesh *m, double k, double alpha);

/* Collective. The dense factors of its matrix, with integrals to `tolerance`. */
acefmm_status scatterer_factor(const scatterer *s, pool *owner, double tolerance, double residual,
                               dense_lu *lu);

/* Two columns, for the two polarisations of a wave from this direction. */
double complex *scatterer_excite(const scatterer *s, pool *owner, double theta, double phi);

/* Collective. The mean error in dB, over both planes, of a sphere's currents for the wave from theta = 0. */
double scatterer_error_from_mie(const scatterer *s, double radius, const double complex *x);

#endif
