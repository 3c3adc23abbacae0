! The legacy entry point, for a program that has a main program of its own.
! It mirrors the legacy part of saoi.h; the indices here count from 1.
module saoi_legacy
  use, intrinsic :: iso_c_binding, only: c_char, c_double, c_funloc, c_funptr, c_int, c_null_funptr, c_ptr
  implicit none
  private :: c_char, c_double, c_funloc, c_funptr, c_int, c_null_funptr, c_ptr
  private :: c_run, flush_unit

  include 'saoi_indices.inc'

  ! Set the routines with c_funloc. Only init and funcs are required.
  ! A size of 0 stands for the one in the shipped size.h.
  type, bind(c) :: saoi_legacy_program
    type(c_funptr) :: init = c_null_funptr, funcs = c_null_funptr, grads = c_null_funptr
    type(c_funptr) :: special = c_null_funptr, curvatures = c_null_funptr
    type(c_funptr) :: open_unit = c_null_funptr, write_line = c_null_funptr
    integer(c_int) :: nmax = 0, mmax = 0, imax = 0, lmax = 0, cmax = 0, rmax = 0
  end type

  interface
    function c_run(user, count, options) result(status) bind(c, name='saoi_legacy_run')
      import :: saoi_legacy_program, c_int, c_ptr
      type(saoi_legacy_program), intent(in) :: user
      integer(c_int), value :: count
      type(c_ptr), intent(in) :: options(*)
      integer(c_int) :: status
    end function

    ! Fills control blocks of 50 entries each with the defaults. A logical is 0 or 1.
    function saoi_ctrl_defaults(ictrl, lctrl, rctrl, cctrl) result(status) bind(c)
      import :: c_char, c_double, c_int
      integer(c_int), intent(out) :: ictrl(*), lctrl(*)
      real(c_double), intent(out) :: rctrl(*)
      character(kind=c_char), intent(out) :: cctrl(*)
      integer(c_int) :: status
    end function
  end interface

  abstract interface
    subroutine saoi_init_routine(n, ni, ne, x, x_lower, x_upper, ictrl, lctrl, rctrl, cctrl, &
                                 iuser, luser, cuser, ruser, nnz, nnzh, eqn, lin, shift)
      integer :: n, ni, ne, ictrl(*), iuser(*), nnz, nnzh
      logical :: lctrl(*), luser(*), eqn(*), lin(*)
      double precision :: x(*), x_lower(*), x_upper(*), rctrl(*), ruser(*), shift(*)
      character(len=24) :: cctrl(*), cuser(*)
    end subroutine

    subroutine saoi_funcs_routine(n, m, ni, ne, x, f, c, iuser, luser, cuser, ruser, eqn, lin, &
                                  ictrl, lctrl, rctrl, cctrl)
      integer :: n, m, ni, ne, iuser(*), ictrl(*)
      logical :: luser(*), eqn(*), lin(*), lctrl(*)
      double precision :: x(n), f, c(m), ruser(*), rctrl(*)
      character(len=24) :: cuser(*), cctrl(*)
    end subroutine

    subroutine saoi_grads_routine(n, m, ni, ne, x, gf, gc, nnz, Acol, Aptr, iuser, luser, cuser, ruser, &
                                  eqn, lin, ictrl, lctrl, rctrl, cctrl)
      integer :: n, m, ni, ne, nnz, Acol(*), Aptr(*), iuser(*), ictrl(*)
      logical :: luser(*), eqn(*), lin(*), lctrl(*)
      double precision :: x(n), gf(n), gc(*), ruser(*), rctrl(*)
      character(len=24) :: cuser(*), cctrl(*)
    end subroutine

    subroutine saoi_special_routine(n, m, ne, x, f, c, h, iuser, luser, cuser, ruser, eqn, lin, &
                                    ictrl, lctrl, rctrl, cctrl, x_lo, x_up, outerloop, finished, kkt, &
                                    violation, nactlo, nacthi, nactc, delxnormc, delxnormi, time)
      integer :: n, m, ne, iuser(*), ictrl(*), outerloop, nactlo, nacthi, nactc
      logical :: luser(*), eqn(*), lin(*), lctrl(*), finished
      double precision :: x(n), f, c(m), h(*), ruser(*), rctrl(*), x_lo(n), x_up(n)
      double precision :: kkt, violation, delxnormc, delxnormi, time
      character(len=24) :: cuser(*), cctrl(*)
    end subroutine

    subroutine saoi_curvatures_routine(n, m, ne, acurv, bcurv, ccurv, f, c, h, x, x_h, x_h2, &
                                       gf, gc, gh, gf_h, gc_h, gh_h, acurvn, bcurvn, ccurvn, &
                                       ictrl, lctrl, rctrl, cctrl, outerloop, iuser, luser, cuser, ruser, shift)
      integer :: n, m, ne, ictrl(*), outerloop, iuser(*)
      logical :: lctrl(*), luser(*)
      double precision :: acurv, bcurv(*), ccurv(*), f, c(m), h(*), x(n), x_h(n), x_h2(n)
      double precision :: gf(n), gc(*), gh(*), gf_h(n), gc_h(*), gh_h(*), acurvn(n), bcurvn(*), ccurvn(*)
      double precision :: rctrl(*), ruser(*), shift(n)
      character(len=24) :: cctrl(*), cuser(*)
    end subroutine
  end interface

contains

  ! Solves the program's problems and returns its exit status.
  ! options holds count C strings, such as 'outermax=50'//c_null_char.
  function saoi_legacy_run(user, count, options) result(status)
    type(saoi_legacy_program), intent(in) :: user
    integer(c_int), intent(in) :: count
    type(c_ptr), intent(in) :: options(*)
    integer(c_int) :: status
    type(c_funptr) :: flush_routine
    ! As an argument, gfortran would put the address into read-only data, which cannot be relocated.
    flush_routine = c_funloc(flush_unit)
    status = saoi_kit_run(user, count, options, flush_routine)
  end function

  ! The same for the kit's driver, whose units may be those of another compiler.
  function saoi_kit_run(user, count, options, flush_routine) result(status)
    type(saoi_legacy_program), intent(in) :: user
    integer(c_int), intent(in) :: count
    type(c_ptr), intent(in) :: options(*)
    type(c_funptr), intent(in) :: flush_routine
    integer(c_int) :: status
    interface
      subroutine saoi_legacy_set_flush(flush_unit) bind(c)
        import :: c_funptr
        type(c_funptr), value :: flush_unit
      end subroutine
    end interface
    call saoi_legacy_set_flush(flush_routine)
    status = c_run(user, count, options)
  end function

  ! The user routines may have closed the unit.
  subroutine flush_unit(unit) bind(c, name='')
    integer(c_int), value :: unit
    integer :: ignored
    logical :: is_open
    inquire (unit, opened=is_open)
    if (is_open) flush (unit, iostat=ignored)
  end subroutine

end module
