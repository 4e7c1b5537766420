/* Aggregation and disaggregation of one box. */
#ifndef ENGINE_PASS_AGGREGATION_H
#define ENGINE_PASS_AGGREGATION_H

#include "engine/pass/levels.h"

typedef void (*box_task)(const product *p, const engine_level *l, const own_box *b, thread_space *space);

/* Forms the box's outgoing expansion from its leaves and its children. */
void p2m_and_m2m(const product *p, const engine_level *l, const own_box *b, thread_space *space);

/* Hands its incoming expansion to its leaves, and sets those of its children. */
void l2l_and_l2p(const product *p, const engine_level *l, const own_box *b, thread_space *space);

#endif
