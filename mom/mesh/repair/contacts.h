/* Where the parts of a mesh touch, cross or nearly touch without sharing nodes. */
#ifndef MESH_REPAIR_CONTACTS_H
#define MESH_REPAIR_CONTACTS_H

#include "mesh/repair/analysis.h"

/* From the surest to the least sure. */
typedef enum contact_kind {
    CONTACT_EXACT,  /* they cross, or touch to within rounding */
    CONTACT_CURVED, /* a node lies on the curved surface or rim that the other's facets stand for */
    CONTACT_LIKELY, /* it nearly does; its neighbours decide whether it is curved or a gap */
    CONTACT_GAP,
    CONTACT_CLEAR, /* a node lies on a facet, but clear of the hollow rim that the facet cuts across */
    CONTACT_SELF   /* a surface passes through itself, which joining cannot mend */
} contact_kind;

typedef struct contact {
    contact_kind kind;
    local_index triangles[2];
    local_index node; /* of the first triangle, which lies on the second; or -1 */
    local_index rim;  /* the side of the second on whose curve it lies; or -1 */
    float misfit;     /* its distance from there */
    local_index site, patches[2];
} contact;

/* Contacts that hang together. It is joined, or left, as a whole. */
typedef struct contact_site {
    contact *contacts;
    local_index count;
    contact_kind kind; /* the surest among them */
    double position[3];
} contact_site;

typedef struct contact_map {
    analysis analysis;
    contact *contacts;
    size_t contact_count;
    contact_site *sites;
    local_index site_count;
    bool is_partial; /* the search ran out of steps */
} contact_map;

static inline bool site_is_joinable(const contact_site *site) {
    return site->kind <= CONTACT_CURVED;
}

static inline bool has_joinable_site(const contact_map *map) {
    for (local_index i = 0; i < map->site_count; i++)
        if (site_is_joinable(&map->sites[i])) return !map->is_partial;
    return false;
}

/* Triangles within this share of their length of each other meet, whatever the file's precision. It is far
   above the rounding of doubles, and far below the width of any triangle that repair keeps. */
#define COINCIDENCE 1e-9

acefmm_status find_contacts(pool *owner, const mesh *m, const repair_options *options, contact_map *map);

/* In sites.c: the last step of find_contacts. It leaves no contact merely likely. */
acefmm_status gather_sites(pool *owner, contact_map *map);

#endif
