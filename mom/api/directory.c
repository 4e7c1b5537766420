/* Each number has a keeper among the ranks, which learns where its unknown is and answers for it. */
#include "api/directory.h"

#include <inttypes.h>

typedef struct listing {
    global_index number;
    address at; /* of the unknown; in a question, of whoever asks */
} listing;

/* The high bits of the hash, since a numbering uses the low ones. */
static int keeper_of(const team *t, global_index number) {
    return (int)((hash64((uint64_t)number) >> 32) % (uint64_t)t->size);
}

/* Sends number i, which is `step` bytes after the one before, with the address (this rank, i). */
static acefmm_status send_to_keepers(team *t, pool *owner, const void *numbers, size_t step,
                                     local_index count, parcel *received) {
    SCRATCH(scratch);
    listing *listings = NULL;
    int *ranks = NULL;
    TRY(NEW(&scratch, listings, count));
    TRY(NEW(&scratch, ranks, count));
    for (local_index i = 0; i < count; i++) {
        listings[i] = (listing){*(const global_index *)((const char *)numbers + i * step), {t->rank, i}};
        ranks[i] = keeper_of(t, listings[i].number);
    }
    return team_deliver(t, owner, listings, ranks, count, sizeof *listings, received);
}

static acefmm_status index_listings(pool *owner, const parcel *kept, numbering *index) {
    const listing *listings = kept->items;
    for (local_index i = 0, position = 0; i < (local_index)kept->count; i++) {
        TRY(numbering_add(owner, index, listings[i].number, &position));
        if (position != i)
            return FAIL(ACEFMM_ERROR_MESH, "the unknown number %" PRId64 " is given by two ranks",
                        listings[i].number);
    }
    return ACEFMM_SUCCESS;
}

acefmm_status directory_find(acefmm_rwg *h, const global_index *numbers, local_index count, address *found) {
    SCRATCH(scratch);
    typedef struct answer {
        local_index question;
        address at;
    } answer;
    team *t = &h->team;
    parcel kept = {0}, asked = {0}, answered = {0};
    numbering index = {0};
    answer *answers = NULL;
    int *ranks = NULL;
    TRY(send_to_keepers(t, &scratch, &h->tags->number, sizeof *h->tags, operator_layout(h->op)->owned,
                        &kept));
    TRY(index_listings(&scratch, &kept, &index));
    TRY(send_to_keepers(t, &scratch, numbers, sizeof *numbers, count, &asked));
    TRY(NEW(&scratch, answers, asked.count));
    TRY(NEW(&scratch, ranks, asked.count));
    for (size_t i = 0; i < asked.count; i++) {
        const listing question = ((const listing *)asked.items)[i];
        const local_index position = numbering_find(&index, question.number);
        if (position < 0)
            return FAIL(ACEFMM_ERROR_ARGUMENT,
                        "the pattern has the column %" PRId64
                        ", which is out of range: no unknown has that number",
                        question.number);
        answers[i] = (answer){question.at.index, ((const listing *)kept.items)[position].at};
        ranks[i] = question.at.rank;
    }
    TRY(team_deliver(t, &scratch, answers, ranks, asked.count, sizeof *answers, &answered));
    for (const answer *a = answered.items; a < (const answer *)answered.items + answered.count; a++)
        found[a->question] = a->at;
    return ACEFMM_SUCCESS;
}
