#include "system/formulation.h"

#include "mesh/repair/analysis.h"

/* The rim of a thin wall is a strip of slivers, and carries the current of a whole edge. The MFIE's identity
   grows there as the inverse of their height, and so does its error, while the EFIE hardly changes. The
   trust therefore falls as the cube of a triangle's height over its longest side, from the first number on.
   The second keeps enough of the MFIE to hold the currents that run opposite on a wall's two faces. Fitted
   with tests/bench/rcs/formulations.sh. */
static const double sound_aspect = 0.3, least_trust = 1e-3;

/* The rim of a wall runs along a crease. Slivers that only tile a smooth face, as in a CAD program's STL,
   keep the MFIE: GMRES would not converge on their EFIE. */
static bool lies_along_crease(const mesh *m, const local_index *ring, local_index triangle, double length) {
    const analysis edges = {.m = m, .ring = (local_index *)ring};
    for (local_index side = 3 * triangle; side < 3 * triangle + 3; side++)
        if (side_length(m, side) > length / 2 && side_is_rim(&edges, side)) return true;
    return false;
}

/* Both faces of a wall must get like weights, or their rows no longer cancel as they should. That is why a
   sliver lowers the trust at its nodes, and not only on itself. */
acefmm_status mfie_trust_at_nodes(pool *owner, const mesh *m, float **at_nodes) {
    SCRATCH(scratch);
    local_index *ring = NULL;
    TRY(NEW(owner, *at_nodes, m->node_count));
    for (local_index n = 0; n < m->node_count; n++) (*at_nodes)[n] = 1;
    for (local_index t = 0; t < m->triangle_count; t++) {
        const double length = side_length(m, triangle_longest_side(m, t));
        const double aspect = 2 * triangle_area(m, t) / square(length);
        if (!m->closed[t] || aspect >= sound_aspect) continue;
        if (!ring) TRY(edge_rings_create(&scratch, m, &ring));
        if (!lies_along_crease(m, ring, t, length)) continue;
        const float trust = (float)fmax(least_trust, pow(aspect / sound_aspect, 3));
        for (const local_index *n = mesh_triangle(m, t); n < mesh_triangle(m, t) + 3; n++)
            (*at_nodes)[*n] = fminf((*at_nodes)[*n], trust);
    }
    return ACEFMM_SUCCESS;
}

float mfie_trust_of(const mesh *m, const float *at_nodes, const local_index triangles[2]) {
    float trust = m->closed[triangles[0]] && m->closed[triangles[1]];
    for (int side = 0; side < 2; side++)
        for (int c = 0; c < 3; c++) trust = fminf(trust, at_nodes[mesh_triangle(m, triangles[side])[c]]);
    return trust;
}

/* The trust multiplies the weight of the MFIE over that of the EFIE. */
static double share_of_efie(formulation f, double trust) {
    if (trust == 0) return 1;
    return f.is_corrected ? f.alpha / (f.alpha + trust * (1 - f.alpha)) : f.alpha;
}

void formulation_weigh_conductor(double k, formulation f, local_index count, const float *trust,
                                 rwg_function *functions) {
    for (local_index i = 0; i < count; i++) {
        const double share = share_of_efie(f, trust[i]);
        const test_weights weights = {.l = (float complex)CMPLX(0, share * k), .m = (float)(1 - share)};
        functions[i].weights[0] = functions[i].weights[1] = weights;
    }
}
