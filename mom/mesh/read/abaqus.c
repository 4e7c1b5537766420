/* The keywords of an Abaqus or CalculiX deck that define its mesh. Each says how its data lines are read,
   which may go on in an included file. */
#include "mesh/read/abaqus.h"

#include "mesh/read/abaqus_lines.h"
#include "mesh/read/formats.h"
#include "mesh/read/includes.h"

#include <string.h>

enum { FIELDS_PER_LINE = 16, NO_SET = -1 };

typedef struct deck deck;
typedef acefmm_status data_reader(deck *d, source *s);

struct deck {
    abaqus_model model;
    includes includes;
    local_index scope;
    placement system; /* that nodes are given in */
    double system_point[3];
    bool lacks_axes;
    bool warned_of_type, warned_of_axisymmetry;

    /* The keyword in hand. */
    data_reader *read_data; /* null if its data is of no interest */
    int64_t data_lines;     /* so far */
    bool cylindrical, generated;
    element_shape shape;
    local_index set, member_scope;
};

/* Any keyword with a parameter will do. */
bool abaqus_claims(const source *s) {
    if (!abaqus_at_keyword(s)) return false;
    const char *rest = s->line;
    const word name = abaqus_take_field(&rest);
    const char initial = lower_case(name.text[1]);
    return word_is_one_of(name, "*HEADING *NODE") || (initial >= 'a' && initial <= 'z' && strchr(rest, '='));
}

static abaqus_scope *scope_in_hand(const deck *d) {
    return &d->model.scopes[d->scope];
}

/* The direction of a normal may follow the point. */
static acefmm_status read_node(deck *d, source *s) {
    abaqus_scope *scope = scope_in_hand(d);
    double values[6] = {0};
    int32_t label = 0;
    int count = 0;
    TRY(abaqus_read_label(s, "a node number", &label));
    TRY(abaqus_read_reals(s, COUNT_OF(values), values, &count));
    if (count > 3 && !strchr(s->line, '.'))
        return DAMAGE(s, "this node has %d coordinates; if its commas are decimal marks, use points", count);
    abaqus_node node = {source_place(s), label, {values[0], values[1], values[2]}};
    if (d->cylindrical) {
        node.point[0] = values[0] * cos(values[1] * PI / 180);
        node.point[1] = values[0] * sin(values[1] * PI / 180);
    }
    placement_apply(&d->system, node.point);
    TRY(GROW(d->model.b->scratch, scope->nodes, scope->node_room, scope->node_count + 1));
    scope->nodes[scope->node_count++] = node;
    return ACEFMM_SUCCESS;
}

/* The nodes go on in the next line until the type has all of its own. But Gmsh gives the orders that Abaqus
   lacks a linear type, and then only a full line that ends with a comma tells. */
static acefmm_status read_element_nodes(const deck *d, source *s, int32_t corners[MOST_CELL_CORNERS],
                                        int *count) {
    for (int fields = 1;; fields = 0) {
        for (; s->rest[strspn(s->rest, ", \t")] && *count < INT16_MAX; fields++, ++*count) {
            int32_t label = 0;
            if (*count < d->shape.corners)
                TRY(abaqus_read_label(s, "a node number", &corners[*count]));
            else if (s->rest[strspn(s->rest, " \t")] == ',')
                abaqus_take_field(&s->rest);
            else
                TRY(abaqus_read_label(s, "a node number", &label));
        }
        const bool has_comma = s->line[strlen(s->line) - 1] == ',';
        if (*count == d->shape.nodes || (*count > d->shape.nodes && (!has_comma || fields < FIELDS_PER_LINE)))
            return ACEFMM_SUCCESS;
        const place where = source_place(s);
        if (has_comma || fields >= FIELDS_PER_LINE) TRY(abaqus_next_line(s));
        if (s->line_number == where.line || s->ended || abaqus_at_keyword(s))
            return DAMAGE_AT(where, "this element has %d nodes, but its type has %d", *count, d->shape.nodes);
    }
}

static acefmm_status read_element(deck *d, source *s) {
    builder *b = d->model.b;
    abaqus_scope *scope = scope_in_hand(d);
    abaqus_element e = {.where = source_place(s), .shape = d->shape};
    int count = 0;
    b->origin.skipped += d->shape.corners == 0;
    if (d->shape.corners == 0) return ACEFMM_SUCCESS;
    if (scope->element_count == MESH_COUNT_LIMIT)
        return DAMAGE(s, "there are over %d elements", MESH_COUNT_LIMIT);
    TRY(abaqus_read_label(s, "an element number", &e.number));
    TRY(GROW(b->scratch, scope->corners, scope->corner_room, scope->corner_count + MOST_CELL_CORNERS));
    TRY(read_element_nodes(d, s, scope->corners + scope->corner_count, &count));
    scope->corner_count += d->shape.corners;
    e.shape.nodes = (int16_t)count;
    TRY(GROW(b->scratch, scope->elements, scope->element_room, scope->element_count + 1));
    scope->elements[scope->element_count++] = e;
    if (d->set == NO_SET) return ACEFMM_SUCCESS;
    return abaqus_add_members(&d->model, (member_range){e.number, e.number, 1, d->scope, d->set});
}

static acefmm_status read_members(deck *d, source *s) {
    if (!d->generated) {
        while (*s->rest) {
            const word member = abaqus_take_field(&s->rest);
            if (member.length == 0) continue;
            TRY(abaqus_add_member(&d->model, source_place(s), d->member_scope, source_as_typed(s, member),
                                  d->set));
        }
        return ACEFMM_SUCCESS;
    }
    member_range range = {.step = 1, .scope = d->member_scope, .set = d->set};
    TRY(abaqus_read_label(s, "the first element", &range.first));
    TRY(abaqus_read_label(s, "the last element", &range.last));
    if (s->rest[strspn(s->rest, ", \t")]) TRY(abaqus_read_label(s, "the step", &range.step));
    if (range.last < range.first) return DAMAGE(s, "the last element of this range is before its first");
    range.step = MAX(range.step, 1);
    return abaqus_add_members(&d->model, range);
}

static acefmm_status read_set(deck *d, source *s) {
    builder *b = d->model.b;
    return builder_wants_groups(b) ? builder_tolerate(b, read_members(d, s)) : ACEFMM_SUCCESS;
}

/* A shift, and then on a line of its own two points on an axis and the angle of a turn about it. */
static acefmm_status read_position(deck *d, source *s) {
    placement *p = &scope_in_hand(d)->placement;
    double values[7] = {0};
    int count = 0;
    TRY(abaqus_read_reals(s, COUNT_OF(values), values, &count));
    if (count <= 3 && d->data_lines == 0) {
        memcpy(p->origin, values, sizeof p->origin);
        return ACEFMM_SUCCESS;
    }
    if (count == 7 && placement_turn(p, values, values + 3, values[6])) return ACEFMM_SUCCESS;
    return DAMAGE(s, "expected two different points on the axis of a rotation, and its angle");
}

/* The origin and perhaps a point on the first axis, and then perhaps a line with one toward the second. */
static acefmm_status read_system(deck *d, source *s) {
    double values[6] = {0};
    int count = 0;
    TRY(abaqus_read_reals(s, COUNT_OF(values), values, &count));
    if (d->data_lines == 0) {
        memcpy(d->system.origin, values, sizeof d->system.origin);
        memcpy(d->system_point, values + 3, sizeof d->system_point);
        if (count <= 3) return ACEFMM_SUCCESS;
    }
    d->lacks_axes = !placement_aim(&d->system, d->system_point, d->data_lines > 0 ? values : NULL);
    return ACEFMM_SUCCESS;
}

static void reset_system(deck *d) {
    d->system = IN_PLACE;
    d->lacks_axes = false;
}

/* Sets d->set from the parameter ELSET. */
static acefmm_status name_set(deck *d, const keyword *k) {
    builder *b = d->model.b;
    const word name = keyword_value(k, "ELSET");
    d->set = NO_SET;
    if (name.length == 0 || !builder_wants_groups(b)) return ACEFMM_SUCCESS;
    return builder_tolerate(b, abaqus_find_set(&d->model, k->where, d->scope, name, &d->set));
}

static acefmm_status begin_nodes(deck *d, const keyword *k) {
    const word system = keyword_value(k, "SYSTEM");
    d->cylindrical = word_is(system, "C");
    d->read_data = read_node;
    if (d->lacks_axes) return DAMAGE_AT(k->where, "the points of the *SYSTEM of these nodes fix no axes");
    if (system.length == 0 || word_is_one_of(system, "R C")) return ACEFMM_SUCCESS;
    return DAMAGE_AT(k->where, "nodes with SYSTEM=%s are not read; give rectangular coordinates",
                     word_shown(system).text);
}

static acefmm_status begin_elements(deck *d, const keyword *k) {
    const word name = keyword_value(k, "TYPE");
    const abaqus_type type = abaqus_type_named(name);
    if (!type.is_known && !d->warned_of_type)
        WARN_AT(d->model.b, k->where, "elements of type \"%s\" are not known: all such types are left out",
                word_shown(name).text);
    if (type.is_axisymmetric && !d->warned_of_axisymmetry)
        WARN_AT(d->model.b, k->where,
                "the axisymmetric elements %s are taken as faces, and are not turned about the axis",
                word_shown(name).text);
    d->warned_of_type |= !type.is_known;
    d->warned_of_axisymmetry |= type.is_axisymmetric;
    d->shape = type.shape;
    d->read_data = read_element;
    return name_set(d, k);
}

static acefmm_status begin_set(deck *d, const keyword *k) {
    const word instance = keyword_value(k, "INSTANCE");
    TRY(name_set(d, k));
    if (d->set == NO_SET) return ACEFMM_SUCCESS;
    abaqus_set *set = &d->model.sets[d->set];
    if (keyword_has(k, "INTERNAL") && set->rank != SECTION_SET) set->rank = INTERNAL_SET;
    d->generated = keyword_has(k, "GENERATE");
    d->member_scope = instance.length > 0 ? abaqus_find_scope(&d->model, INSTANCE, instance) : d->scope;
    d->read_data = read_set;
    if (d->member_scope >= 0) return ACEFMM_SUCCESS;
    return builder_tolerate(d->model.b,
                            DAMAGE_AT(k->where, "instance \"%s\" is not defined", word_shown(instance).text));
}

static acefmm_status begin_scope(deck *d, const keyword *k, scope_kind kind) {
    const word part = keyword_value(k, "PART");
    if (d->scope > 0) return DAMAGE_AT(k->where, "the part or instance before this one is not ended");
    TRY(abaqus_add_scope(&d->model, k->where, kind, keyword_value(k, "NAME"), &d->scope));
    reset_system(d);
    if (kind == PART) return ACEFMM_SUCCESS;
    d->read_data = read_position;
    scope_in_hand(d)->part = abaqus_find_scope(&d->model, PART, part);
    if (scope_in_hand(d)->part >= 0) return ACEFMM_SUCCESS;
    return DAMAGE_AT(k->where, "this instance is of part \"%s\", which is not defined",
                     word_shown(part).text);
}

static acefmm_status begin_keyword(deck *d, const keyword *k) {
    const word name = k->name;
    d->read_data = NULL;
    d->data_lines = 0;
    if (word_is(name, "NODE")) return begin_nodes(d, k);
    if (word_is(name, "ELEMENT")) return begin_elements(d, k);
    if (word_is(name, "ELSET")) return begin_set(d, k);
    if (word_is_one_of(name, "PART INSTANCE"))
        return begin_scope(d, k, word_is(name, "PART") ? PART : INSTANCE);
    if (word_is_one_of(name, "NGEN NFILL NCOPY NMAP ELGEN ELCOPY IMPORT SYMMETRICMODELGENERATION"))
        return DAMAGE_AT(k->where,
                         "*%s is not read; import the deck in Abaqus/CAE and write it again, which lists "
                         "every node and element",
                         word_shown(name).text);
    if (word_is_one_of(name, "ENDPART ENDINSTANCE")) d->scope = 0;
    if (word_is_one_of(name, "ENDPART ENDINSTANCE SYSTEM")) reset_system(d);
    if (word_is(name, "SYSTEM")) d->read_data = read_system;
    if (!word_is_one_of(
            name,
            "SOLIDSECTION SHELLSECTION SHELLGENERALSECTION MEMBRANESECTION COHESIVESECTION GASKETSECTION"))
        return ACEFMM_SUCCESS;
    TRY(name_set(d, k));
    if (d->set != NO_SET) d->model.sets[d->set].rank = SECTION_SET;
    return ACEFMM_SUCCESS;
}

/* *INCLUDE leaves the keyword in hand as it is. Others may name a file that holds their data. */
static acefmm_status read_keyword(deck *d, source *s) {
    keyword k;
    TRY(keyword_read(s, &k));
    const bool is_include = word_is(k.name, "INCLUDE");
    if (!is_include) TRY(begin_keyword(d, &k));
    if (!is_include && !(d->read_data && keyword_has(&k, "INPUT"))) return ACEFMM_SUCCESS;
    return include_read(&d->includes, k.where, keyword_value(&k, "INPUT"), NULL);
}

static acefmm_status read_deck(void *context, source *s) {
    deck *d = context;
    TRY(abaqus_next_line(s));
    while (!s->ended) {
        if (abaqus_at_keyword(s)) {
            TRY(read_keyword(d, s));
            continue;
        }
        if (d->read_data) TRY(d->read_data(d, s));
        d->data_lines++;
        TRY(abaqus_next_line(s));
    }
    return ACEFMM_SUCCESS;
}

acefmm_status abaqus_read(source *s, builder *b) {
    deck d = {.model = {.b = b}, .system = IN_PLACE};
    d.includes = (includes){.names = b->scratch, .main = s, .read = read_deck, .context = &d};
    b->origin.format = "Abaqus";
    TRY(abaqus_add_scope(&d.model, (place){s->name, 0}, MODEL, (word){"", 0}, &d.scope));
    TRY(read_deck(&d, s));
    if (d.scope > 0)
        WARN_AT(b, source_place(s), "the file ends within a part or an instance, so it may be cut short");
    return abaqus_assemble(&d.model);
}
