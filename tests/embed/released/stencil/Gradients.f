! gf(i) is df/dx(i) and gc(j, i) is dc(j)/dx(i); both are zero on entry.
! The call always follows one of SAOi_funcs at the same x.
      subroutine SAOi_grads (n, m, ni, ne, x, gf, gc, nnz, Acol, Aptr,
     &                       iuser, luser, cuser, ruser, eqn, lin,
     &                       ictrl, lctrl, rctrl, cctrl)
      implicit none
      include 'ctrl.h'
      integer n, m, ni, ne, nnz, Acol(*), Aptr(*)
      logical eqn(*), lin(*)
      double precision x(n), gf(n), gc(m, n)

      gf(1) = 2*(x(1) - 1)
      end
