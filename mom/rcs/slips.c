#include "rcs/slips.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

/* Takes in 1.57, 3.14 and 6.28, which are pi / 2, pi and 2 pi to two decimals. */
static const double radian_slack = 6e-4;

/* Of the longest value or range that is looked at. */
enum { ITEM_BYTES = 200 };

void slips_add(slip_list *slips, const char *format, ...) {
    if (slips->count == MOST_SLIPS) return;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(slips->warnings[slips->count++], LINE_BYTES, format, arguments);
    va_end(arguments);
}

/* A value, or the three numbers of a range, as typed and as read. */
typedef struct item {
    char letters[ITEM_BYTES];
    const char *words[3];
    double numbers[3];
    int count;
} item;

static bool item_read(const char *text, size_t length, const unit *units, item *it) {
    *it = (item){0};
    if (length >= sizeof it->letters) return false;
    char *rest = memcpy(it->letters, text, length);
    for (; rest && it->count < (int)COUNT_OF(it->words); it->count++) {
        it->words[it->count] = strsep(&rest, ":");
        if (number_read("", it->words[it->count], units, &it->numbers[it->count]) != ACEFMM_SUCCESS)
            return false;
    }
    return true;
}

/* A range that has several values and ends on its stop is taken to be meant. */
static void check_order(slip_list *slips, const char *flag, const item *it) {
    const char *const *w = it->words;
    const double *n = it->numbers;
    const range typed = range_of(n[0], n[1], n[2]), swapped = range_of(n[0], n[2], n[1]);
    if (typed.count > 1 && range_ends_on_stop(&typed)) return;
    /* As in 0:180:361, which gives the number of values last. */
    const bool is_count = typed.count == 1 && n[1] != n[0] && n[2] >= 2 && n[2] <= MOST_VALUES &&
                          n[2] == floor(n[2]) && !range_ends_on_stop(&swapped) &&
                          (swapped.count <= 2 || fmod(n[2] - 1, n[1] - n[0]) == 0);
    if (is_count)
        slips_add(slips,
                  "%s %s:%s:%s is one value, since a range is start:stop:step. For %s values, write a "
                  "step of %.10g",
                  flag, w[0], w[1], w[2], w[2], (n[1] - n[0]) / (n[2] - 1));
    else if (swapped.count > typed.count)
        slips_add(slips,
                  "%s %s:%s:%s is only %.0f value%s, since a range is start:stop:step. For %.0f values, "
                  "write %s:%s:%s",
                  flag, w[0], w[1], w[2], typed.count, typed.count == 1 ? "" : "s", swapped.count, w[0], w[2],
                  w[1]);
}

/* Returns whether it warned. */
static bool check_radians(slip_list *slips, const char *flag, const item *it) {
    static const double quarters[] = {1, 2, 4};
    for (int i = 0; i < (it->count == 1 ? 1 : 2); i++)
        for (size_t q = 0; q < COUNT_OF(quarters); q++)
            if (fabs(fabs(it->numbers[i]) / (quarters[q] * M_PI_2) - 1) < radian_slack) {
                slips_add(slips, "%s takes degrees, but %s looks like radians: that angle is %g", flag,
                          it->words[i], copysign(90 * quarters[q], it->numbers[i]));
                return true;
            }
    return false;
}

void slips_in_list(slip_list *slips, const char *flag, const char *text, const unit *units) {
    /* A long list of single values may pass near pi by chance. */
    enum { FEW_ITEMS = 4 };
    int items = 1;
    for (const char *c = text; *c; c++) items += *c == ',';
    bool seeks_radians = !units && items <= FEW_ITEMS;
    for (size_t length = 0; *text; text += length + (text[length] == ',')) {
        item it;
        length = strcspn(text, ",");
        if (!item_read(text, length, units, &it)) continue;
        if (it.count > 1) check_order(slips, flag, &it);
        if (seeks_radians) seeks_radians = !check_radians(slips, flag, &it);
    }
}

void slips_in_file_name(slip_list *slips, const char *flag, const char *name, const char *ending) {
    static const char *const formats[] = {"csv", "json", "svg",  "vtu", "png", "jpg", "jpeg", "gif",
                                          "bmp", "tif",  "tiff", "pdf", "eps", "ps",  "vtk",  "vtp",
                                          "xls", "xlsx", "mat",  "npy", "npz", "h5",  "gz",   "zip",
                                          "msh", "stl",  "obj",  "ply", "nas", "bdf", "unv"};
    const char *dot = strrchr(name, '.');
    if (!dot || strcasecmp(dot + 1, ending) == 0) return;
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (strcasecmp(dot + 1, formats[i]) == 0)
            slips_add(slips,
                      "%s writes only the format .%s, so %.300s will not be what its name says: call it "
                      "%.*s.%s",
                      flag, ending, name, (int)fmin((double)(dot - name), 300), name, ending);
}
