      subroutine SAOi_grads (n, m, ni, ne, x, gf, gc, nnz, Acol, Aptr,
     &                       iuser, luser, cuser, ruser, eqn, lin,
     &                       ictrl, lctrl, rctrl, cctrl)
      implicit none
      include 'ctrl.h'
      integer n, m, ni, ne, nnz, Acol(*), Aptr(*)
      logical eqn(*), lin(*)
      double precision x(n), gf(n), gc(m, n)

      gf(1) = 8*x(1) - 8.4d0*x(1)**3 + 2*x(1)**5 + x(2)
      gf(2) = x(1) - 8*x(2) + 16*x(2)**3
      end
