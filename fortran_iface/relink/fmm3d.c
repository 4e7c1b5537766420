/* FMM3D's Helmholtz and Laplace routines. */
#include "relink/evaluate.h"
#include "relink/family.h"

/* A wrapper's name, such as hfmm3d_st_cd_g_vec, spells out its arguments. Each part of a name has two macros
   here: TAKE gives its parameters, and SET puts them in the request. */
// NOLINTBEGIN(bugprone-macro-parentheses): these are lists, not expressions
// clang-format off
#define TAKE_hfmm3d   const double *eps, const double complex *zk
#define SET_hfmm3d    .tolerance = *eps, .k = *zk, .is_complex = true
#define TAKE_lfmm3d   const double *eps
#define SET_lfmm3d    .tolerance = *eps

#define TAKE_c        const void *charge
#define SET_c         .charges = charge
#define TAKE_d        const void *dipvec
#define SET_d         .dipoles = dipvec
#define TAKE_cd       TAKE_c, TAKE_d
#define SET_cd        SET_c, SET_d

#define TAKE_p(at)    void *pot_##at
#define SET_p(at)     pot_##at
#define TAKE_g(at)    TAKE_p(at), void *grad_##at
#define SET_g(at)     SET_p(at), grad_##at
#define TAKE_h(at)    TAKE_g(at), void *hess_##at
#define SET_h(at)     SET_g(at), hess_##at

#define TAKE_s(out)   TAKE_##out(sources)
#define SET_s(out)    .results[SOURCES] = {SET_##out(sources)}
#define TAKE_t(out)   const integer *nt, const double *targets, TAKE_##out(targets)
#define SET_t(out)    .counts[TARGETS] = *nt, .points[TARGETS] = targets, .results[TARGETS] = {SET_##out(targets)}
#define TAKE_st(out)  TAKE_s(out), TAKE_t(out)
#define SET_st(out)   SET_s(out), SET_t(out)

#define TAKE(kernel, at, in, out) \
    TAKE_##kernel, const integer *ns, const double *sources, TAKE_##in, TAKE_##at(out), integer *ier
#define SET(kernel, at, in, out) \
    SET_##kernel, .counts[SOURCES] = *ns, .points[SOURCES] = sources, SET_##in, SET_##at(out)

#define WRAPPERS(kernel, at, in, out)                                                             \
    ACEFMM_API void kernel##_##at##_##in##_##out##_(TAKE(kernel, at, in, out)) {                  \
        *ier = request_run(&(request){.vectors = 1, SET(kernel, at, in, out)});                   \
    }                                                                                             \
    ACEFMM_API void kernel##_##at##_##in##_##out##_vec_(const integer *nd, TAKE(kernel, at, in, out)) { \
        *ier = request_run(&(request){.vectors = *nd, SET(kernel, at, in, out)});                 \
    }
#define EACH_INPUT(kernel, at, out) \
    WRAPPERS(kernel, at, c, out) WRAPPERS(kernel, at, d, out) WRAPPERS(kernel, at, cd, out)
#define EACH_SITE(kernel, out) \
    EACH_INPUT(kernel, s, out) EACH_INPUT(kernel, t, out) EACH_INPUT(kernel, st, out)

EACH_SITE(hfmm3d, p)
EACH_SITE(hfmm3d, g)
EACH_SITE(lfmm3d, p)
EACH_SITE(lfmm3d, g)
EACH_SITE(lfmm3d, h)
// clang-format on
// NOLINTEND(bugprone-macro-parentheses)

/* The two routines behind the wrappers, which codes also call. `ifpgh` counts the results wanted, from the
   potential on, and `iper` has no effect in the original either. */
ACEFMM_API void hfmm3d_(const integer *nd, const double *eps, const double complex *zk, const integer *ns,
                        const double *sources, const integer *ifcharge, const void *charge,
                        const integer *ifdipole, const void *dipvec, const integer *iper,
                        const integer *ifpgh, void *pot, void *grad, void *hess, const integer *nt,
                        const double *targets, const integer *ifpghtarg, void *pottarg, void *gradtarg,
                        void *hesstarg, integer *ier) {
    (void)iper;
    void *const given[SITES][DERIVATIVES] = {{pot, grad, hess}, {pottarg, gradtarg, hesstarg}};
    const integer wanted[SITES] = {*ifpgh, *ifpghtarg};
    request r = {.tolerance = *eps,
                 .k = zk ? *zk : 0,
                 .is_complex = zk != NULL,
                 .vectors = *nd,
                 .counts = {*ns, *ifpghtarg > 0 ? *nt : 0},
                 .points = {sources, targets},
                 .charges = is_on(ifcharge) ? charge : NULL,
                 .dipoles = is_on(ifdipole) ? dipvec : NULL};
    for (int site = 0; site < SITES; site++)
        for (int d = 0; d < DERIVATIVES && d < wanted[site]; d++) r.results[site][d] = given[site][d];
    *ier = request_run(&r);
}

ACEFMM_API void lfmm3d_(const integer *nd, const double *eps, const integer *ns, const double *sources,
                        const integer *ifcharge, const void *charge, const integer *ifdipole,
                        const void *dipvec, const integer *iper, const integer *ifpgh, void *pot, void *grad,
                        void *hess, const integer *nt, const double *targets, const integer *ifpghtarg,
                        void *pottarg, void *gradtarg, void *hesstarg, integer *ier) {
    hfmm3d_(nd, eps, NULL, ns, sources, ifcharge, charge, ifdipole, dipvec, iper, ifpgh, pot, grad, hess, nt,
            targets, ifpghtarg, pottarg, gradtarg, hesstarg, ier);
}
