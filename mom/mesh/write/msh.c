/* MSH 4.1 gives groups to the surfaces and solids of a geometry, not to triangles. So each membership becomes
   a surface, and each volume group a solid that those surfaces bound. */
#include "mesh/write/msh.h"

#include "mesh/groups.h"
#include "mesh/write/c_locale.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* A group that is one of a surface's. */
typedef struct tie {
    local_index group, surface;
} tie;

typedef struct writing {
    const mesh *m;
    FILE *file;
    pool *scratch;
    local_index group_count, surface_count;
    local_index *surface_of; /* [membership]: from 1, or 0 if no triangle has it */
    local_index *examples;   /* [surface - 1]: a triangle of it */
    int32_t *tags;           /* [group] */
    bool *repeats_tag;       /* [group]: an earlier one has the same tag and name */
    char box[6 * 26];        /* the bounding box, which serves every entity */
} writing;

static acefmm_status number_surfaces(writing *w) {
    const size_t memberships = w->m->groups ? w->m->groups->known_sets.count + 1 : 1;
    TRY(NEW(w->scratch, w->surface_of, memberships));
    TRY(NEW(w->scratch, w->examples, memberships));
    for (local_index t = 0; t < w->m->triangle_count; t++) {
        local_index *surface = &w->surface_of[mesh_membership(w->m, t)];
        if (*surface) continue;
        w->examples[w->surface_count] = t;
        *surface = ++w->surface_count;
    }
    return ACEFMM_SUCCESS;
}

static item_key number_key(const void *items, local_index group) {
    const mesh_group *g = &((const mesh_groups *)items)->list[group];
    return (item_key){{(uint64_t)g->number, g->is_volume}};
}

/* The solids of one physical volume share its number and name. Any other group needs a tag of its own. */
static acefmm_status choose_tags(writing *w) {
    const mesh_groups *groups = w->m->groups;
    index_set taken = {.owner = w->scratch, .key_of = number_key, .items = groups};
    TRY(NEW(w->scratch, w->tags, w->group_count));
    TRY(NEW(w->scratch, w->repeats_tag, w->group_count));
    for (local_index g = 0, first = 0; g < w->group_count; g++) {
        if (groups->list[g].number < 1 || groups->list[g].number > INT32_MAX) continue;
        TRY(index_set_add(&taken, g, &first));
        if (strcmp(mesh_group_name(w->m, g), mesh_group_name(w->m, first)) != 0) continue;
        w->tags[g] = (int32_t)groups->list[g].number;
        w->repeats_tag[g] = first != g;
    }
    for (local_index g = 0, tag = 0; g < w->group_count; g++)
        while (!w->tags[g])
            if (index_set_find(&taken, (item_key){{(uint64_t)++tag, groups->list[g].is_volume}}) < 0)
                w->tags[g] = tag;
    return ACEFMM_SUCCESS;
}

static bool is_named(const writing *w, local_index group) {
    return *mesh_group_name(w->m, group) && !w->repeats_tag[group];
}

/* The format has no escapes. A name that holds quotation marks is written bare, which keeps them unless one
   comes first or a comment mark would cut the name. Then they become apostrophes. */
static void write_name(FILE *file, const char *name) {
    const bool is_bare = strchr(name, '"') && !strchr("\" \t", *name) && !strchr(name, '#');
    if (!is_bare) (void)fputc('"', file);
    for (; *name; name++) (void)fputc(*name == '"' && !is_bare ? '\'' : *name, file);
    (void)fputs(is_bare ? "\n" : "\"\n", file);
}

static void write_names(const writing *w) {
    local_index count = 0;
    for (local_index g = 0; g < w->group_count; g++) count += is_named(w, g);
    if (count == 0) return;
    (void)fprintf(w->file, "$PhysicalNames\n%d\n", count);
    for (local_index g = 0; g < w->group_count; g++) {
        if (!is_named(w, g)) continue;
        (void)fprintf(w->file, "%d %d ", w->m->groups->list[g].is_volume ? 3 : 2, w->tags[g]);
        write_name(w->file, mesh_group_name(w->m, g));
    }
    (void)fputs("$EndPhysicalNames\n", w->file);
}

/* Of one kind, in rising order. */
static int groups_of(const writing *w, local_index surface, bool is_volume, local_index *found) {
    local_index all[TRIANGLE_GROUP_LIMIT];
    int count = 0;
    for (int i = mesh_triangle_groups(w->m, w->examples[surface - 1], all); i > 0; i--)
        if (w->m->groups->list[all[i - 1]].is_volume == is_volume) found[count++] = all[i - 1];
    return count;
}

static int compare_ties(const void *left, const void *right) {
    const tie *a = left, *b = right;
    return a->group != b->group ? a->group - b->group : a->surface - b->surface;
}

/* The walls of all volumes, sorted by their groups. */
static acefmm_status list_walls(const writing *w, tie **walls, size_t *count) {
    local_index found[TRIANGLE_GROUP_LIMIT];
    size_t room = 0;
    for (local_index surface = 1; surface <= w->surface_count; surface++)
        for (int i = groups_of(w, surface, true, found); i > 0; i--) {
            TRY(GROW(w->scratch, *walls, room, *count + 1));
            (*walls)[(*count)++] = (tie){found[i - 1], surface};
        }
    if (*walls) qsort(*walls, *count, sizeof **walls, compare_ties);
    return ACEFMM_SUCCESS;
}

static acefmm_status write_entities(const writing *w) {
    local_index found[TRIANGLE_GROUP_LIMIT], solids = 0;
    tie *walls = NULL;
    size_t wall_count = 0;
    TRY(list_walls(w, &walls, &wall_count));
    for (size_t i = 0; i < wall_count; i++) solids += i == 0 || walls[i].group != walls[i - 1].group;
    (void)fprintf(w->file, "$Entities\n0 0 %d %d\n", w->surface_count, solids);
    for (local_index surface = 1; surface <= w->surface_count; surface++) {
        const int count = groups_of(w, surface, false, found);
        (void)fprintf(w->file, "%d %s %d", surface, w->box, count);
        for (int i = 0; i < count; i++) (void)fprintf(w->file, " %d", w->tags[found[i]]);
        (void)fputs(" 0\n", w->file);
    }
    for (size_t i = 0, end = 0, solid = 1; i < wall_count; solid++) {
        while (end < wall_count && walls[end].group == walls[i].group) end++;
        (void)fprintf(w->file, "%zu %s 1 %d %zu", solid, w->box, w->tags[walls[i].group], end - i);
        for (; i < end; i++) (void)fprintf(w->file, " %d", walls[i].surface);
        (void)fputc('\n', w->file);
    }
    (void)fputs("$EndEntities\n", w->file);
    return ACEFMM_SUCCESS;
}

static void write_nodes(const mesh *m, FILE *file) {
    (void)fprintf(file, "$Nodes\n1 %d 1 %d\n2 1 0 %d\n", m->node_count, m->node_count, m->node_count);
    for (local_index n = 1; n <= m->node_count; n++) (void)fprintf(file, "%d\n", n);
    for (local_index n = 0; n < m->node_count; n++)
        (void)fprintf(file, "%.17g %.17g %.17g\n", mesh_node(m, n)[0], mesh_node(m, n)[1],
                      mesh_node(m, n)[2]);
    (void)fputs("$EndNodes\n", file);
}

static local_index end_of_block(const mesh *m, local_index first) {
    local_index end = first + 1;
    while (end < m->triangle_count && mesh_membership(m, end) == mesh_membership(m, first)) end++;
    return end;
}

/* A block for each run of one membership keeps the triangles in their order. */
static void write_triangles(const writing *w) {
    const mesh *m = w->m;
    local_index blocks = 0;
    for (local_index t = 0; t < m->triangle_count; t = end_of_block(m, t)) blocks++;
    (void)fprintf(w->file, "$Elements\n%d %d 1 %d\n", blocks, m->triangle_count, m->triangle_count);
    for (local_index t = 0; t < m->triangle_count;) {
        const local_index end = end_of_block(m, t);
        (void)fprintf(w->file, "2 %d 2 %d\n", w->surface_of[mesh_membership(m, t)], end - t);
        for (; t < end; t++) {
            const local_index *corners = mesh_triangle(m, t);
            (void)fprintf(w->file, "%d %d %d %d\n", t + 1, corners[0] + 1, corners[1] + 1, corners[2] + 1);
        }
    }
    (void)fputs("$EndElements\n", w->file);
}

acefmm_status mesh_write_msh(const mesh *m, FILE *file) {
    SCRATCH(scratch);
    C_LOCALE(locale);
    if (!file) return FAIL(ACEFMM_ERROR_ARGUMENT, "the file for the mesh is a null pointer");
    writing w = {.m = m, .file = file, .scratch = &scratch, .group_count = m->groups ? m->groups->count : 0};
    const mesh_measures z = mesh_measure(m);
    (void)snprintf(w.box, sizeof w.box, "%.17g %.17g %.17g %.17g %.17g %.17g", z.lower[0], z.lower[1],
                   z.lower[2], z.upper[0], z.upper[1], z.upper[2]);
    TRY(number_surfaces(&w));
    TRY(choose_tags(&w));
    (void)fputs("$MeshFormat\n4.1 0 8\n$EndMeshFormat\n", file);
    write_names(&w);
    TRY(write_entities(&w));
    write_nodes(m, file);
    write_triangles(&w);
    if (fflush(file) == 0 && !ferror(file)) return ACEFMM_SUCCESS;
    return FAIL(ACEFMM_ERROR_FILE, "the mesh cannot be written: %s", strerror(errno));
}
