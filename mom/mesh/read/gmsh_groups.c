/* Gmsh's physical surfaces and volumes. Before version 4 each element has the tag of one, and is repeated for
   any other. From then on $Entities lists the tags of each surface and solid of the geometry, and the
   surfaces that bound each solid. A minus sign on a tag only reverses the surface, and each dimension has its
   own tags. */
#include "mesh/read/gmsh.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { SURFACE = 2, VOLUME = 3, DIMENSIONS = 4 };

/* Stands for the solid in the group that holds a physical volume's name until the end of the file. */
#define WHOLE_VOLUME INT64_MIN

/* A surface or a solid. */
typedef struct gmsh_region {
    int64_t dimension, tag;
    bool is_cut;       /* between partitions */
    membership listed; /* its physical groups */
    membership groups; /* those, and the volumes that it bounds */
    int64_t physical;  /* the group that a partition's group is a piece of */
} gmsh_region;

static item_key region_key(const void *items, local_index position) {
    const gmsh_region *region = &((const gmsh *)items)->regions[position];
    return (item_key){{(uint64_t)region->tag, (uint64_t)region->dimension}};
}

/* Its position, or -1. */
static local_index find_region(const gmsh *g, int64_t dimension, int64_t tag) {
    return index_set_find(&g->regions_by_tag, (item_key){{(uint64_t)tag, (uint64_t)dimension}});
}

static acefmm_status add_region(gmsh *g, place where, gmsh_region region) {
    pool *scratch = g->b->scratch;
    const size_t count = g->regions_by_tag.count;
    local_index first = 0;
    if (count == MESH_COUNT_LIMIT) return DAMAGE_AT(where, "there are over %d entities", MESH_COUNT_LIMIT);
    if (count == 0) g->regions_by_tag = (index_set){.owner = scratch, .key_of = region_key, .items = g};
    TRY(GROW(scratch, g->regions, g->region_room, count + 1));
    g->regions[count] = region;
    TRY(index_set_add(&g->regions_by_tag, (local_index)count, &first));
    if (g->regions[first].listed == region.listed) return ACEFMM_SUCCESS;
    return DAMAGE_AT(where, "%s %" PRId64 " is listed twice, with different physical tags",
                     region.dimension == VOLUME ? "volume" : "surface", region.tag);
}

static group_id physical_id(int64_t dimension, int64_t tag, int64_t solid) {
    return (group_id){.number = llabs(tag), .is_volume = dimension == VOLUME, .solid = solid};
}

/* Version 2 can hold partitions as groups with names such as _part{1,2}_physical{7}_dim{2}. */
static bool names_partition(word name, gmsh_region *region) {
    static const char middle[] = "}_physical{";
    const char *end = word_starts_with(name, "_part{") ? strstr(name.text, middle) : NULL;
    if (!end) return false;
    const char *number = end + strlen(middle);
    region->is_cut = region->dimension == SURFACE && memchr(name.text, ',', (size_t)(end - name.text));
    return word_to_integer((word){number, (int)strcspn(number, "}")}, &region->physical);
}

static acefmm_status name_group(builder *b, place where, int64_t dimension, int64_t tag, word name) {
    mesh *m = b->growth.m;
    local_index group = 0;
    TRY(builder_find_group(b, where, physical_id(dimension, tag, WHOLE_VOLUME), &group));
    const char *known = mesh_group_name(m, group);
    if (!*known)
        return builder_locate_fault(where, mesh_name_group(m, group, name.text, (size_t)name.length));
    if (strlen(known) == (size_t)name.length && memcmp(known, name.text, strlen(known)) == 0)
        return ACEFMM_SUCCESS;
    return DAMAGE_AT(where, "physical %s %" PRId64 " has two names; remove one",
                     dimension == VOLUME ? "volume" : "surface", tag);
}

/* A dimension, which version 2.0 lacks, a tag, and a name, which may hold a comment mark if it is quoted. */
static acefmm_status read_name(gmsh *g, source *s) {
    int64_t dimension = SURFACE, tag = 0;
    TRY(source_require_line(s, "a physical name"));
    TRY(value_integer(s, INT32, "a dimension", &tag));
    if (s->rest[strspn(s->rest, " \t")] != '"') {
        dimension = tag;
        TRY(value_integer(s, INT32, "a physical tag", &tag));
    }
    word name = word_trimmed(s->rest, strlen(s->rest));
    if (name.length > 0 && name.text[0] == '"') {
        source_restore_comment(s);
        name.text++;
        name.length = (int)strcspn(name.text, "\"");
        if (!name.text[name.length]) return DAMAGE(s, "a physical name lacks its closing quote");
    }
    if (dimension != SURFACE && dimension != VOLUME) return ACEFMM_SUCCESS;
    gmsh_region partition = {.dimension = dimension, .tag = tag};
    if (g->version < MSH_40 && names_partition(name, &partition))
        return add_region(g, source_place(s), partition);
    return name_group(g->b, source_place(s), dimension, tag, source_as_typed(s, name));
}

/* This section is text even in a binary file. */
static acefmm_status read_names(gmsh *g, source *s) {
    int64_t count = 0;
    s->binary = false;
    TRY(source_require_line(s, "a count"));
    TRY(value_count(s, INT32, "physical names", &count));
    for (int64_t i = 0; i < count; i++) TRY(read_name(g, s));
    s->rest = "";
    return gmsh_end_section(s);
}

static acefmm_status skip_list(const gmsh *g, source *s, const char *things) {
    int64_t count = 0;
    TRY(value_count(s, g->size_type, things, &count));
    return values_skip(s, INT32, "a tag", count);
}

/* An entity on a cut is in several partitions, and any other in one that the file holds. */
static acefmm_status read_partitions(gmsh *g, source *s) {
    int64_t count = 0, partition = 0;
    TRY(value_count(s, g->size_type, "partitions", &count));
    if (count != 1) return values_skip(s, INT32, "a partition", count);
    TRY(value_integer(s, INT32, "a partition", &partition));
    g->only_partition = g->only_partition == 0 || g->only_partition == partition ? partition : -1;
    return ACEFMM_SUCCESS;
}

/* The entity in hand. A partitioned one is a piece of a parent, whose physical tags it repeats. */
typedef struct gmsh_entity {
    int64_t dimension, tag, parent_dimension, parent;
    membership groups;
} gmsh_entity;

/* A cut between partitions is a surface, but its parent and its tags are those of the solid that it cuts. */
static acefmm_status join_physical(builder *b, place where, int64_t tag, gmsh_entity *e) {
    if (tag == 0 || e->dimension < SURFACE || e->dimension != e->parent_dimension) return ACEFMM_SUCCESS;
    return builder_join_group(b, where, physical_id(e->dimension, tag, e->parent), &e->groups);
}

/* The surfaces that bound each piece of a solid. */
typedef struct boundary_list {
    struct boundary {
        local_index surface, solid;
    } * items;
    size_t count, room;
} boundary_list;

static acefmm_status read_bounding_surfaces(const gmsh *g, source *s, const gmsh_entity *e,
                                            boundary_list *list) {
    local_index solids[TRIANGLE_GROUP_LIMIT];
    const int solid_count = membership_groups(g->b->growth.m->groups, e->groups, solids);
    int64_t count = 0;
    TRY(value_count(s, g->size_type, "bounding surfaces", &count));
    for (int64_t i = 0, tag = 0; i < count; i++) {
        TRY(value_integer(s, INT32, "a bounding surface", &tag));
        const local_index surface = find_region(g, SURFACE, llabs(tag));
        TRY(GROW(s->owner, list->items, list->room, list->count + (size_t)solid_count));
        for (int v = 0; surface >= 0 && v < solid_count; v++)
            list->items[list->count++] = (struct boundary){surface, solids[v]};
    }
    return ACEFMM_SUCCESS;
}

static int compare_boundaries(const void *left, const void *right) {
    const struct boundary *a = left, *b = right;
    return a->surface != b->surface ? a->surface - b->surface : a->solid - b->solid;
}

/* A surface that is listed twice has the solid on both sides, and is no wall of it. */
static acefmm_status join_bounded_solids(const gmsh *g, const boundary_list *list) {
    if (list->count > 1) qsort(list->items, list->count, sizeof *list->items, compare_boundaries);
    for (size_t i = 0; i < list->count; i++) {
        const struct boundary *item = &list->items[i];
        if (i + 1 < list->count && compare_boundaries(item, item + 1) == 0)
            i++;
        else
            TRY(membership_add(g->b->growth.m->groups, &g->regions[item->surface].groups, item->solid));
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status read_entity(gmsh *g, source *s, int dimension, bool partitioned, boundary_list *list) {
    gmsh_entity e = {.dimension = dimension, .parent_dimension = dimension};
    int64_t count = 0;
    TRY(record_begin(s, "an entity"));
    TRY(value_integer(s, INT32, "an entity's tag", &e.tag));
    e.parent = e.tag;
    if (partitioned) {
        TRY(value_integer(s, INT32, "a dimension", &e.parent_dimension));
        TRY(value_integer(s, INT32, "an entity's parent", &e.parent));
        TRY(read_partitions(g, s));
    }
    TRY(values_skip(s, FLOAT64, "an entity's position", dimension == 0 && g->version == MSH_41 ? 3 : 6));
    TRY(value_count(s, g->size_type, "physical tags", &count));
    for (int64_t i = 0, tag = 0; i < count; i++) {
        TRY(value_integer(s, INT32, "a physical tag", &tag));
        TRY(join_physical(g->b, source_place(s), tag, &e));
    }
    if (dimension == VOLUME)
        TRY(read_bounding_surfaces(g, s, &e, list));
    else if (dimension > 0)
        TRY(skip_list(g, s, "bounding entities"));
    TRY(record_end(s, "an entity"));
    if (dimension < SURFACE) return ACEFMM_SUCCESS;
    const bool is_cut = dimension == SURFACE && e.parent_dimension == VOLUME;
    return add_region(g, source_place(s), (gmsh_region){dimension, e.tag, is_cut, e.groups, e.groups, 0});
}

static acefmm_status read_partition_count(const gmsh *g, source *s, int64_t *count) {
    int64_t ghosts = 0;
    TRY(record_begin(s, "a count"));
    TRY(value_integer(s, g->size_type, "the number of partitions", count));
    TRY(record_continue(s, "a count"));
    TRY(value_count(s, g->size_type, "ghost entities", &ghosts));
    for (int64_t i = 0; i < ghosts; i++) {
        TRY(record_continue(s, "a ghost entity"));
        TRY(values_skip(s, INT32, "a ghost entity", 2));
    }
    return record_end(s, "the ghost entities");
}

static acefmm_status read_entities(gmsh *g, source *s, bool partitioned) {
    int64_t counts[DIMENSIONS] = {0};
    boundary_list list = {0};
    int64_t partitions = 0;
    if (partitioned) TRY(read_partition_count(g, s, &partitions));
    TRY(record_begin(s, "the counts of entities"));
    for (int d = 0; d < DIMENSIONS; d++) TRY(value_count(s, g->size_type, "entities", &counts[d]));
    TRY(record_end(s, "the counts"));
    for (int d = 0; d < DIMENSIONS; d++)
        for (int64_t i = 0; i < counts[d]; i++) TRY(read_entity(g, s, d, partitioned, &list));
    if (partitions > 1 && g->only_partition > 0)
        WARN_AT(g->b, ((place){s->name, 0}),
                "it holds only partition %" PRId64 " of %" PRId64
                "; for the whole body, save the mesh without -part_split",
                g->only_partition, partitions);
    TRY(builder_locate_fault(source_place(s), join_bounded_solids(g, &list)));
    return gmsh_end_section(s);
}

/* The section is skipped like an unknown one and then read from a copy, so that a wrong count in it cannot
   carry the reader on into the nodes. */
static acefmm_status read_from_copy(gmsh *g, bool names, bool partitioned) {
    SCRATCH(scratch);
    source section;
    source_begin_copy(g->s, &scratch, &section);
    const acefmm_status skipping = gmsh_skip_section(g->s);
    source_end_copy(g->s);
    TRY(skipping);
    return builder_tolerate(g->b, names ? read_names(g, &section) : read_entities(g, &section, partitioned));
}

acefmm_status gmsh_read_group_section(gmsh *g) {
    const bool names = word_is(first_word(g->s), "$PhysicalNames");
    const bool partitioned = word_is(first_word(g->s), "$PartitionedEntities");
    const bool wanted = builder_wants_groups(g->b) && (names || g->version >= MSH_40);
    TRY(wanted ? read_from_copy(g, names, partitioned) : gmsh_skip_section(g->s));
    if (partitioned && !builder_wants_groups(g->b))
        WARN_AT(g->b, ((place){g->s->name, 0}),
                "cuts between partitions may be taken for surfaces, since the groups are damaged (%s)",
                g->b->growth.m->groups_fault);
    return ACEFMM_SUCCESS;
}

acefmm_status gmsh_read_tag(const gmsh *g, const char *what, int64_t *value) {
    source *s = g->s;
    if (s->binary) return value_integer(s, INT32, what, value);
    const word w = word_take(&s->rest);
    if (w.length == 0) return DAMAGE(s, "%s is missing", what);
    if (word_to_integer(w, value)) return ACEFMM_SUCCESS;
    return builder_tolerate(g->b, value_parse_integer(source_place(s), w, what, value));
}

void gmsh_enter_block(gmsh *g, const gmsh_block *head) {
    const bool is_cell = gmsh_shape_of(head->kind).is_cell;
    const int64_t dimension = is_cell ? VOLUME : SURFACE;
    const local_index region = head->dimension == dimension ? find_region(g, dimension, head->entity) : -1;
    g->b->membership = region >= 0 ? g->regions[region].groups : 0;
    g->in_cut = region >= 0 && g->regions[region].is_cut;
    if (region < 0 && !is_cell && !g->unlisted_block.name) g->unlisted_block = source_place(g->s);
}

acefmm_status gmsh_enter_physical(gmsh *g, bool is_volume, int64_t physical, int64_t entity) {
    const local_index partition = find_region(g, is_volume ? VOLUME : SURFACE, physical);
    g->in_cut = partition >= 0 && g->regions[partition].is_cut;
    if (partition >= 0) physical = llabs(g->regions[partition].physical);
    const int64_t number = physical ? physical : NO_GROUP_NUMBER;
    return is_volume ? builder_enter_volume(g->b, source_place(g->s), number, entity)
                     : builder_enter_group(g->b, source_place(g->s), number);
}

static acefmm_status name_solids(builder *b, place where) {
    mesh_groups *groups = b->growth.m->groups;
    for (local_index solid = 0, whole = 0; solid < groups->count; solid++) {
        if (!groups->list[solid].is_volume) continue;
        TRY(builder_find_group(b, where, physical_id(VOLUME, groups->list[solid].number, WHOLE_VOLUME),
                               &whole));
        groups->list[solid].name = groups->list[whole].name;
    }
    return ACEFMM_SUCCESS;
}

/* Many writers leave $Entities out, which does no harm in a file without groups. */
acefmm_status gmsh_finish_groups(const gmsh *g) {
    if (!g->b->growth.m->groups) return ACEFMM_SUCCESS;
    if (!g->unlisted_block.name) return builder_tolerate(g->b, name_solids(g->b, source_place(g->s)));
    return builder_tolerate(g->b,
                            DAMAGE_AT(g->unlisted_block, "these elements lie on no surface that an earlier "
                                                         "$Entities lists; save the mesh again with Gmsh"));
}
