/* Nastran bulk data, with or without the control sections before it. */
#include "mesh/read/nastran.h"

#include "mesh/read/formats.h"
#include "mesh/read/includes.h"

#include <inttypes.h>
#include <limits.h>
#include <string.h>

typedef struct deck {
    builder *b;
    frames frames;
    includes includes;
    bool in_bulk;
    place early_end; /* the latest ENDDATA */
    bool warned_of_early_end, warned_of_remainder;
    bool after_geometry; /* the latest card was a grid or an element */
    place lost_include; /* before BEGIN BULK a missing file holds only control statements, and does no harm */
    char lost_name[MESSAGE_BYTES / 2];
} deck;

/* Programs add letters to the names of solids: CPYRAM, CHEXA1, CTETRA_. */
static const struct {
    const char *name;
    element_shape shape;
} element_cards[] = {{"CTRIA3", {3, 3, false}}, {"CQUAD4", {4, 4, false}}, {"CTETRA", {4, 4, true}},
                     {"CHEXA", {8, 8, true}},   {"CPENTA", {6, 6, true}},  {"CPYRA", {5, 5, true}},
                     {"CWEDGE", {6, 6, true}},  {"CIHEX1", {8, 8, true}},  {"CTRIA6", {6, 3, false}},
                     {"CQUAD8", {8, 4, false}}, {"CTRIAR", {3, 3, false}}, {"CQUADR", {4, 4, false}},
                     {"CQUAD", {9, 4, false}},  {"CQUAD9", {9, 4, false}}, {"CSHEAR", {4, 4, false}},
                     {"CTRIA1", {3, 3, false}}, {"CTRIA2", {3, 3, false}}, {"CQUAD1", {4, 4, false}},
                     {"CQUAD2", {4, 4, false}}};

static const char other_elements[] =
    "CBAR CBEAM CBEND CROD CONROD CTUBE CBUSH PLOTEL CONM2 CTRIAX CTRIAX6 CQUADX CQUADX4 CQUADX8";

/* The position in element_cards, or -1. */
static int element_kind(word name) {
    for (int kind = 0; kind < (int)COUNT_OF(element_cards); kind++)
        if ((element_cards[kind].shape.is_cell ? word_starts_with : word_is)(name, element_cards[kind].name))
            return kind;
    return -1;
}

/* A card of another name that starts so is a grid or an element that must not be passed over. */
static bool looks_like_geometry(word name) {
    return word_is(name, "GRID") ||
           word_is_one_of((word){name.text, MIN(name.length, 4)}, "CTRI CQUA CTET CPEN CPYR CHEX CIHE");
}

bool nastran_claims(const source *s) {
    const char *rest = s->line;
    word first = word_take(&rest);
    if (word_is(first, "BEGIN")) return word_is(word_take(&rest), "BULK");
    if (word_is(first, "INCLUDE")) return strchr(rest, '\'') != NULL;
    first.length = MIN(first.length, (int)strcspn(first.text, ",* \t"));
    rest = first.text + first.length;
    return word_is(first, "CEND") ||
           (word_is_one_of(first, "GRID CTRIA3 CQUAD4 CTRIA6 CQUAD8 CTETRA CPENTA CHEXA CORD2R") &&
            is_digit(rest[strspn(rest, ",* \t")]));
}

static acefmm_status read_grid(deck *d, const card *c) {
    builder *b = d->b;
    int64_t label = 0, frame = FRAME_BLANK, output_frame = 0;
    double point[3];
    TRY(card_required(c, 0, "its number", &label));
    TRY(card_integer(c, 1, "a coordinate system", &frame));
    TRY(card_point(c, 2, point));
    /* Not used, but a coordinate too wide for its columns pushes the last one here. */
    TRY(card_integer(c, 5, "a coordinate system", &output_frame));
    const local_index before = b->growth.m->node_count;
    TRY(builder_add_node(b, c->where, label, point));
    b->faces_wait |= frame > 0; /* a quadrilateral is cut by where its corners really are */
    return b->growth.m->node_count > before ? frames_assign(&d->frames, c->where, frame) : ACEFMM_SUCCESS;
}

/* An element's group is its property. Nastran takes a shell's blank one to have the element's own number. */
static acefmm_status read_property(builder *b, const card *c, int64_t element, bool is_cell) {
    int64_t property = is_cell ? 0 : element;
    const acefmm_status status = card_integer(c, 1, "a property number", &property);
    if (status != ACEFMM_SUCCESS) return builder_tolerate(b, status);
    if (property <= 0) property = NO_GROUP_NUMBER;
    return is_cell ? builder_enter_volume(b, c->where, property, 0)
                   : builder_enter_group(b, c->where, property);
}

static acefmm_status read_element(builder *b, const card *c, int kind) {
    element_shape shape = element_cards[kind].shape;
    file_element e = {c->where, element_cards[kind].name, 0, 0};
    TRY(card_required(c, 0, "its number", &e.number));
    for (int i = 0; i < shape.corners; i++) TRY(card_required(c, 2 + i, "a grid number", &b->corners[i]));
    if (shape.is_cell && card_field(c, 2 + shape.corners).length > 0) shape.nodes++; /* of higher order */
    TRY(read_property(b, c, e.number, shape.is_cell));
    return builder_add_element(b, e, shape);
}

/* Nastran stops at any ENDDATA. But parts that are whole decks get included in assemblies, so here it ends
   only its own file. */
static void warn_of_early_end(deck *d) {
    WARN_AT(
        d->b, d->early_end,
        "Nastran would stop at this ENDDATA, but the grids and elements of the files after it are read too");
    d->warned_of_early_end = true;
}

static acefmm_status use_card(deck *d, const card *c) {
    const word name = card_name(c);
    if (c->name[0] == '=' && d->after_geometry)
        return DAMAGE_AT(c->where,
                         "cards that replicate others with \"=\" are not read; export the deck in full");
    const int kind = element_kind(name);
    d->after_geometry = kind >= 0 || (word_is(name, "GRID") && c->fields[0][0] != '=');
    if (d->after_geometry && d->early_end.name && !d->warned_of_early_end) warn_of_early_end(d);
    if (d->after_geometry) return kind >= 0 ? read_element(d->b, c, kind) : read_grid(d, c);
    if (word_is_one_of(name, "CORD1R CORD1C CORD1S CORD2R CORD2C CORD2S")) return frames_add(&d->frames, c);
    if (word_is(name, "GRDSET")) {
        TRY(card_integer(c, 1, "a coordinate system", &d->frames.default_frame));
        d->b->faces_wait |= d->frames.default_frame > 0;
    } else if (word_is_one_of(name, other_elements)) {
        d->b->origin.skipped++;
    } else if (looks_like_geometry(name)) {
        return DAMAGE_AT(c->where, "this %s card is not understood", word_shown(name).text);
    }
    return ACEFMM_SUCCESS;
}

/* The name is quoted, and may then run over several lines; backslashes count as slashes. */
static acefmm_status read_include_name(source *s, char name[PATH_MAX]) {
    const char *text = first_word(s).text + strlen("INCLUDE");
    text += strspn(text, " \t");
    const char quote = (char)(*text == '\'' || *text == '"' ? *text++ : '\0');
    for (size_t length = 0; length < PATH_MAX; text++) {
        if (!*text && quote) {
            TRY(source_require_line(s, "the closing quote"));
            text = first_word(s).text;
        }
        name[length++] = (char)(*text == quote ? '\0' : *text == '\\' ? '/' : *text);
        if (*text == quote) return ACEFMM_SUCCESS;
    }
    return DAMAGE(s, "the name of the included file is too long");
}

static acefmm_status report_lost_include(const deck *d) {
    return DAMAGE_AT(d->lost_include, "the included file %s is not found", d->lost_name);
}

static acefmm_status read_include(deck *d, source *s) {
    char name[PATH_MAX];
    bool found = false;
    TRY(read_include_name(s, name));
    TRY(include_read(&d->includes, source_place(s), (word){name, (int)strlen(name)}, &found));
    if (found) return ACEFMM_SUCCESS;
    d->lost_include = source_place(s);
    (void)snprintf(d->lost_name, sizeof d->lost_name, "%.*s", (int)sizeof d->lost_name - 1, name);
    return d->in_bulk ? report_lost_include(d) : ACEFMM_SUCCESS;
}

/* Any section after the bulk data is a part with its own grid numbers and its own position. */
static acefmm_status begin_section(deck *d, source *s) {
    word_take(&s->rest);
    if (d->in_bulk && d->b->growth.m->node_count > 0 &&
        !word_is(word_trimmed(s->rest, strlen(s->rest)), "BULK"))
        return DAMAGE(s, "superelements and modules are not read; export the model as one bulk data section");
    if (!d->in_bulk) d->lost_include.name = NULL;
    d->in_bulk = true;
    return ACEFMM_SUCCESS;
}

/* Users park cards after ENDDATA, but decks that were joined end to end look the same. Anything else may be
   there too, so it is no fault if it cannot be read. */
static acefmm_status end_file(deck *d, source *s) {
    d->early_end = source_place(s);
    d->after_geometry = false;
    while (!d->warned_of_remainder && !s->ended) {
        const acefmm_status status = source_next_line(s);
        if (status != ACEFMM_SUCCESS) return status == ACEFMM_ERROR_MESH ? ACEFMM_SUCCESS : status;
        word name = first_word(s);
        name.length = MIN(name.length, (int)strcspn(name.text, ",* \t"));
        d->warned_of_remainder = element_kind(name) >= 0 || word_is(name, "INCLUDE");
        if (d->warned_of_remainder)
            WARN_AT(d->b, d->early_end,
                    "the elements or includes after this ENDDATA are left out; remove it if they belong to "
                    "the model");
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status read_deck(void *context, source *s) {
    deck *d = context;
    s->comment_marks = "$";
    TRY(source_next_line(s));
    while (!s->ended) {
        const word first = first_word(s);
        if (word_starts_with(first, "ENDDATA")) return end_file(d, s);
        if (word_is(first, "INCLUDE") || word_starts_with(first, "INCLUDE'") || word_is(first, "BEGIN")) {
            TRY(word_is(first, "BEGIN") ? begin_section(d, s) : read_include(d, s));
            TRY(source_next_line(s));
            continue;
        }
        card c;
        TRY(card_read(s, &c));
        TRY(use_card(d, &c));
    }
    return ACEFMM_SUCCESS;
}

acefmm_status nastran_read(source *s, builder *b) {
    deck d = {.b = b, .frames = {.b = b}};
    d.includes = (includes){.names = b->scratch, .main = s, .read = read_deck, .context = &d};
    b->origin.format = "Nastran";
    b->node_kind = "grid";
    b->cuts_have_volume_tags = true;
    TRY(read_deck(&d, s));
    /* Many sound decks lack ENDDATA, so that alone proves nothing. */
    if (d.in_bulk && d.after_geometry && s->cut_line)
        return DAMAGE(s, "the file ends within a card and without ENDDATA; it is cut short");
    return d.lost_include.name ? report_lost_include(&d) : frames_apply(&d.frames);
}
