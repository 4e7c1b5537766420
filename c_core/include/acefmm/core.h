/* What every part of acefmm shares: status codes, options and communicators. */
#ifndef ACEFMM_CORE_H
#define ACEFMM_CORE_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#include <complex>
typedef std::complex<double> acefmm_complex;
extern "C" {
#else
typedef double _Complex acefmm_complex;
#endif

#define ACEFMM_API __attribute__((visibility("default")))

/* A collective call returns the same status, and leaves the same message, on every rank. */
typedef enum acefmm_status {
    ACEFMM_SUCCESS = 0,
    ACEFMM_ERROR_ARGUMENT = 1,    /* a value out of range or not finite, or ranks that disagree */
    ACEFMM_ERROR_MESH = 2,        /* a damaged mesh file or inconsistent mesh tables */
    ACEFMM_ERROR_STATE = 3,       /* a call out of order, or a destroyed handle */
    ACEFMM_ERROR_MEMORY = 4,      /* an allocation failed */
    ACEFMM_ERROR_TOLERANCE = 5,   /* the accuracy asked for cannot be reached */
    ACEFMM_ERROR_CONVERGENCE = 6, /* a solve stopped above the residual asked for */
    ACEFMM_ERROR_FILE = 7,        /* a file could not be opened, read or written */
    ACEFMM_ERROR_LIMIT = 8,       /* the problem is past a documented limit */
    ACEFMM_ERROR_LIBRARY = 9      /* MPI, LAPACK or FFTW reported a failure */
} acefmm_status;

/* A communicator is passed as its Fortran handle, MPI_Comm_c2f(comm), so that a host without MPI needs no
   mpi.h. The library works on a duplicate. Two further values are understood: */
enum {
    ACEFMM_COMM_WORLD = -1, /* all ranks; MPI is started, and ended at exit, if the host has not started it */
    ACEFMM_COMM_NONE = -2   /* this process alone; no MPI call is made */
};

enum { ACEFMM_PRECISION_AUTO = 0, ACEFMM_PRECISION_SINGLE = 1, ACEFMM_PRECISION_DOUBLE = 2 };

/* The phases of a fast product, for which its time and work are reported. */
enum {
    ACEFMM_PHASE_LEAVES = 0,      /* P2M and L2P: from the unknowns to expansions, and back */
    ACEFMM_PHASE_SHIFTS = 1,      /* M2M and L2L: between levels */
    ACEFMM_PHASE_CARTESIAN = 2,   /* M2L by Cartesian expansions */
    ACEFMM_PHASE_PLANE_WAVES = 3, /* M2L by plane waves */
    ACEFMM_PHASE_EXCHANGE = 4,    /* reordering, packing and waiting */
    ACEFMM_PHASE_NEAR = 5,        /* P2P */
    ACEFMM_PHASE_SLOTS = 8        /* the length of arrays that go by phase; unused entries are zero */
};

/* Start from ACEFMM_OPTIONS_INIT and change what you need; a null pointer means all defaults. Later releases
   only append fields, and `size` tells them which ones a program knows. Zero lets the library choose. */
typedef struct acefmm_options {
    size_t size;
    double tolerance; /* relative L2 error of a product */
    int time_sign;    /* +1 for exp(+jwt), -1 for exp(-iwt) */
    int threads;      /* per rank */
    int verbose;      /* nonzero prints the plan on standard error */

    /* Setting any of these five hands the responsibility for the tolerance to the caller. */
    int precision;       /* ACEFMM_PRECISION_*, of the internal arithmetic */
    int order;           /* degree P of the Cartesian expansions */
    int buffer_boxes;    /* boxes between two that interact through expansions */
    double oversampling; /* plane waves are truncated at this factor times k times the box diagonal */
    double box_size;     /* edge of the smallest box, in the unit of the coordinates */

    int leaf_size; /* points or functions above which a box is split */
    int balance;   /* nonzero keeps touching leaves within one level of each other */
    int tune;      /* nonzero times this machine at set-up, so the plan may vary from run to run */
    int reserved;  /* zero */

    /* Unless this is nonzero, the library warns on standard error of a result that may be wrong, or of a call
       that will take very long. ACEFMM_QUIET=1 in the environment silences it too. */
    int quiet;
    int reserved_2; /* zero */
} acefmm_options;

#define ACEFMM_OPTIONS_INIT                                                                                  \
    { sizeof(acefmm_options), 1e-3, 1, 0, 0, 0, 0, 0, 0.0, 0.0, 0, 0, 0, 0, 0, 0 }

/* The text of this thread's last failure, valid until its next one. */
ACEFMM_API const char *acefmm_error_message(void);

/* This process's rank in ACEFMM_COMM_WORLD, so that a host with no MPI of its own can print once. Starts MPI
   if need be; 0 if MPI cannot be used. */
ACEFMM_API int acefmm_rank(void);

/* For language bindings that find a fault themselves. Called in place of a collective call that creates an
   object on `comm`, it makes that call fail on every rank with this status and message. */
ACEFMM_API acefmm_status acefmm_refuse(int comm, acefmm_status status, const char *message);

/* The release, as "major.minor.patch". */
ACEFMM_API const char *acefmm_version(void);

#ifdef __cplusplus
}
#endif
#endif
