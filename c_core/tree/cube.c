#include "tree/cube.h"

#include "tree/morton.h"

#include <float.h>

enum { SIZE_BITS = 7 }; /* significant bits of the cube's size */

/* Boxes may grow this much beyond the size wanted, to save a level. Chosen: less than changes an order. */
static const double stretch = 1.06;

/* The cube exceeds the elements by this share, so that rounding puts none outside. It is also no smaller than
   the second share of their distance from the origin, which leaves a double bits for several levels of
   centres. */
static const double margin = 0x1p-10, least_extent = 0x1p-36;

static double size_for(double extent, double box) {
    double size = extent * (1 + margin);
    if (box > 0) size = fmax(size, box * exp2(fmax(0, ceil(log2(size / (stretch * box))))));
    const double step = ldexp(1, ilogb(size) + 1 - SIZE_BITS);
    return ceil(size / step) * step;
}

acefmm_status cube_fit(team *t, const element_set *elements, double box, cube *root) {
    double bounds[2][3] = {{-INFINITY, -INFINITY, -INFINITY},
                           {-INFINITY, -INFINITY, -INFINITY}}; /* -low, high */
    for (size_t i = 0; i < (size_t)elements->count; i++)
        for (int axis = 0; axis < 3; axis++) {
            bounds[0][axis] = MAX(bounds[0][axis], -elements->centres[3 * i + axis]);
            bounds[1][axis] = MAX(bounds[1][axis], elements->centres[3 * i + axis]);
        }
    TRY(team_reduce(t, REDUCE_MAX, &bounds[0][0], 6));
    *root = (cube){.size = 1};
    if (bounds[1][0] == -INFINITY) return ACEFMM_SUCCESS;

    double extent = 0, farthest = 0;
    for (int axis = 0; axis < 3; axis++) {
        extent = fmax(extent, bounds[0][axis] + bounds[1][axis]);
        farthest = fmax(farthest, fmax(bounds[0][axis], bounds[1][axis]));
    }
    if (farthest > 1e100 || (extent > 0 && extent < 1e-100))
        return FAIL(ACEFMM_ERROR_LIMIT,
                    "the geometry spans %g and reaches %g: use a unit that brings both "
                    "between 1e-100 and 1e100",
                    extent, farthest);
    root->size = size_for(extent > 0 ? fmax(extent, least_extent * farthest) : fmax(farthest, 1), box);
    const int grain = ilogb(farthest + root->size) + 2 - DBL_MANT_DIG;
    root->depth = extent > 0 ? MIN(MAX_DEPTH, ilogb(root->size) - SIZE_BITS - grain) : 0;

    /* A third of the slack goes below, which keeps a flat body off the faces of its boxes at every level. */
    for (int axis = 0; axis < 3; axis++) {
        const double slack = root->size - (bounds[0][axis] + bounds[1][axis]);
        root->corner[axis] = ldexp(floor(ldexp(-bounds[0][axis] - slack / 3, -grain)), grain);
    }
    return ACEFMM_SUCCESS;
}
