/* What the functions of all ranks are like, and what follows from it for accuracy. */
#ifndef OPERATOR_SURVEY_H
#define OPERATOR_SURVEY_H

#include "engine/engine.h"
#include "operator/functions.h"

typedef struct survey {
    double complex k;
    double tolerance;
    double radius; /* of the functions that cover most of the surface */
    double largest_radius;
    double strength;                     /* the largest */
    double extent;                       /* the diagonal of the bounding box */
    double l_weight, m_weight, k_weight; /* the largest moduli */
    bool is_neutral;                     /* all functions are */
} survey;

/* Collective. Also gives the functions' balls, in arrays of `owner`. */
acefmm_status survey_take(team *t, pool *owner, double complex k, double tolerance,
                          const function_set *functions, survey *s, element_set *balls);

/* What the engine must do for the product to meet the tolerance. The request points at the last two. */
engine_request survey_request(const survey *s, const acefmm_options *options, green *kernel,
                              double *row_norm);

/* The precision of near entries in the rows of functions no smaller than `radius`. */
precision survey_near_precision(const survey *s, double radius);

#endif
