      subroutine SAOi_grads (n, m, ni, ne, x, gf, gc, nnz, Acol, Aptr,
     &                       iuser, luser, cuser, ruser, eqn, lin,
     &                       ictrl, lctrl, rctrl, cctrl)
      implicit none
      include 'ctrl.h'
      integer n, m, ni, ne, nnz, Acol(*), Aptr(*)
      logical eqn(*), lin(*)
      double precision x(n), gf(n), gc(m, n)
      double precision length, side, force
      integer j

      length = sqrt(1 + x(2)**2)
      gf(1) = length
      gf(2) = x(1)*x(2)/length
      do j = 1, 2
        side = 3 - 2*j
        force = 8 + side/x(2)
        gc(j, 1) = -0.124d0*length*force/x(1)**2
        gc(j, 2) = 0.124d0/x(1)
     &           *(force*x(2)/length - side*length/x(2)**2)
      end do
      end
