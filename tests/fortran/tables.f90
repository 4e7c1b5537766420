! Every way of describing a basis and its weights, with the library's own near integrals.
program tables
  use acefmm
  use checks
  use mom_integrals
  use mom_mesh
  use reference
  implicit none
  call load_reference
  call junctions_and_zero_base
  call single_precision_sections
  call quadrature_points
  call other_time_sign
  call edge_and_side_tables
  call half_functions
  call scaled_functions
  call weights_by_triangle_and_row
  call end_test

contains

  subroutine try(what, problem, time_sign)
    character(*), intent(in) :: what
    type(acefmm_rwg_problem), intent(in) :: problem
    integer, intent(in), optional :: time_sign
    type(acefmm_options) :: options
    type(acefmm_rwg) :: op
    options = small_leaves
    if (present(time_sign)) options%time_sign = time_sign
    call acefmm_rwg_create(op, problem, options=options)
    call acefmm_rwg_fill_near(op)
    call check_operator(what, op)
    call acefmm_rwg_destroy(op)
  end subroutine try

  subroutine junctions_and_zero_base
    type(acefmm_rwg_problem) :: problem
    type(acefmm_rwg) :: op
    complex(dp) :: y(nedge)
    problem = usual_problem()
    call try('pairs of triangles, with junctions', problem)
    problem%triangles = corner - 1
    problem%basis = edge_tri - 1
    problem%index_base = 0
    call acefmm_rwg_create(op, problem, options=small_leaves)
    call acefmm_rwg_fill_near(op)
    call acefmm_rwg_apply(op, noise(nedge, 1), y)
    call check_close('numbers from zero', y, matmul(z, noise(nedge, 1)), tolerance)
    call acefmm_rwg_destroy(op)
  end subroutine junctions_and_zero_base

  ! Tables as old codes hold them: transposed, over-dimensioned, and with other columns beside.
  subroutine single_precision_sections
    real(sp) :: points(nnode + 5, 3)
    real(dp) :: columns(nnode, 3)
    type(acefmm_rwg_problem) :: problem
    integer :: faces(ntri, 4), edges(6, nedge + 9)
    type(acefmm_rwg) :: op
    points(:nnode, :) = real(transpose(xyz), sp)
    faces(:, 2:) = transpose(corner)
    edges(3:5:2, :nedge) = edge_tri
    call acefmm_rwg_create(op, transpose(points(:nnode, :)), transpose(faces(:, 2:)), edges(3:5:2, :nedge), &
                           cmplx(k, kind=sp), cmplx(weights(1), kind=sp), weights(2), options=small_leaves)
    call acefmm_rwg_fill_near(op)
    call check_operator('single precision sections', op)
    call acefmm_rwg_destroy(op)

    columns = transpose(xyz)
    problem = acefmm_rwg_problem(transpose(columns), corner, edge_tri, k)
    call check_close('transposed nodes', [problem%nodes + 0 * j], [xyz + 0 * j], 0.0_dp)
  end subroutine single_precision_sections

  subroutine quadrature_points
    type(acefmm_rwg_problem) :: problem
    type(acefmm_rwg) :: op
    real(dp) :: w(7), factor
    integer :: half, n, a, t, p(7)
    problem%basis_kind = ACEFMM_BASIS_POINTS
    problem%k = k
    problem%l_weight = weights(1)
    problem%m_weight = weights(2)
    allocate (problem%nodes(3, 14 * nedge), problem%currents(3, 14 * nedge), problem%normals(3, 14 * nedge))
    allocate (problem%charges(14 * nedge))
    problem%first_point = 14 * sequence(nedge + 1) - 13
    do half = 0, 2 * nedge - 1
      n = half / 2 + 1
      a = mod(half, 2) + 1
      t = edge_tri(a, n)
      p = 7 * half + sequence(7)
      call seven_points(t, problem%nodes(:, p(1):p(7)), w)
      factor = (3 - 2 * a) * edge_length(n) / area(t)
      problem%charges(p) = factor * w
      problem%currents(:, p) = factor / 2 * spread(w, 1, 3) * &
                               (problem%nodes(:, p) - spread(xyz(:, corner(edge_free(a, n), t)), 2, 7))
      problem%normals(:, p) = spread(normal(:, t), 2, 7)
    end do
    call acefmm_rwg_create(op, problem, options=small_leaves)
    call acefmm_rwg_fill_near(op, entry=z_entry)
    call check_operator('quadrature points', op)
    call acefmm_rwg_destroy(op)
  end subroutine quadrature_points

  subroutine other_time_sign
    type(acefmm_rwg_problem) :: problem
    problem = usual_problem()
    problem%k = conjg(k)
    problem%l_weight = conjg(weights(1))
    problem%m_weight = conjg(weights(2))
    z = conjg(z)
    call try('exp(-iwt)', problem, time_sign=-1)
    z = conjg(z)
  end subroutine other_time_sign

  ! A side table names one unknown for each side, so it leaves out the ribbons' junctions.
  subroutine edge_and_side_tables
    type(acefmm_rwg_problem) :: problem
    integer :: edges(4, nedge), signed(3 * ntri), sides(2, nedge), n
    integer, allocatable :: kept(:)
    problem = usual_problem()
    do n = 1, nedge
      edges(:, n) = [corner([next(edge_free(1, n)), next(next(edge_free(1, n)))], edge_tri(1, n)), &
                     edge_tri(:, n)]
    end do
    problem%basis = edges
    problem%basis_kind = ACEFMM_BASIS_EDGES
    call try('edge table', problem)

    sides = edge_sides()
    kept = pack(sequence(nedge), edge_tri(1, :) <= sphere_triangles .eqv. edge_tri(2, :) <= sphere_triangles)
    call check('there are two junctions', size(kept) == nedge - 2)
    z = z(kept, kept)
    signed = 0
    signed(sides(1, kept)) = sequence(size(kept))
    signed(sides(2, kept)) = -sequence(size(kept))
    problem%basis = reshape(signed, [3, ntri])
    problem%basis_kind = ACEFMM_BASIS_OPPOSITE_SIDES
    call try('opposite sides', problem)
    problem%basis = cshift(problem%basis, -1)
    problem%basis_kind = ACEFMM_BASIS_FOLLOWING_SIDES
    call try('following sides', problem)
  end subroutine edge_and_side_tables

  ! One on every side of a boundary, plus and minus in turn.
  subroutine half_functions
    type(acefmm_rwg_problem) :: problem
    integer, allocatable :: sides(:, :), edges(:, :)
    real(dp), allocatable :: lengths(:)
    integer :: side, t, i, n
    allocate (sides, source=edge_sides())
    do side = 1, 3 * ntri
      if (any(sides == side)) cycle
      sides = reshape([sides, cshift([side, 0], size(sides, 2))], shape(sides) + [0, 1])
    end do
    allocate (edges(4, size(sides, 2)), lengths(size(sides, 2)))
    do n = 1, size(lengths)
      t = (maxval(sides(:, n)) + 2) / 3
      i = maxval(sides(:, n)) - 3 * (t - 1)
      edges(:, n) = [corner([next(i), next(next(i))], t), (sides(:, n) + 2) / 3]
      lengths(n) = side_length(t, i)
    end do
    z = dense(sides, lengths, spread(weights, 2, ntri))
    problem = usual_problem()
    problem%basis = edges
    problem%basis_kind = ACEFMM_BASIS_EDGES
    call try('half functions', problem)
  end subroutine half_functions

  subroutine scaled_functions
    type(acefmm_rwg_problem) :: problem
    problem = usual_problem()
    problem%without_length = .true.
    z = dense(edge_sides(), spread(1.0_dp, 1, nedge), spread(weights, 2, ntri))
    call try('without the edge length', problem)
    problem%without_length = .false.
    problem%scales = 3 * real_noise(nedge, 3)
    z = dense(edge_sides(), edge_length * problem%scales, spread(weights, 2, ntri))
    call try('a scale for each function', problem)
  end subroutine scaled_functions

  subroutine weights_by_triangle_and_row
    type(acefmm_rwg_problem) :: problem
    complex(dp) :: by_triangle(3, ntri), by_row(nedge)
    problem = usual_problem()
    problem%l_weight = 0
    problem%m_weight = 0
    problem%k_weight = (2, -1)
    z = dense(edge_sides(), edge_length, &
              spread([problem%l_weight, problem%m_weight, problem%k_weight], 2, ntri))
    call try('K alone', problem)

    by_triangle = spread([j * k, 0 * j, 0.5_dp * j], 2, ntri)
    by_triangle(:, :sphere_triangles) = spread(weights, 2, sphere_triangles)
    problem%weights_per_triangle = .true.
    problem%l_weights = by_triangle(1, :)
    problem%m_weights = by_triangle(2, :)
    problem%k_weights = by_triangle(3, :)
    z = dense(edge_sides(), edge_length, by_triangle)
    call try('CFIE on the closed part only', problem)

    problem = usual_problem()
    by_row = 1.5_dp + noise(nedge, 4)
    problem%l_weights = weights(1) * by_row
    problem%m_weights = weights(2) * by_row
    z = spread(by_row, 2, nedge) * dense(edge_sides(), edge_length, spread(weights, 2, ntri))
    call try('weights by row', problem)
  end subroutine weights_by_triangle_and_row

end program tables
