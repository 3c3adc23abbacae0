! gc is zero on entry, so only the other entries are set.
      subroutine SAOi_grads (n, m, ni, ne, x, gf, gc, nnz, Acol, Aptr,
     &                       iuser, luser, cuser, ruser, eqn, lin,
     &                       ictrl, lctrl, rctrl, cctrl)
      implicit none
      include 'ctrl.h'
      integer n, m, ni, ne, nnz, Acol(*), Aptr(*)
      logical eqn(*), lin(*)
      double precision x(n), gf(n), gc(m, n)
      double precision length, b, h, arm, stress, sag
      integer i

      length = 1000d0/n
      do i = 1, n, 2
        b = x(i)
        h = x(i + 1)
        arm = 500 - (i/2)*length
        stress = 3d5*arm/(14000*b*h**2)
        sag = (arm**3 - (arm - length)**3)/(250*b*h**3)
        gf(i:i + 1) = length*[h, b]
        gc(i, i:i + 1) = -stress*[1/b, 2/h]
        gc(i + 1, i:i + 1) = [-20, 1]
        gc(m, i:i + 1) = -sag*[1/b, 3/h]
      end do
      end
