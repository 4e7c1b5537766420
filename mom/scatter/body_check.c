/* Whether a body suits the frequencies and the formulation. docs/command.md lists these limits for users. */
#include "scatter/body.h"

/* Edges, in wavelengths. The usual rule for RWG functions is a tenth, and a warning should spare meshes that
   only just miss it. tests/bench/rcs/spheres.sh shows how the error against the Mie series grows with the
   edge. Subdividing leaves most edges well under its limit, so an eighth is advised as that limit. */
static const double long_mean_edge = 1.0 / 7, long_edge = 1.0 / 4, advised_edge = 1.0 / 8;

/* Past this no result means anything, and the length unit or the frequency is surely wrong. */
static const double longest_allowed_edge = 4;

/* The body's diagonal, in wavelengths. These too catch a wrong unit. Under the smallest, the EFIE is singular
   even in double precision (docs/solvers.md), and over the largest, a sphere has over 1e10 unknowns. */
static const double suspiciously_small = 2e-3, smallest_allowed = 1e-7, largest_allowed = 1e4;

/* Under this diagonal the MFIE alone loses accuracy while its residual stays good. To check it, run
   compare_mie on a sphere solved with --formulation mfie at falling frequencies. */
static const double smallest_for_mfie = 0.05;

/* With no frequency to go by, a body longer than any ship was probably drawn in millimetres. */
static const double suspiciously_long_metres = 1000;

/* A mesh is far finer than needed if it has so many times the triangles that edges of a tenth of a wavelength
   give. The shape of a small body may need the second number whatever the wavelength. Both are chosen. */
static const double usual_edge = 0.1, wasteful_ratio = 10, triangles_for_shape = 2000;

typedef struct check {
    const body_facts *facts;
    const scatter_request *request;
    message_sink *messages;
} check;

static acefmm_status check_parts(const check *c) {
    const acefmm_scatter_problem *p = &c->request->problem;
    const body_facts *facts = c->facts;
    const bool needs_closed =
        p->formulation == ACEFMM_FORMULATION_CFIE || p->formulation == ACEFMM_FORMULATION_MFIE;
    if (facts->repairs.overlapping_parts > 0 && facts->repairs.faults[FAULT_CONTACT].count == 0)
        message_warn(
            c->messages,
            "%d closed parts reach into others: unite them in the mesher, or the result may be wrong",
            facts->repairs.overlapping_parts);
    if (p->check_only) return ACEFMM_SUCCESS;
    if (facts->unknowns == 0)
        return FAIL(ACEFMM_ERROR_MESH, "%.600s: no two triangles have a common edge, so no current can flow",
                    c->request->name);
    if (needs_closed && p->alpha < 1 && facts->closed_unknowns < facts->unknowns)
        return FAIL(ACEFMM_ERROR_ARGUMENT,
                    "`formulation` %s needs a closed surface, but %d of the %d unknowns lie on open parts: "
                    "use auto or efie",
                    formulation_name(p->formulation), facts->unknowns - facts->closed_unknowns,
                    facts->unknowns);
    return ACEFMM_SUCCESS;
}

static void warn_of_slivers(const check *c) {
    const fault_places *slivers = &c->facts->repairs.faults[FAULT_SLIVER];
    if (slivers->count == 0) return;
    message_warn(c->messages,
                 "the mesh has %d sliver%s, with angles down to %.2g degrees, at %s: slivers cost time, "
                 "memory and accuracy, so make a new mesh with `remesh` 10",
                 slivers->count, slivers->count > 1 ? "s" : "", c->facts->measures.smallest_angle,
                 fault_places_text(slivers).text);
}

static void warn_if_too_fine(const check *c, double frequency) {
    const double edge = usual_edge * LIGHT_SPEED / frequency;
    const double needed = fmax(c->facts->measures.area / (sqrt(3) / 4 * square(edge)), triangles_for_shape);
    if (c->facts->new_edge > 0 || c->facts->triangles <= wasteful_ratio * needed) return;
    message_warn(c->messages,
                 "at %s the mesh is far finer than needed, with %d triangles where about %.0f may do: unless "
                 "its details matter, save time with `remesh` 10",
                 quantity_in("Hz", frequency).text, c->facts->triangles, needed);
}

static void warn_of_unit(const check *c) {
    message_warn(c->messages,
                 "the body is %.4g m across: if that is too large, give the mesh's length `unit`",
                 c->facts->measures.diagonal);
}

static acefmm_status check_lowest(const check *c, double frequency) {
    const double wavelengths = c->facts->measures.diagonal * frequency / LIGHT_SPEED;
    if (wavelengths < smallest_allowed)
        return FAIL(
            ACEFMM_ERROR_LIMIT,
            "at %s the body is %.2g wavelengths across, under the limit of %g: check the length `unit`, "
            "and that `frequencies` are in Hz",
            quantity_in("Hz", frequency).text, wavelengths, smallest_allowed);
    if (c->request->problem.alpha == 0 && wavelengths < smallest_for_mfie)
        message_warn(c->messages,
                     "the MFIE alone is unreliable on a body under %g wavelengths across, whatever its "
                     "residual: use `formulation` cfie",
                     smallest_for_mfie);
    return ACEFMM_SUCCESS;
}

static acefmm_status check_highest(const check *c, double frequency) {
    const mesh_measures *z = &c->facts->measures;
    const double wavelength = LIGHT_SPEED / frequency, longest = z->longest_edge / wavelength;
    const double advised = advised_edge * wavelength / c->request->problem.unit;
    const quantity at = quantity_in("Hz", frequency);
    if (z->diagonal > largest_allowed * wavelength)
        return FAIL(ACEFMM_ERROR_LIMIT,
                    "at %s the body is %.3g wavelengths across (%.4g m), past the limit of %g: check "
                    "`frequencies` and the length `unit`",
                    at.text, z->diagonal / wavelength, z->diagonal, largest_allowed);
    if (longest > longest_allowed_edge)
        return FAIL(ACEFMM_ERROR_LIMIT,
                    "at %s edges are too long, up to %.3g wavelengths on a body %.4g m across: check "
                    "`frequencies` and the length `unit`, or subdivide with `max_edge` %.2g",
                    at.text, longest, z->diagonal, advised);
    if (longest > long_edge || z->mean_edge > long_mean_edge * wavelength)
        message_warn(c->messages,
                     "at %s edges are too long for an accurate result, %.2g wavelengths on average and up to "
                     "%.2g: refine the mesh or subdivide with `max_edge` %.2g",
                     at.text, z->mean_edge / wavelength, longest, advised);
    warn_if_too_fine(c, frequency);
    if (z->mean_edge > wavelength)
        warn_of_unit(c);
    else if (z->diagonal < suspiciously_small * wavelength)
        message_warn(c->messages,
                     "at %s the body is only %.2g wavelengths across (%.4g m): check `frequencies` and the "
                     "length `unit`",
                     at.text, z->diagonal / wavelength, z->diagonal);
    return ACEFMM_SUCCESS;
}

static acefmm_status check_size(const check *c) {
    if (c->request->frequencies.count == 0) {
        if (c->facts->measures.diagonal > suspiciously_long_metres) warn_of_unit(c);
        return ACEFMM_SUCCESS;
    }
    const interval band = number_list_bounds(&c->request->frequencies);
    TRY(check_lowest(c, band.low));
    return check_highest(c, band.high);
}

acefmm_status body_check(body_facts *facts, const scatter_request *request, message_sink *messages) {
    const check c = {facts, request, messages};
    TRY(check_parts(&c));
    warn_of_slivers(&c);
    const acefmm_status status = check_size(&c);
    if (status == ACEFMM_SUCCESS || !request->problem.check_only) return status;
    facts->is_unsolvable = true;
    message_warn(messages, "%s", acefmm_error_message());
    return ACEFMM_SUCCESS;
}
