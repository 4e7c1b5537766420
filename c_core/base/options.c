#include "base/options.h"

#include "base/launcher.h"

#include <string.h>

/* Limits, beyond any sensible setting. */
enum { MOST_THREADS = 4096, HIGHEST_ORDER = 24, MOST_BUFFER_BOXES = 4, MOST_OVERSAMPLING = 16 };

/* A tolerance may lie this little under the tightest, as it does when rounded to single precision. */
static const double tolerance_rounding = 1e-6;

acefmm_status sized_struct_read(const void *given, void *full, size_t full_size, const char *name) {
    if (!given) return ACEFMM_SUCCESS;
    size_t size = 0;
    memcpy(&size, given, sizeof size);
    if (size < sizeof size || size > full_size)
        return FAIL(ACEFMM_ERROR_ARGUMENT,
                    "%s has size %zu, where this release knows up to %zu: start from its initializer", name,
                    size, full_size);
    memcpy(full, given, size);
    memcpy(full, &full_size, sizeof full_size);
    return ACEFMM_SUCCESS;
}

int options_threads(const acefmm_options *given) {
    const bool known = given && given->size >= offsetof(acefmm_options, threads) + sizeof given->threads;
    return known && given->threads <= MOST_THREADS ? given->threads : 0;
}

static acefmm_status require_range(const char *name, double value, double low, double high) {
    if (value >= low && value <= high) return ACEFMM_SUCCESS;
    return FAIL(ACEFMM_ERROR_ARGUMENT, "the option %s is %g, but must lie between %g and %g", name, value,
                low, high);
}

static acefmm_status options_check(const acefmm_options *o, double tightest) {
    if (o->tolerance > 0 && o->tolerance < tightest * (1 - tolerance_rounding))
        return FAIL(ACEFMM_ERROR_TOLERANCE, "a tolerance of %g cannot be met: the tightest attainable is %g",
                    o->tolerance, tightest);
    if (o->time_sign != 1 && o->time_sign != -1)
        return FAIL(ACEFMM_ERROR_ARGUMENT, "the option time_sign is %d, but must be +1 or -1", o->time_sign);
    TRY(require_range("tolerance", o->tolerance, tightest * (1 - tolerance_rounding), 1));
    TRY(require_range("threads", o->threads, 0, MOST_THREADS));
    TRY(require_range("precision", o->precision, ACEFMM_PRECISION_AUTO, ACEFMM_PRECISION_DOUBLE));
    TRY(require_range("order", o->order, 0, HIGHEST_ORDER));
    TRY(require_range("buffer_boxes", o->buffer_boxes, 0, MOST_BUFFER_BOXES));
    TRY(require_range("oversampling", o->oversampling, 0, MOST_OVERSAMPLING));
    TRY(require_range("box_size", o->box_size, 0, 1e300));
    TRY(require_range("leaf_size", o->leaf_size, 0, INT32_MAX));
    TRY(require_range("reserved", o->reserved, 0, 0));
    return require_range("reserved_2", o->reserved_2, 0, 0);
}

acefmm_status options_read(team *t, const acefmm_options *given, double tightest, acefmm_options *options) {
    *options = (acefmm_options)ACEFMM_OPTIONS_INIT;
    TRY(sized_struct_read(given, options, sizeof *options, "acefmm_options"));
    TRY(options_check(options, tightest));
    launch_check(t, options);
    acefmm_options common = *options;
    common.threads = common.verbose = common.quiet = 0;
    return team_require_same(t, &common, sizeof common, "the options");
}

bool options_keep_tolerance(const acefmm_options *o) {
    return o->precision != ACEFMM_PRECISION_SINGLE && o->order == 0 && o->buffer_boxes == 0 &&
           o->oversampling == 0 && o->box_size == 0;
}

acefmm_status wavenumber_read(double complex k, int time_sign, double complex *inside) {
    if (!isfinite(creal(k)) || !isfinite(cimag(k)))
        return FAIL(ACEFMM_ERROR_ARGUMENT, "the wavenumber k is not finite (NaN or infinite)");
    *inside = time_sign * k;
    if (cimag(*inside) > 0)
        return FAIL(ACEFMM_ERROR_ARGUMENT,
                    "k = (%g, %g) makes waves grow with time_sign = %d: loss needs Im k %s 0", creal(k),
                    cimag(k), time_sign, time_sign > 0 ? "<=" : ">=");
    return ACEFMM_SUCCESS;
}
