/* Joining parts, site by site. A site is cut, tidied and verified, and undone if it fails. Then what the
   joined parts hide is dropped. What is left unjoined is found by the next search for contacts. */
#include "mesh/repair/join.h"

#include "mesh/repair/steps.h"

/* The ways in which a site is tried. Where the order of the steps is not to blame, it is the closing of gaps
   between curved faces; without that, faces that cross are still cut. */
static const join_style styles[] = {{1, true}, {1U << 30, true}, {1, false}};

/* If tidying spoils a site, it is done again without the nodes at fault, up to so many times in all. */
enum { TIDY_ATTEMPTS = 4 };

/* The steps allowed to one attempt on a site, for each node of the triangles in contact there. A step is a
   visit to a triangle or a pair. Chosen: the sites of tests/join mostly take under a third of that. */
enum { SITE_STEPS = 500000, STEPS_PER_NODE = 30000 };

/* The pieces that were made at a site; none if it is not joined. */
typedef struct piece_range {
    local_index first, end;
} piece_range;

typedef struct joining {
    editor e;
    const contact_map *map;
    piece_range *pieces; /* [site] */
} joining;

static acefmm_status enter_site(editor *e, const contact_site *site) {
    editor_begin_zone(e);
    for (const contact *c = site->contacts; c < site->contacts + site->count; c++)
        for (int i = 0; i < 2; i++) TRY(editor_widen_zone(e, c->triangles[i]));
    e->steps_left = SITE_STEPS + STEPS_PER_NODE * (int64_t)e->zone_count;
    return ACEFMM_SUCCESS;
}

/* Verifies the pieces from `first` on. If they are not sound, the tidying is undone. */
static acefmm_status tidy_soundly(editor *e, local_index first, bool *sound) {
    const editor_mark untidy = editor_now(e);
    *sound = false;
    for (int attempt = 0; attempt < TIDY_ATTEMPTS && !*sound && e->steps_left >= 0; attempt++) {
        TRY(tidy_pieces(e));
        TRY(verify_pieces(e, first, sound));
        if (!*sound) editor_undo(e, untidy);
    }
    return ACEFMM_SUCCESS;
}

/* Whether the edge of a piece now carries current that it did not: it links two patches, or a sheet's open
   edge has found its mate. Parts that only have a node in common are not joined. */
static bool has_seam(editor *e, local_index piece) {
    local_index sides[WING_LIMIT];
    for (local_index side = 3 * piece; side < 3 * piece + 3; side++) {
        const local_index a = side_start(e->m, side), b = side_end(e->m, side);
        const int count = editor_edge(e, a, b, sides);
        if (count > 2 || (count == 2 && editor_patch(e, sides[0] / 3) != editor_patch(e, sides[1] / 3)))
            return true;
    }
    return false;
}

static bool has_joined(editor *e, const contact_site *site, local_index first, int64_t merges_before) {
    if (e->m->triangle_count == first) return false;
    for (const contact *c = site->contacts; c < site->contacts + site->count; c++)
        if (c->patches[0] == c->patches[1] && c->kind <= CONTACT_CURVED) return true;
    for (local_index t = first; t < e->m->triangle_count; t++)
        if (!e->triangles[t].is_dead && has_seam(e, t)) return true;
    return e->merges > merges_before;
}

static acefmm_status join_site(editor *e, const contact_site *site) {
    const editor_mark before = editor_now(e);
    bool sound = false;
    for (size_t i = 0; i < COUNT_OF(styles) && !sound; i++) {
        const int64_t merges = e->merges;
        TRY(enter_site(e, site));
        TRY(land_nodes(e, site, &styles[i]));
        TRY(cut_triangles(e, &styles[i]));
        if (e->steps_left >= 0 && has_joined(e, site, before.triangles, merges))
            TRY(tidy_soundly(e, before.triangles, &sound));
        if (!sound) editor_undo(e, before);
    }
    return ACEFMM_SUCCESS;
}

/* The living triangles as a mesh of their own, and what can be seen of them from outside. */
typedef struct snapshot {
    mesh m;
    local_index *number; /* [triangle of the editor] here */
    exposure *exposures;
    bool *is_joined, *is_tangled; /* [body]; it is tangled if crossings are left in it */
} snapshot;

static acefmm_status take_snapshot(pool *owner, const editor *e, snapshot *s) {
    *s = (snapshot){.m = {owner, e->m->node_count, .nodes = e->m->nodes}};
    TRY(NEW(owner, s->m.triangles, 3 * (size_t)e->m->triangle_count));
    TRY(NEW(owner, s->number, e->m->triangle_count));
    for (local_index t = 0; t < e->m->triangle_count; t++) {
        if (e->triangles[t].is_dead) continue;
        s->number[t] = s->m.triangle_count++;
        for (int c = 0; c < 3; c++) mesh_triangle(&s->m, s->number[t])[c] = mesh_triangle(e->m, t)[c];
    }
    TRY(NEW(owner, s->exposures, s->m.triangle_count));
    TRY(NEW(owner, s->is_joined, s->m.triangle_count));
    TRY(NEW(owner, s->is_tangled, s->m.triangle_count));
    return find_exposures(&s->m, s->exposures);
}

static void mark_tangle(editor *e, const contact *c, const snapshot *s) {
    if (c->kind != CONTACT_SELF && (c->kind != CONTACT_EXACT || c->node >= 0)) return;
    meeting found[MEETING_LIMIT];
    const double tolerance = COINCIDENCE * triangle_length(e->m, c->triangles[0]);
    const int count = find_meetings(e->m, c->triangles[0], c->triangles[1], tolerance, found);
    if (count == 0 || found[count - 1].kind == CORNER_ON_TRIANGLE) return;
    for (int i = 0; i < 6; i++) FOR_CORNERS_AT(e, mesh_triangle(e->m, c->triangles[i / 3])[i % 3], corner) {
            s->is_tangled[s->exposures[s->number[corner / 3]].body] = true;
        }
}

static void mark_bodies(joining *j, const snapshot *s) {
    editor *e = &j->e;
    for (local_index t = e->analysed; t < e->m->triangle_count; t++)
        if (!e->triangles[t].is_dead) s->is_joined[s->exposures[s->number[t]].body] = true;
    for (local_index i = 0; i < j->map->site_count; i++)
        for (local_index k = 0; j->pieces[i].first == j->pieces[i].end && k < j->map->sites[i].count; k++)
            mark_tangle(e, &j->map->sites[i].contacts[k], s);
}

/* In a body that still crosses another, or itself, inside and outside are not to be trusted, so nothing is
   dropped there. *leaks is set if a solid has lost its inside. */
static acefmm_status drop_buried(joining *j, local_index *dropped, bool *leaks) {
    SCRATCH(scratch);
    editor *e = &j->e;
    snapshot s;
    TRY(take_snapshot(&scratch, e, &s));
    mark_bodies(j, &s);
    for (local_index t = 0; t < e->m->triangle_count; t++) {
        if (e->triangles[t].is_dead) continue;
        const exposure seen = s.exposures[s.number[t]];
        const patch_facts patch = e->s->patches[editor_patch(e, t)];
        if (!s.is_joined[seen.body] || s.is_tangled[seen.body]) continue;
        *leaks |= seen.faces == 2 && !patch.is_open && !patch.has_junction;
        if (seen.faces > 0) continue;
        TRY(editor_kill(e, t));
        ++*dropped;
    }
    return ACEFMM_SUCCESS;
}

/* With the buried pieces gone, more nodes of the seams are free to go. */
static acefmm_status tidy_again(joining *j) {
    editor *e = &j->e;
    for (local_index i = 0; i < j->map->site_count; i++) {
        if (j->pieces[i].first == j->pieces[i].end) continue;
        bool sound = false;
        TRY(enter_site(e, &j->map->sites[i]));
        for (local_index t = j->pieces[i].first; t < j->pieces[i].end; t++)
            if (!e->triangles[t].is_dead) TRY(editor_widen_zone(e, t));
        TRY(tidy_soundly(e, e->m->triangle_count, &sound));
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status drop_dead(const editor *e) {
    local_index kept = 0, unused = 0;
    for (local_index t = 0; t < e->m->triangle_count; t++)
        if (!e->triangles[t].is_dead) keep_triangle(e->m, t, kept++);
    e->m->triangle_count = kept;
    return drop_unused_nodes(e->m, &unused);
}

static acefmm_status join_all(joining *j, const repair_options *options, mesh_repairs *record, bool *leaks) {
    editor *e = &j->e;
    for (local_index i = 0; i < j->map->site_count; i++) {
        const contact_site *site = &j->map->sites[i];
        j->pieces[i].first = e->m->triangle_count;
        if (site_is_joinable(site)) TRY(join_site(e, site));
        j->pieces[i].end = e->m->triangle_count;
        if (j->pieces[i].end > j->pieces[i].first) places_add(&record->joints, options, site->position);
    }
    if (options->keep_buried || e->killed_count == 0) return ACEFMM_SUCCESS;
    const local_index buried = record->buried_triangles;
    TRY(drop_buried(j, &record->buried_triangles, leaks));
    return !*leaks && record->buried_triangles > buried ? tidy_again(j) : ACEFMM_SUCCESS;
}

acefmm_status join_sites(mesh *m, const contact_map *map, const repair_options *options,
                         mesh_repairs *repairs, bool *has_changed) {
    *has_changed = false;
    if (!has_joinable_site(map)) return ACEFMM_SUCCESS;
    SCRATCH(scratch);
    joining j = {.map = map};
    mesh_repairs record = *repairs;
    TRY(NEW(&scratch, j.pieces, map->site_count));
    TRY(editor_create(&scratch, m, &map->analysis, &j.e));
    const editor_mark start = editor_now(&j.e);
    bool leaks = false;
    const acefmm_status status = join_all(&j, options, &record, &leaks);
    if (status != ACEFMM_SUCCESS || leaks) editor_undo(&j.e, start);
    if (j.e.killed_count == 0) return status;
    *repairs = record;
    *has_changed = true;
    return drop_dead(&j.e);
}
