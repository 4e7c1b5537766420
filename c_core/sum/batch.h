/* A few of the caller's vectors on their way through a plan. */
#ifndef SUM_BATCH_H
#define SUM_BATCH_H

#include "sum/plan.h"

typedef struct batch {
    plan *plan;
    const acefmm_sum_fields *fields;
    form form; /* at or below the plan's */
    int first, vectors;

    /* Inputs are divided, and results multiplied, by these powers of two, to keep within float's range. */
    double scales[MOST_VECTORS];
} batch;

/* Collective. Completes and checks the caller's fields, and finds their form. */
acefmm_status fields_read(setting *s, const acefmm_sum_fields *given, acefmm_sum_fields *fields, form *f);

/* Fills the workspace's columns for the rows of inputs or of outputs, and returns how many there are. */
size_t batch_columns(const batch *b, bool of_inputs);

/* Collective. Sets the scales and the rows of the owned points' inputs. */
acefmm_status batch_load(batch *b);

/* Collective. Takes the rows of outputs to the caller. */
acefmm_status batch_store(const batch *b);

/* Collective. From loading to storing. */
acefmm_status batch_apply(batch *b);

/* Collective. The largest relative error of any of the caller's results, estimated from the sample. */
acefmm_status batch_estimate_error(batch *b, const sample *rows, double *error);

#endif
