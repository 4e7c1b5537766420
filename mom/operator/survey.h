/* What the functions of all ranks are like, and what follows from it for accuracy. */
#ifndef OPERATOR_SURVEY_H
#define OPERATOR_SURVEY_H

#include "engine/engine.h"
#include "operator/functions.h"

typedef struct survey {
    double complex k;
    double tolerance;
    double radius; /* of the functions that cover most of the surface */
    double smallest_radius, largest_radius;
    double strength;                     /* the largest */
    double diagonal;                     /* of the box around the body */
    int longest_axis;                    /* of the bounding box */
    double l_weight, m_weight, k_weight; /* the largest moduli */
    bool is_neutral;                     /* all functions are */
} survey;

/* Collective. Also gives the functions' balls, in arrays of `owner`. */
acefmm_status survey_take(team *t, pool *owner, double complex k, double tolerance,
                          const function_set *functions, survey *s, element_set *balls);

/* What to ask of the engine, given its own tolerance. The request points at the last two. */
engine_request survey_request(const survey *s, const acefmm_options *options, double tolerance, green *kernel,
                              double *row_norm);

/* Whether 16 bits do for the moments of functions no smaller than `radius` on a box of this half width. */
bool survey_allows_short_moments(const survey *s, double radius, double half_width);

/* The precision of near entries in the rows of functions no smaller than `radius`. */
precision survey_near_precision(const survey *s, double radius);

#endif
