/* What a sum says unasked: once, on one line, and not if it is told to be quiet. */
#include "trial.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    EVERY_FIELD = ACEFMM_FIELD_STRENGTHS | ACEFMM_FIELD_DIPOLES | ACEFMM_FIELD_VALUES | ACEFMM_FIELD_HESSIAN
};

/* Plans and applies so often. `expected` is null if nothing may be said. */
static void check_says(recipe r, int applies, const char *expected) {
    char said[2 * MESSAGE_BYTES] = "";
    FILE *log = tmpfile();
    const int kept = dup(STDERR_FILENO);
    if (!log || kept < 0 || dup2(fileno(log), STDERR_FILENO) < 0) abort();
    trial t;
    trial_open(&t, r);
    acefmm_status status = trial_plan(&t);
    for (int i = 0; i < applies && status == ACEFMM_SUCCESS; i++)
        status = acefmm_sum_apply_fields(t.sum, &t.fields);
    trial_close(&t);
    if (dup2(kept, STDERR_FILENO) < 0 || close(kept) != 0 || fseek(log, 0, SEEK_SET) != 0) abort();
    const size_t length = fread(said, 1, sizeof said - 1, log);
    (void)fclose(log);
    (void)fputs(said, stdout);
    REQUIRE(status);
    CHECK((length > 0) == (expected != NULL));
    if (!expected) return;
    CHECK(strstr(said, "acefmm: warning: ") == said && strchr(said, '\n') == said + length - 1);
    CHECK(strstr(said, expected) != NULL);
}

int main(void) {
    recipe sparse = {.kernels = {acefmm_helmholtz(1e6)},
                     .shape = CLOUD_CUBE,
                     .sources = 26000,
                     .fields = EVERY_FIELD,
                     .options = options_at(1e-3)};
    sparse.options.threads = 1;
    check_says(sparse, 0, "summed directly");
    sparse.options.quiet = 1;
    check_says(sparse, 0, NULL);
    sparse.options.quiet = 0;
    setenv("ACEFMM_QUIET", "1", 1);
    check_says(sparse, 0, NULL);
    unsetenv("ACEFMM_QUIET");
    sparse.sources = 2000;
    check_says(sparse, 1, NULL);

    /* Opposite charges a billionth apart, which leave only seven digits. Where they are few, a direct sum
     * does the best that can be done. */
    recipe twins = {.kernels = {acefmm_laplace()},
                    .shape = CLOUD_TWINS,
                    .sources = 150000,
                    .targets = 150000,
                    .target_shift = 5,
                    .strengths = PAIRED_STRENGTHS,
                    .options = options_at(1e-8)};
    check_says(twins, 2, "'values' errs");
    twins.sources = twins.targets = 4000;
    check_says(twins, 1, NULL);
    return check_exit_status();
}
