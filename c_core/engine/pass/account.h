/* Telling what an engine does: the work of a product, and the plan in words. */
#ifndef ENGINE_PASS_ACCOUNT_H
#define ENGINE_PASS_ACCOUNT_H

#include "engine/pass/levels.h"

/* Sets each level's flops and bytes. */
void account_levels(engine *e);

/* Adds them to the profile and to the team's count. */
void account_product(engine *e, int vectors);

/* Prints this rank's plan on standard error. */
void account_describe(const engine *e);

#endif
