/* The names in an Abaqus deck: of parts, of instances and of element sets, with the members of those. */
#include "mesh/read/abaqus.h"

#include <string.h>

/* A set that lists another gets a copy of its ranges, which could double them with each line. There may be
   TRIANGLE_GROUP_LIMIT copies for each range that is listed, and this many more. Chosen. */
enum { FREE_COPIES = 100000 };

/* A set's name is known in its scope, and those of parts and instances under minus their kind. */
typedef struct known_name {
    item_key key;
    local_index position;
} known_name;

static item_key key_of_name(int64_t space, word name) {
    char lower[GROUP_NAME_LIMIT];
    const int length = MIN(name.length, GROUP_NAME_LIMIT);
    for (int i = 0; i < length; i++) lower[i] = lower_case(name.text[i]);
    return name_key(space, (word){lower, length});
}

static item_key stored_key(const void *items, local_index position) {
    return ((const abaqus_model *)items)->names[position].key;
}

static local_index find_name(const abaqus_model *a, int64_t space, word name) {
    const local_index known = index_set_find(&a->by_name, key_of_name(space, name));
    return known < 0 ? -1 : a->names[known].position;
}

/* Makes *name a copy that lasts. */
static acefmm_status add_name(abaqus_model *a, place where, int64_t space, word *name, size_t position) {
    pool *scratch = a->b->scratch;
    const size_t count = a->by_name.count;
    local_index first = 0;
    char *copy = NULL;
    if (count == GROUP_LIMIT)
        return DAMAGE_AT(where, "there are more than %d sets, parts and instances", GROUP_LIMIT);
    if (count == 0) a->by_name = (index_set){.owner = scratch, .key_of = stored_key, .items = a};
    TRY(GROW(scratch, a->names, a->name_room, count + 1));
    a->names[count] = (known_name){key_of_name(space, *name), (local_index)position};
    TRY(NEW(scratch, copy, name->length));
    name->text = memcpy(copy, name->text, (size_t)name->length);
    return index_set_add(&a->by_name, (local_index)count, &first);
}

local_index abaqus_find_scope(const abaqus_model *a, scope_kind kind, word name) {
    return find_name(a, -1 - (int64_t)kind, name);
}

acefmm_status abaqus_add_scope(abaqus_model *a, place where, scope_kind kind, word name, local_index *scope) {
    if (abaqus_find_scope(a, kind, name) >= 0)
        return DAMAGE_AT(where, "%s \"%s\" is defined twice", kind == PART ? "part" : "instance",
                         word_shown(name).text);
    TRY(add_name(a, where, -1 - (int64_t)kind, &name, a->scope_count));
    TRY(GROW(a->b->scratch, a->scopes, a->scope_room, a->scope_count + 1));
    *scope = (local_index)a->scope_count++;
    a->scopes[*scope] =
        (abaqus_scope){.kind = kind, .name = name, .where = where, .part = -1, .placement = IN_PLACE};
    return ACEFMM_SUCCESS;
}

static bool is_numbered(word name, const char *stem, int64_t *number) {
    const int length = (int)strlen(stem);
    int64_t found = 0;
    if (!word_starts_with(name, stem) ||
        !word_to_integer((word){name.text + length, name.length - length}, &found))
        return false;
    if (number) *number = found;
    return true;
}

/* Gmsh makes a set of each solid of the geometry, and of each physical group. */
acefmm_status abaqus_find_set(abaqus_model *a, place where, local_index scope, word name, local_index *set) {
    *set = find_name(a, scope, name);
    if (*set >= 0) return ACEFMM_SUCCESS;
    TRY(add_name(a, where, scope, &name, a->set_count));
    TRY(GROW(a->b->scratch, a->sets, a->set_room, a->set_count + 1));
    *set = (local_index)a->set_count++;
    abaqus_set *made = &a->sets[*set];
    *made = (abaqus_set){.name = name, .scope = scope, .rank = ORDINARY_SET, .number = NO_GROUP_NUMBER};
    if (is_numbered(name, "Volume", NULL)) made->rank = GMSH_ENTITY;
    if (!is_numbered(name, "PhysicalVolume", &made->number))
        is_numbered(name, "PhysicalSurface", &made->number);
    a->b->cuts_have_volume_tags |= made->rank == GMSH_ENTITY;
    return ACEFMM_SUCCESS;
}

static acefmm_status append_range(abaqus_model *a, member_range range) {
    range_list *list = &a->sets[range.set].members;
    TRY(GROW(a->b->scratch, list->ranges, list->room, list->count + 1));
    list->ranges[list->count++] = range;
    return ACEFMM_SUCCESS;
}

acefmm_status abaqus_add_members(abaqus_model *a, member_range range) {
    const range_list *list = &a->sets[range.set].members;
    member_range *last = list->count > 0 ? &list->ranges[list->count - 1] : NULL;
    if (last && last->scope == range.scope && last->step == 1 && range.step == 1 &&
        last->last == range.first - 1) {
        last->last = range.last;
        return ACEFMM_SUCCESS;
    }
    a->listed_ranges++;
    return append_range(a, range);
}

/* An instance has the sets of its part, which then hold its own elements. */
static local_index visible_set(const abaqus_model *a, local_index scope, word name) {
    const local_index own = find_name(a, scope, name), part = a->scopes[scope].part;
    return own < 0 && part >= 0 ? find_name(a, part, name) : own;
}

static acefmm_status copy_members(abaqus_model *a, place where, local_index scope, local_index from,
                                  local_index set) {
    const size_t count = from == set ? 0 : a->sets[from].members.count;
    a->copied_ranges += count;
    if (a->copied_ranges > TRIANGLE_GROUP_LIMIT * a->listed_ranges + FREE_COPIES)
        return DAMAGE_AT(where, "the sets list each other too often; export fewer of them");
    for (size_t i = 0; i < count; i++) {
        member_range range = a->sets[from].members.ranges[i];
        if (range.scope == a->scopes[scope].part) range.scope = scope;
        range.set = set;
        TRY(append_range(a, range));
    }
    return ACEFMM_SUCCESS;
}

acefmm_status abaqus_add_member(abaqus_model *a, place where, local_index scope, word member,
                                local_index set) {
    int64_t number = 0;
    if (word_to_integer(member, &number) && number >= 0 && number <= INT32_MAX)
        return abaqus_add_members(a, (member_range){(int32_t)number, (int32_t)number, 1, scope, set});
    const local_index listed = visible_set(a, scope, member);
    if (listed >= 0) return copy_members(a, where, scope, listed, set);
    const char *dot = a->scopes[scope].kind == MODEL ? memchr(member.text, '.', (size_t)member.length) : NULL;
    const int before = dot ? (int)(dot - member.text) : 0;
    const local_index instance = dot ? abaqus_find_scope(a, INSTANCE, (word){member.text, before}) : -1;
    if (instance < 0)
        return DAMAGE_AT(where, "a set lists \"%s\", which is not defined", word_shown(member).text);
    return abaqus_add_member(a, where, instance, (word){dot + 1, member.length - before - 1}, set);
}
