/* The number parser against the C library's, and in the environment's locale. */
#include "common.h"
#include "mesh/read/word.h"

#include <locale.h>
#include <stdlib.h>

static double value_of(const char *text) {
    double value = 0;
    return word_to_real((word){text, (int)strlen(text)}, &value) ? value : NAN;
}

static void test_rounding(void) {
    uint64_t state = 1;
    for (int i = 0; i < 100000; i++) {
        char text[400];
        const double scale = pow(10, (i % 2 ? 60 : 600) * (random_uniform(&state) - 0.5));
        (void)snprintf(text, sizeof text, i % 3 ? "%.*e" : "%.*f", i % 21,
                       (random_uniform(&state) - 0.5) * scale);
        CHECK(value_of(text) == strtod(text, NULL));
    }
}

static void test_spellings(void) {
    const char *const same[] = {"0.015",   ".015",   "+1.5e-2", "1.5E-002",
                                "1.5D-02", "1.5d-2", "15.-3",   ".0015+1",
                                "0,015",   "1,5E-2", "15e-3",   "0.01500000000000000000001"};
    for (size_t i = 0; i < COUNT_OF(same); i++) CHECK(value_of(same[i]) == 0.015);
    const char *const wrong[] = {"",        ".",    "-",   "e5",  "1e",   "1e+",     "1-2",  "1.2.3",
                                 "1,234.5", "0x10", "nan", "inf", "1.0f", "1.#QNAN", "*****"};
    for (size_t i = 0; i < COUNT_OF(wrong); i++) CHECK(isnan(value_of(wrong[i])));
    CHECK(isinf(value_of("1e999999999999")) && value_of("1e-999999999999") == 0);

    const char *touching = "1.5-2.5E-1-.5 1.-4";
    const double values[] = {1.5, -0.25, -0.5, 1e-4};
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        double value = 0;
        CHECK(word_to_real(word_take(&touching), &value) && value == values[i]);
    }
    CHECK(word_is((word){"INCLUDE", 7}, "include"));
}

int main(void) {
    test_rounding();
    const char *const locales[] = {"C", "", "de_DE.UTF-8", "tr_TR.UTF-8"};
    for (size_t i = 0; i < COUNT_OF(locales); i++)
        if (setlocale(LC_ALL, locales[i])) test_spellings();
    return check_exit_status();
}
