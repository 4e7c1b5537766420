/* The faults that repair leaves, and the words for them. */
#include "mesh/repair/steps.h"

#include <stdio.h>
#include <string.h>

/* A coordinate under this share of a position's largest is shown as 0, since it is left from turning it. */
#define SHOWN_PRECISION 1e-12

void places_add(fault_places *places, const repair_options *options, const double point[3]) {
    if (places->count < LISTED_PLACES) file_position(options, point, places->positions[places->count]);
    places->count++;
}

static mesh_fault fault_at(const mesh *m, fault_kind kind, local_index side, int corner_count) {
    mesh_fault fault = {kind, .corner_count = corner_count};
    for (int c = 0; c < corner_count; c++, side = side_after(side))
        memcpy(fault.corners[c], mesh_node(m, side_start(m, side)), sizeof fault.corners[c]);
    return fault;
}

static acefmm_status list_fault(mesh_faults *faults, mesh_fault fault) {
    if (!faults) return ACEFMM_SUCCESS;
    TRY(GROW(faults->owner, faults->list, faults->room, faults->count + 1));
    faults->list[faults->count++] = fault;
    return ACEFMM_SUCCESS;
}

static acefmm_status record_fault(mesh_fault fault, const repair_options *options, mesh_repairs *repairs) {
    double middle[3] = {0, 0, 0};
    for (int c = 0; c < fault.corner_count; c++)
        add_scaled3(middle, 1.0 / fault.corner_count, fault.corners[c]);
    places_add(&repairs->faults[fault.kind], options, middle);
    return list_fault(options->faults, fault);
}

static acefmm_status record_shapes(const analysis *s, const repair_options *options, mesh_repairs *repairs) {
    const mesh *m = s->m;
    for (local_index t = 0; t < m->triangle_count; t++) {
        if (triangle_is_sliver(m, t))
            TRY(record_fault(fault_at(m, FAULT_SLIVER, 3 * t, 3), options, repairs));
        for (local_index side = 3 * t; side < 3 * t + 3; side++)
            if (s->ring[side] == side)
                TRY(record_fault(fault_at(m, FAULT_OPEN_EDGE, side, 2), options, repairs));
            else if (s->ring[side] < side && edge_is_junction(s->ring, side))
                TRY(record_fault(fault_at(m, FAULT_JUNCTION, side, 2), options, repairs));
    }
    return ACEFMM_SUCCESS;
}

/* listed[triangle] has a bit for each kind under which it is in the list. */
static acefmm_status list_site(const mesh *m, const contact_site *site, fault_kind kind, uint8_t *listed,
                               mesh_faults *faults) {
    for (const contact *c = site->contacts; c < site->contacts + site->count; c++)
        for (int i = 0; i < 2; i++) {
            if (listed[c->triangles[i]] >> kind & 1) continue;
            listed[c->triangles[i]] |= (uint8_t)(1 << kind);
            TRY(list_fault(faults, fault_at(m, kind, 3 * c->triangles[i], 3)));
        }
    return ACEFMM_SUCCESS;
}

acefmm_status record_faults(const contact_map *map, const repair_options *options, mesh_repairs *repairs) {
    SCRATCH(scratch);
    const mesh *m = map->analysis.m;
    uint8_t *listed = NULL;
    if (options->faults) TRY(NEW(&scratch, listed, m->triangle_count));
    for (local_index i = 0; i < map->site_count; i++) {
        const contact_site *site = &map->sites[i];
        const fault_kind kind = site_is_joinable(site)       ? FAULT_CONTACT
                                : site->kind == CONTACT_SELF ? FAULT_SELF_INTERSECTION
                                                             : FAULT_GAP;
        places_add(&repairs->faults[kind], options, site->position);
        if (listed) TRY(list_site(m, site, kind, listed, options->faults));
    }
    repairs->joining_was_off = options->no_join;
    repairs->search_was_cut_short = map->is_partial;
    return record_shapes(&map->analysis, options, repairs);
}

const char *fault_kind_name(fault_kind kind) {
    static const char *const names[FAULT_KINDS] = {"open edge",         "junction",         "sliver",
                                                   "self-intersection", "unjoined contact", "doubtful gap"};
    return names[kind];
}

places_text fault_places_text(const fault_places *places) {
    places_text out = {""};
    const int listed = MIN(places->count, LISTED_PLACES), others = places->count - listed;
    size_t used = 0;
    for (int i = 0; i < listed; i++) {
        const double *exact = places->positions[i];
        double shown[3];
        for (int axis = 0; axis < 3; axis++)
            shown[axis] = fabs(exact[axis]) > SHOWN_PRECISION * norm3(exact) ? exact[axis] : 0;
        const char *before = i == 0 ? "" : i + 1 == places->count ? " and " : ", ";
        used += (size_t)snprintf(out.text + used, sizeof out.text - used, "%s(%.6g, %.6g, %.6g)", before,
                                 shown[0], shown[1], shown[2]);
    }
    if (others > 0)
        (void)snprintf(out.text + used, sizeof out.text - used, " and %d more place%s", others,
                       others > 1 ? "s" : "");
    return out;
}

void warn_of_faults(const mesh_repairs *repairs, message_sink *messages) {
    const struct {
        fault_kind kind;
        const char *before, *after;
    } warnings[] = {
        {FAULT_SELF_INTERSECTION, "a surface passes through itself",
         "mend it in the modeller, or mesh it more finely if it is a thin wall"},
        {FAULT_CONTACT, "parts touch or cross without being joined",
         repairs->joining_was_off
             ? "joining is off by `no_join`, so no current flows between them and the result may be far off"
             : "they meet only in a point, or could not be joined safely, so no current flows between them; "
               "unite them in the modeller"},
        {FAULT_GAP, "a very narrow gap is left open",
         "no current crosses it; if the parts are meant to touch, unite them in the modeller"},
    };
    for (size_t i = 0; i < COUNT_OF(warnings); i++)
        if (repairs->faults[warnings[i].kind].count > 0)
            message_warn(messages, "%s at %s: %s", warnings[i].before,
                         fault_places_text(&repairs->faults[warnings[i].kind]).text, warnings[i].after);
    if (repairs->search_was_cut_short)
        message_warn(messages, "too many triangles crowd together to find every place where parts touch, so "
                               "none were joined: check the mesh in the modeller");
}
