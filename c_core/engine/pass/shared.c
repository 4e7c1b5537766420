/* Each holder adds up one slice, in the order of the ranks, and hands it back to the others. */
#include "engine/pass/shared.h"

#include <string.h>

/* Bytes. A shorter message costs mostly its latency, so a small expansion is summed by fewer holders. Chosen,
   not fitted. */
enum { SMALLEST_SLICE = 1024 };

typedef struct slices {
    const shared_box *box;
    char *data, *parts; /* the expansion, and every holder's version of this rank's slice */
    size_t bytes, slice_bytes;
} slices;

static size_t slice_start(const slices *s, int holder) {
    return MIN(s->bytes, (size_t)holder * s->slice_bytes);
}

static size_t slice_size(const slices *s, int holder) {
    return slice_start(s, holder + 1) - slice_start(s, holder);
}

static void post_parts(engine *e, const slices *s) {
    const int me = s->box->position;
    for (int h = 0; h < s->box->count; h++) {
        char *part = s->parts + (size_t)h * s->slice_bytes;
        if (h == me) {
            memcpy(part, s->data + slice_start(s, me), slice_size(s, me));
            continue;
        }
        mailbox_receive(e->team, &e->shared_mail, s->box->ranks[h], TAG_SHARED_PARTS, part,
                        slice_size(s, me));
        mailbox_send(e->team, &e->shared_mail, s->box->ranks[h], TAG_SHARED_PARTS,
                     s->data + slice_start(s, h), slice_size(s, h));
    }
}

static void post_sums(engine *e, const slices *s, const row_loops *loops) {
    const int me = s->box->position;
    char *sum = s->data + slice_start(s, me);
    memcpy(sum, s->parts, slice_size(s, me));
    for (int h = 1; h < s->box->count; h++)
        loops->add(sum, s->parts + (size_t)h * s->slice_bytes,
                   slice_size(s, me) / real_bytes(e->plan.precision));
    for (int h = 0; h < s->box->count; h++) {
        if (h == me) continue;
        mailbox_receive(e->team, &e->shared_mail, s->box->ranks[h], TAG_SHARED_SUMS,
                        s->data + slice_start(s, h), slice_size(s, h));
        mailbox_send(e->team, &e->shared_mail, s->box->ranks[h], TAG_SHARED_SUMS, sum, slice_size(s, me));
    }
}

size_t shared_parts_bytes(const engine_level *l, int vectors) {
    size_t bytes = 0;
    for (int i = 0; i < l->shared_count; i++)
        bytes += bytes_of_places(l, (size_t)l->shape.places, vectors) +
                 SMALLEST_SLICE * (size_t)l->shared[i].count;
    return bytes;
}

void shared_sum(const product *p, int level, expansion_kind kind) {
    engine *e = p->engine;
    const engine_level *l = &e->levels[level];
    const size_t bytes = bytes_of_places(l, (size_t)l->shape.places, p->vectors);
    slices boxes[MOST_SHARED];
    int count = 0;
    char *parts = e->shared_parts;
    for (const shared_box *b = l->shared; b < l->shared + l->shared_count; b++) {
        const local_index place = place_of(&l->boxes[b->number], kind);
        if (place == NOWHERE) continue;
        const size_t slice_bytes = round_up(bytes, SMALLEST_SLICE * (size_t)b->count) / (size_t)b->count;
        boxes[count++] = (slices){b, place_at(l, kind, place, p->vectors), parts, bytes, slice_bytes};
        parts += slice_bytes * (size_t)b->count;
    }
    for (int i = 0; i < count; i++) post_parts(e, &boxes[i]);
    mailbox_wait(&e->shared_mail);
    for (int i = 0; i < count; i++) post_sums(e, &boxes[i], e->rows);
    mailbox_wait(&e->shared_mail);
}
