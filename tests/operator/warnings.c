#include "warnings.h"
#include "support/check.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static FILE *kept;
static int standard_error;

void warnings_begin(void) {
    kept = tmpfile();
    standard_error = dup(STDERR_FILENO);
    if (!kept || standard_error < 0 || dup2(fileno(kept), STDERR_FILENO) < 0) abort();
}

void warnings_expect(const char *text) {
    static const char start[] = "acefmm: warning: ";
    char said[4 * MESSAGE_BYTES] = "";
    CHECK(dup2(standard_error, STDERR_FILENO) >= 0 && close(standard_error) == 0);
    CHECK(fseek(kept, 0, SEEK_SET) == 0);
    const size_t length = fread(said, 1, sizeof said - 1, kept);
    CHECK(fclose(kept) == 0);
    printf("%s", said);
    if (text && test_world()->rank == 0)
        CHECK(strncmp(said, start, strlen(start)) == 0 && strstr(said, text) &&
              strcspn(said, "\n") + 1 == length);
    else
        CHECK(length == 0);
}
