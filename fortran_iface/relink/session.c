#include "relink/session.h"

#include "base/launcher.h"
#include "relink/family.h"

#include <fenv.h>
#include <omp.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

/* The originals have codes for failed allocations only; the rest are this base plus an acefmm_status. */
enum { IER_MEMORY = 4, IER_BASE = 100 };

static pthread_t main_thread;
static team world;

__attribute__((constructor)) static void note_main_thread(void) {
    main_thread = pthread_self();
}

double session_setting(const char *name, double otherwise) {
    const char *text = getenv(name);
    char *end = NULL;
    const double value = text ? strtod(text, &end) : -1;
    return isgreaterequal(value, 0) && end != text ? value : otherwise;
}

bool session_is_shared(void) {
    return session_setting("ACEFMM_RELINK_SHARED", 0) > 0 && omp_get_level() == 0 &&
           pthread_equal(pthread_self(), main_thread);
}

/* MPI's start-up may raise floating-point exceptions that the host traps. */
static acefmm_status world_open(void) {
    fenv_t host_environment;
    team opened;
    (void)feholdexcept(&host_environment);
    const acefmm_status status = team_open(&opened, ACEFMM_COMM_WORLD, 1);
    (void)fesetenv(&host_environment);
    TRY(status);
    world = opened;
    launch_check(&world, &(acefmm_options)ACEFMM_OPTIONS_INIT);
    return ACEFMM_SUCCESS;
}

acefmm_status session_team(team **t) {
    static _Thread_local team alone;
    const bool shared = session_is_shared();
    *t = shared ? &world : &alone;
    if ((*t)->size > 0) return ACEFMM_SUCCESS;
    return shared ? world_open() : team_open(&alone, ACEFMM_COMM_NONE, 1);
}

void session_say(const char *format, ...) {
    if (session_is_shared() && world.rank != 0) return;
    char text[MESSAGE_BYTES] = "";
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    (void)fprintf(stderr, LIBRARY_NAME ": %s\n", text);
}

int session_conclude(acefmm_status status) {
    team *t = NULL;
    const acefmm_status opened = session_team(&t);
    status = opened == ACEFMM_SUCCESS ? team_conclude(t, status) : opened;
    if (status == ACEFMM_SUCCESS) return 0;
    session_say("error: %s", acefmm_error_message());
    return status == ACEFMM_ERROR_MEMORY ? IER_MEMORY : IER_BASE + (int)status;
}
