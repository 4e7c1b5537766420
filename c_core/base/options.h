/* Reading the caller's option structs. */
#ifndef BASE_OPTIONS_H
#define BASE_OPTIONS_H

#include "base/team.h"

/* Copies the fields that the caller's release knew over the defaults in `full`. Both structs begin with their
   size_t size; a null `given` leaves the defaults. */
acefmm_status sized_struct_read(const void *given, void *full, size_t full_size, const char *name);

/* The thread count that `given`, which may be null, asks of team_open. */
int options_threads(const acefmm_options *given);

/* Collective. Completes and checks the options. Tolerances under `tightest` are refused. */
acefmm_status options_read(team *t, const acefmm_options *given, double tightest, acefmm_options *options);

/* False if settings made by hand have made the error the caller's responsibility. */
bool options_keep_tolerance(const acefmm_options *o);

/* Checks a wavenumber and converts it to the one convention used inside, exp(-jkR) with Im k <= 0. */
acefmm_status wavenumber_read(double complex k, int time_sign, double complex *inside);

#endif
