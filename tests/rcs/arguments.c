/* The command line: ranges, units, defaults and refusals. */
#include "rcs/settings.h"
#include "support/check.h"

#include <string.h>

static settings s;

#define READ(...) (settings_release(&s), settings_read((char *const[]){"body.stl", __VA_ARGS__, NULL}, &s))
#define REFUSED(text, ...) CHECK_FAILS(READ("--freq", "1e9", __VA_ARGS__), ACEFMM_ERROR_ARGUMENT, text)

static void test_defaults(void) {
    REQUIRE(READ("--freq", "3.5GHz"));
    CHECK(s.frequencies.count == 1 && s.frequencies.values[0] == 3.5e9);
    CHECK(s.theta.count == 181 && s.theta.values[180] == 180 && s.phi.count == 1 && s.phi.values[0] == 0);
    CHECK(s.incident.count == 2 && s.incident.values[0] == 0 && s.incident.values[1] == 0);
    CHECK(s.alpha < 0 && s.residual == 1e-3 && s.library.tolerance == 1e-3 && settings_metres(&s) == 1);
    CHECK(settings_problem(&s).polarisation == ACEFMM_POLARISATION_BOTH && !settings_problem(&s).monostatic);
    REQUIRE(READ("--check"));
    CHECK(!s.outputs[OUTPUT_CSV]);
}

static void test_values(void) {
    REQUIRE(READ("--freq=100MHz:0.3ghz:50 MHz,4e8", "--theta", "-0.3:0.3:0.1", "--phi", "90:0:-40", "--unit",
                 "in", "--scale", "2", "--pol", "H", "--formulation", "efie", "--monostatic"));
    CHECK(s.frequencies.count == 6 && s.frequencies.values[4] == 3e8 && s.frequencies.values[5] == 4e8);
    CHECK(s.theta.count == 7 && s.theta.values[3] == 0 && s.theta.values[6] == 0.3);
    CHECK(s.phi.count == 3 && s.phi.values[2] == 10);
    const acefmm_scatter_problem p = settings_problem(&s);
    CHECK(p.unit == 0.0508 && p.formulation == ACEFMM_FORMULATION_EFIE);
    CHECK(p.polarisation == ACEFMM_POLARISATION_H && p.monostatic && p.theta_count * p.phi_count == 21);
}

static void test_refusals(void) {
    REFUSED("must be positive", "--freq", "0");
    REFUSED("must be positive", "--freq", "-1GHz");
    REFUSED("not finite", "--freq", "nan");
    REFUSED("unit is not known", "--freq", "3parsec");
    REFUSED("its own unit", "--freq", "1:3:0.5GHz");
    REFUSED("three numbers", "--theta", "0:180");
    REFUSED("cannot be zero", "--theta", "0:180:0");
    REFUSED("leads away", "--theta", "180:0:1");
    REFUSED("expected a number", "--phi", "1,,2");
    REFUSED("two angles", "--incident", "30");
    REFUSED("exclude each other", "--incident", "30,0", "--monostatic");
    REFUSED("one of v, h, both", "--pol", "circular");
    REFUSED("between 0 and 1", "--alpha", "1.5");
    REFUSED("no meaning", "--alpha", "0.5", "--formulation", "efie");
    REFUSED("whole number", "--threads", "1.5");
    REFUSED("needs a value", "--report", "--check");
    REFUSED("needs a value", "-o");
    REFUSED("takes no value", "--check=no");
    REFUSED("unknown option", "--frequency");
    REFUSED("one mesh", "other.stl");
    REFUSED("needs -o", "--resume");
    CHECK_FAILS(READ("--monostatic"), ACEFMM_ERROR_ARGUMENT, "no frequency");
    CHECK_FAILS(READ("--freq", "1:1e12:1"), ACEFMM_ERROR_LIMIT, "1e+12 values");
    CHECK_FAILS(READ("--freq", "1e9", "--theta", "0:180:0.01", "--phi", "0:360:0.01"), ACEFMM_ERROR_LIMIT,
                "rows");
}

#define WARNED(text, ...) check_warned(READ("--freq", "1GHz", __VA_ARGS__), text)

static void check_warned(acefmm_status status, const char *text) {
    CHECK(status == ACEFMM_SUCCESS && s.slips.count == 1 && strstr(s.slips.warnings[0], text));
}

static void test_slips(void) {
    WARNED("For 361 values, write 0:360:1", "--phi", "0:1:360");
    CHECK(s.phi.count == 1 && s.phi.values[0] == 0);
    WARNED("write -90:90:0.5", "--theta", "120,-90:0.5:90");
    WARNED("write 10:90:10", "--theta", "10:10:90");
    WARNED("a step of 0.5", "--theta", "0:180:361");
    WARNED("that angle is 180", "--theta", "0:3.1416:0.1");
    WARNED("that angle is -90", "--incident", "-1.57,0");
    WARNED("write --freq 1GHz,2GHz", "--freq", "2GHz");
    CHECK(s.frequencies.count == 1 && s.frequencies.values[0] == 2e9);
    WARNED("--pol both", "--pol", "v", "--pol=h");
    WARNED("only b.csv counts", "-o", "a.csv", "--output", "b.csv");
    WARNED("call it x.svg", "--plot", "x.PNG");
    CHECK(strcmp(s.outputs[OUTPUT_PLOT], "x.PNG") == 0);
    WARNED("call it x.vtu", "--currents", "x.vtk");
    WARNED("call it x.csv", "-o", "x.json");
    WARNED("name of its file", "-o", "-q");
    WARNED("--currents x.vtu is not written", "--check", "--currents", "x.vtu");
    REQUIRE(READ("--freq", "1GHz", "--freq", "1GHz", "--theta", "90:90:1,0:100:30,-10:10:20,180:0:-7",
                 "--phi", "0:0:1,3,-180:180:1", "-o", "x.dat", "--plot", "a.png/x.SVG", "--report",
                 "report"));
    CHECK(s.slips.count == 0);
}

int main(void) {
    test_defaults();
    test_values();
    test_refusals();
    test_slips();
    settings_release(&s);
    return check_exit_status();
}
