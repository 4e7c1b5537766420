/* Scattering of plane waves by a conducting body: from its mesh to far fields, radar cross sections (RCS) and
   surface currents.

   A handle is one run. acefmm_scatter_create reads, repairs and checks the body and forecasts the cost, and
   acefmm_scatter_solve, which is called once, does the work.

   A direction is two angles in degrees, theta from +z and phi from +x toward +y. Its polarisations are v,
   with E along the unit vector of theta, and h, along that of phi. A wave is a direction that a plane wave of
   1 V/m comes from, with zero phase at the origin. Results are in metres and amperes, and follow
   options.time_sign.

   Calls are collective unless they say otherwise. Shapes are in C's order, the last index fastest, and
   indices start at 0. Messages put the names of fields in backquotes, so that a front end can replace them by
   its own.
 */
#ifndef ACEFMM_SCATTER_H
#define ACEFMM_SCATTER_H

#include "acefmm/core.h"
#include "acefmm/mesh.h"
#include "acefmm/rwg.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct acefmm_scatter acefmm_scatter;

/* ---- Following a run ----

   Callbacks are called from the calling thread, under the host's own floating-point modes. On their handle
   they may make only the calls that are not collective. */

enum { ACEFMM_MESSAGE_NOTE = 0, ACEFMM_MESSAGE_WARNING = 1 };

/* Takes one line, without a newline, on rank 0 only. The text lasts until the callback returns. */
typedef void acefmm_scatter_on_message(void *context, int kind, const char *text);

/* Later releases may add events, so ignore those that you do not know. */
enum {
    ACEFMM_EVENT_START = 0,     /* any checkpoint has been read, and the work begins */
    ACEFMM_EVENT_SET_UP = 1,    /* a frequency has its operator and preconditioner, or its LU factors */
    ACEFMM_EVENT_ITERATION = 2, /* of GMRES */
    ACEFMM_EVENT_WAVES = 3,     /* some more waves have their results */
    ACEFMM_EVENT_FREQUENCY = 4  /* the set-up of one begins, during which there is nothing to save */
};

typedef struct acefmm_scatter_progress {
    size_t size;
    int event;            /* ACEFMM_EVENT_* */
    int frequency;        /* the index of the one in hand */
    int64_t iterations;   /* so far at this frequency; this and the next only with ACEFMM_EVENT_ITERATION */
    double residual;      /* the largest among the waves in hand */
    int64_t solves_done;  /* a solve is one wave at one frequency */
    int64_t solves_to_do; /* in this run, those done included */
    double done;          /* the estimated share of the run, less a lone frequency's set-up; rises to 1 */
} acefmm_scatter_progress;

/* Called at each event on every rank that gave one. A nonzero result on any rank stops the run, after
   GMRES has saved its state in any checkpoint. The library catches no signals: a host that does can return
   its handler's flag here. */
typedef int acefmm_scatter_on_progress(void *context, const acefmm_scatter_progress *progress);

/* ---- The problem ---- */

enum { ACEFMM_POLARISATION_BOTH = 0, ACEFMM_POLARISATION_V = 1, ACEFMM_POLARISATION_H = 2 };

enum {
    /* the EFIE on open parts; on closed ones a CFIE, corrected unless alpha is given */
    ACEFMM_FORMULATION_AUTO = 0,
    ACEFMM_FORMULATION_CFIE = 1, /* refuses open parts, as the MFIE does */
    ACEFMM_FORMULATION_EFIE = 2,
    ACEFMM_FORMULATION_MFIE = 3
};

enum {
    ACEFMM_SOLVER_AUTO = 0,  /* chosen for each frequency, from the forecast */
    ACEFMM_SOLVER_GMRES = 1, /* on the fast product */
    ACEFMM_SOLVER_LU = 2     /* of the dense matrix */
};

/* Start from ACEFMM_SCATTER_PROBLEM_INIT. Of what it points to, only the callbacks and their context are
 * kept.
 */
typedef struct acefmm_scatter_problem {
    size_t size;

    /* The mesh is a file or arrays, and the other stays null. Only rank 0's is read. The file may be a CAD
       model. Formats and repairs are those of acefmm_mesh_load. */
    const char *path;
    const double *nodes;      /* [node][3] */
    const int32_t *triangles; /* [triangle][3] */
    int64_t node_count, triangle_count;
    int index_base; /* 0 or 1: the first node's number in `triangles`, here and in acefmm_scatter_get_mesh */

    /* From here to `no_compression`, all ranks must give the same. */
    int check_only;  /* nonzero is never solved; it needs no frequency, and warns where it would refuse */
    double unit;     /* metres in one unit of the mesh's coordinates; but see `override_unit` */
    double max_edge; /* in that unit: longer edges are split, unless this is zero */

    /* Every pair of a theta and a phi is a direction, with phi varying fastest. An empty list of angles
       stands for the one angle 0. */
    const double *frequencies;                   /* Hz */
    const double *theta, *phi;                   /* where the far field is observed */
    const double *incident_theta, *incident_phi; /* where the waves of a bistatic run come from */
    int frequency_count, theta_count, phi_count, incident_theta_count, incident_phi_count;
    int monostatic;   /* nonzero: each direction is a wave, and is observed in that direction alone */
    int polarisation; /* ACEFMM_POLARISATION_*, of the waves */

    /* The currents of the first so many solves are kept, counting through the waves of each frequency in
       turn. Each takes 24 bytes for a triangle and polarisation, spread over the ranks. */
    int kept_currents;

    int formulation; /* ACEFMM_FORMULATION_* */
    int solver;      /* ACEFMM_SOLVER_* */
    double alpha;    /* the share of the EFIE in the CFIE; a negative one lets the library choose */
    double residual; /* |b - Z x| / |b| to reach for each wave and polarisation */
    int max_iterations, restart; /* of GMRES; zero lets the library choose */
    int preconditioner;          /* ACEFMM_PRECONDITIONER_* */
    int no_compression;          /* nonzero has GMRES solve each wave and polarisation on its own */

    /* Only rank 0's are read. Each wave that converges is appended to the file `checkpoint`, unless that is
       null, and so is the state of GMRES from time to time. The file stays; remove it once the results are
       safe. */
    const char *checkpoint;
    int resume;   /* nonzero solves only what the file lacks, and all if there is no such file */
    int reserved; /* zero */

    /* Either may be null. Without on_message, the lines go to standard error if options.verbose is set, and
       otherwise only info.warnings tells of them. */
    acefmm_scatter_on_message *on_message;
    acefmm_scatter_on_progress *on_progress;
    void *context;

    /* All ranks must give the same for the rest. */
    double remesh;      /* edges a wavelength of a new mesh; zero keeps a mesh, and gives a CAD model 10 */
    double rotation[3]; /* of the model about x, then y, then z, by the right-hand rule */
    int override_unit; /* zero: `unit` multiplies one that a STEP or IGES file states; nonzero: replaces it */
    int no_join;       /* nonzero leaves parts that touch or overlap as they are, with a warning */
    int keep_faults;   /* nonzero keeps them for acefmm_scatter_get_faults */
    int reserved_2;    /* zero */
} acefmm_scatter_problem;

#define ACEFMM_SCATTER_PROBLEM_INIT                                                                          \
    { .size = sizeof(acefmm_scatter_problem), .unit = 1, .alpha = -1, .residual = 1e-3 }

/* Refuses a body that does not suit the frequencies or the memory. To count the memory of GMRES it plans the
   fast product, which is about a sixth of the time of a short run. Tolerances reach down to 1e-6. After a
   failure *run is null. */
ACEFMM_API acefmm_status acefmm_scatter_create(acefmm_scatter **run, const acefmm_scatter_problem *problem,
                                               const acefmm_options *options, int comm);

/* Sets *run to null; one that is null already is ignored. */
ACEFMM_API acefmm_status acefmm_scatter_destroy(acefmm_scatter **run);

/* ---- Results ---- */

/* Writes amplitudes[frequency][wave][direction][incident][received], where the last two are 0 for v and 1 for
   h. An amplitude s is in metres: far away, the scattered field is E = s exp(-jkr) / r. A monostatic wave has
   one direction. What was not solved is zero. Rank 0 must give the array, and another rank gets a copy unless
   it passes null.

   With ACEFMM_ERROR_CONVERGENCE the array holds what was reached. Either some solves missed the residual, and
   the run went on to its end, or info.solves_left is not zero: the host stopped the run, or a matrix is
   singular. */
ACEFMM_API acefmm_status acefmm_scatter_solve(acefmm_scatter *run, acefmm_complex *amplitudes);

/* The RCS of an amplitude, 4 pi |s|^2, in dB over a square metre. It is no lower than -300, so that an exact
   null stays a number. Not collective. */
ACEFMM_API double acefmm_dbsm(acefmm_complex amplitude);

/* Copies out the mesh that is solved: nodes[node][3] in metres, and triangles[triangle][3]. A rank passes
   null for what it does not want. The solve frees the mesh, so make this call before it. */
ACEFMM_API acefmm_status acefmm_scatter_get_mesh(acefmm_scatter *run, double *nodes, int32_t *triangles);

/* Writes that mesh and its groups as acefmm_mesh_write does, to rank 0's `file`. Make it before the solve. */
ACEFMM_API acefmm_status acefmm_scatter_write_mesh(acefmm_scatter *run, FILE *file);

/* Not collective. Copies out the faults of that mesh as acefmm_mesh_faults does, if the problem keeps them.
   Only rank 0 has any, and only before the solve. */
ACEFMM_API acefmm_status acefmm_scatter_get_faults(const acefmm_scatter *run, int64_t *count, int32_t *kinds,
                                                   double *corners);

/* After the solve, writes currents[count][3]: the electric current in A/m at the centres of the triangles
   `first` to first + count - 1 of that mesh, to 7 digits. `polarisation` is ACEFMM_POLARISATION_V or _H, and
   the solve must be among the problem's `kept_currents`. A rank that wants no copy passes null. */
ACEFMM_API acefmm_status acefmm_scatter_get_currents(acefmm_scatter *run, int frequency, int wave,
                                                     int polarisation, int64_t first, int64_t count,
                                                     acefmm_complex *currents);

/* ---- Facts, forecasts and costs ----

   These calls are not collective. Set the struct's `size` before each. Texts live as long as the handle. */

/* The same on all ranks. Lengths are in metres. */
typedef struct acefmm_scatter_body {
    size_t size;
    const char *format; /* such as "binary STL" */

    /* The mesh that is solved, after repair and any remeshing or splitting. Its counts are in the info. */
    int64_t closed_unknowns;   /* both of whose triangles bound a solid */
    double lower[3], upper[3]; /* the corners of its bounding box */
    double shortest_edge, mean_edge, longest_edge;

    /* The mesh as it was read, or first made of a CAD model, and welded. */
    int64_t read_triangles;
    double area;
    int64_t closed; /* 1 if no edge has only one triangle, else 0 */

    /* What repair changed, and what it found. */
    int64_t unused_nodes, welded_nodes, degenerate_triangles, duplicate_triangles, hanging_nodes;
    int64_t flipped_triangles;
    int64_t closed_parts, open_parts, cavities, boundary_edges, junction_edges;

    double unit;     /* metres in one unit of the file's coordinates */
    double new_edge; /* the length that Gmsh was asked for; 0 if the mesh is the file's */

    /* The places where parts were joined, and the triangles that this hid and dropped. */
    int64_t joints, buried_triangles;

    /* What is left: triangles, and then places. See ACEFMM_FAULT_*. The slivers of a new mesh do not count.
     */
    int64_t slivers, self_intersections, contacts, gaps;
} acefmm_scatter_body;

ACEFMM_API acefmm_status acefmm_scatter_get_body(const acefmm_scatter *run, acefmm_scatter_body *described);

typedef struct acefmm_scatter_info {
    size_t size;
    int64_t nodes, triangles, unknowns;     /* of the mesh that is solved */
    int64_t frequencies, waves, directions; /* the first three extents of the amplitudes */
    int64_t solves_left;                    /* that have no result yet */
    int64_t unconverged;                    /* frequencies at which a solve missed the residual */
    int64_t warnings;                       /* given so far; 0 on ranks other than 0 */
    int stopped;                            /* nonzero if a progress callback ended the run */
    int rank, ranks, threads;
    const char *instructions; /* the instruction set in use, such as "avx2" */
    double alpha;             /* in use on closed parts */

    /* The rest is this rank's, so far. `fill` is of the near or the dense matrix, `factor` of the
       preconditioner or the dense matrix, and `output` is the checkpoint and the currents. */
    double mesh_seconds, plan_seconds, fill_seconds, factor_seconds;
    double solve_seconds, far_field_seconds, output_seconds;
    double allocated_bytes; /* the peak of all acefmm's arrays in this process */

    /* Vectors multiplied by the fast product, and totals over them, whole and by ACEFMM_PHASE_*. Flops and
       bytes are counted, not measured. */
    int64_t products;
    double product_seconds, product_flops, product_bytes_sent;
    double seconds[ACEFMM_PHASE_SLOTS], flops[ACEFMM_PHASE_SLOTS], bytes_moved[ACEFMM_PHASE_SLOTS];
} acefmm_scatter_info;

ACEFMM_API acefmm_status acefmm_scatter_get_info(const acefmm_scatter *run, acefmm_scatter_info *info);

/* What one frequency will take. It comes from counts and typical rates, not from timing, so it is the same on
   all ranks and in every run. Bytes are the resident peak of the rank that takes the most, without the host's
   own arrays (docs/solvers.md). Seconds are good to a factor of about three. */
typedef struct acefmm_scatter_forecast {
    size_t size;
    int solver;   /* that will be used: ACEFMM_SOLVER_GMRES or _LU */
    int reserved; /* zero */
    double bytes, seconds;
    double available_bytes;
} acefmm_scatter_forecast;

ACEFMM_API acefmm_status acefmm_scatter_get_forecast(const acefmm_scatter *run, int frequency,
                                                     acefmm_scatter_forecast *forecast);

/* How one frequency was solved. */
typedef struct acefmm_scatter_report {
    size_t size;
    int solver; /* ACEFMM_SOLVER_AUTO if this run has not finished it, or took all of it from a checkpoint */
    int preconditioner; /* that GMRES used; ACEFMM_PRECONDITIONER_AUTO with LU */
    int64_t iterations; /* an iteration multiplies a block of vectors */
    int64_t products;   /* and a product one vector */
    double residual;    /* the largest among its waves */
    double seconds;     /* on this rank, set-up included */
} acefmm_scatter_report;

ACEFMM_API acefmm_status acefmm_scatter_get_report(const acefmm_scatter *run, int frequency,
                                                   acefmm_scatter_report *report);

/* For language bindings: called in place of a collective call, it makes that call fail on every rank with
   this status and text. */
ACEFMM_API acefmm_status acefmm_scatter_refuse(acefmm_scatter *run, acefmm_status status,
                                               const char *message);

#ifdef __cplusplus
}
#endif
#endif
