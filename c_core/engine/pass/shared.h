/* Summing the partial expansions of shared boxes, so that all the holders of each have the whole. */
#ifndef ENGINE_PASS_SHARED_H
#define ENGINE_PASS_SHARED_H

#include "engine/pass/levels.h"

/* The room that shared_sum needs at engine.shared_parts. */
size_t shared_parts_bytes(const engine_level *l, int vectors);

void shared_sum(const product *p, int level, expansion_kind kind);

#endif
