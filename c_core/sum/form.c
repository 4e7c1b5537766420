#include "sum/form.h"

#define NAMED(member) #member, offsetof(acefmm_sum_fields, member)

const field_layout FIELDS[FIELD_COUNT] = {
    {NAMED(strengths), true, 0, {1, 3, 3}, {0, 0, 0}},  {NAMED(dipoles), true, 1, {3, 0, 0}, {1, 0, 0}},
    {NAMED(magnetic), true, 1, {0, 3, 0}, {0, 3, 0}},   {NAMED(values), false, 0, {1, 3, 3}, {0, 0, 0}},
    {NAMED(gradient), false, 1, {3, 0, 0}, {1, 0, 0}},  {NAMED(hessian), false, 2, {6, 0, 0}, {4, 0, 0}},
    {NAMED(curl), false, 1, {0, 3, 0}, {0, 3, 0}},      {NAMED(rotlet), false, 1, {0, 0, 3}, {0, 0, 3}},
    {NAMED(stresslet), false, 1, {0, 0, 6}, {0, 0, 6}},
};

enum { NO_AXIS = -1, DIVERGENCE = 3 /* the fourth component of a vector kernel */ };

acefmm_status form_read(const radial *kernel, int fields, form *f) {
    *f = (form){.family = kernel->kind == ACEFMM_KERNEL_MAXWELL     ? FAMILY_MAXWELL
                          : kernel->kind == ACEFMM_KERNEL_STOKESLET ? FAMILY_STOKES
                                                                    : FAMILY_SCALAR,
                .parts = radial_is_wave(kernel) ? 2 : 1};
    if (fields < 0 || fields >= 1 << FIELD_COUNT)
        return FAIL(ACEFMM_ERROR_ARGUMENT, "fields is %d, which is no sum of ACEFMM_FIELD_* values", fields);
    for (int i = 0; i < FIELD_COUNT; i++) {
        if (!(fields & 1 << i)) continue;
        if (FIELDS[i].entries[f->family] == 0)
            return FAIL(ACEFMM_ERROR_ARGUMENT, "the %s kernel has no field '%s': leave it out",
                        radial_rule(kernel, DOUBLE)->name, FIELDS[i].name);
        int *level = FIELDS[i].is_input ? &f->source_level : &f->target_level;
        *level = MAX(*level, FIELDS[i].level);
    }
    return ACEFMM_SUCCESS;
}

static void add_term(term_list *list, int to, int from, double complex factor, int axis, int second_axis) {
    const int derivatives = (axis != NO_AXIS) + (second_axis != NO_AXIS);
    list->terms[list->count++] = (term){to, from, derivatives, {axis, second_axis}, factor};
    list->derivatives = MAX(list->derivatives, derivatives);
}

/* Component i of the curl of the three entries from `from` on, differentiated again along `axis`. */
static void add_curl(term_list *list, int to, int from, double factor, int i, int axis) {
    const int j = (i + 1) % 3, k = (i + 2) % 3;
    add_term(list, to, from + k, factor, j, axis);
    add_term(list, to, from + j, -factor, k, axis);
}

static void add_laplacian(term_list *list, int to, int from, double factor) {
    for (int i = 0; i < 3; i++) add_term(list, to, from, factor, i, i);
}

static void scalar_terms(form f, far_form *far) {
    far->components = 1;
    add_term(&far->source, 0, 0, 1, NO_AXIS, NO_AXIS);
    add_term(&far->target, 0, 0, 1, NO_AXIS, NO_AXIS);
    for (int i = 0; i < 3; i++) {
        if (f.source_level > 0) add_term(&far->source, 0, 1 + i, 1, i, NO_AXIS);
        if (f.target_level > 0) add_term(&far->target, 1 + i, 0, 1, i, NO_AXIS);
    }
    for (int i = 0; i < 6 && f.target_level > 1; i++)
        add_term(&far->target, 4 + i, 0, 1, TENSOR_AXES[i][0], TENSOR_AXES[i][1]);
}

/* With S[x] the potential of x under g: A = S[J] + curl S[M] and D = div S[J], so E = A + grad D / k^2 and
   curl E = curl A. A derivative changes its sign on moving from the target to the source. */
static void maxwell_terms(form f, double complex k, far_form *far) {
    far->components = 4;
    for (int i = 0; i < 3; i++) {
        add_term(&far->source, i, i, 1, NO_AXIS, NO_AXIS);
        add_term(&far->source, DIVERGENCE, i, -1, i, NO_AXIS);
        if (f.source_level > 0) add_curl(&far->source, i, 3, -1, i, NO_AXIS);
        add_term(&far->target, i, i, 1, NO_AXIS, NO_AXIS);
        add_term(&far->target, i, DIVERGENCE, 1 / (k * k), i, NO_AXIS);
        if (f.target_level > 0) add_curl(&far->target, 3 + i, 0, 1, i, NO_AXIS);
    }
}

/* With S[f] the potential under r / (8 pi): A = curl S[f] and D = div S[f]. The velocity is u = -curl A, the
   rotlet half the Laplacian of A, the pressure minus that of D, and the stress -p I + grad u + its transpose.
   One derivative at each end needs a lower order than two at the target. */
static void stokes_terms(form f, far_form *far) {
    const double factor = 1 / (8 * PI);
    far->components = f.target_level > 0 ? 4 : 3;
    for (int i = 0; i < 3; i++) {
        add_curl(&far->source, i, 0, -factor, i, NO_AXIS);
        add_curl(&far->target, i, 0, -1, i, NO_AXIS);
        if (f.target_level == 0) continue;
        add_term(&far->source, DIVERGENCE, i, -factor, i, NO_AXIS);
        add_laplacian(&far->target, 3 + i, i, 0.5);
        add_laplacian(&far->target, 6 + i, DIVERGENCE, 1);
        add_curl(&far->target, 6 + i, 0, -2, i, i);
        const int *axes = TENSOR_AXES[3 + i];
        add_curl(&far->target, 9 + i, 0, -1, axes[0], axes[1]);
        add_curl(&far->target, 9 + i, 0, -1, axes[1], axes[0]);
    }
}

void far_form_of(form f, double complex k, far_form *far) {
    *far = (far_form){0};
    if (f.family == FAMILY_SCALAR) scalar_terms(f, far);
    if (f.family == FAMILY_MAXWELL) maxwell_terms(f, k, far);
    if (f.family == FAMILY_STOKES) stokes_terms(f, far);
}

radial far_kernel_of(const radial *kernel) {
    if (kernel->kind != ACEFMM_KERNEL_STOKESLET) return *kernel;
    return (radial){.kind = ACEFMM_KERNEL_MULTIQUADRIC, .coincidence = kernel->coincidence};
}
