/* The library's messages speak of flags, and users' names stay as they are. */
#include "rcs/wording.h"
#include "mesh/messages.h"
#include "rcs/console.h"
#include "support/check.h"

#include <string.h>

/* Lines of the command and of the library stand side by side in one log. */
static void test_quantities(void) {
    CHECK(strcmp(phrase_of(3.5e9, "Hz").text, "3.5 GHz") == 0);
    CHECK(strcmp(phrase_of_seconds(240).text, "4 min") == 0);
    for (int power = -6; power < 45; power++) {
        const double value = pow(3, power);
        CHECK(strcmp(phrase_of(value, "Hz").text, quantity_in("Hz", value).text) == 0);
        CHECK(strcmp(phrase_of_seconds(value).text, quantity_of_time(value).text) == 0);
    }
}

int main(void) {
    const acefmm_scatter_problem p = {.path = "my `unit`.stl"};
    CHECK(strcmp(wording_of(&p, "use `solver` lu, or `max_edge` 2").text,
                 "use --solver lu, or --max-edge 2") == 0);
    CHECK(strcmp(wording_of(&p, "my `unit`.stl: give the `unit`").text, "my `unit`.stl: give the --unit") ==
          0);
    CHECK(strcmp(wording_of(&p, "`other` and `").text, "`other` and `") == 0);

    char overlong[2 * LINE_BYTES] = "";
    memset(overlong, 'x', sizeof overlong - 1);
    CHECK(strlen(wording_of(&p, overlong).text) == LINE_BYTES - 1);
    test_quantities();
    return check_exit_status();
}
