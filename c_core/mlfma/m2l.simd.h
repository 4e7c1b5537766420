/* One sample of the M2L into a tile of boxes. Siblings go two at a time, since they have most of their
   sources in common, and loading those is what limits the speed. For loops.simd.c. */
#ifndef MLFMA_M2L_SIMD_H
#define MLFMA_M2L_SIMD_H

#include "mlfma/loops.h"
#include "mlfma/sample.simd.h"

/* The fields whose sums, for two targets, fill half the registers. */
enum { MOST_FIELDS = VECTOR_BYTES == 64 ? 4 / WIDTH : WIDTH <= 2 ? 2 : 1 };

/* Sources are asked for this far ahead of their first use, which is an eighth of a second cache. A cost
   (docs/tuning.md). */
enum { LEAD_BYTES = 1 << 16 };

/* The products with the translators' imaginary parts may be summed `apart`, to be turned by j only once. */
INLINE void add_product(sample *sum, sample *apart, const real *translator, sample x) {
    *sum = sample_add_scaled(*sum, translator, x);
    if (apart) {
        *apart = sample_add_scaled(*apart, translator + IMAGES, x);
        return;
    }
    UNROLL for (int w = 0; w < WIDTH / 2; w++) {
        sum->v[w] -= octet_load(translator + IMAGES, w) * x.v[w + WIDTH / 2];
        sum->v[w + WIDTH / 2] += octet_load(translator + IMAGES, w) * x.v[w];
    }
}

INLINE real *field_at(const wave_m2l *s, const void *samples, ptrdiff_t place, int field) {
    return (real *)samples + (place * s->fields + field) * SAMPLE_REALS;
}

/* Sums are split where a vector holds both parts, or where they would be too few to hide the latency. */
INLINE void translate(const wave_m2l *s, const wave_couple *couple, int targets, int first_field,
                      int fields) {
    const bool is_split = WIDTH == 1 || targets * fields * WIDTH <= 4;
    const real *outgoing = field_at(s, s->outgoing, 0, first_field);
    const ptrdiff_t place_reals = (ptrdiff_t)s->fields * SAMPLE_REALS;
    sample sums[2 * MOST_FIELDS], apart[2 * MOST_FIELDS];
    UNROLL for (int i = 0; i < targets * fields; i++) sums[i] = apart[i] = (sample){0};
    for (const wave_source *from = s->lists + couple->first, *end = s->lists + couple[1].first; from < end;
         from++) {
        const real *source = outgoing + from->place * place_reals;
        UNROLL for (int f = 0; f < fields; f++) {
            const sample x = sample_load(source + f * SAMPLE_REALS);
            UNROLL for (int t = 0; t < targets; t++)
                add_product(&sums[t * fields + f], is_split ? &apart[t * fields + f] : NULL,
                            (const real *)s->translators + from->translators[t], x);
        }
    }
    UNROLL for (int i = 0; i < targets * fields; i++) {
        real *target = field_at(s, s->incoming, couple->places[i / fields], first_field + i % fields);
        const sample total = sample_sum(sample_load(target), sums[i]);
        sample_store(target, is_split ? sample_add_turned(total, apart[i]) : total);
    }
}

INLINE void fetch(const real *sample_fields, int fields) {
    UNROLL for (int i = 0; i < fields * SAMPLE_REALS; i += 64 / REAL_BYTES)
        __builtin_prefetch(sample_fields + i, 0, 2);
}

/* Asks for a couple's share of the sources to come, which past the end of the list are those of the next
   sample; and for the targets that come as much later. */
INLINE void fetch_ahead(const wave_m2l *s, int couple, int each, int lead, int first_field, int fields) {
    for (int n = couple * each + lead; n < MIN((couple + 1) * each, s->source_count) + lead; n++) {
        const bool is_next = n >= s->source_count;
        if (is_next && s->is_last) return;
        fetch(field_at(s, s->outgoing, s->sources[is_next ? n - s->source_count : n] + is_next, first_field),
              fields);
    }
    const int later = couple + MIN(s->couple_count, 1 + lead / each);
    const bool is_next = later >= s->couple_count;
    const local_index *places = s->couples[is_next ? later - s->couple_count : later].places;
    for (int t = 0; t < 2 && !(is_next && s->is_last); t++)
        fetch(field_at(s, s->incoming, places[t] + is_next, first_field), fields);
}

static void m2l(const wave_m2l *job) {
    const wave_m2l s = *job;
    const int each = (s.source_count + s.couple_count - 1) / s.couple_count;
    const int lead = MIN(s.source_count, LEAD_BYTES / (s.fields * SAMPLE_REALS * REAL_BYTES));
    for (int c = 0; c < s.couple_count; c++) {
        const wave_couple *couple = &s.couples[c];
        int field = 0;
        UNROLL for (int halvings = 0; MOST_FIELDS >> halvings; halvings++) {
            const int fields = MOST_FIELDS >> halvings;
            for (; field + fields <= s.fields; field += fields) {
                fetch_ahead(&s, c, each, lead, field, fields);
                if (couple->places[0] == couple->places[1])
                    translate(&s, couple, 1, field, fields);
                else
                    translate(&s, couple, 2, field, fields);
            }
        }
    }
}

#endif
