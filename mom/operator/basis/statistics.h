/* What the functions of all ranks are like: their sizes, their weights and the body that they cover. */
#ifndef OPERATOR_BASIS_STATISTICS_H
#define OPERATOR_BASIS_STATISTICS_H

#include "operator/basis/basis.h"
#include "tree/layout.h"

/* The same on all ranks. */
typedef struct function_statistics {
    double radius; /* of the functions that cover most of the surface; 0 if all are single points */
    double smallest_radius, largest_radius;
    double strength;       /* the largest */
    double density_spread; /* the largest function_density over the least */
    double entry_cost;     /* of the mean entry, where one between RWG functions is 1 */
    double diagonal;       /* of the box around the body */
    int longest_axis;      /* of that box */
    double least_diagonal; /* that box holds the balls; the one around the nodes is at least this large */
    double l_weight, m_weight, k_weight; /* the largest moduli */
    double efie_fraction;                /* of the functions, those with a side that has L but no M */
    bool is_neutral;                     /* all functions are */
} function_statistics;

/* Collective. Gives the statistics, and this rank's functions as balls for the tree, in arrays of `owner`. */
acefmm_status functions_measure(team *t, pool *owner, const function_set *functions, function_statistics *s,
                                element_set *balls);

#endif
