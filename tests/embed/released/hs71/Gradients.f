      subroutine SAOi_grads (n, m, ni, ne, x, gf, gc, nnz, Acol, Aptr,
     &                       iuser, luser, cuser, ruser, eqn, lin,
     &                       ictrl, lctrl, rctrl, cctrl)
      implicit none
      include 'ctrl.h'
      integer n, m, ni, ne, nnz, Acol(*), Aptr(*)
      logical eqn(*), lin(*)
      double precision x(n), gf(n), gc(m, n)

      gf(1) = x(4)*(x(1) + sum(x(1:3)))
      gf(2) = x(1)*x(4)
      gf(3) = x(1)*x(4) + 1
      gf(4) = x(1)*sum(x(1:3))
      gc(1, :) = -product(x)/x
      gc(2, :) = 2*x
      end
