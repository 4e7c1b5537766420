#include "rcs/settings.h"

#include "rcs/flags.h"

#include <string.h>
#include <strings.h>

#define BAD_USAGE(...) FAIL(ACEFMM_ERROR_ARGUMENT, __VA_ARGS__)

static acefmm_status require_within(const flag *f, double value) {
    if (value >= f->lowest && value <= f->highest) return ACEFMM_SUCCESS;
    if (value <= 0 && f->lowest > 0) return BAD_USAGE("%s is %g, but must be positive", f->name, value);
    return BAD_USAGE("%s is %g, but must lie between %g and %g", f->name, value, f->lowest, f->highest);
}

static acefmm_status read_choice(const flag *f, const char *text, int *choice) {
    char known[128] = "";
    for (*choice = 0; f->choices[*choice]; ++*choice) {
        if (strcasecmp(f->choices[*choice], text) == 0) return ACEFMM_SUCCESS;
        const size_t used = strlen(known);
        (void)snprintf(known + used, sizeof known - used, "%s%s", used ? ", " : "", f->choices[*choice]);
    }
    return BAD_USAGE("%s '%.200s': expected one of %s", f->name, text, known);
}

static acefmm_status read_number(const flag *f, const char *text, double *number) {
    TRY(number_read(f->name, text, f->units, number));
    return require_within(f, *number);
}

static acefmm_status read_integer(const flag *f, const char *text, int *integer) {
    double number = 0;
    TRY(read_number(f, text, &number));
    *integer = (int)number;
    return *integer == number ? ACEFMM_SUCCESS
                              : BAD_USAGE("%s '%.200s': expected a whole number", f->name, text);
}

static acefmm_status read_list(pool *owner, const flag *f, const char *text, value_list *list) {
    TRY(value_list_read(owner, f->name, text, f->units, list));
    for (int i = 0; i < list->count; i++) TRY(require_within(f, list->values[i]));
    return ACEFMM_SUCCESS;
}

static acefmm_status read_value(pool *owner, const flag *f, const char *text, void *field) {
    switch (f->kind) {
    case FLAG_CHOICE:
        return read_choice(f, text, field);
    case FLAG_INTEGER:
        return read_integer(f, text, field);
    case FLAG_NUMBER:
        return read_number(f, text, field);
    case FLAG_LIST:
        return read_list(owner, f, text, field);
    default:
        *(const char **)field = text;
        return ACEFMM_SUCCESS;
    }
}

/* Takes --name, --name=value or --name value, and leaves *at on the last argument used. */
static acefmm_status read_flag(pool *owner, char *const **at, settings *s) {
    const char *name = **at;
    const size_t length = strcspn(name, "=");
    const flag *f = flag_find(name, length);
    if (!f) return BAD_USAGE("unknown option '%.200s'; see --help", name);
    void *field = (char *)s + f->field;
    if (f->kind == FLAG_SWITCH) {
        *(bool *)field = true;
        return name[length] ? BAD_USAGE("%s takes no value", f->name) : ACEFMM_SUCCESS;
    }
    const char *text = name[length] ? name + length + 1 : *++*at;
    if (!text || !*text || (!name[length] && strncmp(text, "--", 2) == 0))
        return BAD_USAGE("%s needs a value: %s %s", f->name, f->name, f->value);
    return read_value(owner, f, text, field);
}

static acefmm_status read_arguments(pool *owner, char *const *arguments, settings *s) {
    bool flags_ended = false;
    for (char *const *at = arguments; *at && !s->help && !s->version; at++)
        if (!flags_ended && strcmp(*at, "--") == 0)
            flags_ended = true;
        else if (!flags_ended && (*at)[0] == '-' && (*at)[1])
            TRY(read_flag(owner, &at, s));
        else if (s->mesh)
            return BAD_USAGE("one mesh is expected, but both '%.200s' and '%.200s' were given", s->mesh, *at);
        else
            s->mesh = *at;
    return ACEFMM_SUCCESS;
}

static acefmm_status check_together(const settings *s) {
    if (!s->mesh)
        return BAD_USAGE("no mesh was given. Usage: acefmm-rcs MESH --freq F [options]; see --help");
    if (!s->check && s->frequencies.count == 0)
        return BAD_USAGE("no frequency was given: add --freq, as in --freq 3.5GHz, or --check");
    if (s->monostatic && s->incident.count > 0)
        return BAD_USAGE(
            "--incident and --monostatic exclude each other: a monostatic wave comes from --theta and --phi");
    if (s->incident.count > 0 && s->incident.count != 2)
        return BAD_USAGE("--incident needs two angles, THETA,PHI");
    if (!isnan(s->alpha) && s->formulation >= FORMULATION_EFIE)
        return BAD_USAGE("--alpha weighs a CFIE, and has no meaning with --formulation %s",
                         formulation_names[s->formulation]);
    if (s->resume && !s->outputs[OUTPUT_CSV])
        return BAD_USAGE("--resume needs -o FILE, since a sweep keeps its state in FILE.state");
    return ACEFMM_SUCCESS;
}

static acefmm_status fill_defaults(pool *owner, settings *s) {
    if (s->incident.count == 0) TRY(value_list_read(owner, "--incident", "0,0", NULL, &s->incident));
    if (s->theta.count == 0) TRY(value_list_read(owner, "--theta", "0:180:1", NULL, &s->theta));
    if (s->phi.count == 0) TRY(value_list_read(owner, "--phi", "0", NULL, &s->phi));
    if (isnan(s->alpha))
        s->alpha = s->formulation == FORMULATION_EFIE ? 1 : s->formulation == FORMULATION_MFIE ? 0 : 0.5;
    if (s->check)
        s->outputs[OUTPUT_CSV] = s->outputs[OUTPUT_PLOT] = s->outputs[OUTPUT_CURRENTS] = NULL;
    else if (!s->outputs[OUTPUT_CSV])
        s->outputs[OUTPUT_CSV] = "-";
    s->library.verbose = s->verbose;
    return ACEFMM_SUCCESS;
}

acefmm_status settings_read(pool *owner, char *const *arguments, settings *s) {
    *s = (settings){.scale = 1,
                    .polarisations = POL_BOTH,
                    .alpha = NAN,
                    .residual = 1e-3,
                    .library = ACEFMM_OPTIONS_INIT};
    TRY(read_arguments(owner, arguments, s));
    if (s->help || s->version) return ACEFMM_SUCCESS;
    TRY(check_together(s));
    TRY(fill_defaults(owner, s));
    const double rows = (double)s->frequencies.count * (double)settings_directions(s);
    if (rows > MOST_ROWS)
        return FAIL(ACEFMM_ERROR_LIMIT,
                    "--freq, --theta and --phi make %.3g rows, past the limit of %d: split the sweep", rows,
                    MOST_ROWS);
    return ACEFMM_SUCCESS;
}
