/* Sorts contacts into sites, and settles those that rest on curvature. One node may lie on another part's
   true surface by chance, and one may miss it by an error of the estimate. So at each site the nodes of one
   patch that are near another vote: if most of them fit, all are in contact, and otherwise the gap is real.
 */
#include "mesh/disjoint_sets.h"
#include "mesh/repair/contacts.h"

#include <stdlib.h>

/* Self-intersections make sites of their own, numbered after the nodes. */
static acefmm_status label_sites(const contact_map *map, bool is_self) {
    SCRATCH(scratch);
    const mesh *m = map->analysis.m;
    local_index *sets = NULL;
    TRY(sets_create(&scratch, m->node_count, &sets));
    for (int pass = 0; pass < 2; pass++)
        for (contact *c = map->contacts; c < map->contacts + map->contact_count; c++) {
            if ((c->kind == CONTACT_SELF) != is_self) continue;
            const local_index first = mesh_triangle(m, c->triangles[0])[0];
            for (int i = 1; i < 6; i++) sets_join(sets, first, mesh_triangle(m, c->triangles[i / 3])[i % 3]);
            c->site = set_of(sets, first) + (is_self ? m->node_count : 0);
        }
    return ACEFMM_SUCCESS;
}

/* The first BALLOT_KEYS keys tell which vote a contact belongs to, and the next which node casts it. */
enum { BALLOT_KEYS = 4, NODE_KEYS = 5, ALL_KEYS = 9 };

static int compare_keys(const contact *a, const contact *b, int count) {
    double keys[2][ALL_KEYS];
    for (int i = 0; i < 2; i++) {
        const contact *c = i ? b : a;
        const double own[ALL_KEYS] = {c->site, c->rim < 0,        c->patches[0],   c->patches[1],  c->node,
                                      c->kind, (double)c->misfit, c->triangles[0], c->triangles[1]};
        for (int k = 0; k < count; k++) keys[i][k] = own[k];
    }
    for (int k = 0; k < count; k++)
        if (keys[0][k] != keys[1][k]) return keys[0][k] < keys[1][k] ? -1 : 1;
    return 0;
}

static int compare_contacts(const void *left, const void *right) {
    return compare_keys(left, right, ALL_KEYS);
}

/* Only the best contact of each node counts. The others just mark their triangles from then on. */
static void vote(contact *contacts, size_t count) {
    int64_t lead = 0;
    for (size_t i = count - 1; i > 0; i--)
        if (compare_keys(&contacts[i - 1], &contacts[i], NODE_KEYS) == 0) contacts[i].node = -1;
    for (const contact *c = contacts; c < contacts + count; c++)
        if (c->node >= 0) lead += (c->kind == CONTACT_CURVED) - (c->kind == CONTACT_LIKELY);
    for (contact *c = contacts; c < contacts + count; c++)
        if (c->kind == CONTACT_CURVED || c->kind == CONTACT_LIKELY)
            c->kind = lead > 0 && c->node >= 0 ? CONTACT_CURVED : CONTACT_GAP;
}

static void locate(const mesh *m, const contact *c, double position[3]) {
    meeting found[MEETING_LIMIT];
    const double length = triangle_length(m, c->triangles[0]);
    double weights[3] = {1.0 / 3, 1.0 / 3, 1.0 / 3};
    if (c->node >= 0) {
        for (int axis = 0; axis < 3; axis++) position[axis] = mesh_node(m, c->node)[axis];
    } else if (find_meetings(m, c->triangles[0], c->triangles[1], COINCIDENCE * length, found) > 0) {
        triangle_point(m, found[0].triangles[0], found[0].weights[0], position);
    } else {
        const int smaller = triangle_length(m, c->triangles[1]) < length;
        triangle_point(m, c->triangles[smaller], weights, position);
        nearest_on_triangle(m, c->triangles[!smaller], position, weights);
        triangle_point(m, c->triangles[!smaller], weights, position);
    }
}

/* The facets on the two sides of a narrow curved slot overlap, though the true rims do not. */
static bool is_slot(const contact *contacts, local_index count) {
    int64_t lead = 0;
    for (const contact *c = contacts; c < contacts + count; c++)
        if (c->node >= 0) lead += (c->kind == CONTACT_CLEAR) - (c->kind <= CONTACT_CURVED);
    return lead > 1;
}

static contact_site site_of(const mesh *m, contact *contacts, local_index count) {
    const contact *surest = contacts;
    for (const contact *c = contacts; c < contacts + count; c++)
        if (c->kind < surest->kind || (c->kind == surest->kind && c->node >= 0 && surest->node < 0))
            surest = c;
    contact_site site = {contacts, count, .kind = is_slot(contacts, count) ? CONTACT_GAP : surest->kind};
    locate(m, surest, site.position);
    return site;
}

/* The count of contacts from `first` on that agree with it in so many keys. */
static size_t run_length(const contact_map *map, size_t first, int keys) {
    size_t end = first + 1;
    while (end < map->contact_count && compare_keys(&map->contacts[first], &map->contacts[end], keys) == 0)
        end++;
    return end - first;
}

acefmm_status gather_sites(pool *owner, contact_map *map) {
    if (map->contact_count == 0) return ACEFMM_SUCCESS;
    TRY(label_sites(map, false));
    TRY(label_sites(map, true));
    qsort(map->contacts, map->contact_count, sizeof *map->contacts, compare_contacts);
    for (size_t first = 0, count = 0; first < map->contact_count; first += count) {
        count = run_length(map, first, BALLOT_KEYS);
        vote(map->contacts + first, count);
    }
    for (size_t first = 0, count = 0, room = 0; first < map->contact_count; first += count) {
        count = run_length(map, first, 1);
        TRY(GROW(owner, map->sites, room, map->site_count + 1));
        map->sites[map->site_count++] = site_of(map->analysis.m, map->contacts + first, (local_index)count);
    }
    return ACEFMM_SUCCESS;
}
