/* The check of a joined site, which trusts nothing that the steps before it assumed. A piece must face as its
   origin does, be no flatter than repair allows, leave no hole in a solid, and meet other triangles only at
   common nodes and edges. */
#include "mesh/repair/join.h"
#include "mesh/repair/steps.h"

typedef struct verdict {
    editor *e;
    bool sound;
} verdict;

static void reject(verdict *v, local_index triangle) {
    v->sound = false;
    for (int c = 0; c < 3; c++) v->e->nodes[mesh_triangle(v->e->m, triangle)[c]].pinned_in = v->e->zone;
}

static bool is_fit(editor *e, local_index piece) {
    const mesh *m = e->m;
    if (triangle_is_flat(m, piece) || !(editor_quality(e, mesh_triangle(m, piece), piece) > 0)) return false;
    if (e->s->patches[editor_patch(e, piece)].is_open) return true;
    local_index sides[WING_LIMIT];
    for (local_index side = 3 * piece; side < 3 * piece + 3; side++)
        if (editor_edge(e, side_start(m, side), side_end(m, side), sides) == 1) return false;
    return true;
}

static acefmm_status verify_pair(void *context, local_index a, local_index b) {
    verdict *v = context;
    meeting found[MEETING_LIMIT];
    if (find_meetings(v->e->m, a, b, COINCIDENCE * triangle_length(v->e->m, a), found) > 0) {
        reject(v, a);
        reject(v, b);
    }
    return ACEFMM_SUCCESS;
}

acefmm_status verify_pieces(editor *e, local_index first, bool *sound) {
    SCRATCH(scratch);
    verdict v = {e, .sound = true};
    pair_search search = {e->m, .visit = verify_pair, .context = &v, .steps_left = &e->steps_left};
    TRY(editor_list_zone(e, &scratch, &search.items, &search.count));
    for (search_item *item = search.items; item < search.items + search.count; item++) {
        item->chart = item->triangle < first ? 0 : NO_CHART;
        item->reach = editor_facet(e, item->triangle)->touching;
        if (item->triangle >= first && !is_fit(e, item->triangle)) reject(&v, item->triangle);
    }
    TRY(search_pairs(&search));
    *sound = v.sound && e->steps_left >= 0;
    return ACEFMM_SUCCESS;
}
