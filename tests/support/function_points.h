/* An RWG function as the weighted points that a host with its own basis would give. */
#ifndef SUPPORT_FUNCTION_POINTS_H
#define SUPPORT_FUNCTION_POINTS_H

#include "integrals/function.h"

/* Writes rule->count points for each half that is present, plus first, and returns their number. A polynomial
   of degree p times the current needs a rule of degree p + 1. */
int function_points(const rwg_function *f, const triangle_rule *rule, function_point *points);

#endif
