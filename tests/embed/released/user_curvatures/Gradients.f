      subroutine SAOi_grads (n, m, ni, ne, x, gf, gc, nnz, Acol, Aptr,
     &                       iuser, luser, cuser, ruser, eqn, lin,
     &                       ictrl, lctrl, rctrl, cctrl)
      implicit none
      include 'ctrl.h'
      integer n, m, ni, ne, nnz, Acol(*), Aptr(*)
      logical eqn(*), lin(*)
      double precision x(n), gf(n), gc(m, n)

      gf = [2, 2, 4, 2]*x + [-5, -5, -21, 7]
      gc(1, :) = [2, 2, 2, 2]*x + [1, -1, 1, -1]
      gc(2, :) = [2, 4, 2, 4]*x + [-1, 0, 0, -1]
      gc(3, :) = [4, 2, 2, 0]*x + [2, -1, 0, -1]
      end
