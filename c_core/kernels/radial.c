#include "kernels/radial.h"

#include "base/options.h"

enum { BATCH = 256 }; /* distances in one call of a kernel: enough to hide the call, and small on the stack */

const kernel_rule *radial_rule(const radial *kernel, precision p) {
    return &SIMD_SELECT(kernel_rules, p)->of[kernel->kind];
}

static acefmm_status parameter_read(const acefmm_kernel *given, radial *kernel) {
    const kernel_rule *rule = radial_rule(kernel, DOUBLE);
    if (!rule->parameter) return ACEFMM_SUCCESS;
    kernel->parameter = given->parameter;
    if (given->parameter >= rule->least && given->parameter <= rule->most) return ACEFMM_SUCCESS;
    return FAIL(ACEFMM_ERROR_ARGUMENT, "the %s kernel's %s is %g, but must lie between %g and %g", rule->name,
                rule->parameter, given->parameter, rule->least, rule->most);
}

acefmm_status radial_read(const acefmm_kernel *given, int time_sign, radial *kernel) {
    acefmm_kernel full = acefmm_kernel_of(0, 0, 0);
    TRY(sized_struct_read(given, &full, sizeof full, "acefmm_kernel"));
    if (full.kind < 1 || full.kind >= SIMD_SELECT(kernel_rules, DOUBLE)->end || full.reserved != 0)
        return FAIL(ACEFMM_ERROR_ARGUMENT,
                    "the kernel (kind %d) is unknown: make it with acefmm_helmholtz or one of its like",
                    full.kind);
    *kernel = (radial){.kind = full.kind};
    if (radial_is_wave(kernel)) TRY(wavenumber_read(full.k, time_sign, &kernel->k));
    if (full.kind == ACEFMM_KERNEL_MAXWELL && cabs(kernel->k) < 1e-100)
        return FAIL(
            ACEFMM_ERROR_ARGUMENT,
            "the wavenumber k is zero, but the Maxwell kernel divides by it: use Laplace for statics");
    if (full.kind == ACEFMM_KERNEL_RADIAL) {
        if (!full.function) return FAIL(ACEFMM_ERROR_ARGUMENT, "the radial kernel has no function");
        kernel->function = full.function;
        kernel->context = full.context;
    }
    return parameter_read(&full, kernel);
}

void radial_values(const radial *kernel, int rung, size_t count, const double *r, double complex *values) {
    const kernel_rule *rule = radial_rule(kernel, DOUBLE);
    const bool wave = radial_is_wave(kernel);
    double squares[BATCH], ladder[2 * MOST_RUNGS][BATCH];
    for (size_t first = 0; first < count; first += BATCH) {
        const size_t batch = MIN(count - first, BATCH), padded = round_up(batch, MOST_LANES);
        for (size_t i = 0; i < padded; i++) squares[i] = i < batch ? square(r[first + i]) : 0;
        rule->climb(kernel, squares, (int)padded, rung + 1, ladder, BATCH);
        for (size_t i = 0; i < batch; i++)
            values[first + i] =
                rule->factor * (wave ? CMPLX(ladder[2 * rung][i], ladder[2 * rung + 1][i]) : ladder[rung][i]);
    }
}

acefmm_status radial_not_finite(const radial *kernel, double r) {
    return FAIL(ACEFMM_ERROR_ARGUMENT, "the %s kernel is not finite (NaN or infinite) at r = %g: %s",
                radial_rule(kernel, DOUBLE)->name, r,
                kernel->function ? "its function must serve every r > 0" : "rescale the points");
}
