! A fixed-form host without modules, with arrays of kind WP. It runs on
! any number of ranks.
#if WP == 8
#define CREATE acefmm_f77_zcreate
#define CONVENTIONS acefmm_f77_zconventions
#define FILL acefmm_f77_zfill
#define VALUES acefmm_f77_zvalues
#define MULTIPLY acefmm_f77_zmultiply
#define SOLVE acefmm_f77_zsolve
#else
#define CREATE acefmm_f77_ccreate
#define CONVENTIONS acefmm_f77_cconventions
#define FILL acefmm_f77_cfill
#define VALUES acefmm_f77_cvalues
#define MULTIPLY acefmm_f77_cmultiply
#define SOLVE acefmm_f77_csolve
#endif
      program host
      implicit none
      include 'acefmm.fi'
      integer n, room
      parameter (n = 199, room = n * n)
      integer tri(3, n + 1), pairs(2, n), start(n + 1), cols(room)
      integer op, ierr, rank, steps, i, e
      real(WP) nodes(3, n + 3), goal
      complex(WP) k, wl, wm, x(n), y(n), vals(room), zmn
      double precision set(ACEFMM_F77_SETTINGS)
      character*200 text
      external zmn
      save cols, vals
      data set /ACEFMM_F77_SETTINGS * 0d0/

      call acefmm_f77_rank(rank)
      call body(1, (0.25d0, 0.5d0), nodes, tri, pairs, k, x)
      set(ACEFMM_F77_TOLERANCE) = 1d-4
      set(ACEFMM_F77_TIME_SIGN) = -1
      set(ACEFMM_F77_BASIS_KIND) = ACEFMM_BASIS_PAIRS
      set(ACEFMM_F77_WITHOUT_LENGTH) = 1
      set(ACEFMM_F77_THREADS) = 1
      set(ACEFMM_F77_VERBOSE) = 1
      call CONVENTIONS(n + 3, nodes, n + 1, tri, n,
     &  pairs, k, zmn, wl, wm, set, ierr)
      call expect(ierr .eq. 0 .and. abs(wm - 1) .le. 0.01
     &  .and. abs(wl - (0.25, 0.5)) .le. 0.01, 'the weights')
      call expect(nint(set(ACEFMM_F77_TIME_SIGN)) .eq. 1 .and.
     &  nint(set(ACEFMM_F77_WITHOUT_LENGTH)) .eq. 0, 'the settings')
      call CREATE(op, n + 3, nodes, n + 1, tri, n,
     &  pairs, k, wl, wm, set, ACEFMM_COMM_WORLD, ierr)

! The library's pattern, with the host's values.
      call acefmm_f77_pattern(op, n, room, start, cols, ierr)
      do 20 i = 1, n
        do 10 e = start(i), start(i + 1) - 1
          vals(e) = zmn(i, cols(e))
   10   continue
   20 continue
      call VALUES(op, n, start, cols, vals, ierr)
      call MULTIPLY(op, ACEFMM_PART_WHOLE, ACEFMM_PLAIN, n,
     &  1, x, y, ierr)
      call dense(0, x, y, 1d-3, 'the product')

! The host's pattern, with its function.
      call band(start, cols)
      call acefmm_f77_set_pattern(op, n, start, cols, ierr)
      call MULTIPLY(op, ACEFMM_PART_FAR, ACEFMM_PLAIN, n,
     &  1, x, y, ierr)
      call dense(13, x, y, 1d-2, 'the far part')
      call FILL(op, zmn, ierr)
      call acefmm_f77_serve(op, ierr)
      if (rank .eq. 0) then
        goal = 1e-4
        call SOLVE(op, n, 1, x, y, goal, steps, ierr)
        call expect(ierr .eq. 0 .and. steps .gt. 0, 'the solve')
        call dense(0, y, x, 1d-3, 'the solution')
      end if
      call acefmm_f77_destroy(op, ierr)
      call acefmm_f77_integrate(op, ierr)
      text = ' '
      call acefmm_f77_message(text)
      call expect(ierr .eq. ACEFMM_ERROR_STATE .and. text .ne. ' ',
     &  'a destroyed operator')

! The library's integrals.
      call body(0, (0d0, 0d0), nodes, tri, pairs, k, x)
      wl = 0
      wm = 1
      call CREATE(op, n + 3, nodes, n + 1, tri, n,
     &  pairs, k, wl, wm, set, ACEFMM_COMM_NONE, ierr)
      call acefmm_f77_integrate(op, ierr)
      call MULTIPLY(op, ACEFMM_PART_WHOLE, ACEFMM_PLAIN, n,
     &  1, x, y, ierr)
      call dense(0, x, y, 1d-3, 'the integrals')
      call acefmm_f77_destroy(op, ierr)
      end

! The ribbon of reference.h with Z = wl L + M, and a vector.
      subroutine body(curved, wl, nodes, tri, pairs, k, x)
      implicit none
      integer curved, tri(*), pairs(*), i
      real(WP) nodes(606)
      complex(WP) k, x(199)
      double precision exact(606)
      complex*16 wl, w(3)
      k = (6.0, -0.0625)
      w(1) = wl
      w(2) = 1
      w(3) = 0
      call ribbon(curved, (6d0, -0.0625d0), w, exact, tri, pairs)
      do 10 i = 1, 606
        nodes(i) = real(exact(i), WP)
   10 continue
      do 20 i = 1, 199
        x(i) = cmplx(sin(real(i * i)), cos(real(3 * i)), WP)
   20 continue
      end

      function zmn(m, n)
      implicit none
      integer m, n
      complex(WP) zmn
      complex*16 z
      call matrix(m, n, z)
      zmn = cmplx(z, kind=WP)
      end

! The pairs of unknowns at most 12 apart.
      subroutine band(start, cols)
      implicit none
      integer start(200), cols(*), m, n
      start(1) = 1
      do 20 m = 1, 199
        start(m + 1) = start(m)
        do 10 n = max(1, m - 12), min(199, m + 12)
          cols(start(m + 1)) = n
          start(m + 1) = start(m + 1) + 1
   10   continue
   20 continue
      end

! y must be Z x over the pairs at least `apart` apart.
      subroutine dense(apart, x, y, bound, what)
      implicit none
      integer apart, m, n
      complex(WP) x(199), y(199), zmn
      double precision bound, gap, norm
      complex*16 row
      character*(*) what
      gap = 0
      norm = 0
      do 20 m = 1, 199
        row = 0
        do 10 n = 1, 199
          if (abs(m - n) .ge. apart) row = row + zmn(m, n) * x(n)
   10   continue
        gap = gap + abs(y(m) - row)**2
        norm = norm + abs(row)**2
   20 continue
      call expect(gap / norm .le. bound**2, what)
      end

      subroutine expect(holds, what)
      implicit none
      logical holds
      character*(*) what
      if (holds) return
      print *, 'failed: ', what
      stop 1
      end
