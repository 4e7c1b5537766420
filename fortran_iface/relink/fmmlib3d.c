/* fmmlib3d's particle routines, which FMM3D offers too. Their Laplace data are complex as well. */
#include "base/pool.h"
#include "relink/evaluate.h"
#include "relink/family.h"

static const integer off = 0;
static const double complex laplace_k = 0;

static acefmm_status tolerance_read(integer iprec, double *tolerance) {
    enum { LOWEST = -2 };
    static const double tolerances[] = {0.5, 5e-2, 5e-3, 5e-4, 5e-7, 5e-10, 5e-13, 5e-16, 0};
    const int highest = LOWEST + (int)COUNT_OF(tolerances) - 1;
    if (iprec < LOWEST || iprec > highest)
        return FAIL(ACEFMM_ERROR_ARGUMENT, "iprec is %lld, but must be an integer of %zu bytes from %d to %d",
                    (long long)iprec, sizeof iprec, LOWEST, highest);
    *tolerance = tolerances[iprec - LOWEST];
    return ACEFMM_SUCCESS;
}

/* Completes the request. A dipole is a complex strength times a real vector; null strengths mean none. */
static acefmm_status evaluate_particles(request r, integer iprec, const double complex *strengths,
                                        const double *directions) {
    SCRATCH(scratch);
    TRY(tolerance_read(iprec, &r.tolerance));
    TRY(request_check(&r));
    if (strengths) {
        double complex *dipoles = NULL;
        TRY(NEW(&scratch, dipoles, 3 * r.counts[SOURCES]));
        for (int64_t i = 0; i < 3 * r.counts[SOURCES]; i++) dipoles[i] = strengths[i / 3] * directions[i];
        r.dipoles = dipoles;
    }
    return request_evaluate(&r);
}

/* Runs of arguments that all six routines have, as parameters and as passed on. */
#define TAKE_SOURCES                                                                                         \
    const integer *nsource, const double *source, const integer *ifcharge, const double complex *charge,     \
        const integer *ifdipole, const double complex *dipstr, const double *dipvec, const integer *ifpot,   \
        void *pot, const integer *iffld, void *fld
#define PASS_SOURCES nsource, source, ifcharge, charge, ifdipole, dipstr, dipvec, ifpot, pot, iffld, fld
#define TAKE_TARGETS                                                                                         \
    const integer *ntarget, const double *target, const integer *ifpottarg, void *pottarg,                   \
        const integer *iffldtarg, void *fldtarg
#define PASS_TARGETS ntarget, target, ifpottarg, pottarg, iffldtarg, fldtarg
#define NO_TARGETS &off, NULL, &off, NULL, &off, NULL

static integer particles(const integer *iprec, const double complex *zk, TAKE_SOURCES, TAKE_TARGETS) {
    const request r = {.k = *zk,
                       .is_complex = true,
                       .gradient_is_negated = true,
                       .vectors = 1,
                       .counts = {*nsource, is_on(ifpottarg) || is_on(iffldtarg) ? *ntarget : 0},
                       .points = {source, target},
                       .charges = is_on(ifcharge) ? charge : NULL,
                       .results = {{is_on(ifpot) ? pot : NULL, is_on(iffld) ? fld : NULL},
                                   {is_on(ifpottarg) ? pottarg : NULL, is_on(iffldtarg) ? fldtarg : NULL}}};
    return request_conclude(&r, evaluate_particles(r, *iprec, is_on(ifdipole) ? dipstr : NULL, dipvec));
}

ACEFMM_API void hfmm3dparttarg_(integer *ier, const integer *iprec, const double complex *zk, TAKE_SOURCES,
                                TAKE_TARGETS) {
    *ier = particles(iprec, zk, PASS_SOURCES, PASS_TARGETS);
}

ACEFMM_API void hfmm3dpartself_(integer *ier, const integer *iprec, const double complex *zk, TAKE_SOURCES) {
    *ier = particles(iprec, zk, PASS_SOURCES, NO_TARGETS);
}

ACEFMM_API void hfmm3dpart_(integer *ier, const integer *iprec, const double complex *zk, TAKE_SOURCES) {
    *ier = particles(iprec, zk, PASS_SOURCES, NO_TARGETS);
}

ACEFMM_API void lfmm3dparttarg_(integer *ier, const integer *iprec, TAKE_SOURCES, TAKE_TARGETS) {
    *ier = particles(iprec, &laplace_k, PASS_SOURCES, PASS_TARGETS);
}

ACEFMM_API void lfmm3dpartself_(integer *ier, const integer *iprec, TAKE_SOURCES) {
    *ier = particles(iprec, &laplace_k, PASS_SOURCES, NO_TARGETS);
}

ACEFMM_API void lfmm3dpart_(integer *ier, const integer *iprec, TAKE_SOURCES) {
    *ier = particles(iprec, &laplace_k, PASS_SOURCES, NO_TARGETS);
}
