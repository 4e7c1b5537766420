/* What a basis gives to P2M and L2P: the moments of its functions, in a form that lets them share memory.

   A *sample* is a row of real moments in a leaf's polynomials p_a (ace/moments.h), such as the means of p_a
   over a triangle. A function is a few *pieces*, and a piece has a *link* to each of three samples in a row.
   A link is a current and a charge. The moments of the function's current, and of its charge, are the sums
   over its links of those times their samples. For M, a second set of links holds the rotated current f x n.
 */
#ifndef OPERATOR_BASIS_SAMPLES_H
#define OPERATOR_BASIS_SAMPLES_H

#include "engine/engine.h"
#include "operator/basis/basis.h"

enum { PIECE_SAMPLES = 3 };

/* A link is x, y and z of the current, and then the charge. */
enum { LINK_CHARGE = 3, LINK_REALS = 4 };

typedef struct piece {
    local_index sample;  /* the first of its three, counted within the leaf */
    local_index weights; /* the leaves' own number for its weights */
} piece;

/* The sampling of all functions of a rank. */
typedef struct sampling {
    const function_set *functions; /* in tree order */
    precision precision;           /* of links and samples */
    int most_order;                /* of any leaf */
    int pieces_each;

    /* To keep numbers near one, links times samples are divided by `unit`, and charges also multiplied by
       `length`. */
    double unit, length;

    /* For the basis to fill in. They begin zeroed. */
    piece *pieces; /* [function][piece] */
    void *links;   /* [function][piece][sample][LINK_REALS] */
    void *rotated; /* the same for f x n, with no charge; null without M */

    /* Set by `prepare`. */
    void *state;
    size_t work_bytes; /* that `sample` needs */
} sampling;

typedef struct sample_operations {
    /* Whether its samples may be rounded to 16 bits, where the tolerance allows it (leaves/leaves.c). */
    bool may_be_short;

    int (*pieces_each)(bool with_rotated);
    test_weights (*piece_weights)(const void *record, int piece);
    acefmm_status (*prepare)(pool *owner, sampling *s);

    /* The next two run on many leaves at once. The first sets piece.sample for the leaf's functions, and
       returns the number of samples. */
    local_index (*number)(const sampling *s, const leaf *members);

    /* Sets their links, and samples[count][moment_count(order)]. `work` lies on a 64-byte boundary. */
    void (*sample)(const sampling *s, const leaf *members, local_index count, void *work, void *samples);
} sample_operations;

/* `links` is s->links or s->rotated, and `link` counts through all functions. */
static inline void set_link(const sampling *s, void *links, size_t link, const double current[3],
                            double charge) {
    for (int axis = 0; axis < 3; axis++)
        real_set(s->precision, links, LINK_REALS * link + axis, current[axis]);
    real_set(s->precision, links, LINK_REALS * link + LINK_CHARGE, charge);
}

/* The coordinates t of ace/moments.h. */
static inline void leaf_coordinates(const leaf *members, const double position[3], double t[3]) {
    for (int axis = 0; axis < 3; axis++)
        t[axis] = (position[axis] - members->centre[axis]) / members->half_width;
}

#endif
