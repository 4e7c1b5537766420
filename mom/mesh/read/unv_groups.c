/* A group is a head line that starts with its number and ends with its count of members, a line with its
   name, and the members, several to a line. Each member starts with its kind and its number. */
#include "mesh/read/unv.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { ELEMENT_KIND = 8, FEWEST_HEAD_FIELDS = 6, MOST_HEAD_FIELDS = 8 };

/* Elements of one shape with consecutive numbers. Most files have only a few such runs. */
typedef struct element_run {
    int64_t first;
    size_t first_item; /* a triangle, or a cell */
    local_index count;
    int items_each;
    bool are_cells;
} element_run;

/* Elements of one group with consecutive numbers. */
typedef struct member_run {
    int64_t first, line;
    local_index count, group;
} member_run;

static bool continues(int64_t first, local_index count, int64_t number) {
    return number == first + count && count < MESH_COUNT_LIMIT;
}

acefmm_status unv_note_element(unv_groups *u, int64_t number, element_shape shape) {
    const int items = shape.is_cell ? 1 : MAX(shape.corners - 2, 0);
    element_run *last = u->element_count > 0 ? &u->elements[u->element_count - 1] : NULL;
    if (last && last->items_each == items && last->are_cells == shape.is_cell &&
        continues(last->first, last->count, number)) {
        last->count++;
        return ACEFMM_SUCCESS;
    }
    TRY(GROW(u->b->scratch, u->elements, u->element_room, u->element_count + 1));
    const size_t first_item = shape.is_cell ? (size_t)u->b->cell_count : u->b->face_triangles;
    u->elements[u->element_count++] = (element_run){number, first_item, 1, items, shape.is_cell};
    return ACEFMM_SUCCESS;
}

static acefmm_status note_member(unv_groups *u, int64_t line, int64_t number) {
    member_run *last = u->member_count > 0 ? &u->members[u->member_count - 1] : NULL;
    if (last && last->group == u->group && continues(last->first, last->count, number)) {
        last->count++;
        return ACEFMM_SUCCESS;
    }
    TRY(GROW(u->b->scratch, u->members, u->member_room, u->member_count + 1));
    u->members[u->member_count++] = (member_run){number, line, 1, u->group};
    return ACEFMM_SUCCESS;
}

int unv_member_fields(int64_t dataset) {
    if (dataset == 2435 || dataset == 2452 || dataset == 2467 || dataset == 2477) return 4;
    return dataset == 752 || dataset == 2417 || dataset == 2429 || dataset == 2430 || dataset == 2432 ? 2 : 0;
}

static acefmm_status read_head(unv_groups *u, source *s) {
    const int fields = words_left(s);
    if (fields < FEWEST_HEAD_FIELDS || fields > MOST_HEAD_FIELDS)
        return DAMAGE(s, "expected the head of a group but found %d fields; is a count wrong?", fields);
    TRY(value_integer(s, INT32, "a group's number", &u->number));
    TRY(values_skip(s, INT32, "a group's sets", fields - 2));
    TRY(value_count(s, INT32, "members", &u->members_left));
    u->head = source_place(s);
    u->awaits_name = true;
    return ACEFMM_SUCCESS;
}

static acefmm_status read_members(unv_groups *u, source *s, int member_fields) {
    for (; *s->rest && u->members_left > 0; u->members_left--) {
        int64_t kind = 0, number = 0;
        TRY(value_integer(s, INT32, "a member's kind", &kind));
        TRY(value_integer(s, INT32, "a member's number", &number));
        TRY(values_skip(s, INT32, "a member's component", member_fields - 2));
        if (kind == ELEMENT_KIND) TRY(note_member(u, s->line_number, number));
    }
    return record_end(s, "a group's members");
}

/* The source passes over blank lines, so a blank name shows as a gap before a line of several integers. */
static bool name_was_blank(const unv_groups *u, const source *s) {
    return s->line_number > u->head.line + 1 && words_left(s) > 1 && integers_left(s) == words_left(s);
}

static acefmm_status read_line(unv_groups *u, source *s, int member_fields) {
    if (u->awaits_name) {
        const word name = word_trimmed(s->line, name_was_blank(u, s) ? 0 : strlen(s->line));
        u->awaits_name = false;
        const group_id id = {.number = u->number, .name = source_as_typed(s, name)};
        TRY(builder_find_group(u->b, source_place(s), id, &u->group));
        if (name.length > 0) return ACEFMM_SUCCESS;
    }
    return u->members_left > 0 ? read_members(u, s, member_fields) : read_head(u, s);
}

acefmm_status unv_read_group_line(unv_groups *u, source *s, int member_fields) {
    return builder_wants_groups(u->b) ? builder_tolerate(u->b, read_line(u, s, member_fields))
                                      : ACEFMM_SUCCESS;
}

acefmm_status unv_close_group_dataset(unv_groups *u) {
    u->awaits_name = false;
    if (u->members_left == 0 || !builder_wants_groups(u->b)) return ACEFMM_SUCCESS;
    return builder_tolerate(
        u->b, DAMAGE_AT(u->head, "group %" PRId64 " has fewer members than its count says", u->number));
}

static int compare_runs(const void *left, const void *right) {
    const element_run *a = left, *b = right;
    return (a->first > b->first) - (a->first < b->first);
}

static int compare_number_with_run(const void *number, const void *item) {
    const element_run *run = item;
    const int64_t offset = *(const int64_t *)number - run->first;
    return offset < 0 ? -1 : offset >= run->count;
}

static acefmm_status sort_elements(const unv_groups *u) {
    if (u->element_count > 1) qsort(u->elements, u->element_count, sizeof *u->elements, compare_runs);
    for (size_t i = 1; i < u->element_count; i++)
        if (compare_number_with_run(&u->elements[i].first, &u->elements[i - 1]) == 0)
            return DAMAGE_AT(((place){u->head.name, 0}),
                             "element %" PRId64
                             " is defined twice, so the groups are unclear; renumber the elements",
                             u->elements[i].first);
    return ACEFMM_SUCCESS;
}

/* Neighbours mostly have the same membership, so it is worked out again only where that changes. */
static acefmm_status join_group(mesh *m, size_t first, size_t count, local_index group) {
    membership before = -1, after = 0;
    for (size_t t = first; t < first + count; t++) {
        const membership present = membership_get(&m->groups->of_triangles, t);
        if (present != before) {
            after = before = present;
            TRY(membership_add(m->groups, &after, group));
        }
        TRY(mesh_set_membership(m, t, 1, after));
    }
    return ACEFMM_SUCCESS;
}

/* The cells of a group make a volume with the same number and name. */
static acefmm_status join_volume(builder *b, place where, size_t first, size_t count, local_index group) {
    const mesh *m = b->growth.m;
    char name[GROUP_NAME_LIMIT + 1];
    const int length = snprintf(name, sizeof name, "%s", mesh_group_name(m, group));
    TRY(builder_find_group(b, where, (group_id){m->groups->list[group].number, {name, length}, true, 0},
                           &group));
    for (size_t c = first; c < first + count; c++) TRY(membership_add(m->groups, &b->cells[c].groups, group));
    return ACEFMM_SUCCESS;
}

static acefmm_status apply_members(const unv_groups *u, const member_run *members) {
    const place where = {u->head.name, members->line};
    const int64_t end = members->first + members->count;
    for (int64_t number = members->first; number < end;) {
        const element_run *run = u->elements ? bsearch(&number, u->elements, u->element_count, sizeof *run,
                                                       compare_number_with_run)
                                             : NULL;
        if (!run) return DAMAGE_AT(where, "a group lists element %" PRId64 ", which is not defined", number);
        const int64_t count = MIN(end, run->first + run->count) - number;
        const size_t first = run->first_item + (size_t)((number - run->first) * run->items_each);
        const size_t items = (size_t)(count * run->items_each);
        TRY(builder_locate_fault(where, run->are_cells
                                            ? join_volume(u->b, where, first, items, members->group)
                                            : join_group(u->b->growth.m, first, items, members->group)));
        number += count;
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status apply_groups(const unv_groups *u) {
    TRY(sort_elements(u));
    for (size_t i = 0; i < u->member_count; i++) TRY(apply_members(u, &u->members[i]));
    return ACEFMM_SUCCESS;
}

acefmm_status unv_finish_groups(unv_groups *u) {
    if (u->member_count == 0 || !builder_wants_groups(u->b)) return ACEFMM_SUCCESS;
    return builder_tolerate(u->b, apply_groups(u));
}
