/* The hot loops on plane-wave samples (see grid.h). Steps count samples. An octet is 8 reals, one to an
 * image. */
#ifndef MLFMA_LOOPS_H
#define MLFMA_LOOPS_H

#include "base/dispatch.h"
#include "mlfma/grid.h"

/* out[row, column] = the sum over k of matrix[row, k] in[k, column], lane by lane, for a matrix of octets. */
typedef struct octet_product {
    const void *matrix;
    int rows, depth, columns;
    size_t matrix_row, matrix_k, in_k, in_column, out_row, out_column; /* steps */
} octet_product;

static inline octet_product octet_transpose(octet_product p) {
    return (octet_product){p.matrix,     p.depth,   p.rows,       p.columns, p.matrix_k,
                           p.matrix_row, p.out_row, p.out_column, p.in_k,    p.in_column};
}

/* A real of a row of moments, and where it stands, with a sign, in a column of samples. */
typedef struct real_link {
    int32_t moment, place;
    float outward, inward; /* signs */
} real_link;

/* The same links for several rows and columns, which lie so many reals apart. */
typedef struct link_set {
    const real_link *links;
    int count, columns;
    size_t row_step, column_step;
} link_set;

/* For each sample, the theta unit vector's x, y and z and the phi unit vector's x and y, as octets. */
enum { FRAME_OCTETS = 5 };

/* A source of a couple. For a target that it is not far from, its translator is one of zeros. */
typedef struct wave_source {
    local_index place;          /* of its first sample */
    local_index translators[2]; /* in reals, among the mirrored ones */
} wave_source;

/* Two targets with one list of sources, which ends where the next couple's begins. */
typedef struct wave_couple {
    local_index places[2]; /* the same twice for a lone target */
    size_t first;
} wave_couple;

/* One sample of the M2L into several boxes. A place holds `fields` samples. */
typedef struct wave_m2l {
    const void *outgoing, *translators;
    void *incoming;
    int fields, couple_count, source_count;
    const wave_couple *couples;
    const wave_source *lists;
    const local_index *sources; /* each place once, in the order of first use, to fetch them ahead */
    bool is_last;               /* no sample follows */
} wave_m2l;

typedef struct wave_loops {
    void (*multiply)(const octet_product *product, const void *in, void *out);

    /* To parity form or back; doing both multiplies by 8. */
    void (*butterfly)(void *to, const void *from, size_t from_step, int count);
    void (*add_butterfly)(void *to, size_t to_step, const void *from, int count);

    /* to += phases[image ^ mirror] * butterfly(from), and its transpose, which sets. */
    void (*add_shifted_out)(void *to, size_t to_step, const void *from, const void *phases, int mirror,
                            int count);
    void (*set_shifted_in)(void *to, const void *from, size_t from_step, const void *phases, int mirror,
                           int count);

    /* Adds the theta and phi parts of three columns in parity form to two fields, and the transpose, which
     * sets. */
    void (*add_transverse)(void *to, size_t to_step, const void *from, const void *frames, int count);
    void (*take_transverse)(void *to, const void *from, size_t from_step, const void *frames, int count);

    /* The same for pairs of samples, theta and phi, whose lanes are the classes of modes. */
    void (*add_polarised)(void *to, size_t to_step, const void *from, int count);
    void (*take_polarised)(void *to, const void *from, size_t from_step, int count);

    /* Multiplies the classes of modes whose moments have odd degrees by j, or by -j on the way in. */
    void (*turn_odd)(void *amplitudes, int count, bool inward);

    /* Sets the linked places from moments, and adds them to locals. */
    void (*arrange)(void *samples, const void *moments, const link_set *set);
    void (*disarrange)(void *locals, const void *samples, const link_set *set);

    /* to[i][image] = from[codes[i] / 8][image ^ codes[i] % 8] */
    void (*mirror)(void *to, const void *from, const local_index *codes, int count);
    void (*m2l)(const wave_m2l *job);

    /* out[i] = the sum of coefficients[n] P_n(cosines[i]), for octets of cosines. */
    void (*legendre_series)(void *out, const void *cosines, int count, const double complex *coefficients,
                            int degree);
} wave_loops;

SIMD_DECLARE(wave_loops);

#endif
