/* A sum on a seeded cloud, shared unevenly among the ranks and checked against reference.h. */
#ifndef SUM_TRIAL_H
#define SUM_TRIAL_H

#include "clouds.h"
#include "reference.h"
#include "support/check.h"

enum { MOST_TRIAL_KERNELS = 4 };

typedef enum strength_kind {
    RANDOM_STRENGTHS,
    SMOOTH_STRENGTHS, /* from a plane wave */
    EQUAL_STRENGTHS,
    ALTERNATING_STRENGTHS, /* which make rock salt of a whole lattice */
    PAIRED_STRENGTHS,      /* random, but each opposite to the one before */
    UNEVEN_STRENGTHS,      /* over eight decades, with few at the top */
    ONE_STRENGTH,
    STRENGTH_KINDS
} strength_kind;

extern const char *const STRENGTH_NAMES[STRENGTH_KINDS];

/* Zeros mean one vector of random strengths to values, at the sources, in a cloud of unit size. */
typedef struct recipe {
    acefmm_kernel kernels[MOST_TRIAL_KERNELS]; /* those with a size */
    cloud shape;
    double size;
    int sources, targets;
    double target_scale; /* the targets are the same cloud from another seed, this much larger: 1.1 if zero */
    double target_shift; /* and so many sizes away */
    const cloud *target_shape; /* or else this cloud */
    uint64_t seed;
    int at, fields, vectors;
    bool interleaved;
    strength_kind strengths;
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

/* Replaces the inputs. */
void trial_set_strengths(trial *t, strength_kind kind);

/* The doubles in one of this rank's arrays. */
size_t trial_length(const trial *t, int array);

/* The largest relative L2 error of any result, over about so many rows. */
double trial_error(const trial *t, int rows);

/* The same over all rows, for results that a few rows may dominate. The library's own direct sum in double
   precision stands in for reference.h, and *doubt, if not null, becomes the error of that on some rows. */
double trial_whole_error(const trial *t, double *doubt);

/* Opens, plans, applies, checks and closes. */
double trial_run(recipe r, int rows);

#endif
