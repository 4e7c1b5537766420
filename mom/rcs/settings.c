#include "rcs/settings.h"

#include "rcs/flags.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define BAD_USAGE(...) RCS_FAIL(ACEFMM_ERROR_ARGUMENT, __VA_ARGS__)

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
    RCS_TRY(number_read(f->name, text, f->units, number));
    return require_within(f, *number);
}

static acefmm_status read_integer(const flag *f, const char *text, int *integer) {
    double number = 0;
    RCS_TRY(read_number(f, text, &number));
    *integer = (int)number;
    return *integer == number ? ACEFMM_SUCCESS
                              : BAD_USAGE("%s '%.200s': expected a whole number", f->name, text);
}

static acefmm_status read_list(const flag *f, const char *text, value_list *list) {
    RCS_TRY(value_list_read(f->name, text, f->units, list));
    for (int i = 0; i < list->count; i++) RCS_TRY(require_within(f, list->values[i]));
    return ACEFMM_SUCCESS;
}

static acefmm_status read_value(const flag *f, const char *text, void *field) {
    switch (f->kind) {
    case FLAG_CHOICE:
        return read_choice(f, text, field);
    case FLAG_INTEGER:
        return read_integer(f, text, field);
    case FLAG_NUMBER:
        return read_number(f, text, field);
    case FLAG_LIST:
        return read_list(f, text, field);
    default:
        *(const char **)field = text;
        return ACEFMM_SUCCESS;
    }
}

/* `earlier` is the value that the same flag had before, or null. */
static void look_for_slips(const flag *f, const char *text, const char *earlier, settings *s) {
    if (earlier && strcmp(earlier, text) != 0) {
        if (f->kind == FLAG_LIST && f->field != offsetof(settings, incident) &&
            f->field != offsetof(settings, rotation))
            slips_add(&s->slips,
                      "%s is given twice, and only %.200s counts. For both, write %s %.200s,%.200s", f->name,
                      text, f->name, earlier, text);
        else
            slips_add(&s->slips, "%s is given twice, and only %.200s counts, not %.200s%s", f->name, text,
                      earlier, f->choices == polarisation_names ? ". For v and h, write --pol both" : "");
    }
    if (f->kind == FLAG_LIST) slips_in_list(&s->slips, f->name, text, f->units);
    if (f->ending) slips_in_file_name(&s->slips, f->name, text, f->ending);
    if (f->kind == FLAG_FILE && flag_find(text, strlen(text)))
        slips_add(&s->slips, "%s takes %s for the name of its file: put a name between them", f->name, text);
}

/* Takes --name, --name=value or --name value, and leaves *at on the last argument used. `given` holds the
   value of each flag so far. */
static acefmm_status read_flag(char *const **at, const char *given[MOST_FLAGS], settings *s) {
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
    RCS_TRY(read_value(f, text, field));
    look_for_slips(f, text, given[flag_number(f)], s);
    given[flag_number(f)] = text;
    return ACEFMM_SUCCESS;
}

static acefmm_status read_arguments(char *const *arguments, settings *s) {
    bool flags_ended = false;
    const char *given[MOST_FLAGS] = {0};
    for (char *const *at = arguments; *at && !s->help && !s->version; at++)
        if (!flags_ended && strcmp(*at, "--") == 0)
            flags_ended = true;
        else if (!flags_ended && (*at)[0] == '-' && (*at)[1])
            RCS_TRY(read_flag(&at, given, s));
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
    if (s->rotation.count > 0 && s->rotation.count != 3)
        return BAD_USAGE("--rotate needs three angles, AX,AY,AZ");
    if (s->alpha >= 0 && s->formulation >= ACEFMM_FORMULATION_EFIE)
        return BAD_USAGE("--alpha weighs a CFIE, and has no meaning with --formulation %s",
                         formulation_names[s->formulation]);
    if (s->resume && !s->outputs[OUTPUT_CSV])
        return BAD_USAGE("--resume needs -o FILE, since a sweep keeps its state in FILE.state");
    return ACEFMM_SUCCESS;
}

static void leave_unwritten(settings *s, output_kind kind, const char *flag_name) {
    if (s->outputs[kind])
        slips_add(&s->slips,
                  "--check solves nothing, so %s %.300s is not written: leave out --check to get it",
                  flag_name, s->outputs[kind]);
    s->outputs[kind] = NULL;
}

static acefmm_status fill_defaults(settings *s) {
    if (s->incident.count == 0) RCS_TRY(value_list_read("--incident", "0,0", NULL, &s->incident));
    if (s->rotation.count == 0) RCS_TRY(value_list_read("--rotate", "0,0,0", NULL, &s->rotation));
    if (s->theta.count == 0) RCS_TRY(value_list_read("--theta", "0:180:1", NULL, &s->theta));
    if (s->phi.count == 0) RCS_TRY(value_list_read("--phi", "0", NULL, &s->phi));
    if (s->check) {
        leave_unwritten(s, OUTPUT_CSV, "-o");
        leave_unwritten(s, OUTPUT_PLOT, "--plot");
        leave_unwritten(s, OUTPUT_CURRENTS, "--currents");
    } else if (!s->outputs[OUTPUT_CSV])
        s->outputs[OUTPUT_CSV] = "-";
    s->library.verbose = s->verbose;
    return ACEFMM_SUCCESS;
}

acefmm_status settings_read(char *const *arguments, settings *s) {
    const acefmm_scatter_problem defaults = ACEFMM_SCATTER_PROBLEM_INIT;
    *s = (settings){.unit = NO_UNIT,
                    .scale = 1,
                    .polarisations = POL_BOTH,
                    .alpha = defaults.alpha,
                    .residual = defaults.residual,
                    .library = ACEFMM_OPTIONS_INIT};
    RCS_TRY(read_arguments(arguments, s));
    if (s->help || s->version) return ACEFMM_SUCCESS;
    RCS_TRY(check_together(s));
    RCS_TRY(fill_defaults(s));
    const double rows = (double)s->frequencies.count * (double)settings_directions(s);
    if (rows > MOST_ROWS)
        return RCS_FAIL(ACEFMM_ERROR_LIMIT,
                        "--freq, --theta and --phi make %.3g rows, past the limit of %d: split the sweep",
                        rows, MOST_ROWS);
    return ACEFMM_SUCCESS;
}

void settings_release(settings *s) {
    value_list *lists[] = {&s->frequencies, &s->incident, &s->theta, &s->phi, &s->rotation};
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        free(lists[i]->values);
        *lists[i] = (value_list){0};
    }
}

acefmm_scatter_problem settings_problem(const settings *s) {
    static const int polarisations[] = {[POL_V] = ACEFMM_POLARISATION_V,
                                        [POL_H] = ACEFMM_POLARISATION_H,
                                        [POL_BOTH] = ACEFMM_POLARISATION_BOTH};
    return (acefmm_scatter_problem){
        .size = sizeof(acefmm_scatter_problem),
        .path = s->mesh,
        .check_only = s->check,
        .unit = settings_metres(s),
        .max_edge = s->max_edge,
        .frequencies = s->frequencies.values,
        .frequency_count = s->frequencies.count,
        .theta = s->theta.values,
        .theta_count = s->theta.count,
        .phi = s->phi.values,
        .phi_count = s->phi.count,
        .incident_theta = s->monostatic ? NULL : &s->incident.values[0],
        .incident_theta_count = !s->monostatic,
        .incident_phi = s->monostatic ? NULL : &s->incident.values[1],
        .incident_phi_count = !s->monostatic,
        .monostatic = s->monostatic,
        .polarisation = polarisations[s->polarisations],
        .kept_currents = s->outputs[OUTPUT_CURRENTS] != NULL,
        .formulation = s->formulation,
        .solver = s->solver,
        .alpha = s->alpha,
        .residual = s->residual,
        .max_iterations = s->max_iterations,
        .restart = s->restart,
        .preconditioner = s->preconditioner,
        .no_compression = s->no_compression,
        .resume = s->resume && !s->check,
        .remesh = s->remesh,
        .rotation = {s->rotation.values[0], s->rotation.values[1], s->rotation.values[2]},
        .override_unit = s->unit != NO_UNIT,
        .no_join = s->no_join,
        .keep_faults = s->outputs[OUTPUT_FAULTS] != NULL};
}
