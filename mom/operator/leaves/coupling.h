/* Which potentials the engine carries, and how functions couple to them: the operator, as data for P2M and
   L2P.

   Each sample (basis/samples.h) has a few *loads*, which are complex and shaped like a link. In P2M, *terms*
   add each unknown, times a weight and its links, to the loads, and *channels* add the loads, times their
   samples, to the moments of the engine's components. L2P is the transpose. The source side and the test side
   each have their own terms and channels, and the loops treat both alike. */
#ifndef OPERATOR_LEAVES_COUPLING_H
#define OPERATOR_LEAVES_COUPLING_H

#include "operator/basis/statistics.h"

/* Room for the longest lists that any coupling has. */
enum { MOST_LOADS = 2, MOST_SIDE_TERMS = 3, MOST_CHANNELS = 3 };

typedef struct link_factors {
    double complex current, charge;
} link_factors;

typedef struct coupling_term {
    bool is_rotated; /* it takes the links of f x n */
    int load;

    /* For a piece with these weights. `phase` is coupling.phase. */
    link_factors (*factors)(test_weights weights, double complex phase);
} coupling_term;

typedef enum channel_kind {
    CHANNEL_VECTOR, /* the load's current, and three components */
    CHANNEL_SCALAR, /* its charge, and one component; it must come after the load's other channel */
    CHANNEL_CURL    /* its current, and the curl of three components */
} channel_kind;

typedef struct channel {
    channel_kind kind;
    int load;
    int component; /* the first; a leaf that has no more than so many skips the channel */
} channel;

static inline int channel_components(channel c) {
    return c.kind == CHANNEL_SCALAR ? 1 : 3;
}

typedef struct coupling_side {
    int term_count, channel_count;
    coupling_term terms[MOST_SIDE_TERMS];
    channel channels[MOST_CHANNELS];
} coupling_side;

enum { SOURCE_SIDE, TEST_SIDE, SIDES };

typedef struct coupling {
    int components;
    bool is_neutral;      /* the total charge of every function is zero, and is kept exactly so */
    double length;        /* that charges are multiplied by, to be as large as currents */
    double complex phase; /* k times that */
    coupling_side sides[SIDES];
} coupling;

/* For the rows l L + m M + k K of integrals/function.h, less any operator that no function has a weight on.
 */
coupling coupling_of_electric_current(const function_statistics *s, double complex k);

/* Whether any term takes the links of f x n. */
bool coupling_is_rotated(const coupling *c);

#endif
