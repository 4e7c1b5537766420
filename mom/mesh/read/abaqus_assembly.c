/* From a collected Abaqus deck to the mesh: each instance is its part, moved, with the sets of both as
 * groups. */
#include "mesh/read/abaqus.h"

/* A range may span far more numbers than there are elements. To keep the time linear, an instance's ranges
   may between them try each element this often. Chosen, at four times the groups that one may be in. */
enum { TRIALS_PER_ELEMENT = 4 * TRIANGLE_GROUP_LIMIT };

void placement_apply(const placement *p, double point[3]) {
    const double local[3] = {point[0], point[1], point[2]};
    for (int i = 0; i < 3; i++)
        point[i] =
            p->origin[i] + local[0] * p->axes[0][i] + local[1] * p->axes[1][i] + local[2] * p->axes[2][i];
}

static bool make_unit(double vector[3]) {
    const double length = norm3(vector);
    if (!(length > 0 && isfinite(length))) return false;
    for (int i = 0; i < 3; i++) vector[i] /= length;
    return true;
}

/* Rodrigues' formula. */
static void turn_vector(const double axis[3], double radians, double vector[3]) {
    const double along = dot3(axis, vector) * (1 - cos(radians));
    double across[3];
    cross3(axis, vector, across);
    for (int i = 0; i < 3; i++)
        vector[i] = vector[i] * cos(radians) + across[i] * sin(radians) + axis[i] * along;
}

bool placement_turn(placement *p, const double a[3], const double b[3], double degrees) {
    double axis[3];
    subtract3(b, a, axis);
    if (!make_unit(axis)) return degrees == 0;
    subtract3(p->origin, a, p->origin);
    turn_vector(axis, degrees * PI / 180, p->origin);
    for (int i = 0; i < 3; i++) {
        p->origin[i] += a[i];
        turn_vector(axis, degrees * PI / 180, p->axes[i]);
    }
    return true;
}

bool placement_aim(placement *p, const double b[3], const double *c) {
    double toward_b[3], toward_c[3];
    subtract3(b, p->origin, toward_b);
    if (c) {
        subtract3(c, p->origin, toward_c);
        cross3(toward_b, toward_c, p->axes[2]);
    }
    if (!make_unit(p->axes[2])) return false;
    cross3(p->axes[2], toward_b, p->axes[1]);
    if (!make_unit(p->axes[1])) return false;
    cross3(p->axes[1], p->axes[2], p->axes[0]);
    return true;
}

/* The elements of one scope, as an instance has them. */
typedef struct placed_elements {
    const abaqus_model *a;
    local_index instance;
    abaqus_scope *holder;
    membership *groups; /* [element] */
    set_rank *ranks;    /* [element]: of a solid's sets */
    int64_t trials_left;
} placed_elements;

static item_key element_key(const void *items, local_index position) {
    return (item_key){{(uint64_t)((const abaqus_element *)items)[position].number}};
}

static acefmm_status index_elements(pool *owner, abaqus_scope *scope) {
    if (scope->by_number.count > 0) return ACEFMM_SUCCESS;
    scope->by_number = (index_set){.owner = owner, .key_of = element_key, .items = scope->elements};
    TRY(index_set_reserve(&scope->by_number, scope->element_count));
    for (local_index e = 0, first = 0; (size_t)e < scope->element_count; e++) {
        TRY(index_set_add(&scope->by_number, e, &first));
        if (first != e)
            return DAMAGE_AT(scope->elements[e].where,
                             "element %d is defined twice, so the sets are unclear; renumber the elements",
                             scope->elements[e].number);
    }
    return ACEFMM_SUCCESS;
}

/* As in Abaqus, a set of a part or of an instance has the instance's name and a dot before its own. */
static acefmm_status find_group(const placed_elements *p, const abaqus_set *set, bool is_volume,
                                local_index *group) {
    const abaqus_scope *instance = &p->a->scopes[p->instance];
    const word prefix = set->scope > 0 ? instance->name : (word){"", 0};
    char name[GROUP_NAME_LIMIT + 2];
    const int length = snprintf(name, sizeof name, "%.*s%s%.*s", prefix.length, prefix.text,
                                prefix.length > 0 ? "." : "", set->name.length, set->name.text);
    const group_id id = {set->number, {name, MIN(length, GROUP_NAME_LIMIT + 1)}, is_volume, p->instance};
    return builder_find_group(p->a->b, instance->where, id, group);
}

/* `groups` holds the set's surface group and its volume, or -1 until they are needed. */
static acefmm_status join_set(const placed_elements *p, local_index e, const abaqus_set *set,
                              local_index groups[2]) {
    const bool is_cell = p->holder->elements[e].shape.is_cell;
    if (is_cell && set->rank < p->ranks[e]) return ACEFMM_SUCCESS;
    if (is_cell && set->rank > p->ranks[e]) p->groups[e] = 0;
    p->ranks[e] = set->rank;
    if (groups[is_cell] < 0) TRY(find_group(p, set, is_cell, &groups[is_cell]));
    return builder_locate_fault(p->holder->elements[e].where,
                                membership_add(p->a->b->growth.m->groups, &p->groups[e], groups[is_cell]));
}

/* Tries the numbers or the elements, whichever are fewer. Numbers of no element are those of beams, or gaps.
 */
static acefmm_status join_range(placed_elements *p, member_range range) {
    const abaqus_scope *holder = p->holder;
    const int64_t numbers = ((int64_t)range.last - range.first) / range.step + 1;
    const int64_t trials = MIN(numbers, (int64_t)holder->element_count);
    local_index groups[2] = {-1, -1};
    p->trials_left -= trials - 1;
    if (p->trials_left < 0)
        return DAMAGE_AT(holder->where, "the sets overlap too often; export fewer of them");
    for (local_index i = 0; i < trials; i++) {
        const int64_t number =
            trials == numbers ? range.first + (int64_t)i * range.step : holder->elements[i].number;
        if (number < range.first || number > range.last || (number - range.first) % range.step != 0) continue;
        const local_index e = index_set_find(&holder->by_number, (item_key){{(uint64_t)number}});
        if (e >= 0) TRY(join_set(p, e, &p->a->sets[range.set], groups));
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status join_sets(placed_elements *p, const abaqus_scope *scope) {
    if (scope->members.count > 0) TRY(index_elements(p->a->b->scratch, p->holder));
    for (size_t i = 0; i < scope->members.count; i++) TRY(join_range(p, scope->members.ranges[i]));
    return ACEFMM_SUCCESS;
}

static acefmm_status add_elements(const abaqus_model *a, local_index instance, abaqus_scope *holder) {
    SCRATCH(scratch);
    builder *b = a->b;
    const local_index part = a->scopes[instance].part;
    placed_elements p = {a, instance, holder,
                         .trials_left = TRIALS_PER_ELEMENT * (int64_t)holder->element_count};
    if (holder->element_count == 0) return ACEFMM_SUCCESS;
    TRY(NEW(&scratch, p.groups, holder->element_count));
    TRY(NEW(&scratch, p.ranks, holder->element_count));
    if (part >= 0 && builder_wants_groups(b)) TRY(builder_tolerate(b, join_sets(&p, &a->scopes[part])));
    if (builder_wants_groups(b)) TRY(builder_tolerate(b, join_sets(&p, &a->scopes[instance])));
    const int32_t *corners = holder->corners;
    for (size_t i = 0; i < holder->element_count; i++) {
        const abaqus_element *e = &holder->elements[i];
        for (int c = 0; c < e->shape.corners; c++) b->corners[c] = *corners++;
        b->membership = p.groups[i];
        TRY(builder_add_element(b, (file_element){e->where, "element", e->number, 0}, e->shape));
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status add_nodes(builder *b, const abaqus_scope *holder, const placement *moved) {
    for (size_t i = 0; i < holder->node_count; i++) {
        abaqus_node node = holder->nodes[i];
        placement_apply(moved, node.point);
        TRY(builder_add_node(b, node.where, node.label, node.point));
    }
    return ACEFMM_SUCCESS;
}

/* The mesh of an instance is defined in its part, or in the instance itself. */
static acefmm_status add_scope(const abaqus_model *a, local_index scope) {
    abaqus_scope *own = &a->scopes[scope], *part = own->part >= 0 ? &a->scopes[own->part] : NULL;
    if (part) TRY(add_nodes(a->b, part, &own->placement));
    TRY(add_nodes(a->b, own, &own->placement));
    if (part) TRY(add_elements(a, scope, part));
    TRY(add_elements(a, scope, own));
    return builder_end_part(a->b);
}

static acefmm_status deal_ranges(const abaqus_model *a) {
    for (size_t s = 0; s < a->set_count; s++)
        for (size_t i = 0; a->sets[s].rank > INTERNAL_SET && i < a->sets[s].members.count; i++) {
            const member_range range = a->sets[s].members.ranges[i];
            range_list *list = &a->scopes[range.scope].members;
            TRY(GROW(a->b->scratch, list->ranges, list->room, list->count + 1));
            list->ranges[list->count++] = range;
        }
    return ACEFMM_SUCCESS;
}

/* A deck without instances, such as a part that is meant to be included, gives its parts where they are. */
acefmm_status abaqus_assemble(abaqus_model *a) {
    bool has_instances = false;
    size_t placed = 0;
    for (const abaqus_scope *scope = a->scopes; scope < a->scopes + a->scope_count; scope++) {
        if (scope->kind != INSTANCE) continue;
        has_instances = true;
        placed += MAX(a->scopes[scope->part].node_count, a->scopes[scope->part].element_count);
        if (placed > CELL_LIMIT)
            return DAMAGE_AT(scope->where, "the instances have more than %d nodes or elements", CELL_LIMIT);
    }
    TRY(deal_ranges(a));
    for (local_index scope = 0; (size_t)scope < a->scope_count; scope++)
        if (a->scopes[scope].kind != PART || !has_instances) TRY(add_scope(a, scope));
    return ACEFMM_SUCCESS;
}
