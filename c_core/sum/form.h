/* What a sum computes: which entries go in and come out at a point, and how they are made of the scalar
   potentials ("components") that the engine carries. */
#ifndef SUM_FORM_H
#define SUM_FORM_H

#include "kernels/radial.h"

typedef enum family { FAMILY_SCALAR, FAMILY_MAXWELL, FAMILY_STOKES, FAMILY_COUNT } family;

/* A level includes those below it. Sources: 1 has dipoles or magnetic currents. Targets: 1 has the gradient,
   the curl, or the rotlet and stresslet; 2 has the Hessian. */
typedef struct form {
    family family;
    int parts; /* 2 for complex data */
    int source_level, target_level;
} form;

enum { MOST_INPUTS = 6, MOST_OUTPUTS = 12, MOST_TERMS = 48 };

/* The axes of each entry of a symmetric tensor. */
static const int TENSOR_AXES[6][2] = {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}};

static inline int form_inputs(form f) {
    return (f.family == FAMILY_SCALAR ? 1 : 3) + 3 * f.source_level;
}

static inline int form_outputs(form f) {
    if (f.family == FAMILY_SCALAR) return f.target_level == 0 ? 1 : f.target_level == 1 ? 4 : 10;
    return 3 + f.target_level * (f.family == FAMILY_MAXWELL ? 3 : 9);
}

/* The real numbers of so many vectors at a point, for one kernel. */
static inline size_t form_input_rows(form f, int vectors) {
    return (size_t)vectors * form_inputs(f) * f.parts;
}

static inline size_t form_output_rows(form f, int vectors) {
    return (size_t)vectors * form_outputs(f) * f.parts;
}

/* Of the kernel's ladder, in the near field. */
static inline int form_rungs(form f) {
    if (f.family == FAMILY_SCALAR) return 1 + f.source_level + f.target_level;
    return f.family == FAMILY_MAXWELL ? 3 : 2 + f.target_level;
}

/* Strengths to values, for which a pair acts alike in both directions. */
static inline bool form_is_plain(form f) {
    return f.source_level == 0 && f.target_level == 0;
}

/* One array of acefmm_sum_fields. Its bit is 1 << its place in FIELDS. */
typedef struct field_layout {
    const char *name;
    size_t offset;
    bool is_input;
    int level;
    int entries[FAMILY_COUNT]; /* zero where it has no meaning */
    int first[FAMILY_COUNT];   /* among the form's inputs or outputs */
} field_layout;

enum { FIELD_COUNT = 9 };
extern const field_layout FIELDS[FIELD_COUNT];

/* The least form that has all the ACEFMM_FIELD_* in `fields`. */
acefmm_status form_read(const radial *kernel, int fields, form *f);

/* Entry `to` gains `factor` times a derivative of entry `from`. */
typedef struct term {
    int to, from;
    int derivatives, axes[2];
    double complex factor;
} term;

typedef struct term_list {
    int count;
    int derivatives; /* the most of any */
    term terms[MOST_TERMS];
} term_list;

typedef struct far_form {
    int components;
    term_list source; /* inputs to components; derivatives of the kernel with respect to the source */
    term_list target; /* components to outputs */
} far_form;

void far_form_of(form f, double complex k, far_form *far);

/* The scalar kernel of the components. */
radial far_kernel_of(const radial *kernel);

#endif
