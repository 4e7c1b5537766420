#include "rcs/values.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Beside numbers with a unit, a bare one under this has surely lost its own. */
static const double least_plausible_hertz = 1000;

typedef struct scanner {
    const char *flag, *text, *at;
    const unit *units;
    bool saw_unit, saw_small_bare_number;
} scanner;

static acefmm_status not_understood(const scanner *s, const char *cause) {
    return RCS_FAIL(ACEFMM_ERROR_ARGUMENT, "%s '%.200s': %s", s->flag, s->text, cause);
}

static acefmm_status scan_unit(scanner *s, double *number) {
    s->at += strspn(s->at, " ");
    size_t length = 0;
    while (isalpha((unsigned char)s->at[length])) length++;
    if (length == 0) {
        s->saw_small_bare_number |= fabs(*number) < least_plausible_hertz;
        return ACEFMM_SUCCESS;
    }
    if (!s->units) return not_understood(s, "expected a plain number");
    for (const unit *u = s->units; u->name; u++)
        if (strlen(u->name) == length && strncasecmp(u->name, s->at, length) == 0) {
            *number *= u->factor;
            s->saw_unit = true;
            s->at += length + strspn(s->at + length, " ");
            return ACEFMM_SUCCESS;
        }
    return not_understood(s, "the unit is not known; see --help");
}

static acefmm_status scan_number(scanner *s, double *number) {
    char *end = NULL;
    *number = strtod(s->at, &end);
    if (end == s->at) return not_understood(s, "expected a number");
    s->at = end;
    RCS_TRY(scan_unit(s, number));
    if (s->saw_unit && s->saw_small_bare_number) /* 1:3:0.5GHz is surely not meant to start at 1 Hz */
        return not_understood(s, "give every number its own unit");
    return isfinite(*number) ? ACEFMM_SUCCESS
                             : not_understood(s, "the number is not finite (NaN or infinite)");
}

static bool scan_mark(scanner *s, char mark) {
    if (*s->at != mark) return false;
    s->at++;
    return true;
}

/* Rounding must not lose the last value of 0:1:0.1. */
static const double step_slack = 1e-7;

range range_of(double start, double stop, double step) {
    return (range){start, stop, step, step == 0 ? 0 : floor((stop - start) / step + step_slack) + 1};
}

bool range_ends_on_stop(const range *r) {
    return r->count >= 1 && fabs(r->start + (r->count - 1) * r->step - r->stop) <= step_slack * fabs(r->step);
}

static acefmm_status scan_range(scanner *s, range *r) {
    *r = (range){.count = 1};
    RCS_TRY(scan_number(s, &r->start));
    r->stop = r->start;
    if (!scan_mark(s, ':')) return ACEFMM_SUCCESS;
    RCS_TRY(scan_number(s, &r->stop));
    if (!scan_mark(s, ':')) return not_understood(s, "a range needs three numbers, start:stop:step");
    RCS_TRY(scan_number(s, &r->step));
    if (r->step == 0) return not_understood(s, "the step of a range, start:stop:step, cannot be zero");
    *r = range_of(r->start, r->stop, r->step);
    if (r->count < 1)
        return not_understood(s, "the step leads away from the end of the range, which is start:stop:step");
    return ACEFMM_SUCCESS;
}

static double range_value(const range *r, int i) {
    const double value = r->start + i * r->step, slack = step_slack * fabs(r->step);
    if (fabs(value - r->stop) <= slack) return r->stop;
    return fabs(value) <= slack ? 0 : value;
}

acefmm_status number_read(const char *flag, const char *text, const unit *units, double *number) {
    scanner s = {.flag = flag, .text = text, .at = text, .units = units};
    RCS_TRY(scan_number(&s, number));
    return *s.at ? not_understood(&s, "expected one number") : ACEFMM_SUCCESS;
}

acefmm_status value_list_read(const char *flag, const char *text, const unit *units, value_list *list) {
    scanner s = {.flag = flag, .text = text, .at = text, .units = units};
    list->count = 0;
    do {
        range r;
        RCS_TRY(scan_range(&s, &r));
        if (r.count > MOST_VALUES - list->count)
            return RCS_FAIL(ACEFMM_ERROR_LIMIT,
                            "%s '%.200s' makes %.3g values, past the limit of %d: take a larger step", flag,
                            text, r.count + list->count, MOST_VALUES);
        RCS_TRY(RESIZE(list->values, list->count + (int)r.count));
        for (int i = 0; i < (int)r.count; i++) list->values[list->count++] = range_value(&r, i);
    } while (scan_mark(&s, ','));
    if (*s.at) return not_understood(&s, "expected a value, a list a,b,c or a range start:stop:step");
    return ACEFMM_SUCCESS;
}

void value_list_bounds(const value_list *list, double *lowest, double *highest) {
    *lowest = *highest = list->values[0];
    for (int i = 1; i < list->count; i++) {
        *lowest = fmin(*lowest, list->values[i]);
        *highest = fmax(*highest, list->values[i]);
    }
}
