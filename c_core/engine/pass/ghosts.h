/* Ghosts: copies of other ranks' outgoing expansions. They follow the own ones in a level's array. */
#ifndef ENGINE_PASS_GHOSTS_H
#define ENGINE_PASS_GHOSTS_H

#include "engine/pass/levels.h"

typedef struct ghost_exchange {
    struct ghost_partner *partners;
    int partner_count;
    struct place_run *runs; /* that are sent */
    size_t sent_places;
    char *buffer; /* for those */
    mailbox mail;
} ghost_exchange;

/* Collective. Gives places to the ghosts that a level's far pairs need, and plans their exchange. `targets`,
   which lives in `scratch`, says for each own box where its sources will lie. */
acefmm_status ghosts_plan(engine *e, const octree *tree, int level, pool *scratch,
                          const m2l_target **targets);

void ghosts_start(const product *p, int level);

static inline void ghosts_poll(const engine_level *l) {
    mailbox_poll(&l->ghosts->mail);
}

static inline void ghosts_wait(const engine_level *l) {
    mailbox_wait(&l->ghosts->mail);
}

#endif
