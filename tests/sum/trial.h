/* A sum on a seeded cloud, shared unevenly among the ranks and checked against reference.h. */
#ifndef SUM_TRIAL_H
#define SUM_TRIAL_H

#include "clouds.h"
#include "reference.h"
#include "support/check.h"

enum { MOST_TRIAL_KERNELS = 4 };

/* Zeros mean one vector of random strengths to values, at the sources, in a cloud of unit size. */
typedef struct recipe {
    acefmm_kernel kernels[MOST_TRIAL_KERNELS]; /* those with a size */
    cloud shape;
    double size;
    int sources, targets;
    double target_scale; /* the targets are the same cloud from another seed, this much larger: 1.1 if zero */
    int at, fields, vectors;
    bool interleaved;
    bool smooth;      /* strengths from a plane wave */
    bool unannounced; /* the plan is made without knowing the fields */
    bool empty_rank;  /* rank 1 has no points */
    double strength;  /* a factor on all inputs */
    acefmm_options options;
} recipe;

typedef struct trial {
    pool memory;
    recipe recipe; /* with its defaults filled in */
    int kernel_count, parts;
    double *sources, *targets; /* all ranks' */
    size_t first_source, own_sources, first_target, own_targets, own_results;
    double *arrays[ARRAYS];
    acefmm_sum_fields fields;
    acefmm_sum *sum;
} trial;

acefmm_options options_at(double tolerance);

/* All collective. trial_plan creates the sum. */
void trial_open(trial *t, recipe r);
acefmm_status trial_plan(trial *t);
void trial_close(trial *t);

/* The doubles in one of this rank's arrays. */
size_t trial_length(const trial *t, int array);

/* The largest relative L2 error of any result, over about so many rows. */
double trial_error(const trial *t, int rows);

/* Opens, plans, applies, checks and closes. */
double trial_run(recipe r, int rows);

#endif
