#include "rcs/flags.h"

#include "rcs/console.h"

#include <string.h>

const char *const polarisation_names[] = {"v", "h", "both", NULL};
const char *const formulation_names[] = {"auto", "cfie", "efie", "mfie", NULL};
const char *const solver_names[] = {"auto", "gmres", "lu", NULL};
const char *const unit_names[] = {"m", "cm", "mm", "in", "ft", NULL};
static const char *const precision_names[] = {"auto", "single", "double", NULL};
static const char *const preconditioner_names[] = {"auto", "none", "block", "sparse", NULL};
static const unit hertz[] = {{"Hz", 1}, {"kHz", 1e3}, {"MHz", 1e6}, {"GHz", 1e9}, {"THz", 1e12}, {NULL, 0}};

double settings_metres(const settings *s) {
    static const double metres[] = {1, 0.01, 0.001, 0.0254, 0.3048};
    return (s->unit == NO_UNIT ? 1 : metres[s->unit]) * s->scale;
}

#define AT(member) .field = offsetof(settings, member)
#define FROM(low, high) .lowest = (low), .highest = (high)

static const flag flags[] = {
    {FLAG_HEADING, .help = "Body"},
    {FLAG_CHOICE, "--unit", "m|cm|mm|in|ft", "length unit (default m, or what STEP or IGES states)", AT(unit),
     .choices = unit_names},
    {FLAG_NUMBER, "--scale", "S", "a further factor on all lengths", AT(scale), FROM(1e-30, 1e30)},
    {FLAG_LIST, "--rotate", "AX,AY,AZ", "turn the model about x, then y, then z, in degrees", AT(rotation),
     FROM(-720, 720)},
    {FLAG_NUMBER, "--remesh", "N", "make a new mesh with about N edges a wavelength", AT(remesh),
     FROM(1, 1e12)},
    {FLAG_NUMBER, "--max-edge", "LENGTH", "split edges longer than this, in the mesh's unit", AT(max_edge),
     FROM(1e-30, 1e30)},
    {FLAG_SWITCH, "--no-join", "", "leave parts that touch or overlap as they are", AT(no_join)},
    {FLAG_SWITCH, "--check", "", "describe the mesh and solve nothing; needs no --freq", AT(check)},

    {FLAG_HEADING, .help = "Wave (a LIST is a value, a,b,c or start:stop:step; angles in degrees)"},
    {FLAG_LIST, "--freq", "LIST", "in Hz, or each with kHz, MHz, GHz or THz", AT(frequencies),
     FROM(1e-6, 1e30), .units = hertz},
    {FLAG_LIST, "--incident", "THETA,PHI", "where the wave comes from (default 0,0)", AT(incident),
     FROM(-720, 720)},
    {FLAG_SWITCH, "--monostatic", "", "the wave comes from each observation direction", AT(monostatic)},
    {FLAG_LIST, "--theta", "LIST", "observation angles from +z (default 0:180:1)", AT(theta),
     FROM(-720, 720)},
    {FLAG_LIST, "--phi", "LIST", "and from +x toward +y (default 0)", AT(phi), FROM(-720, 720)},
    {FLAG_CHOICE, "--pol", "v|h|both", "incident E along theta, phi, or each (default both)",
     AT(polarisations), .choices = polarisation_names},

    {FLAG_HEADING, .help = "Solution"},
    {FLAG_CHOICE, "--formulation", "NAME", "auto (corrected CFIE where closed), cfie, efie, mfie",
     AT(formulation), .choices = formulation_names},
    {FLAG_NUMBER, "--alpha", "A", "use a plain CFIE, with this share of the EFIE", AT(alpha), FROM(0, 1)},
    {FLAG_CHOICE, "--solver", "auto|gmres|lu", "fast products with GMRES, or dense LU", AT(solver),
     .choices = solver_names},
    {FLAG_NUMBER, "--tolerance", "T", "relative error of a product (default 1e-3)", AT(library.tolerance),
     FROM(1e-300, 0.5)},
    {FLAG_NUMBER, "--residual", "R", "relative residual of a solve (default 1e-3)", AT(residual),
     FROM(1e-15, 0.5)},
    {FLAG_INTEGER, "--max-iterations", "N", "after which a solve gives up", AT(max_iterations), FROM(1, 1e9)},
    {FLAG_INTEGER, "--threads", "N", "for each rank (default: its share of the cores)", AT(library.threads),
     FROM(1, 4096)},

    {FLAG_HEADING, .help = "Output"},
    {FLAG_FILE, "-o", "FILE", "the CSV (default: standard output)", AT(outputs[OUTPUT_CSV]),
     .alias = "--output", .ending = "csv"},
    {FLAG_FILE, "--report", "FILE", "the mesh, the solves and their cost, as JSON",
     AT(outputs[OUTPUT_REPORT]), .ending = "json"},
    {FLAG_FILE, "--plot", "FILE.svg", "the RCS curves", AT(outputs[OUTPUT_PLOT]), .ending = "svg"},
    {FLAG_FILE, "--currents", "FILE.vtu", "surface current of the first frequency and wave",
     AT(outputs[OUTPUT_CURRENTS]), .ending = "vtu"},
    {FLAG_FILE, "--save-mesh", "FILE.msh", "the mesh that is solved, in metres, with its groups",
     AT(outputs[OUTPUT_MESH]), .ending = "msh"},
    {FLAG_FILE, "--faults", "FILE.vtu", "the faulty edges and triangles of that mesh",
     AT(outputs[OUTPUT_FAULTS]), .ending = "vtu"},
    {FLAG_SWITCH, "--resume", "", "continue a run from the .state file beside its CSV", AT(resume)},
    {FLAG_SWITCH, "--quiet", "", "print only warnings and errors", AT(quiet), .alias = "-q"},
    {FLAG_SWITCH, "--verbose", "", "also print the plan of the fast product", AT(verbose)},
    {FLAG_SWITCH, "--help", "", "print this text", AT(help), .alias = "-h"},
    {FLAG_SWITCH, "--version", "", "print the release", AT(version)},

    {FLAG_HEADING, .help = "For experts (the first five make the tolerance your responsibility)"},
    {FLAG_CHOICE, "--precision", "NAME", "auto, single or double", AT(library.precision),
     .choices = precision_names},
    {FLAG_INTEGER, "--order", "P", "degree of the Cartesian expansions", AT(library.order), FROM(1, 1e9)},
    {FLAG_INTEGER, "--buffer-boxes", "N", "between two boxes that interact through expansions",
     AT(library.buffer_boxes), FROM(1, 1e9)},
    {FLAG_NUMBER, "--oversampling", "X", "truncate plane waves at X k times the box diagonal",
     AT(library.oversampling), FROM(0, 1e9)},
    {FLAG_NUMBER, "--box-size", "METRES", "edge of the smallest box", AT(library.box_size), FROM(0, 1e30)},
    {FLAG_INTEGER, "--leaf-size", "N", "unknowns above which a box is split", AT(library.leaf_size),
     FROM(1, 1e9)},
    {FLAG_INTEGER, "--balance", "0|1", "keep touching leaves within one level", AT(library.balance),
     FROM(0, 1)},
    {FLAG_INTEGER, "--tune", "0|1", "time this machine at set-up", AT(library.tune), FROM(0, 1)},
    {FLAG_CHOICE, "--preconditioner", "NAME", "auto, none, block or sparse", AT(preconditioner),
     .choices = preconditioner_names},
    {FLAG_INTEGER, "--restart", "N", "vectors that GMRES keeps", AT(restart), FROM(1, 10000)},
    {FLAG_SWITCH, "--no-compression", "", "solve each wave of a monostatic sweep separately",
     AT(no_compression)},
};

int flag_number(const flag *f) {
    _Static_assert(COUNT_OF(flags) <= MOST_FLAGS, "raise MOST_FLAGS");
    return (int)(f - flags);
}

static bool is_called(const char *known, const char *name, size_t length) {
    return known && strlen(known) == length && strncmp(known, name, length) == 0;
}

const flag *flag_find(const char *name, size_t length) {
    for (const flag *f = flags; f < flags + COUNT_OF(flags); f++)
        if (is_called(f->name, name, length) || is_called(f->alias, name, length)) return f;
    return NULL;
}

void settings_print_help(output *o) {
    enum { HELP_COLUMN = 23 };
    output_print(o, "Usage: [mpirun -n P] " PROGRAM_NAME " MESH --freq F [options]\n\n"
                    "Computes the radar cross section of a perfect conductor. MESH is a Gmsh, STL,\n"
                    "Nastran, UNV, OBJ, PLY, OFF or other mesh of its surface, with edges of about\n"
                    "a tenth of a wavelength. Or it is a STEP, IGES, BREP or .geo model, which is\n"
                    "meshed as by --remesh 10. Meshing needs Gmsh, on the PATH or in ACEFMM_GMSH.\n");
    for (const flag *f = flags; f < flags + COUNT_OF(flags); f++)
        if (f->kind == FLAG_HEADING)
            output_print(o, "\n%s:\n", f->help);
        else
            output_print(o, "  %s %-*s %s\n", f->name, HELP_COLUMN - 1 - (int)strlen(f->name), f->value,
                         f->help);
    output_print(o, "\nExamples:\n"
                    "  " PROGRAM_NAME " wing.stl --unit mm --freq 10GHz --check\n"
                    "  " PROGRAM_NAME " wing.step --freq 10GHz --check --save-mesh wing.msh\n"
                    "  " PROGRAM_NAME " sphere.msh --freq 300MHz --incident 0,0 --phi 0,90 -o sphere.csv\n"
                    "  mpirun -n 8 " PROGRAM_NAME " almond.msh --freq 2GHz:4GHz:0.5GHz --monostatic \\\n"
                    "      --theta 90 --phi 0:180:0.5 -o almond.csv --plot almond.svg --resume\n\n"
                    "Exit status: 0 done; 2 bad usage or input; 3 not converged; 4 out of memory or\n"
                    "a failed write. With -o, SIGTERM, SIGINT and SIGUSR1 save the solve and stop.\n");
}
