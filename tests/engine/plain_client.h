/* The plainest client of the engine there is: one potential of point charges. */
#ifndef TESTS_ENGINE_PLAIN_CLIENT_H
#define TESTS_ENGINE_PLAIN_CLIENT_H

#include "engine/cloud.h"
#include "engine/engine.h"

/* 1, with which the expansions are exact, so that one pair missed or counted twice shows; and 1 / r. */
extern const green constant_kernel, inverse_kernel;

engine_request plain_request(const green *kernel, double tolerance);

/* Collective. Plans and applies an engine, and returns the relative error of its far field against direct
   sums. `profile` may be null. */
double far_field_error(team *t, const engine_request *request, const cloud *all, engine_profile *profile);

#endif
