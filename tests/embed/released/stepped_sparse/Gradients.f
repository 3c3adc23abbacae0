      subroutine SAOi_grads (n, m, ni, ne, x, gf, gc, nnz, Acol, Aptr,
     &                       iuser, luser, cuser, ruser, eqn, lin,
     &                       ictrl, lctrl, rctrl, cctrl)
      implicit none
      include 'ctrl.h'
      integer n, m, ni, ne, nnz, Acol(*), Aptr(*)
      logical eqn(*), lin(*)
      double precision x(n), gf(n), gc(nnz)
      double precision length, b, h, arm, stress, sag
      integer i

! Each row has two entries, but for the deflection, which has n.
      do i = 1, m
        Aptr(i) = 2*i - 1
      end do
      Aptr(m + 1) = nnz + 1

      length = 1000d0/n
      do i = 1, n, 2
        b = x(i)
        h = x(i + 1)
        arm = 500 - (i/2)*length
        stress = 3d5*arm/(14000*b*h**2)
        sag = (arm**3 - (arm - length)**3)/(250*b*h**3)
        gf(i:i + 1) = length*[h, b]
        gc(2*i - 1:2*i + 2) = [-stress/b, -2*stress/h, -20d0, 1d0]
        Acol(2*i - 1:2*i + 2) = [i, i + 1, i, i + 1]
        gc(2*n + i:2*n + i + 1) = -sag*[1/b, 3/h]
        Acol(2*n + i:2*n + i + 1) = [i, i + 1]
      end do
      end
