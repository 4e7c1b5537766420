! The constants of acefmm, in fixed and free form. The module has them
! too. Their meanings are in the C headers, under the same names.
      integer ACEFMM_SUCCESS, ACEFMM_ERROR_ARGUMENT, ACEFMM_ERROR_MESH
      integer ACEFMM_ERROR_STATE, ACEFMM_ERROR_MEMORY
      integer ACEFMM_ERROR_TOLERANCE, ACEFMM_ERROR_CONVERGENCE
      integer ACEFMM_ERROR_FILE, ACEFMM_ERROR_LIMIT
      integer ACEFMM_ERROR_LIBRARY
      parameter (ACEFMM_SUCCESS = 0)
      parameter (ACEFMM_ERROR_ARGUMENT = 1)
      parameter (ACEFMM_ERROR_MESH = 2)
      parameter (ACEFMM_ERROR_STATE = 3)
      parameter (ACEFMM_ERROR_MEMORY = 4)
      parameter (ACEFMM_ERROR_TOLERANCE = 5)
      parameter (ACEFMM_ERROR_CONVERGENCE = 6)
      parameter (ACEFMM_ERROR_FILE = 7)
      parameter (ACEFMM_ERROR_LIMIT = 8)
      parameter (ACEFMM_ERROR_LIBRARY = 9)

      integer ACEFMM_COMM_WORLD, ACEFMM_COMM_NONE
      parameter (ACEFMM_COMM_WORLD = -1)
      parameter (ACEFMM_COMM_NONE = -2)

      integer ACEFMM_PRECISION_AUTO, ACEFMM_PRECISION_SINGLE
      integer ACEFMM_PRECISION_DOUBLE
      parameter (ACEFMM_PRECISION_AUTO = 0)
      parameter (ACEFMM_PRECISION_SINGLE = 1)
      parameter (ACEFMM_PRECISION_DOUBLE = 2)

      integer ACEFMM_BASIS_PAIRS, ACEFMM_BASIS_EDGES
      integer ACEFMM_BASIS_OPPOSITE_SIDES, ACEFMM_BASIS_FOLLOWING_SIDES
      integer ACEFMM_BASIS_POINTS
      parameter (ACEFMM_BASIS_PAIRS = 0)
      parameter (ACEFMM_BASIS_EDGES = 1)
      parameter (ACEFMM_BASIS_OPPOSITE_SIDES = 2)
      parameter (ACEFMM_BASIS_FOLLOWING_SIDES = 3)
      parameter (ACEFMM_BASIS_POINTS = 4)

      integer ACEFMM_PART_WHOLE, ACEFMM_PART_FAR, ACEFMM_PART_NEAR
      parameter (ACEFMM_PART_WHOLE = 0)
      parameter (ACEFMM_PART_FAR = 1)
      parameter (ACEFMM_PART_NEAR = 2)

      integer ACEFMM_PLAIN, ACEFMM_TRANSPOSED, ACEFMM_ADJOINT
      parameter (ACEFMM_PLAIN = 0)
      parameter (ACEFMM_TRANSPOSED = 1)
      parameter (ACEFMM_ADJOINT = 2)

      integer ACEFMM_PRECONDITIONER_AUTO, ACEFMM_PRECONDITIONER_NONE
      integer ACEFMM_PRECONDITIONER_BLOCK
      integer ACEFMM_PRECONDITIONER_SPARSE_INVERSE
      parameter (ACEFMM_PRECONDITIONER_AUTO = 0)
      parameter (ACEFMM_PRECONDITIONER_NONE = 1)
      parameter (ACEFMM_PRECONDITIONER_BLOCK = 2)
      parameter (ACEFMM_PRECONDITIONER_SPARSE_INVERSE = 3)

      integer ACEFMM_AT_SOURCES, ACEFMM_AT_TARGETS, ACEFMM_AT_BOTH
      parameter (ACEFMM_AT_SOURCES = 1)
      parameter (ACEFMM_AT_TARGETS = 2)
      parameter (ACEFMM_AT_BOTH = 3)

      integer ACEFMM_FIELD_STRENGTHS, ACEFMM_FIELD_DIPOLES
      integer ACEFMM_FIELD_MAGNETIC, ACEFMM_FIELD_VALUES
      integer ACEFMM_FIELD_GRADIENT, ACEFMM_FIELD_HESSIAN
      integer ACEFMM_FIELD_CURL, ACEFMM_FIELD_ROTLET
      integer ACEFMM_FIELD_STRESSLET
      parameter (ACEFMM_FIELD_STRENGTHS = 1)
      parameter (ACEFMM_FIELD_DIPOLES = 2)
      parameter (ACEFMM_FIELD_MAGNETIC = 4)
      parameter (ACEFMM_FIELD_VALUES = 8)
      parameter (ACEFMM_FIELD_GRADIENT = 16)
      parameter (ACEFMM_FIELD_HESSIAN = 32)
      parameter (ACEFMM_FIELD_CURL = 64)
      parameter (ACEFMM_FIELD_ROTLET = 128)
      parameter (ACEFMM_FIELD_STRESSLET = 256)

      integer ACEFMM_PHASE_LEAVES, ACEFMM_PHASE_SHIFTS
      integer ACEFMM_PHASE_CARTESIAN, ACEFMM_PHASE_PLANE_WAVES
      integer ACEFMM_PHASE_EXCHANGE, ACEFMM_PHASE_NEAR
      integer ACEFMM_PHASE_SLOTS
      parameter (ACEFMM_PHASE_LEAVES = 0)
      parameter (ACEFMM_PHASE_SHIFTS = 1)
      parameter (ACEFMM_PHASE_CARTESIAN = 2)
      parameter (ACEFMM_PHASE_PLANE_WAVES = 3)
      parameter (ACEFMM_PHASE_EXCHANGE = 4)
      parameter (ACEFMM_PHASE_NEAR = 5)
      parameter (ACEFMM_PHASE_SLOTS = 8)

! The length of the Fortran 77 array of settings, and its entries.
! Zero means the default, and entries without a name must be zero.
      integer ACEFMM_F77_SETTINGS, ACEFMM_F77_TOLERANCE
      integer ACEFMM_F77_TIME_SIGN, ACEFMM_F77_BASIS_KIND
      integer ACEFMM_F77_WITHOUT_LENGTH, ACEFMM_F77_THREADS
      integer ACEFMM_F77_VERBOSE
      parameter (ACEFMM_F77_SETTINGS = 16)
      parameter (ACEFMM_F77_TOLERANCE = 1)
      parameter (ACEFMM_F77_TIME_SIGN = 2)
      parameter (ACEFMM_F77_BASIS_KIND = 3)
      parameter (ACEFMM_F77_WITHOUT_LENGTH = 4)
      parameter (ACEFMM_F77_THREADS = 5)
      parameter (ACEFMM_F77_VERBOSE = 6)
