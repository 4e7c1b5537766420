/* A libFuzzer target. Any bytes must be refused with a message that names the file, or give a mesh that
   repair and refinement leave sound. */
#include "mesh_file.h"

#include "mesh/edges.h"
#include "mesh/groups.h"
#include "mesh/read/read.h"
#include "mesh/remesh/subdivide.h"
#include "mesh/repair/repair.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void insist(bool holds, const char *what) {
    if (holds) return;
    (void)fprintf(stderr, "broken: %s (last message: %s)\n", what, acefmm_error_message());
    abort();
}

static void check_groups(const mesh *m) {
    insist(!m->groups_fault, "groups are whole or absent");
    for (local_index t = 0; t < m->triangle_count; t++) {
        local_index found[TRIANGLE_GROUP_LIMIT];
        insist((size_t)mesh_membership(m, t) <= m->groups->known_sets.count, "memberships are known");
        const int count = mesh_triangle_groups(m, t, found);
        for (int i = 0; i < count; i++) {
            insist(found[i] >= 0 && found[i] < (i > 0 ? found[i - 1] : m->groups->count),
                   "groups are in order");
            insist(strlen(mesh_group_name(m, found[i])) <= GROUP_NAME_LIMIT, "names are bounded");
        }
    }
}

static void check_tables(const mesh *m) {
    if (m->groups) check_groups(m);
    for (local_index side = 0; side < 3 * m->triangle_count; side++)
        insist(m->triangles[side] >= 0 && m->triangles[side] < m->node_count, "corners are nodes");
    for (local_index i = 0; i < 3 * m->node_count; i++) insist(isfinite(m->nodes[i]), "nodes are finite");
}

/* On the surface of a solid, each edge is run as often one way as the other. */
static void check_surface(const mesh *m) {
    local_index *ring = NULL;
    check_tables(m);
    insist(edge_rings_create(m->owner, m, &ring) == ACEFMM_SUCCESS, "edges are found");
    for (local_index last = 0; last < 3 * m->triangle_count; last++) {
        insist(side_start(m, last) != side_end(m, last), "corners differ");
        if (ring[last] > last) continue;
        local_index side = last, balance = 0;
        do {
            if (m->closed[side / 3]) balance += side_start(m, side) < side_end(m, side) ? 1 : -1;
            side = ring[side];
        } while (side != last);
        insist(balance == 0, "closed parts are closed and consistently wound");
    }
}

static void check_file(const uint8_t *bytes, size_t size) {
    SCRATCH(scratch);
    mesh m;
    mesh_basis basis;
    if (mesh_parse(&scratch, "input", bytes, size, &m, NULL) != ACEFMM_SUCCESS) {
        insist(strncmp(acefmm_error_message(), "input:", strlen("input:")) == 0, "a refusal names the file");
        return;
    }
    check_tables(&m);
    if (mesh_repair(&m, NULL) != ACEFMM_SUCCESS) return;
    check_surface(&m);
    insist(mesh_basis_create(&scratch, &m, &basis) == ACEFMM_SUCCESS, "unknowns are listed");
    if (mesh_subdivide(&m, 0.7 * mesh_measure(&m).longest_edge) == ACEFMM_SUCCESS) check_surface(&m);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    check_file(bytes, size);
    insist(memory_in_use() == 0, "all memory is returned");
    return 0;
}
