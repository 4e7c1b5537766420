! Twins of the C structs, whose headers explain the fields. A type that hosts see carries its size as a
! default, so that a compiled host keeps the size that it was compiled with.
module acefmm_c_types
  use, intrinsic :: iso_c_binding
  implicit none
  include 'acefmm.fi'

  integer, parameter :: sp = c_float, dp = c_double, long = c_int64_t

  integer, parameter :: ACEFMM_KERNEL_HELMHOLTZ = 1
  integer, parameter :: ACEFMM_KERNEL_MAXWELL = 2
  integer, parameter :: ACEFMM_KERNEL_LAPLACE = 3
  integer, parameter :: ACEFMM_KERNEL_YUKAWA = 4
  integer, parameter :: ACEFMM_KERNEL_STOKESLET = 5
  integer, parameter :: ACEFMM_KERNEL_POWER = 6
  integer, parameter :: ACEFMM_KERNEL_LOG = 7
  integer, parameter :: ACEFMM_KERNEL_GAUSSIAN = 8
  integer, parameter :: ACEFMM_KERNEL_MULTIQUADRIC = 9
  integer, parameter :: ACEFMM_KERNEL_POLYHARMONIC = 10
  integer, parameter :: ACEFMM_KERNEL_RADIAL = 11

  type, bind(c) :: acefmm_options
    integer(c_size_t) :: size = 80
    real(c_double) :: tolerance = 1e-3_dp
    integer(c_int) :: time_sign = 1, threads = 0, verbose = 0, precision = 0, order = 0, buffer_boxes = 0
    real(c_double) :: oversampling = 0, box_size = 0
    integer(c_int) :: leaf_size = 0, balance = 0, tune = 0, reserved = 0
    integer(c_int) :: quiet = 0, reserved_2 = 0
  end type acefmm_options

  type, bind(c) :: acefmm_rwg_info
    integer(c_size_t) :: size = 80
    integer(c_int64_t) :: unknowns = 0, vector_length = 0, near_entries = 0, products = 0
    real(c_double) :: product_seconds = 0, product_flops = 0, product_bytes_sent = 0
    integer(c_int) :: rank = 0, ranks = 0, threads = 0, depth = 0
  end type acefmm_rwg_info

  type, bind(c) :: acefmm_rwg_verdict
    integer(c_size_t) :: size = 32
    real(c_double) :: misfit = 0
    integer(c_int) :: mismatch = 0, compared_pairs = 0, doubtful_solve = 0, reserved = 0
  end type acefmm_rwg_verdict

  type, bind(c) :: acefmm_solve_options
    integer(c_size_t) :: size = 32
    real(c_double) :: residual = 1e-3_dp
    integer(c_int) :: max_iterations = 0, restart = 0, preconditioner = 0, use_guess = 0
  end type acefmm_solve_options

  type, bind(c) :: acefmm_solve_report
    integer(c_size_t) :: size = 24
    real(c_double) :: residual = 0
    integer(c_int) :: iterations = 0, products = 0
  end type acefmm_solve_report

  type, bind(c) :: acefmm_sum_info
    integer(c_size_t) :: size = 264
    integer(c_int64_t) :: source_count = 0, result_count = 0, bytes = 0, near_pairs = 0, applies = 0
    integer(c_int) :: depth = 0, precision = 0, order = 0, threads = 0
    real(c_double) :: setup_seconds = 0
    real(c_double) :: seconds(0:ACEFMM_PHASE_SLOTS - 1) = 0, flops(0:ACEFMM_PHASE_SLOTS - 1) = 0
    real(c_double) :: bytes_moved(0:ACEFMM_PHASE_SLOTS - 1) = 0
  end type acefmm_sum_info

  type, bind(c) :: acefmm_mesh_options
    integer(c_size_t) :: size = 64
    real(c_double) :: unit = 1, edge = 0, max_edge = 0, rotation(3) = 0
    integer(c_int) :: override_unit = 0, no_join = 0
  end type acefmm_mesh_options

  type, bind(c) :: acefmm_scatter_progress
    integer(c_size_t) :: size = 56
    integer(c_int) :: event = 0, frequency = 0
    integer(c_int64_t) :: iterations = 0
    real(c_double) :: residual = 0
    integer(c_int64_t) :: solves_done = 0, solves_to_do = 0
    real(c_double) :: done = 0
  end type acefmm_scatter_progress

  type, bind(c) :: acefmm_scatter_body
    integer(c_size_t) :: size = 272
    type(c_ptr) :: format = c_null_ptr
    integer(c_int64_t) :: closed_unknowns = 0
    real(c_double) :: lower(3) = 0, upper(3) = 0, shortest_edge = 0, mean_edge = 0, longest_edge = 0
    integer(c_int64_t) :: read_triangles = 0
    real(c_double) :: area = 0
    integer(c_int64_t) :: closed = 0, unused_nodes = 0, welded_nodes = 0, degenerate_triangles = 0
    integer(c_int64_t) :: duplicate_triangles = 0, hanging_nodes = 0, flipped_triangles = 0
    integer(c_int64_t) :: closed_parts = 0, open_parts = 0, cavities = 0, boundary_edges = 0, junction_edges = 0
    real(c_double) :: unit = 0, new_edge = 0
    integer(c_int64_t) :: joints = 0, buried_triangles = 0, slivers = 0, self_intersections = 0, contacts = 0, gaps = 0
  end type acefmm_scatter_body

  type, bind(c) :: acefmm_scatter_info
    integer(c_size_t) :: size = 400
    integer(c_int64_t) :: nodes = 0, triangles = 0, unknowns = 0, frequencies = 0, waves = 0, directions = 0
    integer(c_int64_t) :: solves_left = 0, unconverged = 0, warnings = 0
    integer(c_int) :: stopped = 0, rank = 0, ranks = 0, threads = 0
    type(c_ptr) :: instructions = c_null_ptr
    real(c_double) :: alpha = 0, mesh_seconds = 0, plan_seconds = 0, fill_seconds = 0, factor_seconds = 0
    real(c_double) :: solve_seconds = 0, far_field_seconds = 0, output_seconds = 0, allocated_bytes = 0
    integer(c_int64_t) :: products = 0
    real(c_double) :: product_seconds = 0, product_flops = 0, product_bytes_sent = 0
    real(c_double) :: seconds(0:ACEFMM_PHASE_SLOTS - 1) = 0, flops(0:ACEFMM_PHASE_SLOTS - 1) = 0
    real(c_double) :: bytes_moved(0:ACEFMM_PHASE_SLOTS - 1) = 0
  end type acefmm_scatter_info

  type, bind(c) :: acefmm_scatter_forecast
    integer(c_size_t) :: size = 40
    integer(c_int) :: solver = 0, reserved = 0
    real(c_double) :: bytes = 0, seconds = 0, available_bytes = 0
  end type acefmm_scatter_forecast

  type, bind(c) :: acefmm_scatter_report
    integer(c_size_t) :: size = 48
    integer(c_int) :: solver = 0, preconditioner = 0
    integer(c_int64_t) :: iterations = 0, products = 0
    real(c_double) :: residual = 0, seconds = 0
  end type acefmm_scatter_report

  type, bind(c) :: c_scatter_problem
    integer(c_size_t) :: size
    type(c_ptr) :: path = c_null_ptr, nodes = c_null_ptr, triangles = c_null_ptr
    integer(c_int64_t) :: node_count = 0, triangle_count = 0
    integer(c_int) :: index_base = 1, check_only
    real(c_double) :: unit, max_edge
    type(c_ptr) :: frequencies = c_null_ptr, theta = c_null_ptr, phi = c_null_ptr
    type(c_ptr) :: incident_theta = c_null_ptr, incident_phi = c_null_ptr
    integer(c_int) :: frequency_count = 0, theta_count = 0, phi_count = 0
    integer(c_int) :: incident_theta_count = 0, incident_phi_count = 0
    integer(c_int) :: monostatic, polarisation, kept_currents, formulation, solver
    real(c_double) :: alpha, residual
    integer(c_int) :: max_iterations, restart, preconditioner, no_compression
    type(c_ptr) :: checkpoint = c_null_ptr
    integer(c_int) :: resume, reserved = 0
    type(c_funptr) :: on_message = c_null_funptr, on_progress = c_null_funptr
    type(c_ptr) :: context = c_null_ptr
    real(c_double) :: remesh = 0, rotation(3) = 0
    integer(c_int) :: override_unit = 0, no_join = 0, keep_faults = 0, reserved_2 = 0
  end type c_scatter_problem

  type, bind(c) :: c_rwg_problem
    integer(c_size_t) :: size
    integer(c_int) :: distributed, index_base, index_bytes, basis_kind, without_length, weights_per_triangle
    integer(c_int64_t) :: node_count = 0, triangle_count = 0, unknown_count = 0
    type(c_ptr) :: nodes = c_null_ptr, triangles = c_null_ptr, basis = c_null_ptr, scales = c_null_ptr
    complex(c_double_complex) :: k, l_weight, m_weight, k_weight
    type(c_ptr) :: l_weights = c_null_ptr, m_weights = c_null_ptr, k_weights = c_null_ptr
    type(c_ptr) :: node_numbers = c_null_ptr, triangle_numbers = c_null_ptr, unknown_numbers = c_null_ptr
    type(c_ptr) :: currents = c_null_ptr, charges = c_null_ptr, normals = c_null_ptr
  end type c_rwg_problem

  type, bind(c) :: c_rwg_conventions
    integer(c_size_t) :: size
    complex(c_double_complex) :: l_weight = 0, m_weight = 0, k_weight = 0
    real(c_double) :: residual = 0
    integer(c_int) :: time_sign = 0, without_length = 0
  end type c_rwg_conventions

  type, bind(c) :: c_kernel
    integer(c_size_t) :: size
    integer(c_int) :: kind = 0, reserved = 0
    complex(c_double_complex) :: k = 0
    real(c_double) :: parameter = 0
    type(c_funptr) :: function = c_null_funptr
    type(c_ptr) :: context = c_null_ptr
  end type c_kernel

  type, bind(c) :: c_sum_problem
    integer(c_size_t) :: size
    type(c_ptr) :: kernels = c_null_ptr, sources = c_null_ptr, targets = c_null_ptr
    integer(c_int64_t) :: source_count = 0, target_count = 0
    integer(c_int) :: kernel_count = 1, at = ACEFMM_AT_SOURCES, fields = 0, vectors = 0
    real(c_double) :: coincidence = 0
  end type c_sum_problem

  type, bind(c) :: c_sum_fields
    integer(c_size_t) :: size
    integer(c_int) :: vectors = 1, interleaved = 0
    type(c_ptr) :: strengths, dipoles, magnetic, values, gradient, hessian, curl, rotlet, stresslet
  end type c_sum_fields

end module acefmm_c_types
