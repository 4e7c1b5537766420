/* Cutting a surface into patches, as in variational shape approximation (Cohen-Steiner, Alliez and Desbrun).
   Seeds are sown on the largest flat stretches first, until every triangle faces nearly as some seed does.
   Then all patches grow at once, each taking next the triangle that faces most like its seed. So they meet
   where the surface bends most, as along the middle of a fillet. */
#include "mesh/remesh/atlas.h"

#include <stdlib.h>
#include <string.h>

/* By the cuts so far: a triangle needs no seed of its own within this many degrees of another. The first is
   just over the angle from a cube's face to its rounded corner. The last stands for flat. */
static const double cone_degrees[MOST_CUTS + 1] = {56, 38, 19, 8, 0.5};

/* A seed's cone passes over no triangle that so many others have covered, which keeps the time linear. */
enum { MOST_COVERS = 8 };

/* Gmsh takes about a millisecond for each, and more than this many are noise and not a shape. Chosen. */
enum { PATCH_LIMIT = 500000 };

/* Far more than the rounding of a normal. It is added in a share of each patch's own, so that a flat stretch
   which two patches like equally goes to one of them whole. */
static const double tie_break = 1e-3;

typedef struct claim {
    double cost;
    local_index triangle, patch;
} claim;

typedef struct cutting {
    atlas *a;
    pool *scratch;
    local_index *reached;   /* the triangles that the last cone covered */
    local_index *last_cone; /* [triangle] */
    local_index cone_count;
    uint8_t *covers; /* [triangle] */
    claim *heap;
    size_t claims, heap_room;
} cutting;

static double least_cosine(int cuts) {
    return cos(cone_degrees[cuts] * PI / 180);
}

/* Lists the triangles that can be reached from a seed without leaving its cone, and returns their count. */
static local_index cover(cutting *c, local_index seed, int cuts, int most_covers) {
    const atlas *a = c->a;
    const double least = least_cosine(cuts);
    local_index count = 1;
    c->reached[0] = seed;
    c->last_cone[seed] = ++c->cone_count;
    for (local_index i = 0; i < count; i++) {
        c->covers[c->reached[i]]++;
        for (local_index side = 3 * c->reached[i]; side < 3 * c->reached[i] + 3; side++) {
            const local_index t = a->ring[side] / 3;
            if (a->kinds[side] != EDGE_SMOOTH || a->facets[t].patch >= 0 || c->covers[t] >= most_covers ||
                c->last_cone[t] == c->cone_count || dot3(a->facets[t].normal, a->facets[seed].normal) < least)
                continue;
            c->last_cone[t] = c->cone_count;
            c->reached[count++] = t;
        }
    }
    return count;
}

static void measure_flats(cutting *c) {
    facet *facets = c->a->facets;
    for (local_index t = 0; t < c->a->m->triangle_count; t++) {
        if (c->covers[t]) continue;
        const local_index count = cover(c, t, MOST_CUTS, 1);
        double area = 0;
        for (local_index i = 0; i < count; i++) area += facets[c->reached[i]].area;
        for (local_index i = 0; i < count; i++) facets[c->reached[i]].flat_area = area;
    }
}

static bool precedes(const claim *a, const claim *b) {
    return a->cost != b->cost ? a->cost < b->cost : a->triangle < b->triangle;
}

static int compare_claims(const void *left, const void *right) {
    return precedes(right, left) - precedes(left, right);
}

static acefmm_status push(cutting *c, claim added) {
    TRY(GROW(c->scratch, c->heap, c->heap_room, c->claims + 1));
    size_t at = c->claims++;
    for (; at > 0 && precedes(&added, &c->heap[(at - 1) / 2]); at = (at - 1) / 2)
        c->heap[at] = c->heap[(at - 1) / 2];
    c->heap[at] = added;
    return ACEFMM_SUCCESS;
}

static claim pop(cutting *c) {
    const claim first = c->heap[0], last = c->heap[--c->claims];
    size_t at = 0;
    for (size_t child = 1; child < c->claims; at = child, child = 2 * at + 1) {
        child += child + 1 < c->claims && precedes(&c->heap[child + 1], &c->heap[child]);
        if (!precedes(&c->heap[child], &last)) break;
        c->heap[at] = c->heap[child];
    }
    c->heap[at] = last;
    return first;
}

static acefmm_status add_patch(cutting *c, local_index seed) {
    atlas *a = c->a;
    if (a->patch_count == PATCH_LIMIT)
        return FAIL(ACEFMM_ERROR_LIMIT,
                    "the surface is too rough to be remeshed, with over %d faces between its sharp edges: "
                    "smooth it first",
                    PATCH_LIMIT);
    TRY(GROW(a->owner, a->patches, a->patch_room, a->patch_count + 1));
    patch *p = &a->patches[a->patch_count];
    *p = (patch){0};
    memcpy(p->axes[2], a->facets[seed].normal, sizeof p->axes[2]);
    const bool is_along_x = fabs(p->axes[2][0]) > 0.5;
    cross3((double[]){!is_along_x, is_along_x, 0}, p->axes[2], p->axes[0]);
    (void)normalize3(p->axes[0]);
    cross3(p->axes[2], p->axes[0], p->axes[1]);
    return push(c, (claim){-1, seed, a->patch_count++});
}

/* Among the triangles without a patch. Sets *count to how many those are. */
static acefmm_status sow(cutting *c, local_index *count) {
    SCRATCH(scratch);
    const atlas *a = c->a;
    claim *order = NULL;
    TRY(NEW(&scratch, order, a->m->triangle_count));
    *count = 0;
    for (local_index t = 0; t < a->m->triangle_count; t++) {
        c->covers[t] = 0;
        if (a->facets[t].patch < 0) order[(*count)++] = (claim){-a->facets[t].flat_area, t, -1};
    }
    qsort(order, (size_t)*count, sizeof *order, compare_claims);
    for (local_index i = 0; i < *count; i++) {
        const local_index t = order[i].triangle;
        if (c->covers[t]) continue;
        (void)cover(c, t, a->facets[t].cuts, MOST_COVERS);
        TRY(add_patch(c, t));
    }
    return ACEFMM_SUCCESS;
}

/* A patch may be cut off from some triangles that its seed covered. So it may take any within a slightly
   wider cone, which leaves few for another sowing. */
static acefmm_status grow(cutting *c) {
    const double widening = 1.5; /* of 1 - cos, so 56 degrees become 70 */
    atlas *a = c->a;
    while (c->claims > 0) {
        const claim next = pop(c);
        if (a->facets[next.triangle].patch >= 0) continue;
        a->facets[next.triangle].patch = next.patch;
        uint64_t state = (uint64_t)next.patch;
        const double cone = 1 - least_cosine(a->facets[next.triangle].cuts);
        const double bias = tie_break * cone * random_uniform(&state);
        for (local_index side = 3 * next.triangle; side < 3 * next.triangle + 3; side++) {
            const local_index t = a->ring[side] / 3;
            const double cost = 1 - dot3(a->facets[t].normal, a->patches[next.patch].axes[2]);
            if (a->kinds[side] == EDGE_SMOOTH && a->facets[t].patch < 0 && cost <= widening * cone)
                TRY(push(c, (claim){cost + bias, t, next.patch}));
        }
    }
    return ACEFMM_SUCCESS;
}

/* Frees the triangles of the patches that need a remedy. Their seams stay, so no other patch changes. */
static void dissolve_faulty(atlas *a) {
    local_index kept = 0;
    for (local_index number = 0; number < a->patch_count; number++) {
        const patch p = a->patches[number];
        for (local_index i = p.first; i < p.first + p.count; i++) {
            facet *f = &a->facets[a->members[i]];
            f->patch = p.needs ? -1 : kept;
            f->cuts += p.needs && f->cuts < MOST_CUTS;
            f->refinements += p.needs == REMEDY_CUT_AND_REFINE;
        }
        if (!p.needs) a->patches[kept++] = p;
    }
    a->patch_count = kept;
}

static void list_members(atlas *a) {
    const local_index triangles = a->m->triangle_count;
    for (local_index p = 0; p < a->patch_count; p++) a->patches[p].count = 0;
    for (local_index t = 0; t < triangles; t++) a->patches[a->facets[t].patch].count++;
    for (local_index p = 0, end = 0; p < a->patch_count; p++)
        a->patches[p].first = end += a->patches[p].count;
    for (local_index t = triangles - 1; t >= 0; t--) a->members[--a->patches[a->facets[t].patch].first] = t;
}

acefmm_status atlas_cut(atlas *a) {
    SCRATCH(scratch);
    cutting c = {.a = a, .scratch = &scratch};
    const local_index triangles = a->m->triangle_count;
    TRY(NEW(&scratch, c.reached, triangles));
    TRY(NEW(&scratch, c.last_cone, triangles));
    TRY(NEW(&scratch, c.covers, triangles));
    if (a->patch_count == 0) measure_flats(&c);
    dissolve_faulty(a);
    for (local_index left = 1; left > 0;) {
        TRY(sow(&c, &left));
        TRY(grow(&c));
    }
    for (local_index side = 0; side < 3 * triangles; side++)
        if (a->kinds[side] == EDGE_SMOOTH && a->facets[side / 3].patch != a->facets[a->ring[side] / 3].patch)
            a->kinds[side] = EDGE_SEAM;
    list_members(a);
    return ACEFMM_SUCCESS;
}
