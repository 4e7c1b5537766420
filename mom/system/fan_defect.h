/* How much of a turned current n x J the RWG functions around one node cannot represent.

   The fan of a node is the triangles that meet there. With w the node's hat function, which is 1 at the node
   and 0 at the other corners, the defect of J is the least value of

       int w |n x J - v|^2

   over the currents v that the fan's functions make. It is zero for a uniform current on a flat fan, and
   never over int w |J|^2. Since the hats add up to 1, the defects of all fans together never exceed int
   |J|^2. */
#ifndef SYSTEM_FAN_DEFECT_H
#define SYSTEM_FAN_DEFECT_H

#include "integrals/function.h"

/* A fan has two functions for each triangle. One of over 16 triangles is made of slivers. */
enum { MOST_FAN_FUNCTIONS = 32 };

/* `fan` holds all the functions that have a corner at `node`. Only the triangles count on which one of them
   tests the MFIE. Writes the defect as a symmetric matrix over the functions, without gaps. */
void fan_defect(const double node[3], function_list fan, float *defect);

#endif
