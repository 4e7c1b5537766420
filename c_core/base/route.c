#include "base/route.h"

#include <string.h>

/* One end of a route: the indices that it exchanges with rank r are index[first[r] .. first[r + 1] - 1]. */
typedef struct route_end {
    local_index *index;
    size_t *first;
    char *buffer; /* in the order of `index`, without this rank's own part */
} route_end;

struct route {
    team *team;
    pool *owner;
    route_end items, slots;
    int *partners; /* the other ranks that either end deals with */
    int partner_count;
    size_t reserved_bytes;
    mailbox mail;
};

static size_t end_count(const route_end *end, int rank) {
    return end->first[rank + 1] - end->first[rank];
}

static size_t remote_count(const team *t, const route_end *end) {
    return end->first[t->size] - end_count(end, t->rank);
}

static char *end_buffer(const team *t, const route_end *end, int rank, size_t item_bytes) {
    return end->buffer + (end->first[rank] - (rank > t->rank ? end_count(end, t->rank) : 0)) * item_bytes;
}

static acefmm_status list_slots(route *r, const address *origins, local_index slots) {
    SCRATCH(scratch);
    size_t *filled = NULL;
    TRY(NEW(&scratch, filled, r->team->size));
    TRY(NEW(r->owner, r->slots.first, r->team->size + 1));
    TRY(NEW(r->owner, r->slots.index, slots));
    for (local_index i = 0; i < slots; i++) r->slots.first[origins[i].rank + 1]++;
    for (int rank = 0; rank < r->team->size; rank++) r->slots.first[rank + 1] += r->slots.first[rank];
    for (local_index i = 0; i < slots; i++)
        r->slots.index[r->slots.first[origins[i].rank] + filled[origins[i].rank]++] = i;
    return ACEFMM_SUCCESS;
}

static acefmm_status list_items(route *r, const address *origins, local_index slots) {
    SCRATCH(scratch);
    int *ranks = NULL;
    local_index *wanted = NULL;
    TRY(NEW(&scratch, ranks, slots));
    TRY(NEW(&scratch, wanted, slots));
    for (local_index i = 0; i < slots; i++) {
        ranks[i] = origins[i].rank;
        wanted[i] = origins[i].index;
    }
    parcel asked = {0};
    TRY(team_deliver(r->team, r->owner, wanted, ranks, (size_t)slots, sizeof *wanted, &asked));
    r->items = (route_end){.index = asked.items, .first = asked.first};
    return ACEFMM_SUCCESS;
}

acefmm_status route_create(team *t, pool *owner, const address *origins, local_index slots, route **created) {
    route *r = NULL;
    TRY(NEW(owner, r, 1));
    *r = (route){.team = t, .owner = owner};
    TRY(list_slots(r, origins, slots));
    TRY(list_items(r, origins, slots));
    TRY(NEW(owner, r->partners, t->size));
    for (int rank = 0; rank < t->size; rank++)
        if (rank != t->rank && end_count(&r->items, rank) + end_count(&r->slots, rank) > 0)
            r->partners[r->partner_count++] = rank;
    *created = r;
    return ACEFMM_SUCCESS;
}

static acefmm_status end_reserve(route *r, route_end *end, size_t item_bytes) {
    char *buffer = NULL;
    TRY(NEW_BYTES(r->owner, buffer, remote_count(r->team, end), item_bytes));
    pool_drop(r->owner, end->buffer);
    end->buffer = buffer;
    return ACEFMM_SUCCESS;
}

acefmm_status route_reserve(route *r, size_t item_bytes) {
    if (item_bytes <= r->reserved_bytes) return ACEFMM_SUCCESS;
    const size_t items = remote_count(r->team, &r->items) + remote_count(r->team, &r->slots);
    TRY(end_reserve(r, &r->items, item_bytes));
    TRY(end_reserve(r, &r->slots, item_bytes));
    TRY(mailbox_reserve(r->team, r->owner, &r->mail, 2 * (size_t)r->partner_count, items * item_bytes));
    r->reserved_bytes = item_bytes;
    return ACEFMM_SUCCESS;
}

/* to[to_index[i]] = from[from_index[i]], where a null index means i. */
static inline void copy_sized(char *to, const local_index *to_index, const char *from,
                              const local_index *from_index, size_t count, size_t item_bytes) {
    for (size_t i = 0; i < count; i++)
        memcpy(to + (to_index ? (size_t)to_index[i] : i) * item_bytes,
               from + (from_index ? (size_t)from_index[i] : i) * item_bytes, item_bytes);
}

/* Constant sizes let the commonest items move without a call to memcpy. */
static void copy_items(char *to, const local_index *to_index, const char *from, const local_index *from_index,
                       size_t count, size_t item_bytes) {
    if (item_bytes == sizeof(double))
        copy_sized(to, to_index, from, from_index, count, sizeof(double));
    else if (item_bytes == sizeof(double complex))
        copy_sized(to, to_index, from, from_index, count, sizeof(double complex));
    else
        copy_sized(to, to_index, from, from_index, count, item_bytes);
}

static void post(route *r, const route_end *sender, const route_end *receiver, const void *from,
                 size_t item_bytes) {
    team *t = r->team;
    for (int p = 0; p < r->partner_count; p++) {
        const int rank = r->partners[p];
        char *packed = end_buffer(t, sender, rank, item_bytes);
        mailbox_receive(t, &r->mail, rank, TAG_ROUTE, end_buffer(t, receiver, rank, item_bytes),
                        end_count(receiver, rank) * item_bytes);
        copy_items(packed, NULL, from, sender->index + sender->first[rank], end_count(sender, rank),
                   item_bytes);
        mailbox_send(t, &r->mail, rank, TAG_ROUTE, packed, end_count(sender, rank) * item_bytes);
    }
}

static void copy_own(const route *r, const route_end *sender, const route_end *receiver, const void *from,
                     void *to, size_t item_bytes) {
    const int rank = r->team->rank;
    copy_items(to, receiver->index + receiver->first[rank], from, sender->index + sender->first[rank],
               end_count(sender, rank), item_bytes);
}

static void unpack(route *r, const route_end *receiver, void *to, size_t item_bytes) {
    mailbox_wait(&r->mail);
    for (int p = 0; p < r->partner_count; p++) {
        const int rank = r->partners[p];
        copy_items(to, receiver->index + receiver->first[rank],
                   end_buffer(r->team, receiver, rank, item_bytes), NULL, end_count(receiver, rank),
                   item_bytes);
    }
}

void route_start(route *r, const void *items, void *slots, size_t item_bytes) {
    post(r, &r->items, &r->slots, items, item_bytes);
    copy_own(r, &r->items, &r->slots, items, slots, item_bytes);
}

void route_finish(route *r, void *slots, size_t item_bytes) {
    unpack(r, &r->slots, slots, item_bytes);
}

void route_return(route *r, const void *slots, void *items, size_t item_bytes) {
    post(r, &r->slots, &r->items, slots, item_bytes);
    copy_own(r, &r->slots, &r->items, slots, items, item_bytes);
    unpack(r, &r->items, items, item_bytes);
}

static void add_from(const route *r, int rank, const double *from, const local_index *from_index,
                     double *items, size_t width) {
    const local_index *index = r->items.index + r->items.first[rank];
    for (size_t i = 0; i < end_count(&r->items, rank); i++)
        for (size_t j = 0; j < width; j++)
            items[(size_t)index[i] * width + j] += from[(from_index ? (size_t)from_index[i] : i) * width + j];
}

void route_add(route *r, const double *slots, double *items, size_t width) {
    const team *t = r->team;
    const size_t item_bytes = width * sizeof(double);
    post(r, &r->slots, &r->items, slots, item_bytes);
    add_from(r, t->rank, slots, r->slots.index + r->slots.first[t->rank], items, width);
    mailbox_wait(&r->mail);
    for (int p = 0; p < r->partner_count; p++) {
        const void *received = end_buffer(t, &r->items, r->partners[p], item_bytes);
        add_from(r, r->partners[p], received, NULL, items, width);
    }
}

acefmm_status route_fetch(const route *r, const void *items, void *slots, size_t item_bytes) {
    SCRATCH(scratch);
    route once = *r;
    once.owner = &scratch;
    once.items.buffer = once.slots.buffer = NULL;
    once.reserved_bytes = 0;
    once.mail = (mailbox){0};
    TRY(route_reserve(&once, item_bytes));
    TRY(team_check(once.team));
    route_start(&once, items, slots, item_bytes);
    route_finish(&once, slots, item_bytes);
    return mailbox_wait(&once.mail); /* which only reports a failure now */
}
