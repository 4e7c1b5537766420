! Entry points for hosts without modules. As in the BLAS, z marks double and c single precision.

#define WP dp
#define ENTRY_KEYWORD entry
#define F77_CREATE acefmm_f77_zcreate
#define F77_CONVENTIONS acefmm_f77_zconventions
#define F77_FILL acefmm_f77_zfill
#define F77_VALUES acefmm_f77_zvalues
#define F77_MULTIPLY acefmm_f77_zmultiply
#define F77_SOLVE acefmm_f77_zsolve
#include "f77_typed.inc"

#define WP sp
#define ENTRY_KEYWORD entry_single
#define F77_CREATE acefmm_f77_ccreate
#define F77_CONVENTIONS acefmm_f77_cconventions
#define F77_FILL acefmm_f77_cfill
#define F77_VALUES acefmm_f77_cvalues
#define F77_MULTIPLY acefmm_f77_cmultiply
#define F77_SOLVE acefmm_f77_csolve
#include "f77_typed.inc"

! The near values by the library's own integrals.
subroutine acefmm_f77_integrate(op, ierr)
  use acefmm_f77_support
  implicit none
  integer, intent(in) :: op
  integer, intent(out) :: ierr
  call acefmm_rwg_fill_near(rwg_of_ticket(op), ierr)
end subroutine acefmm_f77_integrate

! `room` is the length of `columns`. The message of a failure says how much is needed.
subroutine acefmm_f77_pattern(op, n, room, row_start, columns, ierr)
  use acefmm_f77_support
  implicit none
  integer, intent(in) :: op, n, room
  integer, intent(inout), target :: row_start(n + 1), columns(room)
  integer, intent(out) :: ierr
  type(host_array) :: a(2)
  a(1) = view('row_start', c_loc(row_start), shape(row_start, long), integers, kind(row_start))
  a(2) = view('columns', c_loc(columns), shape(columns, long), integers, kind(columns))
  call get_rows(rwg_of_ticket(op), a(1), a(2), ierr)
end subroutine acefmm_f77_pattern

subroutine acefmm_f77_set_pattern(op, n, row_start, columns, ierr)
  use acefmm_f77_support
  implicit none
  integer, intent(in) :: op, n, row_start(n + 1), columns(row_start(n + 1) - 1)
  integer, intent(out) :: ierr
  call acefmm_rwg_set_near_pattern(rwg_of_ticket(op), row_start, columns, ierr)
end subroutine acefmm_f77_set_pattern

! The integers of acefmm_rwg_verdict. Not collective.
subroutine acefmm_f77_verdict(op, mismatch, compared_pairs, doubtful_solve, ierr)
  use acefmm_f77_support
  implicit none
  integer, intent(in) :: op
  integer, intent(out) :: mismatch, compared_pairs, doubtful_solve, ierr
  type(acefmm_rwg_verdict) :: verdict
  call acefmm_rwg_get_verdict(rwg_of_ticket(op), verdict, ierr)
  mismatch = verdict%mismatch
  compared_pairs = verdict%compared_pairs
  doubtful_solve = verdict%doubtful_solve
end subroutine acefmm_f77_verdict

subroutine acefmm_f77_serve(op, ierr)
  use acefmm_f77_support
  implicit none
  integer, intent(in) :: op
  integer, intent(out) :: ierr
  call acefmm_rwg_serve(rwg_of_ticket(op), ierr)
end subroutine acefmm_f77_serve

subroutine acefmm_f77_destroy(op, ierr)
  use acefmm_f77_support
  implicit none
  integer, intent(inout) :: op
  integer, intent(out) :: ierr
  type(acefmm_rwg) :: handle
  handle = rwg_of_ticket(op)
  call acefmm_rwg_destroy(handle, ierr)
  op = ticket_of(handle)
end subroutine acefmm_f77_destroy

subroutine acefmm_f77_message(text)
  use acefmm_f77_support
  implicit none
  character(*), intent(out) :: text
  text = acefmm_error_message()
end subroutine acefmm_f77_message

subroutine acefmm_f77_rank(rank)
  use acefmm_f77_support
  implicit none
  integer, intent(out) :: rank
  rank = acefmm_rank()
end subroutine acefmm_f77_rank
