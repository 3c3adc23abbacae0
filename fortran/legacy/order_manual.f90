! User routines with the older argument order of the manual's listings.
! The empty associate block uses the arguments that this order lacks.
module saoi_kit_manual_order
  implicit none

contains

  subroutine init(n, ni, ne, x, x_lower, x_upper, ictrl, lctrl, rctrl, cctrl, &
                  iuser, luser, cuser, ruser, nnz, nnzh, eqn, lin, shift)
    integer :: n, ni, ne, ictrl(*), iuser(*), nnz, nnzh
    logical :: lctrl(*), luser(*), eqn(*), lin(*)
    double precision :: x(*), x_lower(*), x_upper(*), rctrl(*), ruser(*), shift(*)
    character(len=24) :: cctrl(*), cuser(*)

    associate (unused => cctrl(1), unused_too => nnzh, nor_this => shift(1))
    end associate
    call SAOi_init(n, ni, ne, x, x_lower, x_upper, ictrl, lctrl, rctrl, &
                   iuser, luser, cuser, ruser, nnz, eqn, lin)
  end subroutine

  subroutine funcs(n, m, ni, ne, x, f, c, iuser, luser, cuser, ruser, eqn, lin, &
                   ictrl, lctrl, rctrl, cctrl)
    integer :: n, m, ni, ne, iuser(*), ictrl(*)
    logical :: luser(*), eqn(*), lin(*), lctrl(*)
    double precision :: x(n), f, c(m), ruser(*), rctrl(*)
    character(len=24) :: cuser(*), cctrl(*)

    call SAOi_funcs(n, x, ni, ne, f, c, iuser, luser, cuser, ruser, eqn, lin, &
                    ictrl, lctrl, rctrl, cctrl)
  end subroutine

  subroutine grads(n, m, ni, ne, x, gf, gc, nnz, Acol, Aptr, iuser, luser, cuser, ruser, eqn, lin, &
                   ictrl, lctrl, rctrl, cctrl)
    integer :: n, m, ni, ne, nnz, Acol(*), Aptr(m + 1), iuser(*), ictrl(*)
    logical :: luser(*), eqn(*), lin(*), lctrl(*)
    double precision :: x(n), gf(n), gc(*), ruser(*), rctrl(*)
    character(len=24) :: cuser(*), cctrl(*)

    call SAOi_grads(n, x, ni, ne, gf, gc, nnz, Acol, Aptr, iuser, luser, cuser, ruser, eqn, lin, &
                    ictrl, lctrl, rctrl, cctrl)
  end subroutine

end module

subroutine saoi_kit_choose_routines(user)
  use, intrinsic :: iso_c_binding, only: c_funloc
  use saoi_legacy, only: saoi_legacy_program
  use saoi_kit_manual_order
  implicit none
  type(saoi_legacy_program), intent(inout) :: user

  user%init = c_funloc(init)
  user%funcs = c_funloc(funcs)
  user%grads = c_funloc(grads)
end subroutine
