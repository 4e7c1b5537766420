/* One RWG function, complete in itself, so that it can be sent between ranks as bytes.

   On its plus (0) and minus (1) triangle of area A, f = +-scale (r - tip) / (2 A) and div f = +-scale / A. As
   a test function it makes the row l L + m M + k K, with the weights of each of its triangles and

       L(m,n) = int int [f_m . f_n - (div f_m)(div' f_n) / k^2] g
       M(m,n) = int f_m . f_n / 2 - int f_m . n x int grad g x f_n
       K(m,n) = int f_m . int grad g x f_n

   where grad acts at the test point and both inner integrals are principal values. The divergence is that
   within the triangles: a missing half, or l differing between the halves, adds no line charge. Triangles are
   the same, or touch, when their corners' coordinates are equal. */
#ifndef INTEGRALS_FUNCTION_H
#define INTEGRALS_FUNCTION_H

#include "base/numbers.h"
#include "integrals/triangle_rule.h"

/* Rounding them changes a row by 4e-8, far under the tightest tolerance. */
typedef struct test_weights {
    float complex l, m, k;
} test_weights;

typedef struct rwg_function {
    double ends[2][3]; /* of the edge */
    double tips[2][3]; /* the free corner of each triangle */
    double scale;      /* usually the edge's length */
    test_weights weights[2];
    int32_t
        winding[2]; /* the normal is winding (ends[1] - ends[0]) x (tip - ends[0]); 0 for a missing half */
} rwg_function;

/* functions[indices[i]] for i < count, or functions[i] if `indices` is null. */
typedef struct function_list {
    const rwg_function *functions;
    const local_index *indices;
    local_index count;
} function_list;

static inline const rwg_function *function_at(function_list list, local_index i) {
    return &list.functions[list.indices ? list.indices[i] : i];
}

/* Gives an `f` that began zeroed its plus (0) or minus (1) triangle, whose corners come in the order of their
   winding with the free one at index `tip`. The first call sets the edge, and the scale to its length; the
   second triangle must have the same edge. */
void function_set_half(rwg_function *f, int side, const double *const corners[3], int tip,
                       test_weights weights);

/* A nearly smallest ball that holds the function. Returns the radius. */
double function_ball(const rwg_function *f, double centre[3]);

double function_longest_edge(const rwg_function *f);

/* The unit normal of a half that is present. Returns the area. */
double function_normal(const rwg_function *f, int side, double normal[3]);

/* f at the centre of one of its triangles, or zero for a missing half. The surface current there is the sum
   of these times the unknowns. */
void function_at_centre(const rwg_function *f, int side, double value[3]);

/* The place of a node on a half that is present, and f dS there. */
static inline void function_at_node(const rwg_function *f, int side, const triangle_node *node, double at[3],
                                    double current[3]) {
    const double *tip = f->tips[side], factor = (side == 0 ? f->scale : -f->scale) * node->weight / 2;
    for (int i = 0; i < 3; i++) {
        const double from_tip =
            node->at[0] * (f->ends[0][i] - tip[i]) + node->at[1] * (f->ends[1][i] - tip[i]);
        at[i] = tip[i] + from_tip;
        current[i] = factor * from_tip;
    }
}

/* With A = sum g current and phi = sum g charge over a source's points, a test point adds
   l (current . A - charge phi / k^2) + (k current - m rotated) . curl A, with the weights of its side. */
typedef struct function_point {
    double position[3];
    double current[3]; /* f dS */
    double rotated[3]; /* f x n dS */
    double charge;     /* div f dS */
    int side;
} function_point;

#endif
