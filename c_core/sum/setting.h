/* What the caller fixes for the life of a sum. */
#ifndef SUM_SETTING_H
#define SUM_SETTING_H

#include "base/team.h"
#include "kernels/radial.h"
#include "sum/points.h"

typedef struct setting {
    team team;
    acefmm_options options;
    int kernel_count;
    radial *kernels;
    double *row_norms;    /* for each kernel, the median norm of sampled rows of the plain matrix K */
    double *result_norms; /* and a norm that the rows reach in the root mean square */
    double aim;    /* the tolerance, tightened if results can by chance be far smaller than those norms */
    double memory; /* that a rank has, in bytes */
    int at, usual_vectors;

    /* This rank's elements, in the caller's order, are its sources and then its separate targets. */
    local_index elements, sources;
    span results;
    global_index all_sources, all_results;
    double diameter; /* of the box around all points */

    bool has_warned_of_time, has_warned_of_error; /* each is said once */
} setting;

/* Collective. Checks the caller's problem and fills in all of `s` but its team, which must be open. `centres`
   becomes the (elements, 3) positions, in `scratch` or in the caller's memory. */
acefmm_status setting_read(setting *s, pool *owner, pool *scratch, const acefmm_sum_problem *problem,
                           const acefmm_options *options, const double **centres);

/* Result points spread evenly over all ranks' lists. */
typedef struct sample {
    int count;
    double *positions;  /* (count, 3), on every rank */
    int first, own;     /* this rank's part of them */
    local_index *index; /* of each of its own among those drawn from */
    double *weights;    /* null, or how many rows each of its own stands for */
} sample;

/* Collective. Completes a sample from the (own, 3) positions of this rank's part. */
acefmm_status sample_share(team *t, pool *owner, const double *mine, sample *taken);

/* Collective. Draws from each rank's elements `among`, and takes all if there are no more than `wanted`. */
acefmm_status sample_results(setting *s, pool *owner, const double *centres, span among, int wanted,
                             sample *taken);

/* Collective. Sets s->row_norms, s->result_norms and s->aim. */
acefmm_status measure_rows(setting *s, const double *centres);

/* Collective. A norm that most rows exceed, both at sources and at separate targets, of the matrix of a
   kernel's second or third derivatives along random directions. */
acefmm_status measure_derivative_norm(setting *s, const double *centres, int kernel, int derivatives,
                                      double *norm);

#endif
