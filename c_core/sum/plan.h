/* A sum planned for one form, which also serves the forms below it. */
#ifndef SUM_PLAN_H
#define SUM_PLAN_H

#include "sum/leaf.h"
#include "sum/near.h"

/* One real number of each point in the caller's arrays. */
typedef struct column {
    double *start; /* null if its field is not in use */
    size_t step;
    int field;     /* its place in FIELDS */
    int vector;    /* within the batch */
    size_t result; /* see batch.h */
} column;

/* Of one field of one vector, over all ranks. */
typedef struct magnitude {
    double largest, norm;
} magnitude;

/* The buffers of an apply, for the most vectors so far. */
typedef struct workspace {
    pool memory;
    int vectors;
    column *columns;
    double *staged;  /* (element, column), in the caller's order */
    double *ordered; /* the same in the tree's order, with the ghosts */
    double *inputs, *outputs;
    magnitude *magnitudes; /* (kernel, vector, field) */
    double *partial_sums;  /* two for each of those */
    char *scratch;
    size_t scratch_bytes; /* for each thread */
} workspace;

/* What a plan is made for. */
typedef struct plan_goal {
    form form;
    double aim; /* the error beside a result of random strengths; 0 for a direct sum in double precision */
    double most_flops; /* of one vector's near field on all ranks, beyond which the plan is not wanted */
} plan_goal;

typedef struct plan {
    pool memory;
    setting *setting;
    plan_goal goal;
    engine *engine;
    const layout *layout;
    double *positions; /* rows of the owned points and the ghosts */
    size_t stride;
    near_field near;
    double near_pairs, near_flops; /* of this rank; and of one vector on all ranks */
    double *least_gains;           /* (kernel, field): see check.c */
    leaf_tables *tables;
    workspace work;
    acefmm_sum_info totals; /* the applies, and what they cost outside the engine */
} plan;

/* Collective. `pair_cost` is as in engine.h. *created is null on failure, and if the plan is not wanted. */
acefmm_status plan_create(setting *s, plan_goal goal, const double *centres, double pair_cost,
                          plan **created);
void plan_destroy(plan *p);

/* Collective. Makes room for batches of so many vectors. */
acefmm_status plan_reserve(plan *p, int vectors);

/* Collective. The (elements, 3) positions in the caller's order again. */
acefmm_status plan_centres(const plan *p, pool *owner, double **centres);

void plan_describe(const plan *p, acefmm_sum_info *info);

static inline point_rows plan_points(const plan *p) {
    return (point_rows){p->positions, p->work.inputs, p->work.outputs, p->stride};
}

#endif
