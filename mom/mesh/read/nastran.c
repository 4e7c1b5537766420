/* Nastran bulk data, with or without the control sections before it. */
#include "mesh/read/nastran.h"

#include "mesh/read/formats.h"

#include <inttypes.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>

/* These stop a file that includes itself, once or many times over. Both are chosen. */
enum { INCLUDE_DEPTH_LIMIT = 16, INCLUDE_LIMIT = 100000 };

typedef struct deck {
    builder *b;
    frames frames;
    const char *main_name;
    int includes;
    bool in_bulk, ended;
    bool after_geometry; /* the latest card was a grid or a surface element */
    place lost_include; /* before BEGIN BULK a missing file holds only control statements, and does no harm */
    char lost_name[MESSAGE_BYTES / 2];
} deck;

static const struct {
    const char *name;
    int corners;
    bool curved;
} surface_cards[] = {{"CTRIA3", 3, false}, {"CQUAD4", 4, false}, {"CTRIA6", 3, true},  {"CQUAD8", 4, true},
                     {"CTRIAR", 3, false}, {"CQUADR", 4, false}, {"CQUAD", 4, true},   {"CQUAD9", 4, true},
                     {"CSHEAR", 4, false}, {"CTRIA1", 3, false}, {"CTRIA2", 3, false}, {"CQUAD1", 4, false},
                     {"CQUAD2", 4, false}};

static const char other_elements[] =
    "CBAR CBEAM CBEND CROD CONROD CTUBE CBUSH PLOTEL CONM2 CTETRA CPENTA CHEXA CPYRAM "
    "CTRIAX CTRIAX6 CQUADX CQUADX4 CQUADX8";

bool nastran_claims(const source *s) {
    const char *rest = s->line;
    word first = word_take(&rest);
    if (word_is(first, "BEGIN")) return word_is(word_take(&rest), "BULK");
    if (word_is(first, "INCLUDE")) return strchr(rest, '\'') != NULL;
    first.length = MIN(first.length, (int)strcspn(first.text, ",* \t"));
    rest = first.text + first.length;
    return word_is(first, "CEND") || (word_is_one_of(first, "GRID CTRIA3 CQUAD4 CTRIA6 CQUAD8 CORD2R") &&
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

/* An element's group is its property. Nastran takes a blank one to have the element's own number. */
static acefmm_status read_property(builder *b, const card *c, int64_t element) {
    int64_t property = element;
    const acefmm_status status = card_integer(c, 1, "a property number", &property);
    if (status != ACEFMM_SUCCESS) return builder_tolerate(b, status);
    return builder_enter_group(b, c->where, property > 0 ? property : NO_GROUP_NUMBER);
}

static acefmm_status read_surface_element(builder *b, const card *c, size_t kind) {
    face f = {c->where, surface_cards[kind].name, 0, surface_cards[kind].corners};
    TRY(card_required(c, 0, "its number", &f.number));
    for (int i = 0; i < f.corner_count; i++) TRY(card_required(c, 2 + i, "a grid number", &b->corners[i]));
    TRY(read_property(b, c, f.number));
    b->origin.curved += surface_cards[kind].curved;
    return builder_add_face(b, f);
}

static acefmm_status use_card(deck *d, const card *c) {
    const word name = card_name(c);
    if (c->name[0] == '=' && d->after_geometry)
        return DAMAGE_AT(c->where,
                         "cards that replicate others with \"=\" are not read; export the deck in full");
    d->after_geometry = true;
    if (word_is(name, "GRID") && c->fields[0][0] != '=') return read_grid(d, c);
    for (size_t kind = 0; kind < COUNT_OF(surface_cards); kind++)
        if (word_is(name, surface_cards[kind].name)) return read_surface_element(d->b, c, kind);
    d->after_geometry = false;
    if (word_is_one_of(name, "CORD1R CORD1C CORD1S CORD2R CORD2C CORD2S")) return frames_add(&d->frames, c);
    if (word_is(name, "GRDSET")) {
        TRY(card_integer(c, 1, "a coordinate system", &d->frames.default_frame));
        d->b->faces_wait |= d->frames.default_frame > 0;
    } else if (word_is_one_of(name, other_elements)) {
        d->b->origin.skipped++;
    } else if (word_starts_with(name, "CTRI") || word_starts_with(name, "CQUA") || word_is(name, "GRID")) {
        return DAMAGE_AT(c->where, "this %s card is not understood", word_shown(name).text);
    }
    d->ended = word_starts_with(name, "ENDDATA");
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

/* Looks beside the including file and then beside the main one. *path is null if there is no such file. */
static acefmm_status find_include(const deck *d, const source *s, const char *name, char **path) {
    const char *neighbours[] = {s->name, d->main_name};
    for (size_t i = 0; i < COUNT_OF(neighbours) && s->on_disk; i++) {
        const char *slash = name[0] == '/' ? NULL : strrchr(neighbours[i], '/');
        const int folder = slash ? (int)(slash - neighbours[i]) + 1 : 0;
        const size_t bytes = (size_t)folder + strlen(name) + 1;
        TRY(NEW(d->b->scratch, *path, bytes));
        (void)snprintf(*path, bytes, "%.*s%s", folder, neighbours[i], name);
        struct stat about;
        if (stat(*path, &about) == 0 && S_ISREG(about.st_mode)) return ACEFMM_SUCCESS;
    }
    *path = NULL;
    return ACEFMM_SUCCESS;
}

static acefmm_status read_deck(deck *d, source *s, int depth);

static acefmm_status report_lost_include(const deck *d) {
    return DAMAGE_AT(d->lost_include, "the included file %s is not found", d->lost_name);
}

static acefmm_status read_include(deck *d, source *s, int depth) {
    char name[PATH_MAX], *path = NULL;
    if (depth == INCLUDE_DEPTH_LIMIT || ++d->includes > INCLUDE_LIMIT)
        return DAMAGE(s, "there are too many nested includes; does a file include itself?");
    TRY(read_include_name(s, name));
    TRY(find_include(d, s, name, &path));
    if (!path) {
        d->lost_include = source_place(s);
        (void)snprintf(d->lost_name, sizeof d->lost_name, "%.*s", (int)sizeof d->lost_name - 1, name);
        return d->in_bulk ? report_lost_include(d) : ACEFMM_SUCCESS;
    }
    SCRATCH(scratch);
    CLOSED_AT_EXIT FILE *file = NULL;
    source included;
    TRY(source_open_path(&scratch, path, &file, &included));
    source_begin_text(&included);
    return read_deck(d, &included, depth + 1);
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

static acefmm_status read_deck(deck *d, source *s, int depth) {
    s->comment_marks = "$";
    TRY(source_next_line(s));
    while (!s->ended && !d->ended) {
        const word first = first_word(s);
        if (word_is(first, "INCLUDE") || word_starts_with(first, "INCLUDE'") || word_is(first, "BEGIN")) {
            TRY(word_is(first, "BEGIN") ? begin_section(d, s) : read_include(d, s, depth));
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
    deck d = {.b = b, .frames = {.b = b}, .main_name = s->name};
    b->origin.format = "Nastran";
    b->node_kind = "grid";
    TRY(read_deck(&d, s, 0));
    /* Many sound decks lack ENDDATA, so that alone proves nothing. */
    if (d.in_bulk && !d.ended && d.after_geometry && s->cut_line)
        return DAMAGE(s, "the file ends within a card and without ENDDATA; it is cut short");
    return d.lost_include.name ? report_lost_include(&d) : frames_apply(&d.frames);
}
