/* A small problem for acefmm-fmm3d, and a way to hear what the library says. */
#ifndef RELINK_CLOUD_H
#define RELINK_CLOUD_H

#include "support/check.h"

enum { CLOUD_POINTS = 400 };

typedef struct cloud {
    double eps;
    double complex k;
    int64_t count;
    double points[CLOUD_POINTS][3];
    double complex charges[CLOUD_POINTS], potentials[CLOUD_POINTS];
} cloud;

void hfmm3d_s_c_p_(const double *eps, const double complex *zk, const int64_t *ns, const void *sources,
                   const void *charge, void *pot, int64_t *ier);

/* Random charges in the unit cube. */
cloud cloud_of(uint64_t seed);

/* Sets the potentials through the library, and returns `ier`. */
int64_t cloud_sum(cloud *c);

/* The relative error of the potentials against a direct sum. */
double cloud_error(const cloud *c);

/* Like cloud_sum, and gives what was written to standard error, valid until the next call. */
const char *cloud_sum_heard(cloud *c, int64_t *ier);

/* Whether the sum succeeds, is right, and reports a plan that is `which`: "new" or "kept". */
bool cloud_has_plan(cloud *c, const char *which);

#endif
